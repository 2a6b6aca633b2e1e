// Where a song is kept: in a file, behind the server, or in the browser, in the playground.
import type { Setting } from "../../../player/jobs.js";
import type { BankFacts } from "../../worker/fileWorker.js";
import type { SfzLibrary } from "../../worker/sfzLibrary.js";
import type { Editor } from "../editor/editor.js";

/** What is set beside the text, and kept with it. */
export interface Controls {
  readonly seed: number;
  /** Absent when there are none. */
  readonly settings?: readonly Setting[];
}

export interface SongStore {
  /** Opens the first song. */
  start(): Promise<void>;
  /** Rejects with `missingFile()` if there is none. */
  readFile(path: string): Promise<Blob>;
  /** Resolves to the path by which the song can name the sample, or the SoundFont. */
  addSample(file: File): Promise<string>;
  /** Puts files, by their paths, into a new folder. Resolves to its name, which is another if that one is taken. */
  addFolder(name: string, files: ReadonlyMap<string, File>): Promise<string>;
  /** Takes the text of a song that was dropped on the page. */
  addSong(name: string, text: string): void;
  /** The text, the seed or a parameter has changed. */
  edited(): void;
  save(): Promise<void>;
}

/** What a store may ask of the rest of the page. */
export interface Workspace {
  readonly editor: Editor;
  controls(): Controls;
  /** Leaves the present song, with its sound and settings, for another. */
  open(path: string, text: string, controls: Controls): void;
  filesChanged(): void;
  /** Rejects, with the reason, if a song couldn't play the file. */
  checkSample(file: File): Promise<void>;
  checkBank(file: File): Promise<BankFacts>;
  gatherLibrary(files: ReadonlyMap<string, File>): Promise<SfzLibrary>;
}

export function missingFile(): Error {
  return Object.assign(new Error("there is no such file"), { code: "ENOENT" });
}

export async function bytesOf(source: Blob | Response): Promise<Uint8Array<ArrayBuffer>> {
  return new Uint8Array(await source.arrayBuffer());
}
