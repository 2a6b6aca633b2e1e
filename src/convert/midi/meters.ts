// A file's time signatures, as bar lines and as `meter`.
import { LIMITS } from "../../limits.js";
import { type Body, command, definition, literal, matrix, type Statement } from "../writer/code.js";
import type { Names } from "../writer/names.js";
import type { Frames } from "./frames.js";
import type { MeterChange, Performance } from "./performance.js";
import { groupedBy, REST, row } from "./rows.js";
import { indexAt } from "./standard.js";

/** Where each bar starts, and then where the last one ends. */
export type BarLines = readonly { readonly tick: number }[];

/** The last line is the end of the beat, or the bar, in which the music stops. Gives nothing if there are too many. */
export function barLinesOf({ meters, ticksPerWhole }: Performance, end: number): BarLines | undefined {
  const lines = [{ tick: 0 }];
  for (let tick = 0; tick < end; lines.push({ tick })) {
    if (lines.length > LIMITS.midiBars) return undefined;
    const index = indexAt(meters, tick);
    tick = Math.min(tick + meters[index].value, meters[index + 1]?.tick ?? Number.POSITIVE_INFINITY);
  }
  const [start, full] = lines.slice(-2).map(({ tick }) => tick);
  const beat = ticksPerWhole / 4;
  const endOfBeat = start + beat * Math.ceil((end - start) / beat);
  return full - endOfBeat >= beat ? lines.with(-1, { tick: endOfBeat }) : lines;
}

/** A block has one meter, so where it changes, silent blocks that have one each are played in turn. */
export function writeMeters(
  meters: readonly MeterChange[],
  end: number,
  frames: Frames,
  names: Names,
): { statement: Statement | undefined; definitions: Body } {
  const statementOf = (written: string): Statement => command("meter", literal(written));
  if (meters.length === 1) {
    const [{ written }] = meters;
    return { statement: written === "4/4" ? undefined : statementOf(written), definitions: [] };
  }
  const ticks = [...meters.map(({ tick }) => tick), end];
  const sections = meters.map((meter, index) => ({ ...meter, length: ticks[index + 1] - meter.tick, block: "" }));
  const definitions = [...groupedBy(sections, ({ written }) => written)].map(([written, own]) => {
    const block = names.fresh(`in_${written.replace("/", "_")}`);
    for (const section of own) section.block = block;
    const bar = own.reduce((longest, { value, length }) => Math.max(longest, Math.min(value, length)), 0);
    return definition(`block ${block}`, [
      statementOf(written),
      matrix(frames.subdivision([bar]), [{ select: row([REST]) }]),
    ]);
  });
  return {
    statement: matrix(frames.between(ticks), [{ select: row(sections.map(({ block }) => block)) }]),
    definitions,
  };
}
