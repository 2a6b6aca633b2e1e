// The player's public face, over the engine: it checks what it is asked, and answers with promises and events.
import { checkOptions } from "../../api/checkOptions.js";
import type { FileContent, Time } from "../../api/options.js";
import { parseTime } from "../../api/time.js";
import { type Diagnostic, DimhcsError } from "../../diagnostics/diagnostic.js";
import { sampleAtWholeNotes } from "../../tools/plot/timeGrid.js";
import { type Change, Changes } from "./changes.js";
import type { HeldNote } from "./engine/audition.js";
import type { Deck } from "./engine/deck.js";
import type { Engine } from "./engine/engine.js";
import type { RingOut } from "./engine/ringOut.js";
import { Transition } from "./engine/transition.js";
import { Events } from "./events.js";
import type { SongRequest } from "./jobs.js";
import { diagnosticsOf } from "./messages.js";
import { hearingChange, noteRequest, settingsChange, textChange } from "./requests.js";
import type {
  Parameter,
  ParameterValue,
  Player,
  PlayerEvents,
  PlayerOptions,
  TriggeredNote,
  TriggerOptions,
} from "./types.js";

/** A version that has passed its checks, and makes no sound for this long, is taken to be in an endless loop. */
const TIMEOUT_SECONDS: number = 20;

export class SongPlayer implements Player {
  readonly node: GainNode;
  private readonly events: Events = new Events();
  private readonly changes: Changes = new Changes((change) => this.apply(change));
  private playing: Deck;
  private transition: Transition | undefined;
  private ringOut: RingOut | undefined;
  private readonly heldNotes: Set<HeldNote> = new Set();
  /** The frame at which the version that was last asked for took over. */
  private promotedAt: number = 0;
  private isClosed: boolean = false;

  /** Nothing plays until `first` has had a change. */
  constructor(
    private readonly engine: Engine,
    private readonly first: SongRequest,
  ) {
    this.node = engine.output.node;
    this.playing = this.createDeck();
  }

  get isPlaying(): boolean {
    return this.deck.playback.isPlaying;
  }

  get position(): number {
    return this.deck.playback.position / this.engine.output.sampleRate;
  }

  get duration(): number {
    return (this.deck.playback.rendering?.length ?? 0) / this.engine.output.sampleRate;
  }

  get block(): string {
    return this.requestOf(this.deck).block ?? "main";
  }

  get parameters(): Parameter[] {
    const { settings } = this.requestOf(this.deck);
    return (this.deck.playback.rendering?.knobs ?? []).map(({ name, kind, initial }) => {
      return {
        name,
        kind,
        default: initial,
        value: settings.find((setting) => setting.name === name)?.value ?? initial,
      };
    });
  }

  get diagnostics(): readonly Diagnostic[] {
    return this.deck.playback.rendering?.diagnostics ?? [];
  }

  async play(): Promise<void> {
    this.requireOpen();
    if (!this.isPlaying) this.deck.playback.play();
    await this.deck.scheduled();
  }

  pause(): void {
    this.deck.playback.pause();
    this.ringOut?.stop();
  }

  stop(): void {
    this.pause();
    this.deck.playback.stop();
  }

  async seek(time: Time): Promise<void> {
    this.deck.playback.seek(this.sampleAt("seek", time));
    await this.deck.scheduled();
  }

  async loop(what: boolean | { readonly from: Time; readonly to: Time }): Promise<void> {
    const { playback } = this.deck;
    if (typeof what !== "object") checkOptions({ loop: what ?? null });
    const range = typeof what === "object" && {
      from: this.sampleAt("from", what.from),
      to: this.sampleAt("to", what.to),
    };
    if (range && !playback.canLoop(range))
      throw new RangeError("a loop takes a twentieth of a second of the block, at least");
    playback.loop(what !== false, range || undefined);
    await this.deck.scheduled();
  }

  async set(
    what: string | Readonly<Record<string, ParameterValue | undefined>>,
    value?: ParameterValue,
  ): Promise<number> {
    return this.change(settingsChange(typeof what === "string" ? { [what]: value } : what));
  }

  async solo(names: string | readonly string[]): Promise<number> {
    return this.change(hearingChange("solo", names));
  }

  async mute(names: string | readonly string[]): Promise<number> {
    return this.change(hearingChange("mute", names));
  }

  async load(source: FileContent): Promise<number> {
    return this.change(textChange(source));
  }

  change(change: Change): Promise<number> {
    return this.changes.add(change);
  }

  async queue(block: string, options: Pick<PlayerOptions, "set" | "loop"> = {}): Promise<number | undefined> {
    checkOptions({ ...options, block: block ?? null });
    const withSettings = settingsChange(options.set ?? {});
    const { planned } = await this.changes.inTurn(async () => {
      const next = this.createDeck();
      next.playback.loop(options.loop ?? this.deck.playback.isLooping, undefined);
      await this.render(next, withSettings({ ...this.requestOf(this.deck), block }));
      return this.handOver(next);
    });
    const frame = await planned;
    return frame === undefined ? undefined : frame / this.engine.output.sampleRate;
  }

  async trigger(instrument: string, options: TriggerOptions = {}): Promise<TriggeredNote> {
    this.requireOpen();
    const [{ audition, output }, { song }] = [this.engine, this.requestOf(this.deck)];
    const note = noteRequest(instrument, options, output.sampleRate);
    const held = await audition.play(song, note, (error) => this.failed(diagnosticsOf(error, song)));
    if (note.samples === undefined) this.heldNotes.add(held);
    const release = (): Promise<void> => {
      this.heldNotes.delete(held);
      return held.release();
    };
    return { time: held.start / output.sampleRate, release };
  }

  async prepare(instrument: string, options: TriggerOptions = {}): Promise<void> {
    this.requireOpen();
    const { audition, output } = this.engine;
    await audition.prepare(this.requestOf(this.deck).song, noteRequest(instrument, options, output.sampleRate));
  }

  on<Name extends keyof PlayerEvents>(name: Name, listener: (event: PlayerEvents[Name]) => void): () => void {
    return this.events.on(name, listener);
  }

  close(): void {
    this.isClosed = true;
    this.transition?.cancel();
    this.transition = undefined;
    this.playing.clear();
    this.engine.pool.close();
    for (const note of this.heldNotes) note.release();
    this.node.disconnect();
  }

  /** A handover may have become final since the last tick. */
  private get deck(): Deck {
    this.transition?.update();
    return this.playing;
  }

  private requestOf({ playback }: Deck): SongRequest {
    return { ...(playback.rendering?.request ?? this.first), required: [] };
  }

  private requireOpen(): void {
    if (this.isClosed) throw new Error("the player is closed");
  }

  private failed(diagnostics: readonly Diagnostic[]): void {
    if (!this.isClosed) this.events.emit("error", new DimhcsError(diagnostics));
  }

  private createDeck(): Deck {
    const deck = this.engine.createDeck({
      sounding: (rendering, slice) => this.events.sounding(rendering, slice),
      promoted: (frame) => {
        this.promotedAt = frame;
      },
      failed: (diagnostics) => this.failed(diagnostics),
      ended: () => {
        if (deck !== this.playing) return;
        if (this.transition === undefined) this.events.emit("end", { block: this.block });
        else this.transition.switchNow(true);
      },
    });
    return deck;
  }

  private sampleAt(what: string, time: Time): number {
    const parsed = typeof time === "number" || typeof time === "string" ? parseTime(time) : undefined;
    if (parsed === undefined) {
      throw new TypeError(
        `\`${what}\` takes seconds (12.5), minutes and seconds (1:30) or whole notes (8w), not ${time}`,
      );
    }
    this.requireOpen();
    const arrangement = this.deck.playback.rendering?.song.arrangement;
    const { unit, amount } = parsed;
    return Math.round(
      unit === "seconds" || !arrangement
        ? amount * this.engine.output.sampleRate
        : sampleAtWholeNotes(arrangement, amount),
    );
  }

  private handOver(next: Deck): Transition {
    const { deck } = this;
    this.transition?.cancel();
    const transition = new Transition(this.engine, deck, next, (ringOut) => {
      [this.playing, this.transition, this.ringOut] = [next, undefined, ringOut];
    });
    this.transition = transition;
    transition.update();
    return transition;
  }

  /** A change holds for the block that is queued too, and may name a parameter that only that one has. */
  private async apply(change: Change): Promise<number> {
    const [{ deck }, queued] = [this, this.transition?.to];
    const request = change(this.requestOf(deck));
    const isQueued = (name: string): boolean =>
      queued?.playback.rendering?.knobs.some((knob) => knob.name === name) ?? false;
    const frame = await this.render(deck, {
      ...request,
      required: request.required?.filter((name) => !isQueued(name)),
    });
    const later = queued && (await this.render(queued, { ...change(this.requestOf(queued)), required: [] }));
    return (frame ?? later ?? this.engine.output.soon) / this.engine.output.sampleRate;
  }

  /** Resolves to the frame at which the request is heard, or to nothing if the deck has been left by then. */
  private async render(deck: Deck, request: SongRequest): Promise<number | undefined> {
    this.requireOpen();
    const { scheduler, playback } = deck;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const isHeard = (): boolean => playback.rendering?.request === request;
    scheduler.render(request);
    await deck.until(() => {
      const isChecked = scheduler.playable === request.song && !this.engine.output.isOffline;
      if (isChecked) timer ??= setTimeout(() => scheduler.stop(), TIMEOUT_SECONDS * 1000);
      return isHeard() || scheduler.outcome?.state !== "rendering";
    });
    clearTimeout(timer);
    this.requireOpen();
    const [{ outcome }, frame] = [scheduler, this.promotedAt];
    if (outcome === undefined) return undefined;
    if (outcome.state === "failed" && !isHeard()) throw new DimhcsError(outcome.diagnostics);
    if (!isHeard()) throw new DimhcsError(diagnosticsOf(`it made no sound in ${TIMEOUT_SECONDS} s`, request.song));
    if (this.engine.output.isOffline) await deck.scheduled();
    return frame;
  }
}
