import type { LoopPoints } from "../audio/readers/sound.js";
import { type Diagnostic, DimhcsError, diagnoseFile, type Message } from "../diagnostics/diagnostic.js";
import { nearestSample } from "../score/samples.js";
import type { Score } from "../score/score.js";
import { loopOutsideRange, loopPastEnd } from "./deliveryMessages.js";
import { emptyPiece, emptyRange, partOfLoop, rangePastEnd } from "./messages.js";
import type { RenderOptions, Time } from "./options.js";
import { parseTime } from "./time.js";

/** In samples; `to` is not included. */
export interface Range {
  readonly from: number;
  readonly to: number;
}

function about({ world }: Score, message: Message): Diagnostic {
  return diagnoseFile(message, world.program.sources[0].path);
}

export function sampleAt({ timeline, world }: Score, time: Time | undefined): number | undefined {
  const parsed = time === undefined ? undefined : parseTime(time);
  if (parsed === undefined) return undefined;
  const { unit, amount } = parsed;
  return nearestSample(unit === "seconds" ? amount * world.sampleRate : timeline.sampleAt(amount));
}

/** The stretch that is asked for. It ends where the piece does, at the latest. */
export function rangeOf(score: Score, options: RenderOptions): Range {
  const { sampleRate } = score.world;
  const fault = (message: Message): DimhcsError => new DimhcsError([about(score, message)]);
  const length = options.loop ? score.passLength : score.length;
  if (length === 0) throw fault(emptyPiece());
  const from = sampleAt(score, options.from) ?? 0;
  const to = Math.min(sampleAt(score, options.to) ?? length, length);
  if (from >= length) throw fault(rangePastEnd(from / sampleRate, length / sampleRate));
  if (from >= to) throw fault(emptyRange(from / sampleRate, to / sampleRate));
  return { from, to };
}

/** The sample that `loopFrom` names. */
export function loopStartOf(score: Score, { loopFrom }: RenderOptions): number | undefined {
  const { passLength, world } = score;
  const from = sampleAt(score, loopFrom);
  if (from === undefined || from < passLength) return from;
  const message = passLength === 0 ? emptyPiece() : loopPastEnd(from / world.sampleRate, passLength / world.sampleRate);
  throw new DimhcsError([about(score, message)]);
}

/** Counted from the range's start, if the range holds all of a loop. Under `loopFrom`, the score has its second time. */
export function loopPointsOf(score: Score, options: RenderOptions): LoopPoints | undefined {
  if (!options.loop && options.loopFrom === undefined) return undefined;
  const { from, to } = rangeOf(score, options);
  const [start, end] = options.loop ? [0, score.passLength] : [score.passLength, score.length];
  return from <= start && to === end ? { start: start - from, end: end - from } : undefined;
}

export function warningsAboutRange(score: Score, options: RenderOptions): Diagnostic[] {
  if (loopPointsOf(score, options) !== undefined) return [];
  if (options.loop) return [about(score, partOfLoop())];
  return options.loopFrom === undefined ? [] : [about(score, loopOutsideRange())];
}
