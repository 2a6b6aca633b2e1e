// Carries out the kernels' `print` statements.
import type { Type } from "../../analysis/program.js";
import { HOLE_HIGH_BITS, LIST } from "../../compile/layout.js";
import type { Tables } from "../../compile/tables.js";
import { formatValue, MOST_ENTRIES } from "../../runtime/formatValue.js";
import { List, type Value } from "../../runtime/values.js";
import type { World } from "../../runtime/world.js";
import type { Printer } from "./jobRunner.js";
import type { Views } from "./memory.js";

/** With more lines waiting than this, they are written at once, in the order of their computing. */
const MOST_WAITING = 100_000;

export class KernelPrinter implements Printer {
  private values: number[] = [];
  private waiting: { time: number; line: string; site: number }[] = [];

  constructor(
    private readonly tables: Tables,
    private readonly views: Views,
    private readonly world: World,
  ) {}

  printValue(stored: number): void {
    this.values.push(stored);
  }

  printLine(site: number, time: number): void {
    const { types } = this.tables.prints[site];
    const line = this.values
      .map((stored, index) => formatValue(this.read(stored, types[index]), types[index]))
      .join(" ");
    this.values = [];
    if (this.waiting.push({ time, line, site }) > MOST_WAITING) this.flush();
  }

  /** Instances are computed one after another, so their lines are put back in the order of time. */
  flush(before: number = Number.POSITIVE_INFINITY): void {
    if (this.waiting.length === 0) return;
    const lines = this.waiting.sort((a, b) => a.time - b.time);
    this.waiting = lines.filter(({ time }) => time >= before);
    for (const { time, line, site } of lines) if (time < before) this.world.print(line, this.tables.prints[site].span);
  }

  private read(stored: number, type: Type): Value {
    if (type.kind !== "list") return this.tables.valueAt(stored, type);
    const { words } = this.views;
    const entries = new Array<Value | undefined>(words[(stored + LIST.length) >> 2]);
    for (let index = 0; index < Math.min(entries.length, MOST_ENTRIES); index++) {
      if (words[((stored + LIST.entries) >> 2) + 2 * index + 1] === HOLE_HIGH_BITS) continue;
      entries[index] = this.read(this.views.get(stored + LIST.entries, index), type.entry);
    }
    return new List(entries);
  }
}
