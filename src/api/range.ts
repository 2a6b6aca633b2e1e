import { type Diagnostic, DimhcsError, diagnoseFile, type Message } from "../diagnostics/diagnostic.js";
import { nearestSample } from "../score/samples.js";
import type { Score } from "../score/score.js";
import { emptyPiece, emptyRange, partOfLoop, rangePastEnd } from "./messages.js";
import type { RenderOptions, Time } from "./options.js";
import { parseTime } from "./time.js";

/** In samples; `to` is not included. */
export interface Range {
  readonly from: number;
  readonly to: number;
}

export function sampleAt({ timeline, world }: Score, time: Time | undefined): number | undefined {
  const parsed = time === undefined ? undefined : parseTime(time);
  if (parsed === undefined) return undefined;
  const { unit, amount } = parsed;
  return nearestSample(unit === "seconds" ? amount * world.sampleRate : timeline.sampleAt(amount));
}

/** The stretch that is asked for. It ends where the piece does, at the latest. */
export function rangeOf(score: Score, options: RenderOptions): Range {
  const { sampleRate, program } = score.world;
  const fault = (message: Message): DimhcsError => new DimhcsError([diagnoseFile(message, program.sources[0].path)]);
  const length = options.loop ? score.passLength : score.length;
  if (length === 0) throw fault(emptyPiece());
  const from = sampleAt(score, options.from) ?? 0;
  const to = Math.min(sampleAt(score, options.to) ?? length, length);
  if (from >= length) throw fault(rangePastEnd(from / sampleRate, length / sampleRate));
  if (from >= to) throw fault(emptyRange(from / sampleRate, to / sampleRate));
  return { from, to };
}

export function warningsAboutRange(score: Score, options: RenderOptions): Diagnostic[] {
  const { from, to } = rangeOf(score, options);
  const isPartOfLoop = options.loop && to - from < score.passLength;
  return isPartOfLoop ? [diagnoseFile(partOfLoop(), score.world.program.sources[0].path)] : [];
}
