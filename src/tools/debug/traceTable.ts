// A trace as lines of text. What changes gets a column; what doesn't is said once, above.
import { formatTime } from "../../diagnostics/runtimeFault.js";
import type { TracedValue } from "./snapshot.js";
import { describeInstance } from "./subjects.js";
import type { Trace } from "./traceClass.js";

const SIGNIFICANT_DIGITS = 7;
const WIDEST_CELL = 48;

function textOf(value: TracedValue): string {
  if (typeof value !== "number") return String(value);
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(SIGNIFICANT_DIGITS)));
}

function cellOf(value: TracedValue): string {
  const characters = [...textOf(value)];
  return characters.length > WIDEST_CELL ? `${characters.slice(0, WIDEST_CELL - 1).join("")}…` : characters.join("");
}

export function traceTable(trace: Trace, sampleRate: number): string[] {
  const { names, rows } = trace;
  const [first] = rows;
  const changes = names.map((_, index) => rows.some(({ values }) => !Object.is(values[index], first.values[index])));
  const steady = names.flatMap((name, index) => (changes[index] ? [] : `  ${name} = ${textOf(first.values[index])}`));
  const changing = <Item>(items: readonly Item[]): Item[] => items.filter((_, index) => changes[index]);
  const grid = [
    ["time", "sample", "lifetime", ...changing(names)],
    ...rows.map(({ sample, lifetime, values }) => [
      formatTime(sample / sampleRate),
      ...[sample, lifetime, ...changing(values)].map(cellOf),
    ]),
  ];
  const widths = grid[0].map((_, column) => grid.reduce((most, cells) => Math.max(most, cells[column].length), 0));
  const lines = grid.map((cells) => cells.map((cell, column) => cell.padStart(widths[column])).join("  "));
  return [describeInstance(`${trace.kind} ${trace.name}`, trace, sampleRate), ...steady, "", ...lines];
}
