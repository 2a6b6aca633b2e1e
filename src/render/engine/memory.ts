import { GROWTH_PAGES, MEMORY_PAGES } from "../../compile/layout.js";

export function createMemory(isShared: boolean): WebAssembly.Memory {
  // Pages cost nothing until they are used, and memory that never grows needs no agreement between threads.
  return new WebAssembly.Memory({
    initial: isShared ? MEMORY_PAGES : GROWTH_PAGES,
    maximum: MEMORY_PAGES,
    shared: isShared,
  });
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
