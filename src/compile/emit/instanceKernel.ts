// What the functions share whose lanes hold consecutive samples of one instance.
import type { Instruction } from "../ir/ir.js";
import { FIELD } from "../layout.js";
import { type Code, RECORD } from "./code.js";
import type { Constants } from "./constants.js";
import { LaneKernel } from "./laneKernel.js";
import { OP, SIMD } from "./opcodes.js";
import { loadSlot } from "./scalar.js";

export class InstanceKernel extends LaneKernel {
  constructor(constants: Constants, vectors: number) {
    super(constants, vectors, true);
    const { code } = this;
    this.lifetimes = this.emitter.saveEach((vector) => {
      this.pushSlot(FIELD.lifetime);
      code
        .float(vector * 2)
        .simd(SIMD.f64Splat)
        .float(vector * 2 + 1)
        .simd(SIMD.f64ReplaceLane, 1)
        .simd(SIMD.f64Add);
    });
  }

  protected pushSlot(slot: number): void {
    this.code.get(RECORD).simd(SIMD.load64Splat, 0, slot * 8);
  }

  protected storeSlot(slot: number, _vector: number, pushValue: () => void): void {
    this.code.get(RECORD);
    pushValue();
    this.code.simd(SIMD.store64Lane, 0, slot * 8, 0);
  }

  protected override loadState(leaf: Pick<Instruction, "immediate" | "type">): number[] {
    return super.loadState(leaf).slice(0, 1);
  }

  private addressIn(field: number): () => Code {
    const { code } = this;
    const base = code.pin(loadSlot(code, RECORD, field, "int").save("i32"));
    return () => code.get(base).get(this.offset).op(OP.i32Add);
  }

  protected reader(field: number): (vector: number) => void {
    const pushAddress = this.addressIn(field);
    return (vector) => pushAddress().simd(SIMD.load, 0, vector * 16);
  }

  protected writer(field: number): (value: Instruction, vector: number) => void {
    const pushAddress = this.addressIn(field);
    return (value, vector) => {
      pushAddress();
      this.emitter.push(value, vector).simd(SIMD.store, 0, vector * 16);
    };
  }
}
