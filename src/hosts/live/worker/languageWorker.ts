// The worker that answers the editor. It never runs a song, so no song can keep it busy for long.
import type { Diagnostic } from "../../../diagnostics/diagnostic.js";
import type { Completion, Definition, Highlight, Hover, TextRange } from "../../../tools/editor/answers.js";
import { openSong } from "../../../tools/editor/song.js";
import type { PageService, SongText } from "../jobs.js";
import { Remote } from "../remote.js";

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

  format(text: SongText): string | undefined {
    return this.songOf(text).format();
  }

  private songOf({ path, text, filesVersion }: SongText): OpenSong {
    const { latest } = this;
    if (latest?.text === text && latest.path === path && latest.filesVersion === filesVersion) return latest.song;
    const song = openSong(text, { path, readFile: (file) => this.page.call("readFile", file) });
    this.latest = { path, text, filesVersion, song };
    return song;
  }
}

new LanguageWorker();
