import { GROWTH_PAGES, MEMORY_PAGES } from "../../compile/layout.js";

export function createMemory(isShared: boolean): WebAssembly.Memory {
  // Pages cost nothing until they are used, and memory that never grows needs no agreement between threads.
  return new WebAssembly.Memory({
    initial: isShared ? MEMORY_PAGES : GROWTH_PAGES,
    maximum: MEMORY_PAGES,
    shared: isShared,
  });
}

/** A larger one is not held on to. */
const MOST_SPARE_BYTES: number = 128 * 2 ** 20;

export interface UsedMemory {
  readonly memory: WebAssembly.Memory;
  readonly isShared: boolean;
  /** Past these it is still clear. */
  readonly bytes: number;
}

/** A finished render's memory, for the next. To clear a page is much quicker than to get one from the system. */
export class SpareMemory {
  private used: UsedMemory | undefined;

  /** No thread may touch it any more. */
  put(used: UsedMemory): void {
    if (used.bytes <= MOST_SPARE_BYTES) this.used = used;
  }

  take(isShared: boolean): UsedMemory | undefined {
    const { used } = this;
    this.used = undefined;
    return used?.isShared === isShared ? used : undefined;
  }
}

/** Views of a memory. Growth empties a view, so none may be kept across an allocation or a kernel's call. */
export class Views {
  private wordView: Int32Array = new Int32Array(0);
  private doubleView: Float64Array = new Float64Array(0);

  constructor(readonly memory: WebAssembly.Memory) {}

  get words(): Int32Array {
    if (this.wordView.length === 0) this.wordView = new Int32Array(this.memory.buffer);
    return this.wordView;
  }

  get doubles(): Float64Array {
    if (this.doubleView.length === 0) this.doubleView = new Float64Array(this.memory.buffer);
    return this.doubleView;
  }

  /** A field of the row of doubles at an address. */
  get(address: number, field: number): number {
    return this.doubles[(address >> 3) + field];
  }

  set(address: number, field: number, value: number): void {
    this.doubles[(address >> 3) + field] = value;
  }
}
