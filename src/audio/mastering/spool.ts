// Keeps a sound that is costly to compute, so that it can be measured first and written afterwards.
import { BlockCutter } from "../blockCutter.js";
import { PAGE_FRAMES, type Shape, type Sound } from "./sound.js";

/** Room outside memory, which leaves no trace. */
export interface Scratch {
  /** Appends. False if there is no room. */
  write(samples: Float32Array): boolean;
  /** `position` counts samples. */
  read(into: Float32Array, position: number): void;
  close(): void;
}

export interface SpoolSettings {
  /** Gives nothing where there is no such room. */
  readonly openScratch?: () => Scratch | undefined;
  /** How much stays in memory. */
  readonly heldBytes: number;
  /** Asked before each chunk. Throws to stop. */
  readonly checkpoint?: () => void | Promise<void>;
}

/** A sound that is too long for memory goes to scratch space. Without that, what doesn't fit is computed again. */
export class Spool implements Sound {
  readonly shape: Shape;
  private readonly held: Float32Array[][] = [];
  private mostHeld: number;
  private readonly cutter: BlockCutter;
  private added: number = 0;
  private scratch: Scratch | undefined;

  constructor(
    private readonly source: Sound,
    private readonly settings: SpoolSettings,
  ) {
    this.shape = source.shape;
    this.mostHeld = Math.floor(settings.heldBytes / (4 * this.shape.channels * PAGE_FRAMES));
    this.cutter = new BlockCutter(this.shape.channels, PAGE_FRAMES);
  }

  /** Takes the source's chunks, from its first to its last. */
  add(chunk: readonly Float32Array[]): void {
    if (this.added === 0 && this.shape.length > this.mostHeld * PAGE_FRAMES) {
      this.scratch = this.settings.openScratch?.();
      if (this.scratch !== undefined) this.mostHeld = 0;
    }
    for (const page of this.cutter.cut(chunk)) this.keep(page);
    this.added += chunk[0].length;
    if (this.added === this.shape.length && this.shape.length % PAGE_FRAMES > 0) this.keep(this.cutter.rest());
  }

  async *play(from: number, to: number): AsyncGenerator<Float32Array[]> {
    let buffers: Float32Array[] | undefined;
    for (let at = from; at < to; ) {
      const pause = this.settings.checkpoint?.();
      if (pause) await pause;
      const index = Math.floor(at / PAGE_FRAMES);
      const start = index * PAGE_FRAMES;
      let page = this.held[index];
      if (page === undefined) {
        if (this.scratch === undefined) return yield* this.source.play(at, to);
        buffers ??= Array.from({ length: this.shape.channels }, () => new Float32Array(PAGE_FRAMES));
        page = this.readPage(this.scratch, index, buffers);
      }
      const end = Math.min(to, start + PAGE_FRAMES);
      yield page.map((samples) => samples.subarray(at - start, end - start));
      at = end;
    }
  }

  /** It can still be played, by its source. */
  close(): void {
    this.held.length = 0;
    this.dropScratch();
  }

  private keep(page: Float32Array[]): void {
    if (this.held.length < this.mostHeld) this.held.push(page.map((samples) => samples.slice()));
    else if (!page.every((samples) => this.scratch?.write(samples))) this.dropScratch();
  }

  private readPage(scratch: Scratch, index: number, buffers: Float32Array[]): Float32Array[] {
    const frames = Math.min(PAGE_FRAMES, this.shape.length - index * PAGE_FRAMES);
    const position = index * PAGE_FRAMES * this.shape.channels;
    for (const [channel, samples] of buffers.entries()) {
      scratch.read(samples.subarray(0, frames), position + channel * frames);
    }
    return buffers;
  }

  private dropScratch(): void {
    this.scratch?.close();
    this.scratch = undefined;
  }
}
