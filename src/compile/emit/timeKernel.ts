// The functions that fill lanes with the samples of one instance.
import type { Graph, Instruction } from "../ir/ir.js";
import { liveIn, neededBy } from "../ir/liveness.js";
import { ANCHOR_SAMPLES, FIELD, STAGE_STRIDE_BYTES } from "../layout.js";
import type { Ramp, Recurrences, Rotor } from "../optimise/rotation.js";
import { type Code, RECORD } from "./code.js";
import type { Constants } from "./constants.js";
import { LaneKernel } from "./laneKernel.js";
import { OP, SIMD } from "./opcodes.js";
import { loadSlot } from "./scalar.js";
import { COUNT, rootsOf } from "./scalarKernels.js";

/** Across time, the other vectors are derived from these in each turn. More would be carried in memory, which is slow. */
const CARRIED_VECTORS = 2;

/** A value that is carried from turn to turn of the sample loop in its first vectors. */
interface Stepper {
  /** Fills the other vectors. */
  derive(): void;
  step(): void;
}

class TimeKernel extends LaneKernel {
  private readonly time: Stepper;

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
    this.time = this.line(this.lifetimes, () => this.emitter.splat(2));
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
      this.time.derive();
      this.emitCycle(graph, live, values);
      this.writeAll(values, writers);
      this.time.step();
      this.advance(this.emitter.vectors * 2, COUNT);
    });
    return this.pushSuspicion();
  }

  /** Each of these sets a recurrence going from its anchor, and gives what steps it. */
  private startRotor({ value, earlier, twiceCosine, toNextVector }: Rotor): Stepper {
    const { emitter } = this;
    const [now, before] = [value.operands[0], earlier].map((start) => emitter.saveEach((v) => emitter.push(start, v)));
    const pushTerm = (factor: Instruction, first: number, second: number): Code =>
      emitter.push(factor, 0).get(second).simd(SIMD.f64Mul).get(first).simd(SIMD.f64Sub);
    emitter.supply(value, now);
    return {
      derive() {
        for (let vector = CARRIED_VECTORS; vector < now.length; vector++)
          pushTerm(toNextVector, now[vector - 2], now[vector - 1]).set(now[vector]);
      },
      step() {
        for (const [vector, local] of now.slice(0, CARRIED_VECTORS).entries())
          pushTerm(twiceCosine, before[vector], local).get(local).set(before[vector]).set(local);
      },
    };
  }

  private startRamp({ value, step }: Ramp): Stepper {
    const { emitter } = this;
    const now = emitter.saveEach((vector) => emitter.push(value.operands[0], vector));
    emitter.supply(value, now);
    return this.line(now, () => emitter.push(step, 0));
  }

  /** Vectors that each lie one step above the last. */
  private line(locals: readonly number[], pushStep: () => Code): Stepper {
    const stepTo = (vector: number): Code =>
      pushStep()
        .get(locals.at(vector - 1) as number)
        .simd(SIMD.f64Add)
        .set(locals[vector]);
    return {
      derive() {
        for (let vector = 1; vector < locals.length; vector++) stepTo(vector);
      },
      step: () => stepTo(0),
    };
  }

  emitSamples(graph: Graph, { rotors, ramps }: Recurrences): Code {
    const { code, emitter } = this;
    const recurring = [...rotors, ...ramps];
    const anchors = recurring.flatMap(({ value, isFaithful }) => [value.operands[0], isFaithful]);
    anchors.push(...rotors.map(({ earlier }) => earlier));
    const factors = rotors.flatMap(({ twiceCosine, toNextVector }) => [twiceCosine, toNextVector]);
    factors.push(...ramps.map(({ step }) => step));
    const anchorLive = neededBy([...anchors, ...factors]);
    const live = liveIn(graph, new Set(recurring.map(({ value }) => value)));
    const readsTime = graph.prologue.some((leaf) => live.has(leaf) && ["lifetime", "cycle"].includes(leaf.operation));
    const writers = graph.outputs.map((_, channel) => this.writer(FIELD.outputLeft + channel, 0));
    this.supplyLeaves(graph, new Set([...live, ...anchorLive]), factors);
    const end = code.local("i32");

    code.repeat(() => {
      this.time.derive();
      this.emitCycle(graph, anchorLive, anchors);
      for (const { isFaithful } of recurring) emitter.giveUpUnless(isFaithful);
      const steppers = [...rotors.map((rotor) => this.startRotor(rotor)), ...ramps.map((ramp) => this.startRamp(ramp))];
      if (readsTime) steppers.push(this.time);
      else this.passTime(this.lifetimes[0], ANCHOR_SAMPLES);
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
        for (const { derive } of steppers) derive();
        this.emitCycle(graph, live, rootsOf(graph));
        this.writeAll(graph.outputs, writers);
        this.watch(graph.outputs);
        for (const { step } of steppers) step();
        this.advance(emitter.vectors * 2, end);
      });
      code.get(this.offset).get(COUNT).op(OP.i32LtU);
    });
    return this.pushSuspicion();
  }
}

/** `(record, count)`. With rotors, the record's `lifetime` must be a multiple of `ANCHOR_SAMPLES`. */
export function emitTimeKernel(graph: Graph, constants: Constants, vectors: number, recurrences: Recurrences): Code {
  return new TimeKernel(constants, vectors).emitSamples(graph, recurrences);
}

/** `(record, count)`: fills the record's `stage` with a row of samples for each of the values. */
export function emitStage(graph: Graph, constants: Constants, values: readonly Instruction[]): Code {
  return new TimeKernel(constants, 2).emitStage(graph, values);
}
