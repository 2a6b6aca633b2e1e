// What the public functions resolve to.
import type { Bytes } from "../audio/bytes.js";
import type { LoopPoints } from "../audio/readers/sound.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { ScoreBus, ScoreLane, ScoreMeter } from "./mixListing.js";
import type { ScoreNote } from "./notes.js";

/** A `Float32Array` over a buffer of its own, which Web Audio's types insist on. Said so for any version of TypeScript. */
export type Samples = ReturnType<Float32Array["slice"]>;

interface Result {
  /** Warnings, and the lines that `print` wrote. */
  readonly diagnostics: readonly Diagnostic[];
  /** The includes and samples that the song reads. */
  readonly files: readonly string[];
}

export interface CheckResult extends Result {
  /** Whether `diagnostics` is free of errors. */
  readonly ok: boolean;
}

interface PieceResult extends Result {
  readonly sampleRate: number;
  readonly channels: 1 | 2;
  /** In samples of each channel. */
  readonly length: number;
  /** The seed that was used, which is news after `"random"`. */
  readonly seed: number;
}

export interface ScoreResult extends PieceResult {
  /** Every note of the piece. Like the lists after it, it is by rising start, and made when first read. */
  readonly notes: readonly ScoreNote[];
  readonly lanes: readonly ScoreLane[];
  readonly buses: readonly ScoreBus[];
  readonly meters: readonly ScoreMeter[];
}

export interface RenderResult extends PieceResult {
  readonly channelData: Samples[];
  /** Under `loop` and `loopFrom`. */
  readonly loopPoints?: LoopPoints;
  /** Under `multitrack`. They have one length and one number of channels. */
  readonly tracks?: readonly { readonly name: string; readonly channelData: Samples[] }[];
}

export interface AudioFile extends Pick<RenderResult, "sampleRate" | "length" | "loopPoints"> {
  /** Empty where `openFile` took them. */
  readonly bytes: Bytes;
  readonly channels: number;
  /** Of the samples that were encoded; full scale is 1. */
  readonly peak: number;
  /** These two are the decoded sound's, in a lossy format. */
  readonly truePeak: number;
  /** In LUFS. Silence has none, nor has a sound of under 0.4 s. */
  readonly loudness: number | undefined;
}

export interface AudioResult extends AudioFile, Pick<PieceResult, "seed" | "diagnostics" | "files"> {
  /** Under `multitrack`. */
  readonly tracks?: readonly (AudioFile & { readonly name: string })[];
}

export interface Stem {
  readonly instrument: string;
  readonly chunks: AsyncIterable<Float32Array[]>;
}

export interface StreamResult extends ScoreResult {
  /** The sample of the piece at which the chunks begin. */
  readonly start: number;
  /** Under `loop` and `loopFrom`, counted from `start`. */
  readonly loopPoints?: LoopPoints;
  /** Each has an array for each channel. Nothing is computed until they are asked for. */
  readonly chunks: AsyncIterable<Float32Array[]>;
  /** One for each instrument that is heard, as `solo` gives it. */
  stems(): Stem[];
}
