// One version of a song, checked and loaded once, to be scored and rendered any number of times.
import type { Span } from "../diagnostics/source.js";
import type { Caches } from "./caches.js";
import { checkOptions } from "./checkOptions.js";
import { createCheckpoint } from "./checkpoint.js";
import type { Host } from "./host.js";
import { DEFAULTS, type FileContent, type ScoreOptions } from "./options.js";
import { loadSong, namesIn, type Piece, type Song, scoreSong } from "./piece.js";
import { Report } from "./report.js";

/** Where the world's own prints and polls go: those of constants, which are evaluated when they are first read. */
interface Listener {
  report: Report;
  signal: AbortSignal | undefined;
}

export class PreparedSong {
  /** The same text at another rate, or with more of the prelude. */
  private other: PreparedSong | undefined;

  private constructor(
    private readonly content: FileContent,
    private readonly loaded: Song,
    private readonly wanted: readonly string[],
    private readonly listener: Listener,
  ) {}

  /** A fault in the text or its files rejects with a `DimhcsError`. */
  static async load(
    host: Host,
    content: FileContent,
    options: ScoreOptions,
    caches: Caches,
    wanted: readonly string[] = namesIn(options),
  ): Promise<PreparedSong> {
    checkOptions(options);
    const report = new Report(options);
    const listener = { report, signal: options.signal };
    const print = (line: string, statement: Span): void => listener.report.print(line, statement);
    const poll = (): void => listener.signal?.throwIfAborted();
    try {
      const song = await loadSong(host, content, options, report, { caches, wanted, print, poll });
      return new PreparedSong(content, song, wanted, listener);
    } catch (error) {
      throw report.complete(error);
    }
  }

  /** What was said while it was loaded. */
  get report(): Report {
    return this.loaded.report;
  }

  /** With a report and a signal of its own. It is loaded again only for options that the loaded song can't serve. */
  async songFor(options: ScoreOptions): Promise<Song> {
    checkOptions(options);
    const { host, world, caches } = this.loaded;
    if (!this.serves(options)) {
      const wanted = [...(this.other ?? this).wanted, ...namesIn(options)];
      const other = this.other?.serves(options)
        ? this.other
        : await PreparedSong.load(host, this.content, options, caches as Caches, wanted);
      this.other = other;
      return other.songFor(options);
    }
    const { signal } = options;
    const report = this.report.continuedFor(options);
    Object.assign(this.listener, { report, signal });
    const print = (line: string, statement: Span): void => report.print(line, statement);
    const poll = (): void => signal?.throwIfAborted();
    return { host, caches, report, checkpoint: createCheckpoint(host, signal), world: { ...world, print, poll } };
  }

  /** As `withPiece`. */
  async withPiece<Result>(options: ScoreOptions, use: (piece: Piece) => Result | Promise<Result>): Promise<Result> {
    const song = await this.songFor(options);
    try {
      await song.checkpoint();
      Object.assign(this.listener, { report: song.report, signal: options.signal });
      return await use(scoreSong(song, options));
    } catch (error) {
      throw song.report.complete(error);
    }
  }

  private serves(options: ScoreOptions): boolean {
    const { sampleRate, program } = this.loaded.world;
    const isLoaded = (name: string): boolean => this.wanted.includes(name) || program.classes.has(name);
    return sampleRate === (options.sampleRate ?? DEFAULTS.sampleRate) && namesIn(options).every(isLoaded);
  }
}
