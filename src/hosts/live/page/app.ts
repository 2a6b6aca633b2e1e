// Joins the parts of the page: an edit or a control starts a render, and each frame shows the present state.
import type { Hit } from "../../../tools/plot/layout.js";
import type { SongRequest } from "../jobs.js";
import type { Site } from "../site.js";
import { debounced, onClick, part } from "./dom.js";
import { Editor } from "./editor/editor.js";
import { LanguageClient } from "./editor/languageClient.js";
import { Examples } from "./manual/examples.js";
import { ManualPane } from "./manual/manualPane.js";
import { attempt } from "./notices.js";
import { setUpDownloads } from "./panels/downloads.js";
import { Keys } from "./panels/keys.js";
import { Knobs } from "./panels/knobs.js";
import { Mixer } from "./panels/mixer.js";
import { setUpPanes } from "./panels/panes.js";
import { Problems } from "./panels/problems.js";
import { Transport } from "./panels/transport.js";
import { Gestures } from "./picture/gestures.js";
import { Picture } from "./picture/picture.js";
import { entriesOf, entryToSelect, soundingAt } from "./picture/sounding.js";
import { Recorder } from "./recording/recorder.js";
import { acceptFiles } from "./samples.js";
import { setUpShortcuts } from "./shortcuts.js";
import { Audition } from "./sound/audition.js";
import { Output } from "./sound/output.js";
import { Playback } from "./sound/playback.js";
import { RenderScheduler } from "./sound/renderScheduler.js";
import { FileCache } from "./stores/fileCache.js";
import { FileStore } from "./stores/fileStore.js";
import { Playground } from "./stores/playground.js";
import type { Controls, SongStore, Workspace } from "./stores/songStore.js";
import { setUpTheme } from "./theme.js";
import { type LanguageThread, RenderPool, startLanguageThread } from "./workers.js";

/** Spares a render for each repeat of a key that is held, or each step of a slider that is dragged. */
const TYPING_PAUSE_MILLISECONDS: number = 35;
/** Fewer frames during a render leave it more of the processor. */
const BUSY_FRAME_MILLISECONDS: number = 40;

export class App implements Workspace {
  private readonly files: FileCache = new FileCache((path) => this.store.readFile(path));
  private readonly language: LanguageThread = startLanguageThread((path, version) => this.files.read(path, version));
  private readonly pool: RenderPool = new RenderPool((path, version) => this.files.read(path, version));
  readonly editor: Editor = new Editor(
    this.language,
    () => this.edited(),
    () => this.languageClient.highlight(),
  );
  private readonly output: Output = new Output(() => this.redraw());
  private readonly playback: Playback = new Playback(this.output, () => this.playbackChanged());
  private readonly scheduler: RenderScheduler = new RenderScheduler(this.pool, this.playback, () => this.redraw());
  private readonly picture: Picture = new Picture(this.playback, () => this.redraw());
  private readonly transport: Transport = new Transport(
    this.playback,
    this.output,
    () => this.picture.follow(),
    () => this.recorder.finish(),
  );
  private readonly problems: Problems = new Problems(this.editor, this.scheduler, this.playback, (place) =>
    attempt(`${place.file} can't be shown`, () => this.languageClient.showPlace(place)),
  );
  private readonly mixer: Mixer = new Mixer(() => this.render());
  private readonly knobs: Knobs = new Knobs(() => this.knobTurned());
  private readonly audition: Audition = new Audition(this.pool, this.output, () => this.scheduler.playable);
  private readonly recorder: Recorder = new Recorder(this.playback, this.output, this.editor, this.language);
  private readonly keys: Keys = new Keys(this.audition, this.recorder);
  private readonly languageClient: LanguageClient = new LanguageClient(this.editor, this.language, (check) => {
    this.problems.setCheck(check);
    this.redraw();
  });
  private readonly store: SongStore;
  private readonly renderSoon: () => void = debounced(TYPING_PAUSE_MILLISECONDS, () => this.render(this.changedAt));
  private changedAt: number = 0;
  private wasPlaying: boolean = false;
  private isFramePending: boolean = false;

  constructor(site: Site) {
    this.store = site.kind === "file" ? new FileStore(site, this) : new Playground(site.files, this);
    document.body.dataset.site = site.kind;
    const format = (): Promise<void> => attempt("Not formatted", () => this.languageClient.format());
    const define = (offset: number): Promise<void> =>
      attempt("Not found", () => this.languageClient.goToDefinition(offset));
    setUpShortcuts({
      playOrPause: () => this.transport.togglePlay(),
      stop: () => this.transport.stop(),
      save: () => attempt("Not saved", () => this.store.save()),
      format,
      definition: () => define(this.editor.cursor),
    });
    onClick("format", format);
    onClick("render-again", () => this.render());
    new Gestures(this.picture, this.playback, (hit, takesFocus) => this.reveal(hit, takesFocus));
    setUpDownloads(this.pool, () => this.request());
    setUpPanes();
    new ManualPane(new Examples(this.pool, this.language, this.output, this.playback));
    setUpTheme(() => this.picture.invalidate());
    acceptFiles(this.store, this, (instrument) => this.keys.chooseSample(instrument));
    part("div", "app").inert = false;
  }

  start(): Promise<void> {
    return this.store.start();
  }

  controls(): Controls {
    const { seed, settings } = this.knobs;
    return settings.length === 0 ? { seed } : { seed, settings };
  }

  open(path: string, text: string, controls: Controls): void {
    this.recorder.finish();
    this.scheduler.clear();
    this.mixer.reset();
    this.knobs.reset(controls);
    this.problems.setCheck(undefined);
    this.editor.open(path, text);
    this.languageClient.refresh();
    this.render();
  }

  filesChanged(): void {
    this.files.keepOnly(this.scheduler.filesVersions);
    this.editor.filesVersion++;
    this.languageClient.refresh();
    this.changed();
  }

  async checkSample(file: File): Promise<void> {
    const thread = this.pool.borrow();
    await thread.call("checkSample", file).finally(() => this.pool.giveBack(thread));
  }

  private request(): SongRequest {
    const { seed, settings } = this.knobs;
    return { ...this.editor.song, seed, settings, solo: [...this.mixer.solo], mute: [...this.mixer.mute] };
  }

  private render(askedAt: number = performance.now()): void {
    this.scheduler.render(this.request(), this.editor.revision, askedAt);
  }

  private changed(): void {
    this.changedAt = performance.now();
    this.renderSoon();
  }

  private edited(): void {
    this.changed();
    this.store.edited();
    this.languageClient.refresh();
  }

  private knobTurned(): void {
    this.changed();
    this.store.edited();
  }

  private playbackChanged(): void {
    const { isPlaying, rendering } = this.playback;
    const hasNothingToPlay = rendering === undefined || rendering.isRetired;
    if (isPlaying && !this.wasPlaying && hasNothingToPlay && this.scheduler.outcome?.state === "stopped") this.render();
    this.wasPlaying = isPlaying;
    queueMicrotask(() => this.scheduler.feedPlayback());
    this.redraw();
  }

  private reveal(hit: Hit, takesFocus: boolean): void {
    const { rendering } = this.playback;
    const entry = rendering && entryToSelect(rendering.song.arrangement, hit);
    if (rendering !== undefined && entry !== undefined)
      this.editor.select(rendering.revision.locate(entry), takesFocus);
  }

  private redraw(): void {
    if (this.isFramePending) return;
    this.isFramePending = true;
    const frame = (now: number): void => {
      this.isFramePending = false;
      this.draw(now);
    };
    if (this.scheduler.outcome?.state !== "rendering") requestAnimationFrame(frame);
    else setTimeout(() => requestAnimationFrame(frame), BUSY_FRAME_MILLISECONDS);
  }

  private draw(now: number): void {
    const { rendering, isPlaying, position } = this.playback;
    const sounding = rendering !== undefined && isPlaying ? soundingAt(rendering.song, position) : [];
    const entries = sounding.flatMap((hit) =>
      rendering === undefined ? [] : entriesOf(rendering.song.arrangement, hit),
    );
    this.editor.light(entries.map((entry) => rendering?.revision.locate(entry) ?? entry));
    this.picture.draw(sounding);
    this.mixer.draw(rendering?.song);
    this.knobs.draw(this.scheduler.loaded?.knobs);
    this.keys.list(this.scheduler.loaded?.instruments ?? { own: [], prelude: [] });
    this.problems.draw();
    if (this.transport.draw(now) || isPlaying || this.output.isSounding) this.redraw();
  }
}
