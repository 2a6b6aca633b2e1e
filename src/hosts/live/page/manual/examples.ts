// The manual's examples: coloured as the editor would, and played without touching the song.
import type { SongText } from "../../jobs.js";
import { make } from "../dom.js";
import { tokenStyle } from "../editor/look.js";
import { attempt, notify } from "../notices.js";
import type { Output, Voice } from "../sound/output.js";
import type { Playback } from "../sound/playback.js";
import type { LanguageThread, RenderPool } from "../workers.js";

const exampleSong = (text: string): SongText => ({ path: "example.dim", text, filesVersion: 0 });

export class Examples {
  /** Only those that come into view are coloured. */
  private readonly observer: IntersectionObserver = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) if (isIntersecting) this.colour(target);
  });
  private playing: { readonly button: HTMLButtonElement; voice?: Voice } | undefined;

  constructor(
    private readonly pool: RenderPool,
    private readonly language: LanguageThread,
    private readonly output: Output,
    private readonly playback: Playback,
  ) {}

  figure(text: string): HTMLElement {
    const [code, printed] = [make("pre", {}, text), make("output")];
    this.observer.observe(code);
    const copy = make("button", { className: "quiet", hidden: !isSecureContext }, "Copy");
    copy.onclick = () =>
      attempt("It was not copied", async () => {
        await navigator.clipboard.writeText(`${text}\n`);
        notify("The example is copied.");
      });
    // One without a `main` plays a note of its first instrument. The files that one names aren't here.
    const hasMain = /^block main\b/m.test(text);
    const instrument = hasMain ? undefined : /^instrument (\w+)/m.exec(text)?.[1];
    const canPlay = (hasMain || instrument !== undefined) && !/"[^"\s]+\.\w{2,4}"/.test(text);
    const play = make("button", { ariaLabel: "Play this example", ariaPressed: "false", hidden: !canPlay }, "Play");
    play.onclick = () => attempt("The example can't be played", () => this.toggle(play, text, instrument, printed));
    return make("figure", {}, make("div", {}, copy, play), code, printed);
  }

  stop(): void {
    if (this.playing === undefined) return;
    this.playing.voice?.fadeOut(this.output.soon);
    Object.assign(this.playing.button, { ariaPressed: "false", textContent: "Play" });
    this.playing = undefined;
  }

  private async toggle(
    button: HTMLButtonElement,
    text: string,
    instrument: string | undefined,
    printed: HTMLOutputElement,
  ): Promise<void> {
    const wasPlaying = this.playing?.button === button;
    this.stop();
    if (wasPlaying) return;
    const playing: typeof this.playing = { button };
    this.playing = playing;
    Object.assign(button, { ariaPressed: "true", textContent: "Stop" });
    if (this.playback.isPlaying) this.playback.pause();
    this.output.context.resume();
    const thread = this.pool.borrow();
    const rendered = thread.call("example", exampleSong(text), instrument).finally(() => this.pool.giveBack(thread));
    try {
      const { channels, lines } = await rendered;
      if (this.playing !== playing) return;
      printed.value = lines.join("\n");
      playing.voice = this.output.openVoice();
      playing.voice.play(channels, this.output.soon);
      const end = this.output.soon + channels[0].length;
      while (this.playing === playing && !this.playback.isPlaying && this.output.audible < end) {
        await new Promise((resolve) => setTimeout(resolve, 100));
      }
    } finally {
      if (this.playing === playing) this.stop();
    }
  }

  private async colour(code: Element): Promise<void> {
    this.observer.unobserve(code);
    const text = code.textContent;
    // An example that can't be coloured can still be read.
    const tokens = await this.language
      .call("highlights", exampleSong(text), { start: 0, end: text.length })
      .catch(() => []);
    let done = 0;
    const parts = tokens.flatMap(({ start, end, tokenClass }) => {
      const [between, token] = [text.slice(done, start), make("span", {}, text.slice(start, end))];
      Object.assign(token.style, tokenStyle(tokenClass));
      done = end;
      return [between, token];
    });
    code.replaceChildren(...parts, text.slice(done));
  }
}
