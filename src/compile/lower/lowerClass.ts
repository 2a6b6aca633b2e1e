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
import { type Context, Cycle, type FaultSite, type StreamTarget, type Unit } from "./context.js";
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
  /** What comes in streams, beside a DSP's input. Their addresses lie in the slots after the parameters. */
  readonly streams: readonly StreamTarget[];
  /** Whether every `selected_wave` has one channel. */
  readonly hasMonoWaves?: boolean;
  /** For a step of a curve, whose result is no sample: it may be infinite, or no number. */
  readonly givesAnyValue?: boolean;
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
  /** The record's slots that hold lists. Absent if a bank's rows hold some too. */
  readonly listSlots: readonly number[] | undefined;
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

export function firstStreamSlot({ parameters }: CheckedClass): number {
  return FIRST_SLOT + parameters.length;
}

/** Sets what moves, and then runs the run sections. */
function lowerCycle(at: Context): void {
  const { target, streamSlots } = at.cycle.unit;
  at.cycle.pitchMoves = true;
  for (const [moving, slot] of streamSlots) {
    if (typeof moving !== "number") continue;
    at.environment.set(at.variables[target.parameters[moving].variable.slot], at.b.leaf("input", "float", slot, true));
  }
  lowerBody(at, target.run);
}

function graphOf({ b, environment, cycle, state }: Context, { givesAnyValue }: Specialisation): Graph {
  return {
    prologue: b.prologue,
    body: b.body,
    outputs: cycle.outputs.slice(0, cycle.outputChannels).map((place) => environment.get(place)),
    outputSite: givesAnyValue ? undefined : environment.get(cycle.outputSite),
    iterations: cycle.kind === "later" ? environment.get(cycle.iterations) : undefined,
    updates: state.updates(),
  };
}

function lowerFirst(unit: Unit, layout: Layout, specialisation: Specialisation): Graph {
  const { target, fixed } = specialisation;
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
  lowerCycle(at);
  return graphOf(at, specialisation);
}

function lowerLater(unit: Unit, layout: Layout, first: Graph, specialisation: Specialisation): Graph {
  const cycle = new Cycle(unit, "later");
  const left = new Map(first.updates.map(({ slot, next }) => [slot, next]));

  const at = classContext(cycle, new RunningRecord(cycle.b, layout, left, specialisation.sliding));
  lowerCycle(at);
  return graphOf(at, specialisation);
}

export function lowerClass(specialisation: Specialisation, tables: Tables): LoweredClass {
  const { target, streams } = specialisation;
  const streamSlots = new Map(streams.map((stream, index) => [stream, firstStreamSlot(target) + index]));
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
      streamSlots,
      hasMonoWaves: specialisation.hasMonoWaves ?? false,
      inputChannels: hearsBoth ? 2 : 1,
      outputChannels: stereoOutput ? 2 : 1,
      nameOf: (node) => names.get(node) ?? names.set(node, names.size).size - 1,
    };
    const layout = new Layout(FIRST_SLOT);
    for (const { variable } of target.parameters) layout.slot(`${variable.slot}`);
    for (const stream of streams) layout.slot(`stream ${stream}`);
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
    const listSlots = unit.banks.some((bank) => bank.listSlots.size > 0) ? undefined : [...layout.listSlots];
    return { first, later, functions, recordSlots: layout.size, listSlots, faults: unit.faults, bankSizes };
  }
}
