// The functions that run one instance, a sample at a time.
import type { Graph, Instruction, StateUpdate } from "../ir/ir.js";
import { liveIn, neededBy } from "../ir/liveness.js";
import { mayBeSlow } from "../ir/slowness.js";
import { FIELD, MOST_WORK_IN_CALL } from "../layout.js";
import { LIFETIME_PARAMETER } from "../lower/calls.js";
import type { LoweredFunction } from "../lower/lowerClass.js";
import { Code, RECORD } from "./code.js";
import type { Constants } from "./constants.js";
import { scalarType } from "./module.js";
import { OP } from "./opcodes.js";
import { floatToInt, loadSlot, ScalarEmitter } from "./scalar.js";
import { emitStretches, ringsIn } from "./stretches.js";

/** A kernel's second parameter. It is at least 1. */
export const COUNT = 1;

export function rootsOf({ outputs, outputSite, iterations, updates }: Graph): Instruction[] {
  return [...outputs, outputSite, iterations, ...updates.map(({ next }) => next)].filter((root) => root !== undefined);
}

/** The updates whose slots the graph reads, each with the instruction that reads it. */
function carriedState(graph: Graph): { current: Instruction; next: Instruction }[] {
  const nextOf = new Map(graph.updates.map(({ slot, next }) => [slot, next]));
  return graph.prologue.flatMap((current) => {
    const next = current.operation === "state" && current.varies ? nextOf.get(current.immediate) : undefined;
    return next === undefined ? [] : { current, next };
  });
}

/** Adds a cycle's iterations to the record's `work`, and leaves on the stack whether that is enough for one call. */
function countWork(emitter: ScalarEmitter, iterations: Instruction): Code {
  const { code } = emitter;
  loadSlot(code.get(RECORD), RECORD, FIELD.work, "float");
  emitter
    .push(iterations)
    .op(OP.f64Add)
    .access(OP.f64Store, FIELD.work * 8);
  return loadSlot(code.float(MOST_WORK_IN_CALL), RECORD, FIELD.work, "float").op(OP.f64Lt);
}

/** `(record, count)`: runs cycles from the record's `lifetime`, and gives how many: `count`, or fewer if they were slow. */
export function emitScalarKernel(graph: Graph, constants: Constants, runs: "once" | "often"): Code {
  const code = new Code(["i32", "i32"], "i32");
  const field = (slot: number): number => code.pin(loadSlot(code, RECORD, slot, "int").save("i32"));
  const [cycle, offset] = [field(FIELD.lifetime), code.local("i32")];
  const lifetime = loadSlot(code, RECORD, FIELD.lifetime, "float").save("f64");
  const emitter = new ScalarEmitter(code, constants, cycle);
  const live = liveIn(graph);
  const addressIn = (slot: number): (() => Code) => {
    const base = field(slot);
    return () => code.get(base).get(offset).op(OP.i32Add);
  };

  const inputs = new Map<Instruction, () => Code>();
  for (const leaf of graph.prologue) {
    if (leaf.operation === "lifetime") emitter.supply(leaf, [lifetime]);
    if (leaf.operation === "cycle") emitter.supply(leaf, [cycle]);
    if (leaf.operation === "input" && live.has(leaf)) inputs.set(leaf, addressIn(leaf.immediate));
  }
  for (const value of inputs.keys()) emitter.supply(value, [code.local("f64")]);
  const outputs = graph.outputs.map((_, channel) => addressIn(FIELD.outputLeft + channel));
  const carried = carriedState(graph).filter(({ current }) => live.has(current));
  const results = graph.updates.map(({ next }) => code.local(scalarType(next.type)));

  if (runs === "once") emitter.emit(graph.prologue, live);
  else emitter.emitPrologue(graph, live, rootsOf(graph));
  code.get(COUNT).int(3).op(OP.i32Shl).set(COUNT).pin(COUNT);
  const iterations = mayBeSlow(live) ? graph.iterations : undefined;
  if (iterations)
    code
      .get(RECORD)
      .float(0)
      .access(OP.f64Store, FIELD.work * 8);
  const emitCycle = (leave: () => void): void => {
    for (const [value, pushAddress] of inputs) pushAddress().access(OP.f64Load, 0).set(emitter.localOf(value));
    emitter.emit(graph.body, live, rootsOf(graph));
    for (const [channel, sample] of graph.outputs.entries())
      emitter.giveOut(() => emitter.push(sample), outputs[channel], graph.outputSite);
    for (const [index, { next }] of graph.updates.entries()) emitter.push(next).set(results[index]);
    const isEnough = iterations && countWork(emitter, iterations).save("i32");
    emitter.assignAll(
      carried.map(({ current }) => current),
      carried.map(({ next }) => next),
    );
    code.get(lifetime).float(1).op(OP.f64Add).set(lifetime);
    code.increase(cycle, 1).increase(offset, 8);
    if (isEnough !== undefined) code.get(isEnough).when(leave);
  };
  const rings = ringsIn(graph, live);
  code.block((leave) => emitStretches(emitter, rings, { cycle, offset, end: COUNT }, () => emitCycle(leave)));
  for (const [index, { slot, next }] of graph.updates.entries()) {
    code.get(RECORD).get(results[index]);
    if (next.type !== "float") code.op(OP.f64ConvertI32U);
    code.access(OP.f64Store, slot * 8);
  }
  return code.get(offset).int(3).op(OP.i32ShrU);
}

/** `(record)`: stores values of a graph that depend only on `lifetime` and on what is steady. */
export function emitAnchors(graph: Graph, anchors: readonly StateUpdate[], constants: Constants): Code {
  const code = new Code(["i32"]);
  const emitter = new ScalarEmitter(code, constants, loadSlot(code, RECORD, FIELD.lifetime, "int").save("i32"));
  const lifetime = loadSlot(code, RECORD, FIELD.lifetime, "float").save("f64");
  for (const leaf of graph.prologue) if (leaf.operation === "lifetime") emitter.supply(leaf, [lifetime]);
  const values = anchors.map(({ next }) => next);
  emitter.emit([...graph.prologue, ...graph.body], neededBy(values), values);
  for (const { slot, next } of anchors) {
    code.get(RECORD);
    emitter.push(next).access(OP.f64Store, slot * 8);
  }
  return code;
}

export function emitFunction({ graph, parameters }: LoweredFunction, constants: Constants): Code {
  const [result] = graph.outputs;
  const code = new Code(["i32", ...parameters.map(scalarType)], scalarType(result.type));
  const emitter = new ScalarEmitter(code, constants, floatToInt(code.get(1 + LIFETIME_PARAMETER)).save("i32"));
  for (const leaf of graph.prologue) if (leaf.operation === "parameter") emitter.supply(leaf, [1 + leaf.immediate]);
  const live = liveIn(graph);
  emitter.emit(graph.prologue, live);
  emitter.emit(graph.body, live, graph.outputs);
  emitter.push(result);
  return code;
}
