// What is wrong with a file that has been written, though not wrong enough to refuse it.
import { toDecibels } from "../audio/decibels.js";
import { listTags } from "../audio/tags.js";
import { type Encoding, isLossy } from "../audio/writers/encoder.js";
import type { Message } from "../diagnostics/diagnostic.js";
import type { Written } from "./delivery.js";
import { decodedClipping, notInFormat } from "./deliveryMessages.js";
import { clipping, silence, tooQuiet } from "./messages.js";
import type { Take } from "./take.js";

/** The time in the piece at which the encoder first had to clip, if it did. */
export function firstClipSeconds(written: Written, { format, bitDepth }: Encoding, take: Take): number | undefined {
  const { firstClippedSample, sampleRate } = written;
  if (firstClippedSample === undefined || (bitDepth === "float" && !isLossy(format))) return undefined;
  return (take.range.from + firstClippedSample) / sampleRate;
}

function aboutLevel(written: Written, encoding: Encoding, take: Take): Message | undefined {
  const { peak, decodedPeak = 0, clippedSamples } = written;
  const { from, to, solo, mute } = take.options;
  const { bitDepth } = encoding;
  if (peak === 0) return silence(Boolean(from ?? to ?? (solo?.length || mute?.length)));
  const firstClip = firstClipSeconds(written, encoding, take);
  if (firstClip !== undefined) return clipping(clippedSamples, toDecibels(peak), firstClip);
  if (decodedPeak > 1) return decodedClipping(toDecibels(decodedPeak));
  return bitDepth !== "float" && peak < 2 ** -bitDepth ? tooQuiet(bitDepth) : undefined;
}

export function warningsAboutFile(written: Written, encoding: Encoding, take: Take): Message[] {
  const { format, tags } = encoding;
  const warnings = [aboutLevel(written, encoding, take) ?? []].flat();
  if (format === "smp" && listTags(tags).length > 0) warnings.push(notInFormat("Sample Vision", "tags"));
  // A player can repeat a whole file without being told to.
  if (written.loopPoints?.start && (format === "mp3" || format === "smp"))
    warnings.push(notInFormat(format === "mp3" ? "MP3" : "Sample Vision", "loop points"));
  return warnings;
}
