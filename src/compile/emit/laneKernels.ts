// The functions that fill lanes: with the samples of one stateless instance, or with several instances.
// They change no state unless they finish, and give a `LANE_OUTCOME`.
import type { Graph, Instruction } from "../ir/ir.js";
import { type LiveSet, liveIn, neededBy } from "../ir/liveness.js";
import { ANCHOR_SAMPLES, FIELD, LANE_OUTCOME, STAGE_STRIDE_BYTES } from "../layout.js";
import type { Rotor } from "../passes/rotation.js";
import { Code, RECORD } from "./code.js";
import type { AddressOf } from "./emitter.js";
import { LaneEmitter } from "./lanes.js";
import { OP, SIMD } from "./opcodes.js";
import { loadSlot } from "./scalar.js";
import { COUNT, carriedState, rootsOf } from "./scalarKernels.js";

/** Well below the largest sample, since samples of both signs partly cancel. The mixer catches any that cancel wholly. */
const SUSPECT_SUM = 1e24;

/** The sample loop of either kind of kernel. The kinds differ in where a lane's record and samples lie. */
abstract class LaneKernel {
  readonly code: Code = new Code(["i32", "i32"], "i32");
  protected readonly emitter: LaneEmitter;
  /** Bytes from the first sample to the current one. */
  protected readonly offset: number = this.code.local("i32");
  /** The sum of the samples. One test of it at the end finds any that is not finite, or far too large. */
  private readonly total: number = this.code.local("v128");
  protected lifetimes: readonly number[] = [];
  private readonly refreshes: (() => void)[] = [];

  constructor(addressOf: AddressOf, vectors: number, isOneInstance: boolean) {
    this.emitter = new LaneEmitter(this.code, addressOf, vectors, isOneInstance);
    this.code.get(COUNT).int(3).op(OP.i32Shl).set(COUNT).pin(COUNT);
  }

  protected abstract pushSlot(slot: number, vector: number): void;
  /** These two prepare to use the addresses in a field, and give what reads or writes one vector there. */
  protected abstract reader(field: number): (vector: number) => void;
  protected abstract writer(field: number, bytes: number): (value: Instruction, vector: number) => void;

  protected supplyLeaves(graph: Graph, live: LiveSet, kept: readonly Instruction[] = []): void {
    const { code, emitter } = this;
    const refreshed = (leaf: Instruction, push: (vector: number) => void): void => {
      const locals = this.lifetimes.map(() => code.local("v128"));
      emitter.supply(leaf, locals);
      this.refreshes.push(() => {
        for (const [vector, local] of locals.entries()) {
          push(vector);
          code.set(local);
        }
      });
    };
    for (const leaf of graph.prologue) {
      if (!live.has(leaf)) continue;
      if (leaf.operation === "lifetime") emitter.supply(leaf, this.lifetimes);
      if (leaf.operation === "input") refreshed(leaf, this.reader(FIELD.inputLeft + leaf.immediate));
      if (leaf.operation === "cycle")
        refreshed(leaf, (vector) => code.get(this.lifetimes[vector]) && emitter.floatToInt());
      if (leaf.operation === "state") emitter.supply(leaf, this.loadState(leaf));
    }
    emitter.emitPrologue(graph, live, [...rootsOf(graph), ...kept]);
  }

  protected loadState({ immediate, type }: Instruction): number[] {
    const { emitter } = this;
    return emitter.saveEach((vector) => {
      this.pushSlot(immediate, vector);
      if (type === "int") emitter.floatToInt();
      if (type === "bool") emitter.splat(0).simd(SIMD.f64Ne);
    });
  }

  protected emitCycle(graph: Graph, live: LiveSet, kept: readonly Instruction[]): void {
    for (const refresh of this.refreshes) refresh();
    this.emitter.emit(graph.body, live, kept);
  }

  protected watch(samples: readonly Instruction[]): void {
    const { code, emitter } = this;
    code.get(this.total);
    const parts = samples.flatMap((sample) => this.lifetimes.map((_, vector) => ({ sample, vector })));
    for (const [index, { sample, vector }] of parts.entries()) {
      emitter.push(sample, vector);
      if (index > 0) code.simd(SIMD.f64Add);
    }
    code.simd(SIMD.f64Add).set(this.total);
  }

  /** Leaves on the stack whether the offset is still below the local `end`. */
  protected advance(samples: number, end: number): void {
    const { code } = this;
    for (const local of this.lifetimes) {
      code.get(local);
      this.emitter.splat(samples).simd(SIMD.f64Add).set(local);
    }
    code
      .increase(this.offset, samples * 8)
      .get(this.offset)
      .get(end)
      .op(OP.i32LtU);
  }

  /** 1, which is `suspectOutput`, or 0, which is `done`. */
  protected pushSuspicion(): Code {
    this.code.get(this.total).simd(SIMD.f64Abs);
    return this.emitter.splat(SUSPECT_SUM).simd(SIMD.f64Le).simd(SIMD.not).simd(SIMD.anyTrue);
  }
}

class TimeKernel extends LaneKernel {
  constructor(addressOf: AddressOf, vectors: number) {
    super(addressOf, vectors, true);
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

  protected override loadState(leaf: Instruction): number[] {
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

  protected writer(field: number, bytes: number): (value: Instruction, vector: number) => void {
    const pushAddress = this.addressIn(field);
    return (value, vector) => {
      pushAddress();
      this.emitter.push(value, vector).simd(SIMD.store, 0, bytes + vector * 16);
    };
  }

  private writeAll(values: readonly Instruction[], writers: readonly ReturnType<TimeKernel["writer"]>[]): void {
    for (const [index, value] of values.entries()) {
      for (let vector = 0; vector < this.emitter.vectors; vector++) writers[index](value, vector);
    }
  }

  emitStage(graph: Graph, values: readonly Instruction[]): Code {
    const live = neededBy(values);
    const writers = values.map((_, index) => this.writer(FIELD.stage, index * STAGE_STRIDE_BYTES));
    this.supplyLeaves(graph, live);
    this.code.repeat(() => {
      this.emitCycle(graph, live, values);
      this.writeAll(values, writers);
      this.advance(this.emitter.vectors * 2, COUNT);
    });
    return this.pushSuspicion();
  }

  emitSamples(graph: Graph, rotors: readonly Rotor[]): Code {
    const { code, emitter } = this;
    const anchors = rotors.flatMap(({ value, earlier, isFaithful }) => [value.operands[0], earlier, isFaithful]);
    const factors = rotors.map(({ twiceCosine }) => twiceCosine);
    const anchorLive = neededBy([...anchors, ...factors]);
    const live = liveIn(graph, new Set(rotors.map(({ value }) => value)));
    const writers = graph.outputs.map((_, channel) => this.writer(FIELD.outputLeft + channel, 0));
    this.supplyLeaves(graph, new Set([...live, ...anchorLive]), factors);
    const end = code.local("i32");

    code.repeat(() => {
      this.emitCycle(graph, anchorLive, anchors);
      const recurrences = rotors.map(({ value, earlier, isFaithful, twiceCosine }) => {
        emitter.giveUpUnless(isFaithful);
        const [now, before] = [value.operands[0], earlier].map((start) =>
          emitter.saveEach((v) => emitter.push(start, v)),
        );
        emitter.supply(value, now);
        return { now, before, twiceCosine };
      });
      code
        .increase(end, ANCHOR_SAMPLES * 8)
        .get(end)
        .get(COUNT)
        .get(end)
        .get(COUNT)
        .op(OP.i32LtU)
        .op(OP.select)
        .set(end);
      code.repeat(() => {
        this.emitCycle(graph, live, rootsOf(graph));
        this.writeAll(graph.outputs, writers);
        this.watch(graph.outputs);
        for (const { now, before, twiceCosine } of recurrences) {
          for (const [vector, local] of now.entries()) {
            emitter.push(twiceCosine, vector).get(local).simd(SIMD.f64Mul).get(before[vector]).simd(SIMD.f64Sub);
            code.get(local).set(before[vector]).set(local);
          }
        }
        this.advance(emitter.vectors * 2, end);
      });
      code.get(this.offset).get(COUNT).op(OP.i32LtU);
    });
    return this.pushSuspicion();
  }
}

class VoicesKernel extends LaneKernel {
  /** The locals that hold the records' addresses, two for each vector. */
  private readonly records: readonly number[];

  constructor(addressOf: AddressOf, vectors: number) {
    super(addressOf, vectors, false);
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

/** `(record, count)`. With rotors, the record's `lifetime` must be a multiple of `ANCHOR_SAMPLES`. */
export function emitTimeKernel(graph: Graph, addressOf: AddressOf, vectors: number, rotors: readonly Rotor[]): Code {
  return new TimeKernel(addressOf, vectors).emitSamples(graph, rotors);
}

/** `(record, count)`: fills the record's `stage` with a row of samples for each of the values. */
export function emitStage(graph: Graph, addressOf: AddressOf, values: readonly Instruction[]): Code {
  return new TimeKernel(addressOf, 2).emitStage(graph, values);
}

/** `(records, count)`, where `records` is the address of two 32-bit record addresses for each vector, and room to pin. */
export function emitVoicesKernel(graph: Graph, addressOf: AddressOf, vectors: number): Code {
  return new VoicesKernel(addressOf, vectors).emitSamples(graph);
}
