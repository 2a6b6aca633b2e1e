// Keeps a worker's latest song checked, with its samples decoded, and the kernels and the sound of its earlier versions.
import { browserHost } from "../../../api/browserHost.js";
import { type Caches, createCaches } from "../../../api/caches.js";
import type { ScoreOptions } from "../../../api/options.js";
import type { Song } from "../../../api/piece.js";
import { PreparedSong } from "../../../api/preparedSong.js";
import type { SongText } from "../jobs.js";
import { type PageRemote, pageFiles } from "./pageFiles.js";

export class SongCache {
  readonly caches: Caches;
  private kept: { readonly key: string; readonly song: PreparedSong } | undefined;
  private work: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly page: PageRemote,
    cacheMegabytes: number,
  ) {
    this.caches = createCaches(cacheMegabytes);
  }

  /** The song has all the classes that the options name. Calls take turns, so that a text is loaded once. */
  get(text: SongText, options: ScoreOptions): Promise<Song> {
    const loading = this.work.then(() => this.load(text, { ...options, path: text.path }));
    this.work = loading.catch(() => undefined);
    return loading;
  }

  private async load(text: SongText, options: ScoreOptions): Promise<Song> {
    const key = JSON.stringify(text);
    if (this.kept?.key !== key) {
      const host = { ...browserHost, files: pageFiles(this.page, text.filesVersion) };
      this.kept = { key, song: await PreparedSong.load(host, text.text, options, this.caches) };
    }
    return this.kept.song.songFor(options);
  }
}
