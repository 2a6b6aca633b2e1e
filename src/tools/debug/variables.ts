// What there is to see at a stop, in groups, as text.
import type { Type, Variable } from "../../analysis/program.js";
import { orderBuses } from "../../render/graph/busOrder.js";
import { channelsAt } from "../../render/graph/mixGraph.js";
import { valueAt } from "../../runtime/curve.js";
import { formatValue } from "../../runtime/formatValue.js";
import { List, MovingValue, Wave } from "../../runtime/values.js";
import type { Debugger, StackFrame } from "./debugger.js";
import { snapshotOf, type Watched } from "./snapshot.js";
import { busName } from "./subjects.js";

export interface Group {
  readonly title: "Arguments" | "Parameters" | "Variables" | "Instance";
  readonly values: readonly Watched[];
}

const NUMBER: Type = { kind: "number" };
const UNKNOWN: Type = { kind: "unknown" };
/** About what the mix's 32-bit samples hold. */
const SAMPLE_DIGITS = 7;

/** `Instance` holds what the instance is given and what it gives, which can't be changed. */
export function groupsOf({ song }: Debugger, { frame, target, callee, stepper }: StackFrame): Group[] {
  const { instance, slots } = frame;
  const definition = callee && song.definitionOf(callee);
  const isGiven = ({ slot }: Variable): boolean =>
    definition?.kind === "function"
      ? slot < definition.parameters.length
      : target.parameters.some(({ variable }) => variable.slot === slot);
  const watched = ({ name, type, slot }: Variable): Watched => ({ name, type, value: slots[slot] });
  const { variables } = callee ?? target;
  const own = new Set(target.variables.map(({ name }) => name));
  const readOnly = snapshotOf(target, stepper?.cycles ?? { instance }).filter(
    ({ name, value }) => !own.has(name) && value !== undefined,
  );
  return [
    { title: "Variables", values: variables.filter((each) => !isGiven(each)).map(watched) },
    { title: callee === undefined ? "Parameters" : "Arguments", values: variables.filter(isGiven).map(watched) },
    { title: "Instance", values: [{ name: "lifetime", type: NUMBER, value: instance.lifetime }, ...readOnly] },
  ];
}

/** The sound that leaves each route, bus and side-chain on this sample, and the file's, in the order that it flows. */
export function mixOf({ mixer, stop: { sample } }: Debugger): Watched[] {
  if (mixer === undefined) return [];
  const { score } = mixer;
  return orderBuses(score).order.flatMap((index) => {
    const bus = score.buses[index];
    const { role, start, end, block, effects } = bus;
    if (sample < start || sample >= end) return [];
    const name = role === "file" ? "file" : `${busName(bus) ?? "route"} of ${score.blocks[block].target.name}`;
    const { left, right } = mixer.soundAt(index, effects.length, sample);
    const sides = [left, right].map((side) => Number(side.toPrecision(SAMPLE_DIGITS)));
    const isStereo = channelsAt(score, { bus: index, effects: effects.length }) === 2;
    return isStereo ? { name, type: UNKNOWN, value: new List(sides) } : { name, type: NUMBER, value: sides[0] };
  });
}

/** As it would be written in a song. A moving value that has its span is followed by where it is now. */
export function textOfValue({ mixer, stop }: Debugger, { type, value }: Pick<Watched, "type" | "value">): string {
  if (typeof value === "string") return `"${value}"`;
  const text = formatValue(value, type);
  if (!(value instanceof MovingValue && value.isTied)) return text;
  return `${text}, now ${formatValue(valueAt(value.curve, stop.sample, mixer?.sidechain), type)}`;
}

export function entryCount({ value }: Watched): number {
  return value instanceof List || value instanceof Wave ? value.length : 0;
}

/** Of a list or a wave. */
export function entryOf({ type, value }: Watched, index: number): Watched {
  const entry = value instanceof Wave ? value.at(index) : value instanceof List ? value.entries[index] : undefined;
  return { name: `[${index}]`, type: type.kind === "list" ? type.entry : UNKNOWN, value: entry };
}
