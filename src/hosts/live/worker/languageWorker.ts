// The worker that answers the editor. It never runs a song, so no song can keep it busy for long.

import { preludeEntries } from "../../../analysis/prelude.js";
import type { Diagnostic } from "../../../diagnostics/diagnostic.js";
import { decodeSource } from "../../../syntax/decode.js";
import type {
  Completion,
  Definition,
  Highlight,
  Hover,
  OutlineEntry,
  TextRange,
} from "../../../tools/editor/answers.js";
import { openSong } from "../../../tools/editor/song.js";
import type { PageService, SongText } from "../../player/jobs.js";
import { Remote } from "../../player/remote.js";
import { pageFiles } from "../../player/worker/pageFiles.js";

type OpenSong = ReturnType<typeof openSong>;

export class LanguageWorker {
  private readonly page: Remote<PageService> = new Remote(self, this);
  private latest: (SongText & { readonly song: OpenSong }) | undefined;

  diagnostics(text: SongText): Promise<readonly Diagnostic[]> {
    return this.songOf(text).diagnostics();
  }

  async highlights(text: SongText, within: TextRange): Promise<readonly Highlight[]> {
    return (await this.songOf(text).highlights()).filter(({ start, end }) => end > within.start && start < within.end);
  }

  hover(text: SongText, offset: number): Promise<Hover | undefined> {
    return this.songOf(text).hover(offset);
  }

  complete(text: SongText, offset: number): Promise<Completion> {
    return this.songOf(text).complete(offset);
  }

  definition(text: SongText, offset: number): Promise<Definition | undefined> {
    return this.songOf(text).definition(offset);
  }

  outline(text: SongText): OutlineEntry[] {
    return this.songOf(text).outline();
  }

  format(text: SongText): string | undefined {
    return this.songOf(text).format();
  }

  /** Of an include, or a file of the prelude. */
  async textOf(path: string, filesVersion: number): Promise<string> {
    try {
      const file = await this.page.call("readFile", path, filesVersion);
      return decodeSource(new Uint8Array(await file.arrayBuffer()), path).source.text;
    } catch (error) {
      const entry = [...preludeEntries().values()].find(({ source }) => source.path === path);
      if (entry === undefined) throw error;
      return entry.source.text;
    }
  }

  private songOf({ path, text, filesVersion }: SongText): OpenSong {
    const { latest } = this;
    if (latest?.text === text && latest.path === path && latest.filesVersion === filesVersion) return latest.song;
    const song = openSong(text, { path, files: pageFiles(this.page, filesVersion) });
    this.latest = { path, text, filesVersion, song };
    return song;
  }
}

new LanguageWorker();
