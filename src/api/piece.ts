// The way of a song, from its text to its score. take.ts goes on from there to its samples.
import { type Analysis, analyse } from "../analysis/analyse.js";
import { importFormatOf } from "../convert/formats.js";
import { type Diagnostic, DimhcsError } from "../diagnostics/diagnostic.js";
import { createWorld } from "../runtime/createWorld.js";
import type { World } from "../runtime/world.js";
import { buildScore, type ScoreRequest } from "../score/buildScore.js";
import type { Score } from "../score/score.js";
import { parsePitch } from "../syntax/pitch.js";
import type { Caches } from "./caches.js";
import { checkOptions } from "./checkOptions.js";
import { type Checkpoint, createCheckpoint } from "./checkpoint.js";
import { givenFiles } from "./givenFiles.js";
import type { Host } from "./host.js";
import { DEFAULTS, type FileContent, randomSeed, type ScoreOptions } from "./options.js";
import { Report } from "./report.js";
import { SongFiles } from "./songFiles.js";
import { WaveLoader } from "./waves.js";

/** A checked song, with its waves loaded. */
export interface Song {
  readonly host: Host;
  readonly report: Report;
  readonly checkpoint: Checkpoint;
  readonly world: World;
  /** Of a song that is prepared. */
  readonly caches?: Caches;
}

export interface Piece extends Song {
  readonly score: Score;
  readonly seed: number;
}

/** The options may name classes of the prelude that the song itself doesn't use. */
export function namesIn({ instrument, block, set = {} }: ScoreOptions): string[] {
  const words = [instrument, block, ...Object.values(set)].flatMap((text) =>
    typeof text === "string" ? text.split(/[\s,.[\]"-]+/) : [],
  );
  return words.filter((word) => /^\p{L}/u.test(word)).map((word) => word.normalize("NFC"));
}

/** Each has a default that suits a song which is rendered once. */
export interface Loading extends Partial<Pick<World, "print" | "poll">> {
  readonly caches?: Caches;
  /** Classes of the prelude to load, beside those that the song uses. */
  readonly wanted?: readonly string[];
  onAnalysed?(analysis: Analysis): void;
}

export async function loadSong(
  host: Host,
  content: FileContent,
  options: ScoreOptions,
  report: Report,
  { caches, wanted = namesIn(options), onAnalysed, ...listeners }: Loading = {},
): Promise<Song> {
  const { path = DEFAULTS.path, sampleRate = DEFAULTS.sampleRate, readFile, signal } = options;
  const checkpoint = createCheckpoint(host, signal);
  await checkpoint();

  const files = new SongFiles(readFile ? givenFiles(readFile) : host.files, report);
  const source = importFormatOf(path)
    ? await (await import("./importing.js")).openForeign(content, options, files, report, true)
    : await files.decodeSong(content, path);
  report.stopAtErrors();

  const analysis = await analyse(source, {
    loadInclude: (written, from) => files.loadInclude(written, from),
    wanted,
  });
  const { program, diagnostics, waveFiles } = analysis;
  onAnalysed?.(analysis);
  report.add(diagnostics);
  await checkpoint();

  const waves = await new WaveLoader(sampleRate, files, report, caches?.waves).loadAll(waveFiles, checkpoint);
  if (program === undefined) throw new DimhcsError(report.diagnostics);
  report.stopAtErrors();

  const world = createWorld(program, {
    sampleRate,
    waves,
    print: (line, statement) => report.print(line, statement),
    poll: () => signal?.throwIfAborted(),
    ...listeners,
  });
  return { host, report, checkpoint, world, caches };
}

function rootOf(options: ScoreOptions, sampleRate: number): ScoreRequest["root"] {
  const { block = DEFAULTS.block, instrument, pitch = DEFAULTS.pitch, velocity = DEFAULTS.velocity } = options;
  if (instrument === undefined) return { kind: "block", name: block.normalize("NFC") };
  return {
    kind: "note",
    instrument: instrument.normalize("NFC"),
    pitch: typeof pitch === "number" ? pitch : Number(parsePitch(pitch)),
    velocity,
    samples: options.samples ?? sampleRate,
  };
}

export function scoreSong(song: Song, options: ScoreOptions): Piece {
  const seed = options.seed === "random" ? randomSeed() : (options.seed ?? DEFAULTS.seed);
  const root = rootOf(options, song.world.sampleRate);
  const { score, diagnostics } = buildScore(song.world, { seed, set: options.set, root });
  // The checker has already warned where the text alone shows the cause.
  const isNews = ({ code, file, start }: Diagnostic): boolean =>
    !song.report.diagnostics.some((said) => said.code === code && said.start === start && said.file === file);
  song.report.add(diagnostics.filter(isNews));
  return { ...song, score, seed };
}

/**
 * Runs the pipeline up to the score, then `use`. A fault on the way carries all that was said before it.
 * `onLarge` is called now and then, once the score has turned out to take some work.
 */
export async function withPiece<Result>(
  host: Host,
  content: FileContent,
  options: ScoreOptions,
  use: (piece: Piece) => Result | Promise<Result>,
  onLarge?: () => void,
): Promise<Result> {
  checkOptions(options);
  const report = new Report(options);
  function poll(): void {
    options.signal?.throwIfAborted();
    onLarge?.();
  }
  try {
    const piece = scoreSong(await loadSong(host, content, options, report, { poll }), options);
    await piece.checkpoint();
    return await use(piece);
  } catch (error) {
    throw report.complete(error);
  }
}
