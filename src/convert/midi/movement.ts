// A channel's settings reach all its notes, so they become rows of the track that selects the whole part.
import { type Expression, matrix, type Statement } from "../writer/code.js";
import type { MidiNote } from "./channel.js";
import { CONTROLS, type ControlName, type Playing, stepsOf } from "./controls.js";
import type { Frames } from "./frames.js";
import { type Performance, ticksPerSecondAt } from "./performance.js";
import { HOLD, row, runsRow } from "./rows.js";
import { cornersOf } from "./slides.js";
import type { Change } from "./standard.js";

/** A row's values, as the corners of a line. With one, it stands still. */
export type Line = readonly Change[];

/** In seconds: how long after its end a note still hears its channel. */
const RINGING = 1;

/** The times in which some of the notes may sound, up to the end of the piece. */
export function soundingTimes(notes: readonly MidiNote[], performance: Performance, last: number): Playing[] {
  const times: Playing[] = [];
  for (const { channel, track, start, end } of notes) {
    const silent = Math.min(last, end + RINGING * ticksPerSecondAt(performance, end));
    const open = times.at(-1);
    if (open === undefined || start >= open.end) times.push({ channel, track, start, end: silent });
    else if (silent > open.end) times[times.length - 1] = { ...open, end: silent };
  }
  return times;
}

export function lineOf(times: readonly Playing[], name: ControlName, performance: Performance): Line {
  return cornersOf(stepsOf(times, name), (tick) => ticksPerSecondAt(performance, tick), CONTROLS[name].tolerance);
}

/** Rounds the values, and drops the corners that this leaves with nothing to do. */
export function written(line: Line, name: ControlName, scale: (value: number) => number = (value) => value): Line {
  const corners = line.map(({ tick, value }) => ({ tick, value: CONTROLS[name].written(scale(value)) }));
  return corners.filter(
    ({ value }, index) =>
      index === 0 || value !== corners[index - 1].value || value !== (corners[index + 1]?.value ?? value),
  );
}

export function stillRows(lines: Readonly<Record<string, Line>>): Record<string, Expression> {
  return Object.fromEntries(Object.entries(lines).map(([name, [{ value }]]) => [name, row([`${value}`])]));
}

/** A frame starts at each corner of any row, and the other rows hold through it. */
export function movingMatrix(
  part: string,
  lines: Readonly<Record<string, Line>>,
  end: number,
  frames: Frames,
): Statement {
  const starts = [...new Set(Object.values(lines).flatMap((line) => line.map(({ tick }) => tick)))];
  starts.sort((a, b) => a - b);
  const track: Record<string, Expression> = {
    select: runsRow([
      [part, 1],
      [HOLD, starts.length - 1],
    ]),
    loop: row(["false"]),
  };
  for (const [name, line] of Object.entries(lines)) {
    const entries = new Map(
      line.map(({ tick, value }, index) => {
        const next = line[index + 1]?.value ?? value;
        return [tick, next === value ? `${value}` : `${value}~${next}`];
      }),
    );
    track[name] = row(line.length === 1 ? [...entries.values()] : starts.map((tick) => entries.get(tick) ?? HOLD));
  }
  return matrix(frames.between([...starts, end]), [track]);
}
