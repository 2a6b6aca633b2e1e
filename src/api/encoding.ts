// Decides whether files are encoded and metered on a thread of their own.
import type { EncoderThread } from "../audio/meteredEncoder.js";
import { type AudioFormat, isLossy } from "../audio/writers/encoder.js";
import type { Take } from "./take.js";

/** A few times what a thread takes to start. */
const WORTHWHILE_NANOSECONDS = 150e6;

/**
 * About what the thread saves on one sample. Plain PCM takes as long to hand over as to pack and meter. FLAC is quick
 * enough to fit the gaps of a render, which keeps two cores busy, so it gains only from a third.
 */
function nanosecondsSaved(format: AudioFormat, threads: number): number {
  if (isLossy(format)) return threads > 1 ? 250 : 0;
  return format === "flac" && threads > 2 ? 20 : 0;
}

/** For files of the take in these formats, if they repay one. */
export async function encoderThreadFor(
  take: Take,
  formats: readonly AudioFormat[],
): Promise<EncoderThread | undefined> {
  const { host, score } = take.piece;
  const threads = take.options.threads ?? host.threads?.cores() ?? 1;
  const forSample = formats.reduce((sum, format) => sum + nanosecondsSaved(format, threads), 0);
  const saved = take.shape.length * score.channels * forSample;
  return saved >= WORTHWHILE_NANOSECONDS ? host.startEncoderThread?.() : undefined;
}
