// The worker that runs songs. The page ends it if a song never gives it back.
import { silence } from "../../../api/chunks.js";
import type { ScoreOptions } from "../../../api/options.js";
import { type Song, scoreSong } from "../../../api/piece.js";
import { renderScore } from "../../../render/renderScore.js";
import type { LoadedSong, NoteRequest, OpenedSong, PageService, Segment, SongRequest, SongText } from "../jobs.js";
import { Remote } from "../remote.js";
import { instrumentsOf, knobsOf } from "./knobs.js";
import { SongCache } from "./songCache.js";
import { type ExactSegments, optionsOf, SongRenderer } from "./songRenderer.js";

const ANY_SONG: string = `block main { tempo 120; route -> reverb;
matrix 1/8 { select [ synth . - ] pitch [ C3 [ E3 G3 ] ] * 2 select [ kick snare ] velocity [ 0.5 ] } }`;
const ANY_REQUEST: SongRequest = {
  song: { path: "song.dim", text: ANY_SONG, filesVersion: 0 },
  sampleRate: 44_100,
  seed: 0,
  settings: [],
  solo: [],
  mute: [],
};

async function explained<Result>(song: Song | undefined, action: (song: Song) => Result): Promise<Awaited<Result>> {
  if (song === undefined) throw new Error("no song is loaded");
  try {
    return await action(song);
  } catch (error) {
    throw song.report.complete(error);
  }
}

export class RenderWorker {
  private readonly page: Remote<PageService> = new Remote(self, this);
  private songs: SongCache = new SongCache(this.page, 0);
  private work: AbortController = new AbortController();
  private loaded: Song | undefined;
  private renderer: SongRenderer | undefined;
  private ringing: AsyncGenerator<Float32Array[]> | undefined;

  /** Comes first. */
  keepSound(cacheMegabytes: number): void {
    this.songs = new SongCache(this.page, cacheMegabytes);
  }

  /** Loads a song and compiles its kernels, and the code that runs them, before they are needed in a hurry. */
  async warmUp(request: SongRequest = ANY_REQUEST): Promise<void> {
    const renderer = new SongRenderer(await this.read(request.song, optionsOf(request)), request);
    renderer.describe(request.isDrawn);
    await renderer.exact(0, 1).finally(() => renderer.close());
  }

  /** Checks a song and reads its samples. `open` or `openRingOut` comes next. */
  async load(request: SongRequest): Promise<LoadedSong> {
    this.loaded = await this.read(request.song, optionsOf(request));
    return explained(this.loaded, ({ world }) => ({
      instruments: instrumentsOf(world),
      knobs: knobsOf(world, request.block),
    }));
  }

  open(request: SongRequest): Promise<OpenedSong> {
    return explained(this.loaded, (song) => {
      this.renderer = new SongRenderer(song, request);
      return this.renderer.describe(request.isDrawn);
    });
  }

  exact(first: number): Promise<ExactSegments> {
    return this.withRenderer((renderer) => renderer.exact(first));
  }

  sketch(index: number): Promise<Segment> {
    return this.withRenderer((renderer) => renderer.sketch(index));
  }

  openRingOut(request: SongRequest, from: number, cut: number, isExact: boolean): Promise<void> {
    return explained(this.loaded, (song) => {
      this.ringing = new SongRenderer(song, request).ringOut(from, cut, isExact);
    });
  }

  /** Its next samples, if it has more. */
  async ringOut(): Promise<Float32Array[] | undefined> {
    const next = await this.ringing?.next();
    return next?.done ? undefined : next?.value.map((samples) => samples.slice());
  }

  /** The samples of a lone note from `from` up to `to`, or to its end. */
  async note(text: SongText, sampleRate: number, note: NoteRequest, from: number, to: number): Promise<Float32Array[]> {
    return explained(await this.read(text, { ...note, sampleRate }), async (song) => {
      const { score, checkpoint, caches } = scoreSong(song, note);
      const range = { from, to: Math.max(from, Math.min(to, score.length)) };
      const channels = silence(score.channels, range.to - from);
      let filled = 0;
      for await (const chunk of renderScore(score, { ...range, ...caches?.forRenderer, reuse: false, checkpoint })) {
        for (const [channel, samples] of chunk.entries()) channels[channel].set(samples, filled);
        filled += chunk[0].length;
      }
      return channels;
    });
  }

  /** Abandons all that is under way. */
  drop(): void {
    this.work.abort();
    this.work = new AbortController();
    this.renderer?.close();
    this.ringing?.return(undefined);
    [this.loaded, this.renderer, this.ringing] = [undefined, undefined, undefined];
  }

  private async read(text: SongText, options: ScoreOptions): Promise<Song> {
    const { signal } = this.work;
    const song = await this.songs.get(text, { ...options, signal });
    signal.throwIfAborted();
    return song;
  }

  private withRenderer<Result>(action: (renderer: SongRenderer) => Promise<Result>): Promise<Result> {
    const { renderer } = this;
    return renderer ? explained(this.loaded, () => action(renderer)) : Promise.reject(new Error("no song is open"));
  }
}
