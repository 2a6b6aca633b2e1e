// The worker that runs songs. The page ends it if a song never gives it back.

import { browserHost } from "../../../api/browserHost.js";
import type { ScoreOptions } from "../../../api/options.js";
import { loadSong, type Song, scoreSong } from "../../../api/piece.js";
import { Report } from "../../../api/report.js";
import { Take } from "../../../api/take.js";
import { LIMITS } from "../../../limits.js";
import {
  type DownloadFormat,
  type LoadedSong,
  type NoteRequest,
  type OpenedSong,
  type PageService,
  SAMPLE_RATE,
  type Segment,
  type SongRequest,
  type SongText,
} from "../jobs.js";
import { Remote } from "../remote.js";
import { instrumentsOf, knobsOf } from "./knobs.js";
import { pageFiles } from "./pageFiles.js";
import { type ExactSegments, SongRenderer } from "./songRenderer.js";

/** Runs all the code that a song needs once, so that the first real one finds it compiled. */
const WARM_UP: string = `block main { tempo 120; route -> reverb;
matrix 1/8 { select [ synth . - ] pitch [ C3 [ E3 G3 ] ] * 2 select [ kick snare ] velocity [ 0.5 ] } }`;

/** In seconds. */
const LONGEST_EXAMPLE: number = 60;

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
  async load(request: SongRequest): Promise<LoadedSong> {
    // A setting may name a class of the prelude that the text doesn't.
    const song = await this.read(request, { set: Object.fromEntries(request.settings.map((s) => [s.name, s.value])) });
    this.loaded = song;
    try {
      return { instruments: instrumentsOf(song.world), knobs: knobsOf(song.world) };
    } catch (error) {
      throw song.report.complete(error);
    }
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

  /** The start of one of the manual's examples, or of a note of its instrument, and the lines that it prints. */
  async example(text: SongText, instrument?: string): Promise<{ channels: Float32Array[]; lines: string[] }> {
    const piece = scoreSong(await this.read(text, { instrument }), { instrument });
    const channels = await new Take(piece, { to: Math.min(piece.score.length / SAMPLE_RATE, LONGEST_EXAMPLE) }).whole();
    const printed = piece.report.diagnostics.filter(({ severity }) => severity === "info");
    return { channels, lines: printed.map(({ message }) => message) };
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

  private async read({ path, text, filesVersion }: SongText, options: ScoreOptions = {}): Promise<Song> {
    const { signal } = this.work;
    const host = { ...browserHost, files: pageFiles(this.page, filesVersion) };
    const song = await loadSong(host, text, { ...options, path, signal }, new Report({}));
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

new RenderWorker();
