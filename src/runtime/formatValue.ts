// Values as `print` and the tracer show them: as they would be written in a song.
import type { Type } from "../analysis/program.js";
import { formatPitch } from "../syntax/pitch.js";
import { ClassValue, Control, List, type Value, Wave } from "./values.js";

/** Entries shown of one value, those of inner lists included. */
export const MOST_ENTRIES = 64;
const UNKNOWN: Type = { kind: "unknown" };

function formatPart(value: Value | undefined, type: Type, room: { entries: number }): string {
  if (value === undefined) return "?";
  if (value instanceof Control) return value.name;
  if (value instanceof ClassValue) {
    const { target, given } = value;
    if (given.size === 0) return target.name;
    if (room.entries-- <= 0) return `${target.name}(…)`;
    const written = target.parameters
      .filter(({ name }) => given.has(name))
      .map(({ name, variable }) => `${name} = ${formatPart(given.get(name), variable.type, room)}`);
    return `${target.name}(${written.join(", ")})`;
  }
  if (value instanceof List || value instanceof Wave) {
    const entryType = type.kind === "list" ? type.entry : UNKNOWN;
    const parts: string[] = [];
    for (let index = 0; index < value.length && room.entries-- > 0; index++) {
      parts.push(formatPart(value instanceof Wave ? value.at(index) : value.entries[index], entryType, room));
    }
    if (parts.length < value.length) parts.push(`… (${value.length} entries)`);
    return ["[", ...parts, "]"].join(" ");
  }
  if (typeof value === "string") return `"${value}"`;
  return typeof value === "number" && type.kind === "pitch" ? formatPitch(value) : String(value);
}

/** A string on its own has no quotes. What was never assigned is `?`. A long list is cut short. */
export function formatValue(value: Value | undefined, type: Type): string {
  return typeof value === "string" ? value : formatPart(value, type, { entries: MOST_ENTRIES });
}
