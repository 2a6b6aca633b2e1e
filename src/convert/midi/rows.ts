// Short lists, as the rows of imported matrices are written.
import { type Expression, literal } from "../writer/code.js";

export const REST = ".";
export const HOLD = "-";

/** An entry that stands for a number of frames in a row. */
export type Run = readonly [entry: string, count: number];

const LONGEST_SPELLED_RUN = 8;

function divisor(a: number, b: number): number {
  return b === 0 ? a : divisor(b, a % b);
}

export function fraction(numerator: number, denominator: number): string {
  const common = divisor(numerator, denominator);
  return denominator === common ? `${numerator / common}` : `${numerator / common}/${denominator / common}`;
}

export function rounded(value: number, digits: number): number {
  return Number(value.toFixed(digits));
}

/** A pitch that has no name is an expression, and only a list in braces may hold those. */
export function row(entries: readonly string[]): Expression {
  if (!entries.some((entry) => /\d[-+]/.test(entry))) return literal(`[ ${entries.join(" ")} ]`);
  const spelled = (entry: string): string => {
    if (entry.startsWith("[")) return `{ ${entry.slice(1, -1).replaceAll(" ", ", ")} }`;
    return entry === REST ? "rest" : entry === HOLD ? "hold" : entry;
  };
  return literal(`{ ${entries.map(spelled).join(", ")} }`);
}

/** The shortest start of the entries that gives them all when it is played over and over. */
export function onePeriod(entries: readonly string[]): readonly string[] {
  const repeats = (period: number): boolean => entries.every((entry, index) => entry === entries[index % period]);
  for (let period = 1; period <= Math.min(entries.length / 2, 16); period++)
    if (repeats(period)) return entries.slice(0, period);
  return entries;
}

/** Long runs are written once, with their count, `[ . ] * 12 + [ a b ]`, unless that would break the row up too much. */
export function runsRow(runs: readonly Run[]): Expression {
  const merged: [string, number][] = [];
  for (const [entry, count] of runs.filter(([, count]) => count > 0)) {
    const last = merged.at(-1);
    if (last?.[0] === entry) last[1] += count;
    else merged.push([entry, count]);
  }
  const longest = merged.filter(([, count]) => count > LONGEST_SPELLED_RUN).length > 2 ? 200 : LONGEST_SPELLED_RUN;
  const terms: string[] = [];
  let spelled: string[] = [];
  const flush = (): void => {
    if (spelled.length > 0) terms.push(`[ ${spelled.join(" ")} ]`);
    spelled = [];
  };
  for (const [entry, count] of merged) {
    if (count <= longest) spelled.push(`${entry} `.repeat(count).trimEnd());
    else {
      flush();
      terms.push(`[ ${entry} ] * ${count}`);
    }
  }
  flush();
  return literal(terms.join(" + "));
}

/** Shares things out among as few lanes as first fit gives, so that none overlaps another in its lane. */
export function inLanes<Item extends { readonly start: number; readonly end: number }>(
  items: readonly Item[],
): Item[][] {
  const lanes: Item[][] = [];
  for (const item of items) {
    // Beyond a search of this many, a lane more costs less than looking on.
    const free = lanes.slice(0, 256).find((lane) => lane[lane.length - 1].end <= item.start);
    if (free) free.push(item);
    else lanes.push([item]);
  }
  return lanes;
}
