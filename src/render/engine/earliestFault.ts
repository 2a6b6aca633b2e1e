// The earliest fault so far. Work before it goes on, so the fault reported is the same on any number of threads.
import { CONTROL } from "./jobs.js";
import type { Views } from "./memory.js";

export class EarliestFault {
  constructor(private readonly views: Views) {}

  private get cell(): BigInt64Array {
    return new BigInt64Array(this.views.memory.buffer, CONTROL.earliestFault * 4, 1);
  }

  get exists(): boolean {
    return Atomics.load(this.views.words, CONTROL.hasFault) !== 0;
  }

  get place(): { time: number; order: number } {
    const packed = Atomics.load(this.cell, 0);
    return { time: Number(packed >> 32n), order: Number(packed & 0xffffffffn) };
  }

  clear(): void {
    this.cell[0] = 2n ** 63n - 1n;
  }

  report(time: number, order: number): void {
    const { cell } = this;
    const packed = (BigInt(time) << 32n) + BigInt(order);
    for (let known = Atomics.load(cell, 0); packed < known; known = Atomics.load(cell, 0)) {
      Atomics.compareExchange(cell, 0, known, packed);
    }
    Atomics.store(this.views.words, CONTROL.hasFault, 1);
  }
}
