// The part of the public interface that is the same in Node and in a browser.

export type { ByteSink } from "../audio/meteredEncoder.js";
export type { LoopPoints } from "../audio/readers/sound.js";
export type { Tags } from "../audio/tags.js";
export {
  AudioFileError,
  type AudioFormat,
  type BitDepth,
  createEncoder,
  type EncodeAudioOptions,
  type Encoder,
  type EncoderEnd,
  type EncodingOptions,
  encodeAudio,
} from "../audio/write.js";
export { type Diagnostic, DimhcsError, type Label, type Place, type Severity } from "../diagnostics/diagnostic.js";
export { formatDiagnostic } from "../diagnostics/print.js";
export type { ImportOptions, ImportResult, MidiOptions, MidiResult } from "./conversions.js";
export type { ScoreBus, ScoreLane, ScoreMeter } from "./mixListing.js";
export type { ScoreNote } from "./notes.js";
export type {
  AudioOptions,
  FileContent,
  PrepareOptions,
  Progress,
  ReadFile,
  RenderOptions,
  ScoreOptions,
  StreamOptions,
  Time,
} from "./options.js";
export type { PreparedComposition } from "./prepared.js";
export type { AudioFile, AudioResult, CheckResult, RenderResult, ScoreResult, Stem, StreamResult } from "./results.js";
