// Decides whether files are encoded and metered on a thread of their own.
import type { EncoderThread } from "../audio/meteredEncoder.js";
import { type AudioFormat, isLossy } from "../audio/writers/encoder.js";
import type { Take } from "./take.js";

/** A few times what a thread takes to start. */
const WORTHWHILE_NANOSECONDS = 150e6;

/** About what the thread saves on one sample. Plain PCM takes as long to hand over as to pack and meter. */
function nanosecondsSaved(format: AudioFormat): number {
  if (isLossy(format)) return 250;
  return format === "flac" ? 20 : 0;
}

/** For files of the take in these formats, if they repay one. */
export async function encoderThreadFor(
  take: Take,
  formats: readonly AudioFormat[],
): Promise<EncoderThread | undefined> {
  const { host, score } = take.piece;
  const saved = take.shape.length * score.channels * formats.reduce((sum, format) => sum + nanosecondsSaved(format), 0);
  const isWanted = saved >= WORTHWHILE_NANOSECONDS && (take.options.threads ?? host.threads?.cores() ?? 1) > 1;
  return isWanted ? host.startEncoderThread?.() : undefined;
}
