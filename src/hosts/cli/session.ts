// Opens a song's sound for `render` or `play`: once, or again on each save.

import { totalmem } from "node:os";
import { type Caches, createCaches } from "../../api/caches.js";
import { internalPiece, prepare } from "../../api/compositions.js";
import type { RenderOptions } from "../../api/options.js";
import type { PreparedComposition } from "../../api/prepared.js";
import { Take } from "../../api/take.js";
import { streamComposition } from "../../index.js";
import { stopCatchingSignals } from "../node/cleanUp.js";
import { nodeHost } from "../node/host.js";
import type { Reporter } from "../node/reporter.js";
import { FileWatch } from "../node/watch.js";
import { type Flags, UsageError } from "./command.js";
import { conclude, type Outcome, reporterFor } from "./outcome.js";
import { readSong, type Song } from "./song.js";

export interface Session {
  readonly take: Take;
  readonly options: RenderOptions;
  /** The song's name in messages. */
  readonly path: string;
  /** All the files that it is made from. */
  readonly inputs: readonly string[];
  readonly reporter: Reporter;
  /** Names the progress bar. Without a name there is none. */
  progressLabel?: string;
  /** Seconds since this render was begun, or since the last call. */
  lap(): number;
  /** The same song with another seed. */
  reseed(seed: number): Promise<Session>;
}

export type Job = (session: Session) => Promise<Outcome>;

function attempt(
  written: string,
  flags: Flags,
  options: RenderOptions,
  job: Job,
  began: number,
  caches?: Caches,
  settle?: () => Promise<void>,
): Promise<number> {
  async function load(reporter: Reporter): Promise<[Song, RenderOptions, PreparedComposition | undefined]> {
    const song = await readSong(written, reporter);
    options.onFile?.(song.path);
    // The stream only finds the piece. The sound comes from takes of it.
    const given = { ...options, ...song.options, trim: false, multitrack: false };
    return [song, given, caches && (await prepare(nodeHost, song.content, given, caches))];
  }
  return conclude(flags, async (reporter) => {
    const [song, given, prepared] = await load(reporter).finally(settle);
    let lapStart = began;
    const lap = (): number => {
      const earlier = lapStart;
      lapStart = process.uptime();
      return lapStart - earlier;
    };
    async function open(ofSeed: RenderOptions): Promise<Session> {
      const { seed } = ofSeed;
      const stream = await (prepared?.stream({ seed }) ?? streamComposition(song.content, { ...given, seed }));
      const take = new Take(internalPiece(stream), {
        ...ofSeed,
        onProgress: ({ fraction }) => session.progressLabel && reporter.progress(session.progressLabel, fraction),
      });
      const session: Session = {
        ...{ take, options: ofSeed, path: song.path, inputs: [song.file, ...stream.files], reporter, lap },
        reseed: (seed) => open({ ...options, seed }),
      };
      return session;
    }
    const first = await open(options);
    reporter.problems(first.take.piece.report.diagnostics);
    return job(first);
  });
}

/** Of the sound that is kept from one save to the next. It never takes more than an eighth of the memory. */
const MOST_WATCH_MEGABYTES = 2048;

/** An editor may save in several steps. A song is loaded at once, but counts only if its files keep still for this long. */
const SETTLE_MILLISECONDS = 15;

/** A save during a render abandons that render. */
async function watch(written: string, flags: Flags, options: RenderOptions, job: Job): Promise<never> {
  if (written === "-") throw new UsageError("--watch needs a file, not standard input");
  const caches = createCaches(Math.min(MOST_WATCH_MEGABYTES, totalmem() / 2 ** 20 / 8));
  for (let isFirst = true; ; isFirst = false) {
    const files = new FileWatch();
    const abandon = new AbortController();
    files.add(written);
    const changed = files.changed().then(() => abandon.abort());
    const settled = new Promise((resolve) => setTimeout(resolve, isFirst ? 0 : SETTLE_MILLISECONDS));
    async function settle(): Promise<void> {
      await settled;
      if (files.hasChanged()) abandon.abort();
      abandon.signal.throwIfAborted();
    }
    try {
      const watched = { ...options, signal: abandon.signal, onFile: (path: string) => files.add(path) };
      const status = await attempt(written, flags, watched, job, process.uptime(), caches, settle);
      if (isFirst || status !== 0) reporterFor(flags).note(`watching ${written}; Ctrl-C stops`);
    } catch (error) {
      if (!abandon.signal.aborted) throw error;
    }
    if (options.threads !== 1) nodeHost.threads?.prepare();
    files.listen();
    await changed;
    files.close();
    stopCatchingSignals();
  }
}

/** Resolves to the exit status; under `--watch`, never. */
export function runSession(
  written: string,
  flags: Flags,
  options: RenderOptions,
  job: Job,
  hasSeeds: boolean = false,
): Promise<number> {
  if (flags.watch) return watch(written, flags, options, job);
  // Seeds share their compiled code, but little of their sound.
  return attempt(written, flags, options, job, 0, hasSeeds ? createCaches(0) : undefined);
}
