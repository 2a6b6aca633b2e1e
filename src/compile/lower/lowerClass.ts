// An instrument or DSP becomes two graphs: its first cycle, init included, and every later one.
// Later cycles then need no "has this started?" tests, and know what init left behind.
import type { CheckedClass, Statement } from "../../analysis/program.js";
import type { Node } from "../../analysis/walk.js";
import type { Value } from "../../runtime/values.js";
import { channelUse } from "../../score/channels.js";
import type { Graph, IrType } from "../ir/ir.js";
import { FIRST_SLOT } from "../layout.js";
import type { Tables } from "../tables.js";
import { lowerOutlined, parameterTypes } from "./calls.js";
import { type Context, Cycle, type FaultSite, type Unit } from "./context.js";
import { assignedIn } from "./facts.js";
import { constantOf } from "./lists.js";
import { FreshRecord, irTypeOf, Layout, RunningRecord, type StateScope } from "./state.js";
import { lowerBody } from "./statements.js";

/** What is known of all the instances that a kernel will run. */
export interface Specialisation {
  readonly target: CheckedClass;
  /** For each parameter, the value that it has in every instance, if there is one. */
  readonly fixed: readonly (Value | undefined)[];
  /** The slots of the parameters that change while a note plays. */
  readonly sliding: ReadonlySet<number>;
}

export interface LoweredFunction {
  readonly parameters: readonly IrType[];
  readonly graph: Graph;
}

export interface LoweredClass {
  readonly first: Graph;
  readonly later: Graph;
  readonly functions: readonly LoweredFunction[];
  readonly recordSlots: number;
  readonly faults: readonly FaultSite[];
  /** What the `bankSize` instructions stand for. */
  readonly bankSizes: readonly number[];
}

function classContext(cycle: Cycle, state: StateScope): Context {
  const { target } = cycle.unit;
  const assigned = assignedIn(target.run);
  const variables = target.variables.map((variable) =>
    state.place(`${variable.slot}`, irTypeOf(variable.type), !assigned.has(variable)),
  );
  return cycle.topContext(state, variables);
}

function graphOf({ b, environment, cycle, state }: Context): Graph {
  return {
    prologue: b.prologue,
    body: b.body,
    outputs: cycle.outputs.slice(0, cycle.outputChannels).map((place) => environment.get(place)),
    outputSite: environment.get(cycle.outputSite),
    updates: state.updates(),
  };
}

function lowerFirst(unit: Unit, layout: Layout, { target, fixed }: Specialisation): Graph {
  const cycle = new Cycle(unit, "first");
  const at = classContext(cycle, new FreshRecord(cycle.b, layout));
  for (const [index, { variable }] of target.parameters.entries()) {
    const known = fixed[index];
    const value =
      known === undefined
        ? at.b.leaf("state", irTypeOf(variable.type), FIRST_SLOT + index, false)
        : constantOf(at, known);
    value.permanent = true;
    at.environment.set(at.variables[variable.slot], value);
  }
  lowerBody({ ...at, runsOnce: true }, target.init);
  lowerBody(at, target.run);
  return graphOf(at);
}

function lowerLater(unit: Unit, layout: Layout, first: Graph, { target, sliding }: Specialisation): Graph {
  const cycle = new Cycle(unit, "later");
  const left = new Map(first.updates.map(({ slot, next }) => [slot, next]));

  const at = classContext(cycle, new RunningRecord(cycle.b, layout, left, sliding));
  lowerBody(at, target.run);
  return graphOf(at);
}

export function lowerClass(specialisation: Specialisation, tables: Tables): LoweredClass {
  const { target } = specialisation;
  const rolled = new Set<Statement>();
  const names = new Map<Node, number>();
  const { hearsBoth, stereoOutput } = channelUse(target);
  const firstFunction = tables.functionCount;
  for (;;) {
    tables.functionCount = firstFunction;
    const unit: Unit = {
      target,
      tables,
      faults: [],
      rolled,
      unrolled: new Set(),
      outlined: new Map(),
      banks: [],
      inputChannels: hearsBoth ? 2 : 1,
      outputChannels: stereoOutput ? 2 : 1,
      nameOf: (node) => names.get(node) ?? names.set(node, names.size).size - 1,
    };
    const layout = new Layout(FIRST_SLOT);
    for (const { variable } of target.parameters) layout.slot(`${variable.slot}`);
    const first = lowerFirst(unit, layout, specialisation);
    const later = lowerLater(unit, layout, first, specialisation);
    const functions: LoweredFunction[] = [];
    // The map grows as one function's body reaches another.
    for (const outlined of unit.outlined.values()) {
      functions.push({ parameters: parameterTypes(outlined), graph: lowerOutlined(unit, outlined) });
    }
    // A loop that is unrolled in one place and not in another would keep its generators' state in two.
    if ([...unit.unrolled].some((loop) => rolled.has(loop))) continue;
    const bankSizes = unit.banks.map(({ size }) => size);
    return { first, later, functions, recordSlots: layout.size, faults: unit.faults, bankSizes };
  }
}
