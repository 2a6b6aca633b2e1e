// A score's lanes, buses and meters as plain data.
import { placeOf } from "../diagnostics/diagnostic.js";
import { sameMeter } from "../runtime/groove.js";
import { barsIn } from "../score/bars.js";
import { type LanePoint, pointsOf } from "../score/lanePoints.js";
import { nearestSample } from "../score/samples.js";
import type { Score } from "../score/score.js";
import { blocksAbove } from "./notes.js";

/** A row or argument that moves, or a tempo that changes. */
export interface ScoreLane {
  /** The row's or the parameter's. A send's is as in `-> hall`. */
  readonly name: string;
  /** The classes that it is given to. */
  readonly owners: readonly string[];
  /** Its values are semitones above C0. */
  readonly isPitch: boolean;
  /** Where it is written. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** By rising start, for each time that it has a value: `[sample, value]` pairs to join with straight lines. */
  readonly stretches: readonly (readonly LanePoint[])[];
}

/** One block instance's bus or side-chain. */
export interface ScoreBus {
  readonly name: string;
  readonly kind: "bus" | "sidechain";
  /** In samples, tails included. Its length is 0 if nothing is sent to it. */
  readonly start: number;
  readonly length: number;
  /** The names of its DSPs. */
  readonly effects: readonly string[];
  /** The block that declares it, after those above that. */
  readonly blocks: readonly string[];
}

/** It holds until the next. */
export interface ScoreMeter {
  /** The sample on which its first bar begins, and that bar's number, from 1. */
  readonly start: number;
  readonly bar: number;
  readonly beats: number;
  readonly unit: number;
}

export function listLanes({ lanes }: Score): ScoreLane[] {
  return lanes.map(({ name, owners, isPitch, span, stretches }) => {
    const { file, line, column } = placeOf(span);
    const lines = stretches.map(pointsOf).filter((points) => points.length > 0);
    return { name, owners, isPitch, file, line, column, stretches: lines };
  });
}

export function listBuses(score: Score): ScoreBus[] {
  const buses = score.buses.flatMap(({ role, name, start, end, effects, block }): ScoreBus | [] => {
    if (role === "file" || role === "route") return [];
    const names = effects.map(({ patch }) => patch.target.name);
    const blocks = blocksAbove(score, block);
    return { name: name as string, kind: role, start, length: end - start, effects: names, blocks };
  });
  return buses.sort((a, b) => a.start - b.start);
}

/** A section that goes on in the same meter, on a bar line, is no change. */
export function listMeters({ bars, length }: Score): ScoreMeter[] {
  return bars.sections.flatMap(({ start, firstBar, meter }, index) => {
    const before = bars.sections[index - 1];
    const isNoChange =
      before !== undefined &&
      sameMeter(meter, before.meter) &&
      barsIn(before, start + 0.5) >= firstBar - before.firstBar;
    if (isNoChange || (index > 0 && nearestSample(start) >= length)) return [];
    return { start: nearestSample(start), bar: firstBar + 1, ...meter };
  });
}
