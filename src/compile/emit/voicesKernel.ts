// The function that fills lanes with several instances.
import type { Graph, Instruction } from "../ir/ir.js";
import { costOf, liveIn, neededBy } from "../ir/liveness.js";
import { FIELD } from "../layout.js";
import type { Speculation } from "../speculate/speculate.js";
import type { Stretches } from "../speculate/stretch.js";
import { type Code, RECORD } from "./code.js";
import type { Constants } from "./constants.js";
import { LaneKernel } from "./laneKernel.js";
import { OP, SIMD } from "./opcodes.js";
import { floatToInt, loadSlot } from "./scalar.js";
import { COUNT, rootsOf } from "./scalarKernels.js";

const MOST_COST_UNROLLED = 90;

/** What is worked out once, and what follows from the start of each stretch. */
function splitPrologue({ prologue }: Graph): { once: Instruction[]; start: Instruction; inEach: Instruction[] } {
  const start = prologue.find(({ operation }) => operation === "stretchStart") as Instruction;
  const following = new Set([start]);
  for (const value of prologue) if (value.operands.some((operand) => following.has(operand))) following.add(value);
  return { once: prologue.filter((value) => !following.has(value)), start, inEach: [...following].slice(1) };
}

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

  protected storeSlot(slot: number, vector: number, pushValue: () => void): void {
    this.scatter(this.pushRecord, slot * 8, vector, pushValue);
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

  emitVoices(speculation: Speculation): Code {
    // The engine shuffles all the state through memory at the head of a loop, which is a good part of a short one.
    const isUnrolled = this.emitter.vectors > 1 && costOf(liveIn(speculation.graph)) <= MOST_COST_UNROLLED;
    if (speculation.stretches) this.emitInStretches(speculation, speculation.stretches, isUnrolled);
    else this.emitWithState(speculation, 1, (runTo) => runTo(COUNT), isUnrolled);
    return this.pushCyclesRun();
  }

  private emitInStretches(speculation: Speculation, { room, counters }: Stretches, isUnrolled: boolean): void {
    const { code, emitter, offset } = this;
    const { graph } = speculation;
    const ends = counters.map(({ next }) => next);
    const live = new Set([...liveIn(graph), ...neededBy([room, ...ends])]);
    const { once, start, inEach } = splitPrologue(graph);
    const isCheckedInEach = graph.precondition !== undefined && inEach.includes(graph.precondition);
    const startStretch = (): void => {
      const push = (vector: number): void => {
        this.pushSlot(FIELD.lifetime, vector);
        this.pushCyclesRun().op(OP.f64ConvertI32U).simd(SIMD.f64Splat).simd(SIMD.f64Add);
      };
      emitter.supply(start, emitter.saveEach(push));
    };
    const emitLoops = (runTo: (end: number) => void): void =>
      code.repeat(() => {
        startStretch();
        emitter.emitPrologue({ ...graph, prologue: inEach }, live, rootsOf(graph));
        if (isCheckedInEach) emitter.giveUpUnless(graph.precondition as Instruction);
        const stop = this.pushLeast(room).int(3).op(OP.i32Shl).get(offset).op(OP.i32Add).save("i32");
        code.get(stop).get(COUNT).get(stop).get(COUNT).op(OP.i32LtU).op(OP.select).set(stop);
        runTo(code.pin(stop));
        code.get(offset).get(COUNT).op(OP.i32LtU);
      });
    const ahead = { ...graph, prologue: once, precondition: isCheckedInEach ? undefined : graph.precondition };
    this.emitWithState({ ...speculation, graph: ahead }, 1, emitLoops, isUnrolled, live);
    // If no cycle has run, the counters may not be what the stretches take them for.
    code.get(offset).when(() => {
      startStretch();
      emitter.emit(inEach, neededBy(ends));
      for (const { slot, next } of counters)
        for (const vector of this.lifetimes.keys()) this.storeSlot(slot, vector, () => emitter.push(next, vector));
    });
  }

  /** Leaves on the stack, as an int, the least that a whole value is in any lane. */
  private pushLeast(value: Instruction): Code {
    const { code, emitter } = this;
    emitter.push(value, 0);
    for (let vector = 1; vector < emitter.vectors; vector++) emitter.push(value, vector).simd(SIMD.f64PseudoMin);
    const both = code.save("v128");
    code.get(both).get(both).simd(SIMD.f64ExtractLane, 1).simd(SIMD.f64Splat).simd(SIMD.f64PseudoMin);
    return floatToInt(code.simd(SIMD.f64ExtractLane, 0));
  }
}

/** `(records, count)`, where `records` is the address of two 32-bit record addresses for each vector, and room to pin. */
export function emitVoicesKernel(speculation: Speculation, constants: Constants, vectors: number): Code {
  return new VoicesKernel(constants, vectors).emitVoices(speculation);
}
