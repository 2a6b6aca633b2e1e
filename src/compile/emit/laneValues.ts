// How values lie in vectors, two to each. A bool is a 64-bit mask, and an int lies in the low half of its lane.
import { type Instruction, isConstant } from "../ir/ir.js";
import { ROUNDER } from "../layout.js";
import type { Code } from "./code.js";
import type { Constants } from "./constants.js";
import { Emitter } from "./emitter.js";
import { type LocalType, SIMD } from "./opcodes.js";

/** As a bit pattern: the low half of a lane. */
const LOW_HALF = (2 ** 32 - 1) * Number.MIN_VALUE;

export abstract class LaneValues extends Emitter {
  private readonly splats: Map<string, number> = new Map();

  constructor(
    code: Code,
    constants: Constants,
    readonly vectors: number,
    /** Whether all lanes belong to one instance, so that steady values are the same in all. */
    protected readonly isOneInstance: boolean,
  ) {
    super(code, constants);
  }

  /** Calls `build` for each vector, and saves what it leaves on the stack. */
  saveEach(build: (vector: number) => void): number[] {
    return Array.from({ length: this.vectors }, (_, vector) => {
      build(vector);
      return this.code.save("v128");
    });
  }

  push(value: Instruction, vector: number): Code {
    if (!isConstant(value)) return this.code.get(this.localOf(value, vector));
    if (value.type === "float") return this.splat(value.immediate);
    if (value.type === "bool") return this.splat(-value.immediate, "int");
    if (value.known === undefined) return this.splat(value.immediate, "int");
    return this.splatOnce(`list${this.constants.globalOf(value.known)}`, () =>
      this.pushIntConstant(value).simd(SIMD.i32Splat),
    );
  }

  splat(value: number, type: "float" | "int" = "float"): Code {
    const { code } = this;
    return this.splatOnce(`${type}${Object.is(value, -0) ? "-0" : value}`, () =>
      type === "float" ? code.float(value).simd(SIMD.f64Splat) : code.int(value).simd(SIMD.i32Splat),
    );
  }

  /** Constants are made once, ahead of the loops: the engine would rebuild a literal vector at every use. */
  private splatOnce(key: string, make: () => Code): Code {
    const { code, splats } = this;
    if (!splats.has(key))
      splats.set(
        key,
        code.atOpening(() => code.pin(make().save("v128"))),
      );
    return code.get(splats.get(key) as number);
  }

  /** These two convert the top of the stack. */
  floatToInt(): Code {
    return this.splat(ROUNDER).simd(SIMD.f64Add);
  }

  intToFloat(): Code {
    this.splat(2 ** 52);
    this.splat(LOW_HALF).simd(SIMD.bitselect);
    return this.splat(2 ** 52).simd(SIMD.f64Sub);
  }

  protected localType(): LocalType {
    return "v128";
  }

  protected copiesOf({ varies }: Instruction): number {
    return this.isOneInstance && !varies ? 1 : this.vectors;
  }

  /** Lanes 0 and 1 are of the lower vector on the stack, and 2 and 3 of the upper. */
  protected pickLanes(...lanes: [number, number]): Code {
    return this.code.simd(SIMD.shuffle, ...Array.from({ length: 16 }, (_, byte) => lanes[byte >> 3] * 8 + (byte & 7)));
  }

  /** Copies one 32-bit half of each lane over the other. */
  protected widenMask(half: 0 | 1): Code {
    const { code } = this;
    const bytes = Array.from({ length: 16 }, (_, byte) => (byte & 8) + half * 4 + (byte & 3));
    const local = code.save("v128");
    return code
      .get(local)
      .get(local)
      .simd(SIMD.shuffle, ...bytes);
  }

  /** For what has no vector form. `build` leaves one lane's result on the stack. */
  protected byLane(instruction: Instruction, build: (lane: number) => void): Code {
    const { code } = this;
    const isFloat = instruction.type === "float";
    build(0);
    code.simd(isFloat ? SIMD.f64Splat : SIMD.i32Splat);
    if (this.isOneInstance && !instruction.varies) return code;
    build(1);
    return isFloat ? code.simd(SIMD.f64ReplaceLane, 1) : code.simd(SIMD.i32ReplaceLane, 2);
  }

  protected pushLane(value: Instruction, vector: number, lane: number): Code {
    if (value.type === "float") return this.push(value, vector).simd(SIMD.f64ExtractLane, lane);
    if (isConstant(value)) return this.pushIntConstant(value);
    return this.push(value, vector).simd(SIMD.i32ExtractLane, lane * 2);
  }
}
