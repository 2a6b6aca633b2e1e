// The worker that runs songs. The page ends it if a song never gives it back.
import { preludeEntries } from "../../../analysis/prelude.js";
import { browserHost } from "../../../api/browserHost.js";
import type { ScoreOptions } from "../../../api/options.js";
import { loadSong, type Song, scoreSong } from "../../../api/piece.js";
import { Report } from "../../../api/report.js";
import { Take } from "../../../api/take.js";
import { LIMITS } from "../../../limits.js";
import {
  type DownloadFormat,
  type Instruments,
  type NoteRequest,
  type OpenedSong,
  type PageService,
  SAMPLE_RATE,
  type Segment,
  type SongRequest,
  type SongText,
} from "../jobs.js";
import { Remote } from "../remote.js";
import { type ExactSegments, SongRenderer } from "./songRenderer.js";

/** Takes every stage through its paces, so that the first real song finds their code compiled. */
const WARM_UP: string = `block main { tempo 120; route -> reverb;
matrix 1/8 { select [ synth . - ] pitch [ C3 [ E3 G3 ] ] * 2 select [ kick snare ] velocity [ 0.5 ] } }`;

export class RenderWorker {
  private readonly page: Remote<PageService> = new Remote(self, this);
  private work: AbortController = new AbortController();
  private loaded: Song | undefined;
  private renderer: SongRenderer | undefined;
  private forNotes: { readonly key: string; readonly song: Promise<Song> } | undefined;

  async warmUp(): Promise<void> {
    const request = { path: "song.dim", text: WARM_UP, filesVersion: 0, seed: 0, settings: [], solo: [], mute: [] };
    const renderer = new SongRenderer(await this.read(request), request);
    renderer.describe();
    await renderer.exact(0);
    renderer.close();
  }

  /** Checks a song and reads its samples. `open` comes next. */
  async load(text: SongText): Promise<Instruments> {
    this.loaded = await this.read(text);
    const { classes } = this.loaded.world.program;
    const own = [...classes].filter(([, { kind }]) => kind === "instrument").map(([name]) => name);
    const offered = [...preludeEntries().values()].filter(
      ({ kind, isInternal }) => kind === "instrument" && !isInternal,
    );
    const prelude = offered.map(({ name }) => name).filter((name) => !classes.has(name) && !NEED_A_WAVE.includes(name));
    return { own: own.filter((name) => !NEED_A_WAVE.includes(name)), prelude };
  }

  open(request: SongRequest): OpenedSong {
    const song = this.loaded;
    if (song === undefined) throw new Error("no song is loaded");
    try {
      this.renderer = new SongRenderer(song, request);
      return this.renderer.describe();
    } catch (error) {
      throw song.report.complete(error);
    }
  }

  exact(first: number): Promise<ExactSegments> {
    return this.withRenderer((renderer) => renderer.exact(first));
  }

  sketch(index: number): Promise<Segment> {
    return this.withRenderer((renderer) => renderer.sketch(index));
  }

  encode(format: DownloadFormat): Promise<Blob> {
    return this.withRenderer((renderer) => renderer.encode(format, (fraction) => this.page.call("encoded", fraction)));
  }

  /** The samples of a lone note from `from` up to `to`, or to its end. */
  async note(text: SongText, note: NoteRequest, from: number, to: number): Promise<Float32Array[]> {
    const key = JSON.stringify([text, note.instrument]);
    if (this.forNotes?.key !== key) this.forNotes = { key, song: this.read(text, { instrument: note.instrument }) };
    const piece = scoreSong(await this.forNotes.song, note);
    if (from >= piece.score.length) return [new Float32Array(0)];
    return new Take(piece, { from: from / SAMPLE_RATE, to: to / SAMPLE_RATE }).whole();
  }

  async checkSample(file: Blob): Promise<void> {
    if (file.size > LIMITS.waveFileBytes) throw new Error("it is too large");
    const { readAudio } = await import("../../../audio/read.js");
    await readAudio(new Uint8Array(await file.arrayBuffer()), { maxSamples: LIMITS.waveSamples });
  }

  /** Abandons all that is under way. */
  drop(): void {
    this.work.abort();
    this.work = new AbortController();
    this.renderer?.close();
    [this.loaded, this.renderer] = [undefined, undefined];
  }

  private async read({ path, text }: SongText, options: ScoreOptions = {}): Promise<Song> {
    const { signal } = this.work;
    const readFile = (file: string): Promise<Uint8Array> => this.page.call("readFile", file);
    const song = await loadSong(browserHost, text, { ...options, path, readFile, signal }, new Report({}));
    signal.throwIfAborted();
    return song;
  }

  private async withRenderer<Result>(action: (renderer: SongRenderer) => Promise<Result>): Promise<Result> {
    const { loaded, renderer } = this;
    if (loaded === undefined || renderer === undefined) throw new Error("no song is open");
    return action(renderer).catch((error: unknown) => {
      throw loaded.report.complete(error);
    });
  }
}

/** They have no sound of their own to try. */
const NEED_A_WAVE: readonly string[] = ["default_instrument", "sampler"];

new RenderWorker();
