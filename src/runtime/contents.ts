// What a value holds that only blocks and constants may. A list given to these is never written to again.
import { slideInSound, splitInSound } from "../analysis/messages/movement.js";
import type { Message } from "../diagnostics/diagnostic.js";
import { memoised } from "./memo.js";
import { controlInSound } from "./messages/runtime.js";
import { Control, List, MovingValue, Split, type Value } from "./values.js";

export type BlockOnlyValue = Control | MovingValue | Split;

const firstInList: (list: List) => BlockOnlyValue | false = memoised(({ entries }) => {
  for (const entry of entries) {
    const found = typeof entry === "object" ? blockOnlyPartOf(entry) : undefined;
    if (found !== undefined) return found;
  }
  return false;
});

/** The value itself, or the first such entry of a list, at any depth. */
export function blockOnlyPartOf(value: Value | undefined): BlockOnlyValue | undefined {
  if (value instanceof List) return firstInList(value) || undefined;
  return value instanceof Control || value instanceof MovingValue || value instanceof Split ? value : undefined;
}

/** Why code that an instrument or DSP runs can't use this value, if it can't. */
export function refusalInSound(value: Value): Message | undefined {
  const part = blockOnlyPartOf(value);
  if (part === undefined) return undefined;
  if (part instanceof Control) return controlInSound();
  return part instanceof Split ? splitInSound() : slideInSound();
}
