// A part is what one track plays on one channel. It becomes a block that puts its bars in order.
import { type Body, definition, type Expression, literal, matrix, type Statement } from "../writer/code.js";
import type { Names } from "../writer/names.js";
import { write } from "../writer/write.js";
import { type BarNote, type BarWriter, ROUNDING } from "./bars.js";
import type { MidiNote } from "./channel.js";
import type { BarLines } from "./meters.js";
import type { Mix } from "./mix.js";
import type { Performance } from "./performance.js";
import { groupedBy, HOLD, inLanes, REST, type Run, rounded, runsRow } from "./rows.js";
import type { Sounds } from "./sounds.js";
import { indexAt, LOWEST_C } from "./standard.js";

/** How far a note may move to meet a grid, in seconds. Played music must keep its timing to 2 ms. */
const SLACK = 0.0015;

export interface Layout {
  readonly performance: Performance;
  readonly barLines: BarLines;
  /** The lengths of the bars, as a matrix's subdivision. */
  readonly bars: Expression;
  readonly barWriter: BarWriter;
  readonly names: Names;
  readonly sounds: Sounds;
  /** The block that declares the parameters which parts and bars hand on. */
  parent(): string;
}

export interface Part {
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

function inBar(note: MidiNote, barStart: number, { bendOf }: Mix, { performance, sounds }: Layout): BarNote {
  return {
    voice: sounds.voiceOf(note),
    pitch: note.isDrum ? undefined : rounded(note.key - LOWEST_C + note.detune + bendOf(note), 3),
    start: note.start - barStart,
    end: note.end - barStart,
    velocity: sounds.velocityOf(note),
    slack: [slackAt(performance, note.start), slackAt(performance, note.end)],
  };
}

export function writePart(name: string, notes: readonly MidiNote[], mix: Mix, layout: Layout): Part {
  const { barLines, names } = layout;
  const handed = Object.fromEntries(mix.parameters.map((parameter) => [parameter, literal(parameter)]));
  const header = (block: string): string => `block ${block}${mix.parameters.length > 0 ? ` : ${layout.parent()}` : ""}`;
  const blocksByText = new Map<string, string>();
  const bars: Statement[] = [];
  const entries = [...groupedBy(notes, ({ start }) => indexAt(barLines, start))].map(([bar, own]) => {
    const { tick } = barLines[bar];
    const { matrices, ticks } = layout.barWriter.write(
      own.map((note) => inBar(note, tick, mix, layout)),
      barLines[barLines.length - 1].tick - tick,
      handed,
    );
    const { text } = write(matrices);
    let block = blocksByText.get(text);
    if (block === undefined) {
      block = names.fresh(`${name.replace(/_(part)?$/, "")}_bar${bar + 1}`);
      blocksByText.set(text, block);
      bars.push(definition(header(block), matrices));
    }
    // A block is held for as many bars as its last note needs.
    return { block, start: bar, end: indexAt(barLines, tick + ticks - ROUNDING) + 1 };
  });
  const tracks = inLanes(entries).map((lane) => {
    const runs = lane.flatMap(({ block, start, end }, index): Run[] => [
      [REST, start - (lane[index - 1]?.end ?? 0)],
      [block, 1],
      [HOLD, end - start - 1],
    ]);
    return { select: runsRow(runs), loop: literal("[ false ]"), ...handed };
  });
  return { bars, arrangement: definition(header(name), [matrix(layout.bars, tracks)]) };
}
