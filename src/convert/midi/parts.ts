// A part is what one track plays on one channel. It becomes a block that puts its bars in order.
import { type Body, definition, type Expression, literal, matrix, type Statement } from "../writer/code.js";
import type { Names } from "../writer/names.js";
import { write } from "../writer/write.js";
import { type BarNote, type BarWriter, ROUNDING } from "./bars.js";
import type { PlayedNote } from "./notes.js";
import type { Performance } from "./performance.js";
import { HOLD, inLanes, REST, type Run, rounded, runsRow } from "./rows.js";
import { indexAt, LOWEST_C } from "./standard.js";

/** How far a note may move to meet a grid, in seconds. Played music must keep its timing to 2 ms. */
const SLACK = 0.0015;

export interface Layout {
  readonly performance: Performance;
  /** Where each bar starts, and then where the last one ends. */
  readonly barLines: readonly { readonly tick: number }[];
  /** The lengths of the bars, as a matrix's subdivision. */
  readonly bars: Expression;
  readonly barWriter: BarWriter;
  readonly names: Names;
  voiceOf(note: PlayedNote): string;
}

export interface Part {
  readonly name: string;
  readonly gain: number;
  readonly pan: number;
  readonly arrangement: Statement;
  readonly bars: Body;
}

/** The ticks that pass in `SLACK`, at the slowest tempo around a tick. */
function slackAt({ tempos, ticksPerWhole }: Performance, tick: number): number {
  const ticksAt = (index: number): number => (SLACK * tempos[index].value * ticksPerWhole) / 240;
  const own = ticksAt(indexAt(tempos, tick));
  const [first, last] = [indexAt(tempos, tick - own), indexAt(tempos, tick + own)];
  return last - first > 1 ? 0 : Math.min(ticksAt(first), ticksAt(last));
}

export function writePart(name: string, notes: readonly PlayedNote[], layout: Layout): Part {
  const { performance, barLines, names } = layout;
  const [first] = notes;
  const gain = notes.reduce((loudest, note) => Math.max(loudest, note.gain), 0) || 1;
  const pan = notes.every((note) => note.pan === first.pan) ? first.pan : 0;
  const byBar = new Map<number, BarNote[]>();
  for (const note of notes) {
    const bar = indexAt(barLines, note.start);
    const { tick } = barLines[bar];
    if (!byBar.has(bar)) byBar.set(bar, []);
    byBar.get(bar)?.push({
      voice: layout.voiceOf(note),
      pitch: note.isDrum ? undefined : rounded(note.key - LOWEST_C + note.bend, 3),
      start: note.start - tick,
      end: note.end - tick,
      values: [
        Number(((note.velocity / 127) ** 2).toPrecision(3)),
        rounded(note.gain / gain, 4),
        rounded(note.pan - pan, 3),
      ],
      slack: [slackAt(performance, note.start), slackAt(performance, note.end)],
    });
  }

  const blocksByText = new Map<string, string>();
  const bars: Statement[] = [];
  const entries = [...byBar].map(([bar, own]) => {
    const { matrices, ticks } = layout.barWriter.write(own, barLines[barLines.length - 1].tick - barLines[bar].tick);
    const { text } = write(matrices);
    let block = blocksByText.get(text);
    if (block === undefined) {
      block = names.fresh(`${name.replace(/_(part)?$/, "")}_bar${bar + 1}`);
      blocksByText.set(text, block);
      bars.push(definition(`block ${block}`, matrices));
    }
    // A block is held for as many bars as its last note needs.
    return { block, start: bar, end: indexAt(barLines, barLines[bar].tick + ticks - ROUNDING) + 1 };
  });
  const tracks = inLanes(entries).map((lane) => {
    const runs = lane.flatMap(({ block, start, end }, index): Run[] => [
      [REST, start - (lane[index - 1]?.end ?? 0)],
      [block, 1],
      [HOLD, end - start - 1],
    ]);
    return { select: runsRow(runs), loop: literal("[ false ]") };
  });
  return { name, gain, pan, bars, arrangement: definition(`block ${name}`, [matrix(layout.bars, tracks)]) };
}
