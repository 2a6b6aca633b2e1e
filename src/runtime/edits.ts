// Changes that a debugger has made to an instance's variables. They are made again at the same steps whenever the
// instance is run again, so it stays a function of its song and its changes.
import type { Frame } from "./frame.js";
import type { Value } from "./values.js";

export interface Edit {
  readonly cycle: number;
  /** How many steps that cycle had taken. */
  readonly steps: number;
  /** Of the frame that holds the variable: 0 for the instance's own. */
  readonly depth: number;
  readonly slot: number;
  /** A list is shared. */
  readonly value: Value;
}

/** One run's way through its instance's edits. */
export class EditCursor {
  /** In this cycle so far. */
  steps: number = 0;
  private next: number = 0;

  /** In order of time. More may be added while the instance runs. */
  constructor(readonly edits: readonly Edit[]) {}

  /** `frame` is the innermost. */
  applyDue(cycle: number, frame: Frame): void {
    for (; this.next < this.edits.length; this.next++) {
      const edit = this.edits[this.next];
      if (edit.cycle > cycle || (edit.cycle === cycle && edit.steps > this.steps)) return;
      let holder = frame;
      while (holder.depth > edit.depth) holder = holder.caller as Frame;
      holder.slots[edit.slot] = edit.value;
    }
  }
}
