// All that the pipeline asks of the world around it.
import type { ByteSource } from "../audio/banks/byteSource.js";
import type { Scratch } from "../audio/mastering/spool.js";
import type { EncoderThread } from "../audio/meteredEncoder.js";
import type { ThreadHost } from "../render/engine/threads.js";

export type FileProblem =
  | { readonly kind: "missing" | "tooLarge" }
  /** `what` is "a folder", "a device" or "a pipe". */
  | { readonly kind: "notAFile"; readonly what: string }
  | { readonly kind: "unreadable"; readonly reason: string }
  /** Several names differ from the written one only in letter case. */
  | { readonly kind: "ambiguous"; readonly paths: readonly string[] };

export interface FoundFile {
  readonly kind: "file";
  /** The same for every name of one file. */
  readonly identity: string;
  read(mostBytes: number): Uint8Array | string | FileProblem;
  /** The same for as long as the content is. Without one, what was loaded from the file doesn't outlive an edit. */
  version?(): string | undefined;
  /** Where parts of the file can be read alone. Its `read` may throw an `AudioFileError`. */
  readonly ranges?: ByteSource;
}

export interface Files {
  /** Looks for exactly this path. Never waits for a pipe or a device. */
  find(path: string): Promise<FoundFile | FileProblem>;
  /** The names in a folder, where "" is the current one. Absent where files can only be asked for by name. */
  list?(folder: string): readonly string[];
}

export interface Host {
  readonly files: Files;
  readonly threads?: ThreadHost;
  /** Gives nothing if it can't be had. */
  readonly startEncoderThread?: () => Promise<EncoderThread | undefined>;
  /** Room for a long sound that is measured before it is written. Gives nothing if there is none. */
  readonly openScratch?: () => Scratch | undefined;
  /** Resolves once timers, signals and input have had a turn. */
  pause(): Promise<void>;
}
