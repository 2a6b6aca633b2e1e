// The manual's examples: coloured as the editor would, and played without touching the song.

import type { Deck } from "../../../player/engine/deck.js";
import type { Engine } from "../../../player/engine/engine.js";
import type { SongText } from "../../../player/jobs.js";
import { make, setText } from "../dom.js";
import { tokenStyle } from "../editor/look.js";
import { attempt, notify } from "../notices.js";
import type { LanguageThread } from "../workers.js";

const exampleSong = (text: string): SongText => ({ path: "example.dim", text, filesVersion: 0 });

export class Examples {
  /** Only those that come into view are coloured. */
  private readonly observer: IntersectionObserver = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) if (isIntersecting) this.colour(target);
  });
  private readonly deck: Deck;
  private playing: { readonly button: HTMLButtonElement; readonly printed: HTMLOutputElement } | undefined;

  /** An example and `song` never play together. */
  constructor(
    private readonly engine: Engine,
    private readonly language: LanguageThread,
    private readonly song: Deck,
  ) {
    this.deck = engine.createDeck({
      changed: () => this.showOutcome(),
      ended: () => queueMicrotask(() => this.stop()),
    });
    song.watch(() => song.playback.isPlaying && this.stop());
  }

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
    play.onclick = () => this.toggle(play, text, instrument, printed);
    return make("figure", {}, make("div", {}, copy, play), code, printed);
  }

  stop(): void {
    if (this.playing === undefined) return;
    Object.assign(this.playing.button, { ariaPressed: "false", textContent: "Play" });
    this.playing = undefined;
    this.deck.clear();
  }

  private toggle(
    button: HTMLButtonElement,
    text: string,
    instrument: string | undefined,
    printed: HTMLOutputElement,
  ): void {
    const wasPlaying = this.playing?.button === button;
    this.stop();
    if (wasPlaying) return;
    if (this.song.playback.isPlaying) this.song.playback.pause();
    this.playing = { button, printed };
    Object.assign(button, { ariaPressed: "true", textContent: "Stop" });
    const { sampleRate } = this.engine.output;
    this.deck.scheduler.render({
      song: exampleSong(text),
      sampleRate,
      instrument,
      seed: 0,
      settings: [],
      solo: [],
      mute: [],
    });
    this.deck.playback.play();
  }

  /** What it prints, or why it can't be played. */
  private showOutcome(): void {
    const { outcome } = this.deck.scheduler;
    if (this.playing === undefined || outcome === undefined) return;
    const said = outcome.diagnostics.filter(({ severity }) => severity !== "warning");
    setText(this.playing.printed, said.map(({ message }) => message).join("\n"));
    if (outcome.state === "failed") queueMicrotask(() => this.stop());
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
