// Lengths in ticks, as the subdivision of a matrix.
import { type Expression, literal } from "../writer/code.js";
import type { Helper, Helpers } from "../writer/helpers.js";
import { fraction, onePeriod, row } from "./rows.js";

export class Frames {
  private readonly inTicks: Helper;

  constructor(
    readonly ticksPerWhole: number,
    private readonly helpers: Helpers,
  ) {
    this.inTicks = {
      name: "ticks",
      parameters: "counts",
      purpose: `Lengths in MIDI ticks, ${ticksPerWhole} to the whole note, as a matrix's frames.`,
      run: ["frames = [ ];", `for (count in counts) frames += { count / ${ticksPerWhole} };`, "return frames;"],
    };
  }

  length(ticks: number): string {
    return fraction(ticks, this.ticksPerWhole);
  }

  /** As fractions where those are short, else in ticks. */
  subdivision(lengths: readonly number[]): Expression {
    const period = onePeriod(lengths.map(String));
    const fractions = period.map((ticks) => this.length(Number(ticks)));
    if (fractions.length === 1) return literal(fractions[0]);
    return fractions.every((text) => text.length <= 4)
      ? row(fractions)
      : this.helpers.call(this.inTicks, [row(period)]);
  }

  /** Frames that start at each of these rising ticks but the last. */
  between(ticks: readonly number[]): Expression {
    return this.subdivision(ticks.slice(1).map((tick, index) => tick - ticks[index]));
  }
}
