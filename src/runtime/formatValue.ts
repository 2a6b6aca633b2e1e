// Values as `print` and the tracer show them: as they would be written in a song.
import type { Type } from "../analysis/program.js";
import { formatPitch } from "../syntax/pitch.js";
import type { Moving } from "./curve.js";
import { ClassValue, Control, List, MovingValue, Split, type Value, Wave } from "./values.js";

/** Entries shown of one value, those of inner lists included. */
export const MOST_ENTRIES = 64;
const UNKNOWN: Type = { kind: "unknown" };

interface Room {
  entries: number;
  /** Gives the one value to show for a moving one. */
  readonly take?: (value: MovingValue) => number;
}

function formatCurve(curve: Moving, type: Type, room: Room): string {
  if (typeof curve === "number") return formatPart(curve, type, room);
  if (curve.kind === "slide") {
    return [curve.from, curve.to].map((end) => formatPart(end, type, room)).join(curve.isExponential ? "~~" : "~");
  }
  if (curve.kind === "sidechain") return curve.origin?.source.text.slice(curve.origin.start, curve.origin.end) ?? "?";
  if (curve.kind !== "operation" || room.entries-- <= 0) return "…";
  const operands = curve.operands.map((operand) => formatCurve(operand, UNKNOWN, room));
  if (/^[a-z]/.test(curve.operator)) return `${curve.operator}(${operands.join(", ")})`;
  return operands.map((text) => (/[ ~]/.test(text) ? `(${text})` : text)).join(` ${curve.operator} `);
}

function formatPart(value: Value | undefined, type: Type, room: Room): string {
  if (value === undefined) return "?";
  if (value instanceof MovingValue) return formatCurve(room.take?.(value) ?? value.curve, type, room);
  if (value instanceof Split) {
    const shown = value.entries.slice(0, Math.max(0, room.entries));
    room.entries -= shown.length;
    const parts = shown.map((entry) => formatPart(entry, type, room));
    return `(${(shown.length < value.entries.length ? [...parts, "…"] : parts).join(" ")})`;
  }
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
export function formatValue(value: Value | undefined, type: Type, take?: Room["take"]): string {
  return typeof value === "string" ? value : formatPart(value, type, { entries: MOST_ENTRIES, take });
}
