// Starts workers, and keeps one warm so that ending a runaway render costs the next one nothing.
import type { PageService, SongRequest } from "../jobs.js";
import { type Methods, Remote } from "../remote.js";
import type { RenderWorker } from "../worker/renderWorker.js";

/** A worker that hasn't dropped its work by then is taken to be in an endless loop. */
const TIMEOUT_MILLISECONDS: number = 400;
const MOST_IDLE: number = 2;

export class Thread<Service extends Methods<Service>> extends Remote<Service> {
  isEnded: boolean = false;

  constructor(
    private readonly worker: Worker,
    page: PageService,
  ) {
    super(worker, page);
    worker.addEventListener("error", (event) => this.terminate(event.message ?? "its worker could not be started"));
  }

  terminate(reason: string): void {
    this.isEnded = true;
    this.worker.terminate();
    this.end(new Error(reason));
  }
}

export type RenderThread = Thread<RenderWorker>;

export class RenderPool {
  private readonly idle: RenderThread[] = [];
  private all: RenderThread[] = [];
  /** Spares that have not yet seen a real song, and the one that they are shown. */
  private readonly cold: Set<RenderThread> = new Set();
  private model: SongRequest | undefined;
  private isClosed: boolean = false;

  constructor(
    private readonly startWorker: () => Worker,
    private readonly page: PageService,
    /** Of sound that each worker keeps for later versions. */
    private readonly cacheMegabytes: number,
  ) {}

  /** The worker that last rendered the song has its sound, so other work gets the one that has rested longest. */
  borrow(work: "song" | "other" = "song"): RenderThread {
    const thread = (work === "song" ? this.idle.pop() : this.idle.shift()) ?? this.start();
    this.cold.delete(thread);
    // A new version's first sound doesn't share the processor with a worker that is starting.
    setTimeout(() => this.keepSpare(), work === "song" ? TIMEOUT_MILLISECONDS * 2 : 0);
    return thread;
  }

  async giveBack(thread: RenderThread): Promise<void> {
    const timer = setTimeout(() => thread.terminate("stopped"), TIMEOUT_MILLISECONDS);
    try {
      await thread.call("drop");
      this.idle.push(thread);
      if (this.idle.length > MOST_IDLE) this.idle.shift()?.terminate("not needed");
    } catch {
      this.keepSpare();
    } finally {
      clearTimeout(timer);
    }
  }

  /** For a request whose first segment has been rendered, so that it can't hang a spare. */
  warmWith(request: SongRequest): void {
    this.model = request;
    this.keepSpare();
  }

  close(): void {
    this.isClosed = true;
    for (const thread of this.all) thread.terminate("the player is closed");
  }

  private start(): RenderThread {
    const thread = new Thread<RenderWorker>(this.startWorker(), this.page);
    this.all = [...this.all.filter(({ isEnded }) => !isEnded), thread];
    // A worker that can't start fails again, and is reported, when it is given real work.
    thread.call("keepSound", this.cacheMegabytes).catch(() => undefined);
    if (this.isClosed) this.close();
    return thread;
  }

  private keepSpare(): void {
    if (this.isClosed) return;
    const isNew = this.idle.length === 0;
    if (isNew) {
      this.idle.push(this.start());
      this.cold.add(this.idle[0]);
    }
    if (!isNew && this.model === undefined) return;
    for (const spare of this.cold) spare.call("warmUp", this.model).catch(() => undefined);
    if (this.model !== undefined) this.cold.clear();
  }
}
