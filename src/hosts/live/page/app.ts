// Joins the parts of the page: an edit or a control starts a render, and each frame shows the present state.
import type { Hit } from "../../../tools/plot/layout.js";
import type { Deck } from "../../player/engine/deck.js";
import { Engine } from "../../player/engine/engine.js";
import type { Playback } from "../../player/engine/playback.js";
import type { RenderScheduler } from "../../player/engine/renderScheduler.js";
import type { PageService, SongRequest } from "../../player/jobs.js";
import type { Site } from "../site.js";
import type { BankFacts, FileService } from "../worker/fileWorker.js";
import type { SfzLibrary } from "../worker/sfzLibrary.js";
import { debounced, onClick, part } from "./dom.js";
import { acceptFiles } from "./dropping/samples.js";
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
import { setUpShortcuts } from "./shortcuts.js";
import { SAMPLE_RATE, Speakers } from "./speakers.js";
import { FileCache } from "./stores/fileCache.js";
import { FileStore } from "./stores/fileStore.js";
import { Playground } from "./stores/playground.js";
import type { Controls, SongStore, Workspace } from "./stores/songStore.js";
import { setUpTheme } from "./theme.js";
import { type LanguageThread, startLanguageThread, startWorker, withFileThread } from "./workers.js";

/** Spares a render for each repeat of a key that is held, or each step of a slider that is dragged. */
const TYPING_PAUSE_MILLISECONDS: number = 35;
/** Fewer frames during a render leave it more of the processor. */
const BUSY_FRAME_MILLISECONDS: number = 40;
/** For each worker. While the user types, two take turns. */
const CACHE_MEGABYTES: number = 256;

export class App implements Workspace {
  private readonly files: FileCache = new FileCache((path) => this.store.readFile(path));
  private readonly service: PageService = { readFile: (path, version) => this.files.read(path, version) };
  private readonly fileService: FileService = { ...this.service, encoded: () => undefined };
  private readonly language: LanguageThread = startLanguageThread(this.service);
  readonly editor: Editor = new Editor(
    this.language,
    () => this.edited(),
    () => this.languageClient.highlight(),
  );
  private readonly speakers: Speakers = new Speakers();
  private readonly engine: Engine = new Engine(this.speakers.context, {
    ...this.service,
    startWorker: () => startWorker("render.js"),
    cacheMegabytes: CACHE_MEGABYTES,
    sounded: () => this.redraw(),
  });
  private readonly deck: Deck = this.engine.createDeck({
    changed: () => this.deckChanged(),
    promoted: (frame) => this.timeEdit(frame),
  });
  private readonly playback: Playback = this.deck.playback;
  private readonly scheduler: RenderScheduler = this.deck.scheduler;
  private readonly picture: Picture = new Picture(this.playback, () => this.redraw());
  private readonly transport: Transport = new Transport(
    this.playback,
    this.speakers,
    () => this.picture.follow(),
    () => this.recorder.finish(),
  );
  private readonly problems: Problems = new Problems(this.editor, this.scheduler, this.playback, (place) =>
    attempt(`${place.file} can't be shown`, () => this.languageClient.showPlace(place)),
  );
  private readonly mixer: Mixer = new Mixer(() => this.render());
  private readonly knobs: Knobs = new Knobs(() => this.knobTurned());
  private readonly recorder: Recorder = new Recorder(this.playback, this.engine.output, this.editor, this.language);
  private readonly keys: Keys = new Keys(this.engine.audition, this.recorder, () => this.scheduler.playable);
  private readonly languageClient: LanguageClient = new LanguageClient(this.editor, this.language, (check) => {
    this.problems.setCheck(check);
    this.redraw();
  });
  private readonly store: SongStore;
  private readonly renderSoon: () => void = debounced(TYPING_PAUSE_MILLISECONDS, () => this.render(this.changedAt));
  private changedAt: number = 0;
  private askedAt: number = 0;
  private wasPlaying: boolean = false;
  private isFramePending: boolean = false;

  constructor(site: Site) {
    this.store = site.kind === "file" ? new FileStore(site, this) : new Playground(site.files, this);
    document.body.dataset.site = site.kind;
    this.speakers.connect(this.engine.output.node);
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
    setUpDownloads(this.service, () => this.request());
    setUpPanes();
    new ManualPane(new Examples(this.engine, this.language, this.deck));
    setUpTheme(() => this.picture.invalidate());
    acceptFiles(this.store, this, (instrument, lowest) => this.keys.turnTo(instrument, lowest));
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

  checkSample(file: File): Promise<void> {
    return withFileThread(this.fileService, (thread) => thread.call("checkSample", file));
  }

  checkBank(file: File): Promise<BankFacts> {
    return withFileThread(this.fileService, (thread) => thread.call("checkBank", file));
  }

  gatherLibrary(files: ReadonlyMap<string, File>): Promise<SfzLibrary> {
    return withFileThread(this.fileService, (thread) => thread.call("gatherLibrary", files));
  }

  private request(): SongRequest {
    const [{ seed, settings }, { solo, mute }] = [this.knobs, this.mixer];
    const { song } = this.editor;
    return { song, sampleRate: SAMPLE_RATE, seed, settings, solo: [...solo], mute: [...mute], isDrawn: true };
  }

  private render(askedAt: number = performance.now()): void {
    this.askedAt = askedAt;
    this.scheduler.render(this.request());
  }

  private timeEdit(frame: number): void {
    const delay = ((frame - this.engine.output.audible) / SAMPLE_RATE) * 1000;
    performance.clearMeasures("edit to sound");
    performance.measure("edit to sound", { start: this.askedAt, end: performance.now() + delay });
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

  private deckChanged(): void {
    const { isPlaying, rendering } = this.playback;
    const hasStarted = isPlaying && !this.wasPlaying;
    this.wasPlaying = isPlaying;
    if (hasStarted && (rendering?.isRetired ?? true) && this.scheduler.outcome?.state === "stopped") this.render();
    this.redraw();
  }

  private reveal(hit: Hit, takesFocus: boolean): void {
    const { rendering } = this.playback;
    const entry = rendering && entryToSelect(rendering.song.arrangement, hit);
    if (rendering !== undefined && entry !== undefined)
      this.editor.select(this.editor.revisionOf(rendering.request.song).locate(entry), takesFocus);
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
    const revision = rendering && this.editor.revisionOf(rendering.request.song);
    this.editor.light(entries.map((entry) => revision?.locate(entry) ?? entry));
    this.picture.draw(sounding);
    this.mixer.draw(rendering?.song);
    this.knobs.draw(this.scheduler.loaded?.knobs);
    this.keys.list(this.scheduler.loaded?.instruments ?? { own: [], prelude: [] });
    this.problems.draw();
    if (this.transport.draw(now) || isPlaying || this.engine.output.isSounding) this.redraw();
  }
}
