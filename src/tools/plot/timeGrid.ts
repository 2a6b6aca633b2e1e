// A piece's musical time as plain data, which can cross threads: its whole notes, and its bars.
import { lastPassing } from "../../runtime/search.js";
import type { Score, Timeline } from "../../score/score.js";

/** A clock, as the sample of every `step`th whole note. It has two marks at least, and runs evenly between them. */
interface Scale {
  readonly marks: Float64Array;
  readonly step: number;
}

/** A time with one meter, from its first mark up to `end`, where its last bar may be cut short. */
interface Section extends Scale {
  readonly end: number;
  /** Counted from 0. */
  readonly firstBar: number;
  readonly beats: number;
  readonly unit: number;
}

export interface TimeGrid {
  /** Of the block being rendered. */
  readonly clock: Scale;
  readonly sections: readonly Section[];
}

export interface Bar {
  /** Counted from 1, as is the beat at which the bar was looked up. */
  readonly number: number;
  readonly beat: number;
  /** In samples, not rounded. */
  readonly start: number;
  readonly end: number;
  readonly beats: number;
  readonly unit: number;
}

/** Triplets and their halves fall on these marks too. */
const FINEST_STEP: number = 1 / 48;
const MOST_MARKS: number = 2 ** 16;
/** Times are asked for in whole samples, so one may lie this far before the line that it was rounded from. */
const ROUNDING: number = 0.501;

function scaleOf(clock: Timeline, from: number, to: number, mostMarks: number): Scale {
  const first = clock.wholeNotesAt(from);
  const total = clock.wholeNotesAt(to) - first;
  if (!(total > 0 && Number.isFinite(total))) return { marks: Float64Array.of(from, Math.max(to, from + 1)), step: 1 };
  if (clock.isSteady(Math.ceil(from), Math.floor(to))) return { marks: Float64Array.of(from, to), step: total };
  const step = FINEST_STEP * 2 ** Math.max(0, Math.ceil(Math.log2(total / FINEST_STEP / mostMarks)));
  const length = Math.ceil(total / step) + 1;
  return { marks: Float64Array.from({ length }, (_, mark) => clock.sampleAt(first + mark * step)), step };
}

export function timeGridOf({ timeline, bars, length }: Score): TimeGrid {
  const begun = bars.sections.filter(({ start }, index) => index === 0 || start < length);
  const sections = begun.map(({ start, firstBar, meter, clock }, index): Section => {
    const end = begun[index + 1]?.start ?? Number.POSITIVE_INFINITY;
    const last = Math.min(end, length);
    const scale = scaleOf(clock, start, last, Math.max((MOST_MARKS * (last - start)) / length, 1));
    return { ...scale, end, firstBar, beats: meter.beats, unit: meter.unit };
  });
  return { clock: scaleOf(timeline, 0, length, MOST_MARKS), sections };
}

function placeOn({ marks, step }: Scale, sample: number): number {
  const mark = lastPassing(marks.length - 1, (index) => marks[index] <= sample);
  return (mark + (sample - marks[mark]) / (marks[mark + 1] - marks[mark])) * step;
}

function sampleOn({ marks, step }: Scale, wholeNotes: number): number {
  const mark = Math.min(Math.max(Math.floor(wholeNotes / step), 0), marks.length - 2);
  return marks[mark] + (wholeNotes / step - mark) * (marks[mark + 1] - marks[mark]);
}

/** The whole notes from the start of the piece to a time. */
export const wholeNotesAt = ({ clock }: TimeGrid, sample: number): number => placeOn(clock, sample);

export const sampleAtWholeNotes = ({ clock }: TimeGrid, wholeNotes: number): number => sampleOn(clock, wholeNotes);

export function barAt({ sections }: TimeGrid, sample: number): Bar {
  const section = sections[lastPassing(sections.length, (index) => sections[index].marks[0] <= sample + ROUNDING)];
  const { beats, unit, firstBar } = section;
  const beat = Math.floor(placeOn(section, sample + ROUNDING) * unit);
  const bar = Math.floor(beat / beats);
  const [start, end] = [bar, bar + 1].map((line) => Math.min(sampleOn(section, (line * beats) / unit), section.end));
  return { number: firstBar + bar + 1, beat: beat - bar * beats + 1, start, end, beats, unit };
}

export interface GridLine {
  readonly sample: number;
  /** Of the bar that it begins, if it does. */
  readonly bar?: number;
}

/** The finest even parts of a bar, down to sixteenths, that are at least `least` whole notes long. */
function partsOfBar({ beats, unit }: Section, least: number): number {
  const halves = [1, 2, 4, 8, 16, 32].filter((parts) => beats % parts === 0);
  const beatParts = [1, 2, 4, 8, 16].filter((parts) => parts === 1 || unit * parts <= 16).map((parts) => beats * parts);
  return Math.max(1, ...[...halves, ...beatParts].filter((parts) => beats / unit / parts >= least));
}

/** Lines from `from` up to `to`, about `apart` samples from each other or more: bars, their parts, or every so many. */
export function gridLines({ sections }: TimeGrid, from: number, to: number, apart: number): GridLine[] {
  const lines: GridLine[] = [];
  for (const section of sections) {
    const [first, last] = [Math.max(from, section.marks[0]), Math.min(to, section.end - ROUNDING)];
    if (first >= last) continue;
    const barLength = section.beats / section.unit;
    const [firstBar, lastBar] = [first, last].map((sample) => section.firstBar + placeOn(section, sample) / barLength);
    const leastBars = ((lastBar - firstBar) * apart) / (last - first);
    const parts = partsOfBar(section, leastBars * barLength);
    const stride = 2 ** Math.max(0, Math.ceil(Math.log2(leastBars)));
    for (let count = Math.ceil((firstBar * parts) / stride - 1e-9); (count * stride) / parts < lastBar; count++) {
      const bar = (count * stride) / parts;
      const sample = sampleOn(section, (bar - section.firstBar) * barLength);
      lines.push(Number.isInteger(bar) ? { sample, bar: bar + 1 } : { sample });
    }
  }
  return lines;
}
