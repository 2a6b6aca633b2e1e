// The function that fills lanes with the samples of an instance that has no state. It gives a `LANE_OUTCOME`.
import type { Graph, Instruction } from "../ir/ir.js";
import { liveBeside, neededBy } from "../ir/liveness.js";
import { ANCHOR_SAMPLES, LANE_OUTCOME } from "../layout.js";
import type { Ramp, Recurrences, Rotor } from "../optimise/rotation.js";
import type { Code } from "./code.js";
import type { Constants } from "./constants.js";
import { InstanceKernel } from "./instanceKernel.js";
import { OP, SIMD } from "./opcodes.js";
import { COUNT, rootsOf } from "./scalarKernels.js";

/** Across time, the other vectors are derived from these in each turn. More would be carried in memory, which is slow. */
const CARRIED_VECTORS = 2;

/** A value that is carried from turn to turn of the sample loop in its first vectors. */
interface Stepper {
  /** Fills the other vectors. */
  derive(): void;
  step(): void;
}

class TimeKernel extends InstanceKernel {
  private readonly time: Stepper = this.line(
    this.lifetimes,
    SIMD.f64Add,
    () => this.emitter.splat(2),
    () => this.emitter.splat(this.lifetimes.length * 2),
  );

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

  private startRamp({ value, by, toNextVector, toNextTurn }: Ramp): Stepper {
    const { emitter } = this;
    const now = emitter.saveEach((vector) => emitter.push(value.operands[0], vector));
    emitter.supply(value, now);
    const [pushStep, pushStride] = [toNextVector, toNextTurn].map((step) => () => emitter.push(step, 0));
    return this.line(now, by === "add" ? SIMD.f64Add : SIMD.f64Mul, pushStep, pushStride);
  }

  /** Vectors that each lie one step beyond the last, and one stride beyond their own last turn. */
  private line(locals: readonly number[], join: number, pushStep: () => Code, pushStride: () => Code): Stepper {
    return {
      derive() {
        for (let vector = 1; vector < locals.length; vector++)
          pushStep()
            .get(locals[vector - 1])
            .simd(join)
            .set(locals[vector]);
      },
      step: () => pushStride().get(locals[0]).simd(join).set(locals[0]),
    };
  }

  emitSamples(graph: Graph, { rotors, ramps }: Recurrences): Code {
    const { code, emitter } = this;
    emitter.giveUp = () => code.int(LANE_OUTCOME.gaveUp).op(OP.return);
    const recurring = [...rotors, ...ramps];
    const anchors = recurring.flatMap(({ value, isFaithful }) => [value.operands[0], isFaithful]);
    anchors.push(...rotors.map(({ earlier }) => earlier));
    const factors = rotors.flatMap(({ twiceCosine, toNextVector }) => [twiceCosine, toNextVector]);
    factors.push(...ramps.flatMap(({ toNextVector, toNextTurn }) => [toNextVector, toNextTurn]));
    const anchorLive = neededBy([...anchors, ...factors]);
    const live = liveBeside(graph, new Set(recurring.map(({ value }) => value)));
    const readsTime = graph.prologue.some((leaf) => live.has(leaf) && ["lifetime", "cycle"].includes(leaf.operation));
    const writeOutputs = this.outputWriter(graph);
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
        writeOutputs();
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
