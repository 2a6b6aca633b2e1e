// The tables that `dimhcs score` prints.
import { listBuses, listLanes, listMeters, type ScoreLane } from "../../api/mixListing.js";
import { listNotes } from "../../api/notes.js";
import { formatTime } from "../../diagnostics/runtimeFault.js";
import { barAndBeat } from "../../score/bars.js";
import type { Score } from "../../score/score.js";
import { formatPitch } from "../../syntax/pitch.js";

/** By heading. */
type Cells = Readonly<Record<string, string>>;

export interface Listing {
  /** What `--json` prints. */
  readonly items: (score: Score) => Iterable<object>;
  readonly rows: (score: Score) => Iterable<Cells>;
  readonly headings: readonly string[];
}

const ALIGNED_RIGHT: readonly string[] = ["bar", "time", "length"];
/** Left out where nothing has them. */
const OPTIONAL: readonly string[] = ["moving", "sends"];

const rounded = (value: number, digits: number): string => String(Number(value.toPrecision(digits)));

/** Bars and their beats count from 1, as in `3:2.50`. */
function timeCells(score: Score, start: number, length: number = 0): Cells {
  const { sampleRate } = score.world;
  const { bar, beat } = barAndBeat(score.bars, start);
  const latest = score.bars.sectionAt(start).meter.beats + 0.99;
  return {
    bar: `${bar}:${Math.min(beat, latest).toFixed(2)}`,
    time: formatTime(start / sampleRate),
    length: (length / sampleRate).toFixed(3),
  };
}

function* noteRows(score: Score): Generator<Cells> {
  for (const { start, length, instrument, pitch, velocity, moving, sends, blocks } of listNotes(score)) {
    yield {
      ...timeCells(score, start, length),
      instrument,
      pitch: formatPitch(pitch),
      velocity: rounded(velocity, 3),
      moving: moving.join(", "),
      sends: sends.join(", "),
      blocks: blocks.join(" > "),
    };
  }
}

function laneRows(score: Score, { name, owners, isPitch, file, line, stretches }: ScoreLane): Cells[] {
  return stretches.map((points) => {
    const values = points.map(([, value]) => value);
    const [[start, first], [end, last]] = [points[0], points[points.length - 1]];
    const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
    // Four digits of the largest, so that the last sample of a fade reads as 0.
    const step = 10 ** (Math.floor(Math.log10(Math.max(most, -least) || 1)) - 3);
    const shown = (value: number): string =>
      isPitch ? formatPitch(value) : rounded(Math.round(value / step) * step, 4);
    return {
      ...timeCells(score, start, end + 1 - start),
      lane: name,
      of: owners.join(", "),
      first: shown(first),
      last: shown(last),
      least: shown(least),
      most: shown(most),
      place: `${file}:${line}`,
    };
  });
}

export const LISTINGS: Readonly<Record<"notes" | "lanes" | "buses" | "meters", Listing>> = {
  notes: {
    items: listNotes,
    rows: noteRows,
    headings: ["bar", "time", "length", "instrument", "pitch", "velocity", "moving", "sends", "blocks"],
  },
  lanes: {
    items: listLanes,
    rows: (score) => listLanes(score).flatMap((lane) => laneRows(score, lane)),
    headings: ["bar", "time", "length", "lane", "of", "first", "last", "least", "most", "place"],
  },
  buses: {
    items: listBuses,
    rows: (score) =>
      listBuses(score).map(({ name, kind, start, length, effects, blocks }) => ({
        ...timeCells(score, start, length),
        kind,
        name,
        effects: effects.join(" -> "),
        blocks: blocks.join(" > "),
      })),
    headings: ["bar", "time", "length", "kind", "name", "effects", "blocks"],
  },
  meters: {
    items: listMeters,
    rows: (score) =>
      listMeters(score).map(({ start, beats, unit }) => ({ ...timeCells(score, start), meter: `${beats}/${unit}` })),
    headings: ["bar", "time", "meter"],
  },
};

/** Goes through the rows twice, so that millions of them are never held at once. */
export function* tableLines({ rows, headings }: Listing, score: Score): Generator<string> {
  const widths = headings.map(() => 0);
  for (const cells of rows(score)) {
    for (const [column, heading] of headings.entries())
      widths[column] = Math.max(widths[column], cells[heading].length);
  }
  const columns = headings.flatMap((heading, column) =>
    widths[column] === 0 && OPTIONAL.includes(heading)
      ? []
      : { heading, width: Math.max(widths[column], heading.length) },
  );
  const line = (cellOf: (heading: string) => string): string => {
    const cells = columns.map(({ heading, width }) =>
      ALIGNED_RIGHT.includes(heading) ? cellOf(heading).padStart(width) : cellOf(heading).padEnd(width),
    );
    return `${cells.join("  ").trimEnd()}\n`;
  };
  yield line((heading) => heading);
  for (const cells of rows(score)) yield line((heading) => cells[heading]);
}
