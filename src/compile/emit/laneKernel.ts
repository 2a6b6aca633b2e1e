// What the functions that fill lanes share. At a fault they give up, and the scalar kernel goes on.
import type { Graph, Instruction } from "../ir/ir.js";
import { type LiveSet, liveIn } from "../ir/liveness.js";
import { FIELD } from "../layout.js";
import type { Speculation } from "../speculate/speculate.js";
import { Code } from "./code.js";
import type { Constants } from "./constants.js";
import { LaneEmitter } from "./lanes.js";
import { OP, SIMD } from "./opcodes.js";
import { COUNT, rootsOf } from "./scalarKernels.js";

/** The sample loop of every kind of kernel. The kinds differ in where a lane's record and samples lie. */
export abstract class LaneKernel {
  readonly code: Code = new Code(["i32", "i32"], "i32");
  protected readonly emitter: LaneEmitter;
  protected readonly offset: number;
  /** The sum of the samples. One test of it at the end finds any that is not finite, or far too large. */
  private readonly total: number = this.code.local("v128");
  protected lifetimes: readonly number[] = [];
  private readonly refreshes: (() => void)[] = [];

  constructor(constants: Constants, vectors: number, isOneInstance: boolean) {
    this.emitter = new LaneEmitter(this.code, constants, vectors, isOneInstance);
    this.offset = this.emitter.offset;
    this.emitter.pushFirstLifetime = (vector) => this.pushSlot(FIELD.lifetime, vector);
    this.code.get(COUNT).int(3).op(OP.i32Shl).set(COUNT).pin(COUNT);
  }

  protected abstract pushSlot(slot: number, vector: number): void;
  protected abstract storeSlot(slot: number, vector: number, pushValue: () => void): void;
  /** These two prepare to use the addresses in a field, and give what reads or writes one vector there. */
  protected abstract reader(field: number): (vector: number) => void;
  protected abstract writer(field: number): (value: Instruction, vector: number) => void;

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
      if (leaf.operation === "input") refreshed(leaf, this.reader(leaf.immediate));
      if (leaf.operation === "cycle")
        refreshed(leaf, (vector) => code.get(this.lifetimes[vector]) && emitter.floatToInt());
      if (leaf.operation === "state") emitter.supply(leaf, this.loadState(leaf));
    }
    emitter.emitPrologue(graph, live, [...rootsOf(graph), ...kept]);
  }

  protected loadState({ immediate, type }: Pick<Instruction, "immediate" | "type">): number[] {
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

  protected outputWriter({ outputs }: Graph): () => void {
    const writers = outputs.map((_, channel) => this.writer(FIELD.outputLeft + channel));
    return () => {
      for (const [channel, sample] of outputs.entries())
        for (const vector of this.lifetimes.keys()) writers[channel](sample, vector);
    };
  }

  /**
   * Runs cycles, and leaves the state that they do. Each turn of its loop runs
   * `stride` of them. `emitLoops` is given what emits that loop, up to the offset in a local.
   * If `isUnrolled`, that is written out twice over. `live` may have more than the cycle needs.
   */
  protected emitWithState(
    { graph, checksSamples, sampleSite }: Speculation,
    stride: number,
    emitLoops: (runTo: (end: number) => void) => void,
    isUnrolled: boolean = false,
    live: LiveSet = liveIn(graph),
  ): void {
    const { code, emitter } = this;
    const writeOutputs = this.outputWriter(graph);
    const runNothing = (): Code => code.int(0).op(OP.return);
    this.supplyLeaves(graph, live);
    emitter.giveUp = runNothing;
    if (graph.precondition) emitter.giveUpUnless(graph.precondition);
    const leaves = new Map(
      graph.prologue.flatMap((leaf) => (leaf.operation === "state" ? [[leaf.immediate, leaf]] : [])),
    );
    const carried = graph.updates.map(({ slot, next }) => {
      const leaf = leaves.get(slot);
      const locals =
        leaf && live.has(leaf)
          ? this.lifetimes.map((_, vector) => emitter.localOf(leaf, vector))
          : this.loadState({ immediate: slot, type: next.type });
      return { slot, next, locals };
    });
    const emitTurn = (end: number): void => {
      this.emitCycle(graph, live, rootsOf(graph));
      writeOutputs();
      if (!checksSamples) this.watch(graph.outputs);
      for (const [vector, lifetime] of this.lifetimes.entries()) {
        for (const { next } of carried) emitter.push(next, vector);
        for (const { locals } of carried.toReversed()) code.set(locals[vector]);
        this.passTime(lifetime, stride);
      }
      this.advance(stride, end);
    };
    code.block((leave) => {
      emitter.giveUp = leave;
      emitLoops((end) =>
        code.block((stop) =>
          code.repeat(() => {
            if (isUnrolled) {
              emitTurn(end);
              code.op(OP.i32Eqz).when(stop);
            }
            emitTurn(end);
          }),
        ),
      );
    });
    if (!checksSamples && !sampleSite) this.pushSuspicion().when(runNothing);
    for (const { slot, next, locals } of carried) {
      for (const [vector, local] of locals.entries()) {
        this.storeSlot(slot, vector, () => {
          code.get(local);
          if (next.type === "int") emitter.intToFloat();
          if (next.type === "bool") emitter.splat(1).simd(SIMD.and);
        });
      }
    }
  }

  protected pushCyclesRun(): Code {
    return this.code.get(this.offset).int(3).op(OP.i32ShrU);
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

  protected passTime(lifetime: number, samples: number): void {
    this.emitter.splat(samples).get(lifetime).simd(SIMD.f64Add).set(lifetime);
  }

  /** Leaves on the stack whether the offset is still below the local `end`. */
  protected advance(samples: number, end: number): void {
    this.code
      .increase(this.offset, samples * 8)
      .get(this.offset)
      .get(end)
      .op(OP.i32LtU);
  }

  /** 1, which is `suspectOutput`, or 0, which is `done`. */
  protected pushSuspicion(): Code {
    return this.emitter.pushSuspicion([this.total]);
  }
}
