// What is said about a finished sound.

import { clipping, silence, tooQuiet } from "../../api/messages.js";
import type { MeterResult } from "../../audio/meter.js";
import { type Diagnostic, diagnoseFile, type Message } from "../../diagnostics/diagnostic.js";
import { formatTime } from "../../diagnostics/runtimeFault.js";
import type { Encoding } from "./encoding.js";
import type { Session } from "./session.js";

/** As `--json` prints it. */
export interface Summary {
  readonly output: string;
  readonly sampleRate: number;
  readonly channels: number;
  readonly length: number;
  readonly seconds: number;
  readonly peak: number;
  readonly peakDbfs: number | null;
  /** In LUFS. */
  readonly loudness: number | null;
  readonly clippedSamples: number;
  /** Time in the piece. */
  readonly firstClipSeconds: number | null;
  readonly renderSeconds: number;
  /** Times real time. */
  readonly speed: number;
}

export function summarise(session: Session, output: string, encoding: Encoding, measured: MeterResult): Summary {
  const { sampleRate, channels, length, start } = session.stream;
  const { peak, loudness = null, firstClippedSample } = measured;
  const clips = firstClippedSample !== undefined && (encoding.bitDepth !== "float" || encoding.format === "mp3");
  const [seconds, renderSeconds] = [length / sampleRate, session.lap()];
  return {
    ...{ output, sampleRate, channels, length, seconds },
    ...{ peak, peakDbfs: peak > 0 ? 20 * Math.log10(peak) : null, loudness },
    clippedSamples: clips ? measured.clippedSamples : 0,
    firstClipSeconds: clips ? (start + firstClippedSample) / sampleRate : null,
    ...{ renderSeconds, speed: seconds / renderSeconds },
  };
}

function warningAbout(summary: Summary, { bitDepth }: Encoding, { options }: Session): Message | undefined {
  const { peak, peakDbfs, clippedSamples, firstClipSeconds } = summary;
  if (peakDbfs === null)
    return silence(Boolean(options.from ?? options.to ?? (options.solo?.length || options.mute?.length)));
  if (firstClipSeconds !== null) return clipping(clippedSamples, peakDbfs, firstClipSeconds);
  return bitDepth !== "float" && peak < 2 ** -bitDepth ? tooQuiet(bitDepth) : undefined;
}

export function warningsAbout(summary: Summary, encoding: Encoding, session: Session): Diagnostic[] {
  const warning = warningAbout(summary, encoding, session);
  return warning === undefined ? [] : [diagnoseFile(warning, summary.output)];
}

export function describeSound({ output, seconds, channels, peakDbfs, loudness }: Summary): string {
  const peak = peakDbfs === null ? "silent" : `peak ${peakDbfs >= 0.05 ? "+" : ""}${peakDbfs.toFixed(1)} dBFS`;
  const facts = [formatTime(seconds), channels === 1 ? "mono" : "stereo", peak];
  if (loudness !== null) facts.push(`loudness ${loudness.toFixed(1)} LUFS`);
  return `${output}: ${facts.join(", ")}`;
}

export function describeRender(summary: Summary): string {
  const { renderSeconds, speed } = summary;
  const times = speed < 10 ? Number(speed.toPrecision(2)) : Math.round(speed);
  return `${describeSound(summary)}, in ${renderSeconds.toFixed(2)} s (${times}× real time)`;
}
