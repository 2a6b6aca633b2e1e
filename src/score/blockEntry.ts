import type { Span } from "../diagnostics/source.js";
import type { RandomKey } from "../runtime/random.js";
import type { Clock } from "./clock.js";
import type { BlockInstance, Patch } from "./score.js";

/** All that a block instance is started with: enough to run it again. The score's `blocks` are these. */
export interface BlockEntry extends BlockInstance {
  readonly patch: Patch;
  readonly key: RandomKey;
  /** The text that started it. */
  readonly origin: Span | undefined;
  /** Its parent's clock, and what that reads at its start. `main` has none. */
  readonly outerClock: Clock | undefined;
  readonly outerPosition: number;
  /** Not rounded. The block being rendered is never cut: its end is infinite until its pass has been measured. */
  readonly exactStart: number;
  readonly exactEnd: number;
  readonly loops: boolean;
  /** The nearest side-chain of each name, as an index into the score's `buses`. */
  readonly sidechains: ReadonlyMap<string, number> | undefined;
}
