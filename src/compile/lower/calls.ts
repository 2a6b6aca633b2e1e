// Functions are inlined. Recursive and very large ones become WebAssembly functions of their own.
import type { CheckedFunction, Expression, Variable } from "../../analysis/program.js";
import { LIMITS } from "../../limits.js";
import { missingReturn, recursionTooDeep } from "../../runtime/messages/runtime.js";
import { type Graph, type Instruction, type IrType, isExactly } from "../ir/ir.js";
import { FIELD } from "../layout.js";
import { type Context, Cycle, faultSite, type Outlined, type Unit } from "./context.js";
import { keyBelow } from "./draws.js";
import { lowerExpression } from "./expressions.js";
import { assignedIn, assignedInFunction, callsGenerator, isInlined } from "./facts.js";
import * as lists from "./lists.js";
import { countIteration, reserveRow } from "./loops.js";
import { BankRow, irTypeOf, Layout } from "./state.js";
import { lowerBody, unlessLeaving } from "./statements.js";

type Call = Expression & { readonly kind: "call" };

export function lowerCall(at: Context, node: Call): lists.Lowered {
  const given = node.arguments.map(({ value }) => lowerExpression(at, value));
  const values = given.map(({ value }) => value);
  const path = `${at.path}/${at.cycle.unit.nameOf(node)}`;
  const inlines = isInlined(node.callee);
  const calls = inlines ? [node.span, ...at.calls] : at.calls;
  const below: Context = { ...at, path, calls, key: keyBelow(at, node), depth: at.b.add(at.depth, 1) };
  const parameters = node.arguments.map(({ parameter }) => parameter);
  const result = inlines
    ? lowerFunctionBody(below, node.callee, parameters, values)
    : callOutlined(below, node, values);
  for (const argument of given) lists.discard(at, argument);
  return { value: result, owned: true };
}

/** The arguments are borrowed, and the result is owned. */
function lowerFunctionBody(
  outer: Context,
  callee: CheckedFunction,
  parameters: readonly Variable[],
  values: readonly Instruction[],
): Instruction {
  const { b, environment, cycle, state, path } = outer;
  const { init } = callee;
  const startedKey = `${path}:started`;
  const isLocal = (variable: Variable): boolean =>
    init === undefined || parameters.includes(variable) || assignedIn(callee.defaults).has(variable);
  const variables = callee.variables.map((variable) => {
    if (isLocal(variable)) return cycle.zeroed(irTypeOf(variable.type));
    const settled = state.isAlreadySet(startedKey) && !assignedIn(callee.run).has(variable);
    return state.place(`${path}:${variable.slot}`, irTypeOf(variable.type), settled);
  });
  const [leaving, returned] = [cycle.zeroed("bool"), cycle.zeroed("bool")];
  const result = cycle.zeroed(irTypeOf(callee.result));
  const at: Context = { ...outer, owner: callee, variables, leaving, returned, result };

  const assigned = assignedInFunction(callee);
  for (const [index, parameter] of parameters.entries()) {
    const value = assigned.has(parameter) ? lists.keep(at, lists.borrowed(values[index])) : values[index];
    environment.set(variables[parameter.slot], value);
  }
  lowerBody(at, callee.defaults);
  if (init !== undefined) {
    const started = state.place(startedKey, "bool", state.isAlreadySet(startedKey));
    environment.when(b.apply("not", environment.get(started)), () => {
      environment.set(started, b.bool(true));
      lowerBody({ ...at, runsOnce: true }, init);
    });
  }
  if (isExactly(environment.get(leaving), 0)) lowerBody(at, callee.run);
  else unlessLeaving(at, () => lowerBody(at, callee.run));

  if (callee.result.kind !== "nothing" && !isExactly(environment.get(returned), 1)) {
    const site = faultSite(at, callee.span, () => missingReturn(callee.name));
    b.check(environment.get(returned), site);
  }
  const value = environment.get(result);
  for (const variable of callee.variables.filter(isLocal)) {
    const place = variables[variable.slot];
    if (assigned.has(variable)) lists.release(at, environment.get(place));
    environment.forget(place);
  }
  for (const place of [leaving, returned, result]) environment.forget(place);
  return value;
}

/** What a function that is not inlined takes before its own parameters. `callOutlined` gives them in this order. */
const SURROUNDINGS: readonly IrType[] = ["float", "int", "int", "int", "float", "float", "float", "float", "float"];

export const LIFETIME_PARAMETER = 4;

function outline({ outlined, tables }: Unit, { callee, arguments: given }: Call): Outlined {
  if (!outlined.has(callee)) {
    const parameters = given.map(({ parameter }) => parameter).sort((a, b) => a.slot - b.slot);
    outlined.set(callee, { index: tables.functionCount++, callee, parameters, layout: new Layout() });
  }
  return outlined.get(callee) as Outlined;
}

export function parameterTypes({ parameters }: Outlined): IrType[] {
  return [...SURROUNDINGS, ...parameters.map(({ type }) => irTypeOf(type))];
}

function writeField({ b }: Pick<Context, "b">, name: keyof typeof FIELD, value: Instruction): void {
  b.emit("store", [b.record(), b.int(0), value], FIELD[name] * 8);
}

function readIterations({ b, environment, cycle }: Context): void {
  environment.set(cycle.iterations, b.emit("load", [b.record(), b.int(0)], FIELD.iterations * 8));
}

function callOutlined(at: Context, node: Call, values: readonly Instruction[]): Instruction {
  const { b, environment, cycle } = at;
  const { index, parameters, layout } = outline(cycle.unit, node);
  const site = faultSite(at, node.span, () => recursionTooDeep(node.callee.name));
  b.check(b.apply("lessOrEqual", at.depth, LIMITS.callDepth), site);
  // Calls count as iterations, or a recursion that branches could run for years.
  countIteration(at, node.span);
  const row = callsGenerator(node)
    ? reserveRow(at, at.state.place(at.path, "int"), b.float(0), cycle.sizeOf(layout), node.span)
    : b.int(0);
  writeField(at, "iterations", environment.get(cycle.iterations));
  if (cycle.kind !== "function") {
    writeField(at, "callerSite", b.float(site));
    for (const name of ["pitch", "position"] as const)
      if (cycle.unit.streamSlots.has(name)) writeField(at, name, cycle.current(name));
  }
  for (const value of values) lists.letEscape(value);
  const outputs = cycle.outputs.map((place) => environment.get(place));
  const ordered = parameters.map((wanted) => values[node.arguments.findIndex(({ parameter }) => parameter === wanted)]);
  const operands = [at.depth, ...at.key, row, cycle.lifetime, ...cycle.inputs, ...outputs, ...ordered];
  const result = b.emit("callFunction", operands, index, irTypeOf(node.callee.result));
  readIterations(at);
  return result;
}

export function lowerOutlined(unit: Unit, outlined: Outlined): Graph {
  const cycle = new Cycle(unit, "function");
  const { b, environment } = cycle;
  const [depth, keyA, keyB, row, lifetime, inputLeft, inputRight, outputLeft, outputRight, ...values] = parameterTypes(
    outlined,
  ).map((type, index) => b.leaf("parameter", type, index, true));
  cycle.lifetime = lifetime;
  cycle.cycle = b.apply("toInt", lifetime);
  cycle.inputs = [inputLeft, unit.inputChannels === 2 ? inputRight : inputLeft];
  environment.set(cycle.outputs[0], outputLeft);
  environment.set(cycle.outputs[1], outputRight);
  const state = new BankRow(b, outlined.layout, row);
  const at: Context = { ...cycle.topContext(state, []), key: [keyA, keyB], depth };
  readIterations(at);
  const result = lowerFunctionBody(at, outlined.callee, outlined.parameters, values);
  state.save(environment);
  writeField(at, "iterations", environment.get(cycle.iterations));
  return { prologue: b.prologue, body: b.body, outputs: [result], updates: [] };
}
