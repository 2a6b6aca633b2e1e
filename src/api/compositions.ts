// The public functions, for any host.

import { DimhcsError } from "../diagnostics/diagnostic.js";
import { memoised } from "../runtime/memo.js";
import type { Score } from "../score/score.js";
import { type Caches, createCaches } from "./caches.js";
import { checkOptions, OptionError } from "./checkOptions.js";
import type { Formatter, ImportOptions, ImportResult, MidiOptions, MidiResult } from "./conversions.js";
import type { Host } from "./host.js";
import { listBuses, listLanes, listMeters } from "./mixListing.js";
import { listNotes } from "./notes.js";
import {
  type AudioOptions,
  DEFAULTS,
  type FileContent,
  type PrepareOptions,
  type RenderOptions,
  type ScoreOptions,
  type StreamOptions,
} from "./options.js";
import { loadSong, type Piece, scoreSong, withPiece } from "./piece.js";
import type { PreparedComposition } from "./prepared.js";
import { PreparedSong } from "./preparedSong.js";
import { Report } from "./report.js";
import type { AudioResult, CheckResult, RenderResult, ScoreResult, StreamResult } from "./results.js";
import { pieceToTake, Take } from "./take.js";
import { collect, streamsOf } from "./takeResults.js";

export interface Library {
  /** Does everything but compute the audio. A fault in the song resolves, with `ok` false. */
  checkComposition(source: FileContent, options?: ScoreOptions): Promise<CheckResult>;
  /** Lists the notes. A fault in the song rejects with a `DimhcsError`. */
  scoreComposition(source: FileContent, options?: ScoreOptions): Promise<ScoreResult>;
  /** Computes all the samples. A fault in the song rejects with a `DimhcsError`. */
  renderComposition(source: FileContent, options?: RenderOptions): Promise<RenderResult>;
  /** Computes the samples a chunk at a time, in bounded memory. The chunks may throw a `DimhcsError` too. */
  streamComposition(source: FileContent, options?: StreamOptions): Promise<StreamResult>;
  /** Checks a song and loads its files, for many renders. Those share compiled code and sound, across edits too. */
  prepareComposition(source: FileContent, options?: PrepareOptions): Promise<PreparedComposition>;
  /** Translates a MIDI file or an older language's program, as `path` names it, into DIMHCS text. */
  importComposition(source: FileContent, options: ImportOptions): Promise<ImportResult>;
  /** Renders into a file's bytes. A master for a lossy format meets its loudness and ceiling once it is decoded. */
  exportAudio(source: FileContent, options?: AudioOptions): Promise<AudioResult>;
  /** Writes the notes as a MIDI file. A fault in the song rejects with a `DimhcsError`. */
  exportMidi(source: FileContent, options?: MidiOptions): Promise<MidiResult>;
}

const piecesByResult: WeakMap<ScoreResult, Piece> = new WeakMap();

/** The piece behind a result, for the project's own tools. It is no part of the public interface. */
export function internalPiece(result: ScoreResult): Piece {
  const piece = piecesByResult.get(result);
  if (piece === undefined) throw new TypeError("this is not a result of scoreComposition or streamComposition");
  return piece;
}

export function internalScore(result: ScoreResult): Score {
  return internalPiece(result).score;
}

function factsOf(
  { score, seed, report }: Piece,
  length: number,
): Omit<ScoreResult, "notes" | "lanes" | "buses" | "meters"> {
  const { diagnostics, files } = report;
  return { sampleRate: score.world.sampleRate, channels: score.channels, length, seed, diagnostics, files };
}

function scoreResult(piece: Piece, length: number): ScoreResult {
  const { score } = piece;
  const [notes, lanes, buses, meters] = [
    memoised((of: Score) => [...listNotes(of)]),
    memoised(listLanes),
    memoised(listBuses),
    memoised(listMeters),
  ];
  const result: ScoreResult = {
    ...factsOf(piece, length),
    get notes() {
      return notes(score);
    },
    get lanes() {
      return lanes(score);
    },
    get buses() {
      return buses(score);
    },
    get meters() {
      return meters(score);
    },
  };
  piecesByResult.set(result, piece);
  return result;
}

async function takeOf(piece: Piece, options: RenderOptions): Promise<Take> {
  return new Take(await pieceToTake(piece, options), options);
}

async function streamResult(piece: Piece, options: StreamOptions): Promise<StreamResult> {
  if (options.multitrack) {
    throw new OptionError(
      (name) => `${name("multitrack")} is for renderComposition, or for exportAudio, which streams`,
    );
  }
  const take = await takeOf(piece, options);
  const streams = await streamsOf(take, options);
  return Object.assign(scoreResult(take.piece, streams.length), streams);
}

async function renderResult(piece: Piece, options: RenderOptions): Promise<RenderResult> {
  const sound = await collect(await takeOf(piece, options));
  return { ...factsOf(piece, sound.channelData[0].length), ...sound };
}

async function audioResult(piece: Piece, options: AudioOptions): Promise<AudioResult> {
  return (await import("./audioExport.js")).exportTake(await takeOf(piece, options), options);
}

async function check(host: Host, source: FileContent, options: ScoreOptions): Promise<CheckResult> {
  checkOptions(options);
  const report = new Report(options);
  try {
    const song = await loadSong(host, source, options, report);
    const { constants, classes } = song.world.program;
    const isPiece = classes.has(DEFAULTS.block) || (options.block ?? options.instrument) !== undefined;
    if (isPiece) scoreSong(song, options);
    else for (const constant of constants) song.world.constant(constant);
    return { ok: true, diagnostics: report.diagnostics, files: report.files };
  } catch (error) {
    const fault = report.complete(error);
    if (!(fault instanceof DimhcsError)) throw fault;
    return { ok: false, diagnostics: fault.diagnostics, files: report.files };
  }
}

export async function prepare(
  host: Host,
  source: FileContent,
  given: PrepareOptions,
  caches: Caches,
): Promise<PreparedComposition> {
  const song = await PreparedSong.load(host, source, given, caches);
  function run<Result>(
    more: StreamOptions,
    use: (piece: Piece, options: StreamOptions) => Result | Promise<Result>,
  ): Promise<Result> {
    const options = { ...given, ...more, path: given.path, readFile: given.readFile };
    return song.withPiece(options, (piece) => use(piece, options));
  }
  return {
    diagnostics: song.report.diagnostics,
    files: song.report.files,
    score: (options = {}) => run(options, (piece) => scoreResult(piece, piece.score.length)),
    render: (options = {}) => run(options, renderResult),
    stream: (options = {}) => run(options, streamResult),
    exportAudio: (options = {}) => run(options, audioResult),
    edit: (next, options) => prepare(host, next, { ...given, ...options }, caches),
  };
}

export function createLibrary(host: Host, format: Formatter): Library {
  /** Once for each render: a thread that was taken needs no successor. */
  function prepareThread(options: RenderOptions): () => void {
    let isWanted = true;
    return () => {
      if (isWanted && options.threads !== 1) host.threads?.prepare();
      isWanted = false;
    };
  }

  return {
    checkComposition: (source, options = {}) => check(host, source, options),
    scoreComposition: (source, options = {}) =>
      withPiece(host, source, options, (piece) => scoreResult(piece, piece.score.length)),
    renderComposition: (source, options = {}) =>
      withPiece(host, source, options, (piece) => renderResult(piece, options), prepareThread(options)),
    streamComposition: (source, options = {}) =>
      withPiece(host, source, options, (piece) => streamResult(piece, options), prepareThread(options)),
    prepareComposition: async (source, options = {}) => {
      checkOptions(options);
      return prepare(host, source, options, createCaches(options.cacheMegabytes));
    },
    importComposition: async (source, options) =>
      (await import("./importing.js")).importComposition(host, source, options, format),
    exportAudio: (source, options = {}) =>
      withPiece(host, source, options, (piece) => audioResult(piece, options), prepareThread(options)),
    exportMidi: (source, options = {}) =>
      withPiece(host, source, options, async ({ score, seed, report }) => {
        const midi = (await import("./midiExport.js")).midiOf(score, options);
        return { ...midi, seed, files: report.files, diagnostics: [...report.diagnostics, ...midi.diagnostics] };
      }),
  };
}
