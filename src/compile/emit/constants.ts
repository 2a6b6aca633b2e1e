// The lists and waves that a module's code names. It imports their addresses, so it suits any render's memory.
import type { List, Wave } from "../../runtime/values.js";

/** Engines take 100,000 imports. */
const MOST_CONSTANTS = 90_000;

export class Constants {
  private readonly globals: Map<List | Wave, number> = new Map();

  constructor(private readonly firstGlobal: number = 0) {}

  get all(): (List | Wave)[] {
    return [...this.globals.keys()];
  }

  /** The index of the global that holds its address. */
  globalOf(constant: List | Wave): number {
    if (this.globals.size > MOST_CONSTANTS) throw new RangeError("too many constants");
    if (!this.globals.has(constant)) this.globals.set(constant, this.firstGlobal + this.globals.size);
    return this.globals.get(constant) as number;
  }
}
