// From the language's pitches, velocities and waves to a bank's keys and presets.
import { clamp, type Preset } from "../audio/banks/bank.js";
import { sampleDataOf } from "../audio/banks/fileSample.js";
import { OpenBank } from "../audio/banks/openBank.js";
import type { Preview } from "../audio/banks/performer.js";
import { recordingBank } from "../audio/banks/recordingBank.js";
import { AudioFileError } from "../audio/error.js";
import { roundHalfUp } from "../builtins/arithmetic.js";
import type { Span } from "../diagnostics/source.js";
import { formatPitch } from "../syntax/pitch.js";
import { Fault } from "./fault.js";
import { missingPreset, unreadableBank } from "./messages/recorded.js";
import type { Wave } from "./values.js";
import { KEY_OF_C0 } from "./waveFacts.js";

const NEAREST_PRESETS = 3;

/** The nearest. What is left of the pitch bends the key's samples. */
export function keyOf(pitch: number): number {
  return clamp(roundHalfUp(pitch) + KEY_OF_C0, 0, 127) || 0;
}

/** Only a velocity of 0 or less is silent. */
export function midiVelocity(velocity: number): number {
  return velocity > 0 ? clamp(roundHalfUp(127 * velocity), 1, 127) : 0;
}

/** "A0 to C7": from its lowest zone to its highest. */
export function pitchesOf({ zones }: Preset): string | undefined {
  const ranges = zones.map(({ keys }) => keys).filter(([low, high]) => low <= high && high >= 0);
  if (ranges.length === 0) return undefined;
  const ends = ranges.reduce(([low, high], keys) => [Math.min(low, keys[0]), Math.max(high, keys[1])]);
  return ends.map((key) => formatPitch(clamp(key, 0, 127) - KEY_OF_C0)).join(" to ");
}

const recordings: WeakMap<Wave, OpenBank> = new WeakMap();

/** A plain wave is a bank of one sample, taken as it was recorded, since its loop is whole only there. */
export function bankOf(wave: Wave, renderRate: number): OpenBank {
  let bank = wave.facts.bank ?? recordings.get(wave);
  if (bank === undefined) {
    const { wave: recorded, sampleRate } = wave.original ?? { wave, sampleRate: renderRate };
    const channels = recorded.channels.map((samples) =>
      samples instanceof Float32Array ? samples : Float32Array.from(samples),
    );
    const { path = "the wave", root = 0 } = wave.facts;
    const data = sampleDataOf({ sampleRate, channels, loop: recorded.facts.loop });
    bank = new OpenBank(recordingBank(path, data, root + KEY_OF_C0), path);
    recordings.set(wave, bank);
  }
  return bank;
}

/** A fault of the bank's file, met on the way, is given the place `span`. */
export function withPreset<Result>(
  file: OpenBank,
  bank: number,
  preset: number,
  span: Span,
  use: (preview: Preview) => Result,
): Result {
  const [wholeBank, wholePreset] = [roundHalfUp(bank), roundHalfUp(preset)];
  const preview = file.preview(wholeBank, wholePreset);
  if (preview === undefined) {
    const nearest = file.nearestPresets(wholeBank, wholePreset, NEAREST_PRESETS);
    throw new Fault(missingPreset(file.name, wholeBank, wholePreset, nearest), span);
  }
  try {
    return use(preview);
  } catch (error) {
    throw error instanceof AudioFileError ? new Fault(unreadableBank(file.name, error.message), span) : error;
  }
}
