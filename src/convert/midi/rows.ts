// Short lists, as the rows of imported matrices are written.
import { type Expression, literal } from "../writer/code.js";

export const REST = ".";
export const HOLD = "-";

/** Several are a split. */
export type Entry = string | readonly string[];

/** An entry that stands for a number of frames in a row. */
export type Run = readonly [entry: string, count: number];

const LONGEST_SPELLED_RUN = 8;
/** Far below the language's limit on a chain of operators. */
const MOST_COUNTED_RUNS = 100;

export function divisor(a: number, b: number): number {
  return b === 0 ? a : divisor(b, a % b);
}

export function fraction(numerator: number, denominator: number): string {
  const common = divisor(numerator, denominator);
  return denominator === common ? `${numerator / common}` : `${numerator / common}/${denominator / common}`;
}

export function rounded(value: number, digits: number): number {
  return Number.isInteger(value) ? value + 0 : Number(value.toFixed(digits));
}

export function significant(value: number): number {
  return rounded(Number(value.toPrecision(3)), 6);
}

const inShortList = (entry: Entry): string =>
  typeof entry === "string" ? entry : `(${entry.map(inShortList).join(" ")})`;

function inBraces(entry: Entry): string {
  if (typeof entry !== "string") return `split({ ${entry.map(inBraces).join(", ")} })`;
  if (entry.startsWith("[")) return `{ ${entry.slice(1, -1).replaceAll(" ", ", ")} }`;
  return entry === REST ? "rest" : entry === HOLD ? "hold" : entry;
}

/** A pitch that has no name is an expression, and only a list in braces may hold those. */
export function row(entries: readonly Entry[]): Expression {
  const short = entries.map(inShortList).join(" ");
  return literal(/\d[-+]/.test(short) ? `{ ${entries.map(inBraces).join(", ")} }` : `[ ${short} ]`);
}

/** The shortest start of the entries that gives them all when it is played over and over. */
export function onePeriod(entries: readonly string[]): readonly string[] {
  const repeats = (period: number): boolean => entries.every((entry, index) => entry === entries[index % period]);
  for (let period = 1; period <= Math.min(entries.length / 2, 16); period++)
    if (repeats(period)) return entries.slice(0, period);
  return entries;
}

/** Long runs are written once, with their count: `[ . ] * 12 + [ a b ]`. Where there are several, each starts a line. */
export function runsRow(runs: readonly Run[]): Expression {
  const merged: [string, number][] = [];
  for (const [entry, count] of runs.filter(([, count]) => count > 0)) {
    const last = merged.at(-1);
    if (last?.[0] === entry) last[1] += count;
    else merged.push([entry, count]);
  }
  const counts = merged.map(([, count]) => count).sort((a, b) => b - a);
  const longest = Math.max(LONGEST_SPELLED_RUN, counts[MOST_COUNTED_RUNS] ?? 0);
  const beforeRun = counts[1] > longest ? "\n+ " : " + ";
  let [text, spelled] = ["", ""];
  const add = (joint: string, term: string): void => {
    text += text === "" ? term : joint + term;
  };
  const flush = (): void => {
    if (spelled !== "") add(" + ", `[ ${spelled}]`);
    spelled = "";
  };
  for (const [entry, count] of merged) {
    if (count <= longest) spelled += `${entry} `.repeat(count);
    else {
      flush();
      add(beforeRun, `[ ${entry} ] * ${count}`);
    }
  }
  flush();
  return literal(text);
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

export function groupedBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
