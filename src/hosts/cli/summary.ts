// What is said about a finished sound.
import type { Written } from "../../api/delivery.js";
import { firstClipSeconds, warningsAboutFile } from "../../api/fileWarnings.js";
import type { Take } from "../../api/take.js";
import { toDecibels } from "../../audio/decibels.js";
import type { LoopPoints } from "../../audio/readers/sound.js";
import type { Encoding } from "../../audio/writers/encoder.js";
import { type Diagnostic, diagnoseFile } from "../../diagnostics/diagnostic.js";
import { formatTime } from "../../diagnostics/runtimeFault.js";

/** As `--json` prints it. */
export interface Summary {
  readonly output: string;
  readonly sampleRate: number;
  readonly channels: number;
  readonly length: number;
  readonly seconds: number;
  readonly loopPoints?: LoopPoints;
  readonly peak: number;
  readonly peakDbfs: number | null;
  readonly truePeakDbtp: number | null;
  /** In LUFS. */
  readonly loudness: number | null;
  readonly clippedSamples: number;
  /** Time in the piece. */
  readonly firstClipSeconds: number | null;
  readonly renderSeconds: number;
  /** Times real time. */
  readonly speed: number;
}

export function summarise(
  output: string,
  written: Written,
  encoding: Encoding,
  take: Take,
  renderSeconds: number,
): Summary {
  const { sampleRate, channels, length, loopPoints, peak, truePeak, loudness = null } = written;
  const firstClip = firstClipSeconds(written, encoding, take) ?? null;
  const seconds = length / sampleRate;
  const [peakDbfs, truePeakDbtp] = [peak, truePeak].map((level) => (level > 0 ? toDecibels(level) : null));
  return {
    ...{ output, sampleRate, channels, length, seconds, loopPoints },
    ...{ peak, peakDbfs, truePeakDbtp, loudness },
    ...{ clippedSamples: firstClip === null ? 0 : written.clippedSamples, firstClipSeconds: firstClip },
    ...{ renderSeconds, speed: seconds / renderSeconds },
  };
}

export function warningsAbout(output: string, written: Written, encoding: Encoding, take: Take): Diagnostic[] {
  return warningsAboutFile(written, encoding, take).map((warning) => diagnoseFile(warning, output));
}

function signed(decibels: number): string {
  return `${decibels >= 0.05 ? "+" : ""}${decibels.toFixed(1)}`;
}

export function describeSound(summary: Summary): string {
  const { output, seconds, sampleRate, channels, loopPoints, peakDbfs, truePeakDbtp, loudness } = summary;
  const facts = [formatTime(seconds), channels === 1 ? "mono" : "stereo"];
  if (loopPoints?.start) facts.push(`loop from ${formatTime(loopPoints.start / sampleRate)}`);
  facts.push(peakDbfs === null ? "silent" : `peak ${signed(peakDbfs)} dBFS`);
  if (truePeakDbtp !== null) facts.push(`true peak ${signed(truePeakDbtp)} dBTP`);
  if (loudness !== null) facts.push(`loudness ${loudness.toFixed(1)} LUFS`);
  return `${output}: ${facts.join(", ")}`;
}

export function describeRender(summary: Summary): string {
  const { renderSeconds, speed } = summary;
  const times = speed < 10 ? Number(speed.toPrecision(2)) : Math.round(speed);
  return `${describeSound(summary)}, in ${renderSeconds.toFixed(2)} s (${times}× real time)`;
}
