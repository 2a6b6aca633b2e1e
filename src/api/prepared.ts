// The public face of a prepared song.
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type {
  AudioOptions,
  FileContent,
  PrepareOptions,
  RenderOptions,
  ScoreOptions,
  StreamOptions,
} from "./options.js";
import type { AudioResult, RenderResult, ScoreResult, StreamResult } from "./results.js";

/** The options that say where a song's files are. They are settled when it is prepared. */
type Settled = "path" | "readFile";

/** Each method's options are added to those that the song was prepared with. */
export interface PreparedComposition {
  /** The warnings about its text and its files. Every result has them too. */
  readonly diagnostics: readonly Diagnostic[];
  readonly files: readonly string[];
  score(options?: Omit<ScoreOptions, Settled>): Promise<ScoreResult>;
  render(options?: Omit<RenderOptions, Settled>): Promise<RenderResult>;
  stream(options?: Omit<StreamOptions, Settled>): Promise<StreamResult>;
  exportAudio(options?: Omit<AudioOptions, Settled>): Promise<AudioResult>;
  /** Prepares another version of the song, which shares this one's kernels and sound. This one stays as it is. */
  edit(source: FileContent, options?: Omit<PrepareOptions, "cacheMegabytes">): Promise<PreparedComposition>;
}
