// Opens a song's sound for `render` or `play`: once, or again on each save.

import { createCaches } from "../../api/caches.js";
import { prepare } from "../../api/compositions.js";
import type { FileContent, RenderOptions, StreamOptions } from "../../api/options.js";
import { type StreamResult, streamComposition } from "../../index.js";
import { stopCatchingSignals } from "../node/cleanUp.js";
import { nodeHost } from "../node/host.js";
import type { Reporter } from "../node/reporter.js";
import { FileWatch } from "../node/watch.js";
import { type Flags, UsageError } from "./command.js";
import { conclude, type Outcome, reporterFor } from "./outcome.js";
import { readSong } from "./song.js";

export interface Session {
  /** Its chunks are borrowed. */
  readonly stream: StreamResult;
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
}

export type Job = (session: Session) => Promise<Outcome>;

type Open = (source: FileContent, options: StreamOptions) => Promise<StreamResult>;

function attempt(
  written: string,
  flags: Flags,
  options: RenderOptions,
  job: Job,
  began: number,
  open: Open,
): Promise<number> {
  return conclude(flags, async (reporter) => {
    const song = await readSong(written, reporter);
    options.onFile?.(song.path);
    const stream = await open(song.content, {
      ...options,
      ...song.options,
      borrowChunks: true,
      onProgress: ({ fraction }) => session.progressLabel && reporter.progress(session.progressLabel, fraction),
    });
    reporter.problems(stream.diagnostics);
    let lapStart = began;
    const lap = (): number => {
      const earlier = lapStart;
      lapStart = process.uptime();
      return lapStart - earlier;
    };
    const session: Session = { stream, options, path: song.path, inputs: [song.file, ...stream.files], reporter, lap };
    return job(session);
  });
}

/** A save during a render abandons that render. */
async function watch(written: string, flags: Flags, options: RenderOptions, job: Job): Promise<never> {
  if (written === "-") throw new UsageError("--watch needs a file, not standard input");
  const caches = createCaches();
  const open: Open = async (source, given) => (await prepare(nodeHost, source, given, caches)).stream();
  for (let isFirst = true; ; isFirst = false) {
    const files = new FileWatch();
    const abandon = new AbortController();
    files.add(written);
    const changed = files.changed().then(() => abandon.abort());
    try {
      const watched = { ...options, signal: abandon.signal, onFile: (path: string) => files.add(path) };
      const status = await attempt(written, flags, watched, job, process.uptime(), open);
      if (isFirst || status !== 0) reporterFor(flags).note(`watching ${written}; Ctrl-C stops`);
    } catch (error) {
      if (!abandon.signal.aborted) throw error;
    }
    await changed;
    stopCatchingSignals();
  }
}

/** Resolves to the exit status; under `--watch`, never. */
export function runSession(written: string, flags: Flags, options: RenderOptions, job: Job): Promise<number> {
  return flags.watch
    ? watch(written, flags, options, job)
    : attempt(written, flags, options, job, 0, streamComposition);
}
