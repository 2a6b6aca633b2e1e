// The function that fills lanes with several instances.
import type { Graph, Instruction } from "../ir/ir.js";
import { liveIn } from "../ir/liveness.js";
import { FIELD, LANE_OUTCOME } from "../layout.js";
import { type Code, RECORD } from "./code.js";
import type { Constants } from "./constants.js";
import { LaneKernel } from "./laneKernel.js";
import { OP, SIMD } from "./opcodes.js";
import { loadSlot } from "./scalar.js";
import { COUNT, carriedState, rootsOf } from "./scalarKernels.js";

class VoicesKernel extends LaneKernel {
  /** The locals that hold the records' addresses, two for each vector. */
  private readonly records: readonly number[];

  constructor(constants: Constants, vectors: number) {
    super(constants, vectors, false);
    const { code } = this;
    this.records = Array.from({ length: vectors * 2 }, (_, lane) =>
      code
        .get(RECORD)
        .access(OP.i32Load, lane * 4)
        .save("i32"),
    );
    this.lifetimes = this.emitter.saveEach((vector) => this.pushSlot(FIELD.lifetime, vector));
  }

  private gather(pushAddress: (lane: number) => Code, bytes: number, vector: number): void {
    pushAddress(vector * 2 + 1);
    pushAddress(vector * 2)
      .simd(SIMD.load64Splat, 0, bytes)
      .simd(SIMD.load64Lane, 0, bytes, 1);
  }

  private scatter(pushAddress: (lane: number) => Code, bytes: number, vector: number, pushValue: () => void): void {
    for (const lane of [0, 1]) {
      pushAddress(vector * 2 + lane);
      pushValue();
      this.code.simd(SIMD.store64Lane, 0, bytes, lane);
    }
  }

  private readonly pushRecord = (lane: number): Code => this.code.get(this.records[lane]);

  protected pushSlot(slot: number, vector: number): void {
    this.gather(this.pushRecord, slot * 8, vector);
  }

  private addressesIn(field: number): (lane: number) => Code {
    const { code } = this;
    const bases = this.records.map((record) => code.pin(loadSlot(code, record, field, "int").save("i32")));
    return (lane) => code.get(bases[lane]).get(this.offset).op(OP.i32Add);
  }

  protected reader(field: number): (vector: number) => void {
    const pushAddress = this.addressesIn(field);
    return (vector) => this.gather(pushAddress, 0, vector);
  }

  protected writer(field: number): (value: Instruction, vector: number) => void {
    const pushAddress = this.addressesIn(field);
    return (value, vector) => this.scatter(pushAddress, 0, vector, () => this.emitter.push(value, vector));
  }

  emitSamples(graph: Graph): Code {
    const { code, emitter } = this;
    const live = liveIn(graph);
    const writers = graph.outputs.map((_, channel) => this.writer(FIELD.outputLeft + channel));
    const carried = carriedState(graph).filter(({ current }) => live.has(current));
    const vectors = [...this.lifetimes.keys()];
    this.supplyLeaves(graph, live);
    code.repeat(() => {
      this.emitCycle(graph, live, rootsOf(graph));
      for (const [channel, sample] of graph.outputs.entries())
        for (const vector of vectors) writers[channel](sample, vector);
      this.watch(graph.outputs);
      for (const vector of vectors) {
        for (const { next } of carried) emitter.push(next, vector);
        for (const { current } of carried.toReversed()) code.set(emitter.localOf(current, vector));
      }
      for (const lifetime of this.lifetimes) this.passTime(lifetime, 1);
      this.advance(1, COUNT);
    });
    this.pushSuspicion().when(() => code.int(LANE_OUTCOME.suspectOutput).op(OP.return));
    for (const { current } of carried) {
      for (const vector of vectors) {
        this.scatter(this.pushRecord, current.immediate * 8, vector, () => {
          emitter.push(current, vector);
          if (current.type === "int") emitter.intToFloat();
          if (current.type === "bool") emitter.splat(1).simd(SIMD.and);
        });
      }
    }
    return code.int(LANE_OUTCOME.done);
  }
}

/** `(records, count)`, where `records` is the address of two 32-bit record addresses for each vector, and room to pin. */
export function emitVoicesKernel(graph: Graph, constants: Constants, vectors: number): Code {
  return new VoicesKernel(constants, vectors).emitSamples(graph);
}
