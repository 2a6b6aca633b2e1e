// From source text to a score, and to the samples that the evaluator gives for it.
import { analyse } from "../../src/analysis/analyse.js";
import { type Diagnostic, DimhcsError } from "../../src/diagnostics/diagnostic.js";
import { createWorld } from "../../src/runtime/createWorld.js";
import { Wave } from "../../src/runtime/values.js";
import { buildScore, type ScoreRequest } from "../../src/score/buildScore.js";
import type { Note, Score } from "../../src/score/score.js";
import { referenceRender } from "./referenceRender.js";

export { referenceRender };

export interface SongOptions extends Partial<ScoreRequest> {
  sampleRate?: number;
  /** The channels of each wave file, by its path as written. */
  waves?: Record<string, number[][]>;
  /** Takes each line that `print` writes. */
  print?: (line: string) => void;
  poll?: () => void;
}

/** Throws a `DimhcsError` if the song has a static error. */
export async function worldOf(text: string, { sampleRate = 44100, waves = {}, print, poll, root }: SongOptions = {}) {
  const wanted = root === undefined ? [] : [root.kind === "note" ? root.instrument : root.name];
  const { program, diagnostics } = await analyse({ path: "song.dim", text }, { wanted });
  if (program === undefined) throw new DimhcsError(diagnostics);
  const loaded = program.waveFiles.map(
    (file) => [file, new Wave(waves[file.path].map((channel) => Float32Array.from(channel)))] as const,
  );
  return createWorld(program, { sampleRate, waves: new Map(loaded), print, poll });
}

/** The score, and the warnings that making it gave. */
export async function expand(text: string, options: SongOptions = {}) {
  const { seed = 0, set, root = { kind: "block", name: "main" } } = options;
  return buildScore(await worldOf(text, options), { seed, set, root });
}

export async function scoreOf(text: string, options?: SongOptions): Promise<Score> {
  return (await expand(text, options)).score;
}

/** A `root` for one note of an instrument: A3 at velocity 1 unless told otherwise. */
export function loneNote(instrument: string, samples: number, { pitch = 45, velocity = 1 } = {}) {
  return { kind: "note", instrument, samples, pitch, velocity } as const;
}

export function notesOf({ notes }: Score): Note[] {
  return Array.from({ length: notes.count }, (_, index) => notes.get(index));
}

/** The evaluator's samples, as a plain array for each channel. */
export async function evaluate(text: string, options?: SongOptions): Promise<number[][]> {
  return referenceRender(await scoreOf(text, options)).map((channel) => Array.from(channel));
}

/** The first error that `work` rejects with. Fails if there is none. */
export async function errorOf(work: Promise<unknown>): Promise<Diagnostic> {
  try {
    await work;
  } catch (thrown) {
    if (!(thrown instanceof DimhcsError)) throw thrown;
    return thrown.diagnostics.find(({ severity }) => severity === "error") as Diagnostic;
  }
  throw new Error("expected a DimhcsError, but the song has no fault");
}
