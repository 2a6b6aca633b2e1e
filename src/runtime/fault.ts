import type { Message } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import { controlMisused } from "./messages/evaluation.js";
import { splitMisused } from "./messages/moving.js";
import { Control, Split, type Value } from "./values.js";

/** A run-time error on its way to the instance that was running, which adds the class, the time and the calls. */
export class Fault {
  constructor(
    readonly message: Message,
    readonly span: Span,
  ) {}
}

/** For every use of a control or a split but arithmetic, `==` and storing it. The checked types vouch for `Wanted`. */
export function required<Wanted extends Value>(value: Value, span: Span): Wanted {
  if (value instanceof Control) throw new Fault(controlMisused(value.name), span);
  if (value instanceof Split) throw new Fault(splitMisused(), span);
  return value as Wanted;
}
