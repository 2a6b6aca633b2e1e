// What an instance holds after a cycle, by the names that its text uses.
import type { CheckedClass, Type } from "../../analysis/program.js";
import { formatValue } from "../../runtime/formatValue.js";
import { share } from "../../runtime/lists.js";
import { identical } from "../../runtime/operators.js";
import { List, type Value } from "../../runtime/values.js";
import { channelUse } from "../../score/channels.js";
import { namesReadBy } from "../../score/reads.js";
import type { Cycles } from "./cycles.js";

/** Pitches, strings, classes and lists are text, as `print` writes them. */
export type TracedValue = number | boolean | string;

export interface Watched {
  readonly name: string;
  readonly type: Type;
  readonly value: Value | undefined;
}

const NUMBER: Type = { kind: "number" };
const LONGEST_LIST_IN_FULL = 8;
const MOST_CHANGES_SHOWN = 3;

function sides(name: string, isStereo: boolean, left: number, right: number): Watched[] {
  if (!isStereo) return [{ name, type: NUMBER, value: left }];
  return [
    { name: `${name}_left`, type: NUMBER, value: left },
    { name: `${name}_right`, type: NUMBER, value: right },
  ];
}

/** What the class is given, its variables, and then what it gives. */
export function snapshotOf(target: CheckedClass, { instance, tempo }: Pick<Cycles, "instance" | "tempo">): Watched[] {
  const number = (name: string, value: number | undefined): Watched => ({ name, type: NUMBER, value });
  const { stereoOutput, hearsBoth } = channelUse(target);
  const variables = target.variables.map(({ name, type, slot }) => ({
    name,
    type,
    value: share(instance.slots[slot]),
  }));
  const given: Watched[] = {
    instrument: [
      number("length", instance.length),
      { name: "selected_pitch", type: { kind: "pitch" } as const, value: instance.selectedPitch },
      number("selected_velocity", instance.selectedVelocity),
    ],
    dsp: [number("length", instance.length), ...sides("input", hearsBoth, instance.inputLeft, instance.inputRight)],
    block: [number("pass", instance.pass), number("position", instance.position)],
  }[target.kind];
  if (target.kind !== "block" && namesReadBy(target).has("position")) given.push(number("position", instance.position));
  const gives =
    target.kind === "block"
      ? [number("tempo", tempo?.())]
      : sides("output", stereoOutput, instance.outputLeft, instance.outputRight);
  const isHidden = ({ name }: Watched): boolean => variables.some((variable) => variable.name === name);
  return [...given.filter((each) => !isHidden(each)), ...variables, ...gives.filter((each) => !isHidden(each))];
}

/** A long list in which few entries have changed, such as a delay line, is shown as those: `[12] = 0.5`. */
export function tracedValue({ type, value }: Watched, before: Value | undefined): TracedValue {
  if (typeof value === "boolean" || (typeof value === "number" && type.kind !== "pitch")) return value;
  if (value instanceof List && before instanceof List && value.length > LONGEST_LIST_IN_FULL && type.kind === "list") {
    const changes: string[] = [];
    for (let index = 0; index < value.length && changes.length <= MOST_CHANGES_SHOWN; index++) {
      const entry = value.entries[index];
      if (!identical(entry, before.entries[index])) changes.push(`[${index}] = ${formatValue(entry, type.entry)}`);
    }
    const isFew = changes.length > 0 && changes.length <= MOST_CHANGES_SHOWN && value.length >= before.length;
    if (isFew) return changes.join(", ");
  }
  return formatValue(value, type);
}
