// Splits the scalar sample loop at the points where a ring wraps. In between, a delay line is just a pointer.
import { forEachInstruction, type Graph, type Instruction } from "../ir/ir.js";
import type { LiveSet } from "../ir/liveness.js";
import { MOST_RINGS, ringOf } from "../optimise/rings.js";
import { OP } from "./opcodes.js";
import type { ScalarEmitter } from "./scalar.js";

/** The locals of a sample loop. `offset` and `end` count bytes from its first sample. */
export interface LoopLocals {
  readonly cycle: number;
  readonly offset: number;
  readonly end: number;
}

/** Each ring, with the lists that it indexes and that stay where they are. */
export type Rings = ReadonlyMap<Instruction, ReadonlySet<Instruction>>;

export function ringsIn(graph: Graph, live: LiveSet): Rings {
  const rings = new Map<Instruction, Set<Instruction>>();
  const changing = new Set(graph.updates.map(({ slot }) => slot));
  forEachInstruction(graph.body, (instruction) => {
    if (!live.has(instruction)) return;
    if (ringOf(instruction) && rings.size < MOST_RINGS) rings.set(instruction, new Set());
    if (instruction.operation !== "load" && instruction.operation !== "store") return;
    const [list, index] = instruction.operands;
    if (list.operation === "state" && !changing.has(list.immediate)) rings.get(index)?.add(list);
  });
  return rings;
}

/** `emitCycle` emits one cycle, and moves `cycle` and `offset` on. */
export function emitStretches(
  emitter: ScalarEmitter,
  rings: Rings,
  { cycle, offset, end }: LoopLocals,
  emitCycle: () => void,
): void {
  const { code } = emitter;
  const runTo = (stop: number, beforeEach: readonly (() => void)[]): void =>
    code.repeat(() => {
      for (const step of beforeEach) step();
      emitCycle();
      code.get(offset).get(stop).op(OP.i32LtU);
    });
  if (rings.size === 0) {
    runTo(end, []);
    return;
  }
  code.repeat(() => {
    const stop = code.get(end).save("i32");
    const counts = [...rings].map(([value, lists]) => {
      const { phase = 0, size = 1 } = ringOf(value) ?? {};
      code.get(cycle).int(phase).op(OP.i32Add).int(size).op(OP.i32RemU).int(3).op(OP.i32Shl);
      const origin = code.get(offset).op(OP.i32Sub).save("i32");
      const wrap = code
        .int(size * 8)
        .get(origin)
        .op(OP.i32Sub)
        .save("i32");
      code.get(wrap).get(stop).get(wrap).get(stop).op(OP.i32LtU).op(OP.select).set(stop);
      for (const list of lists) {
        const cursor = code.pin(emitter.push(list).get(origin).op(OP.i32Add).save("i32"));
        emitter.supplyAddress(list, value, () => code.get(cursor).get(offset).op(OP.i32Add));
      }
      const count = code.local("i32");
      emitter.supply(value, [count]);
      return () => code.get(origin).get(offset).op(OP.i32Add).int(3).op(OP.i32ShrU).set(count);
    });
    code.pin(stop);
    runTo(stop, counts);
    code.get(offset).get(end).op(OP.i32LtU);
  });
}
