import { type Diagnostic, diagnose, type Message } from "./diagnostic.js";
import type { Span } from "./source.js";

/** The instance that was running when a fault happened. */
export interface FaultContext {
  readonly kind: string;
  readonly name: string;
  /** Time in the piece. */
  readonly seconds: number;
  /** The text that started the instance: a `select` row or a `route`. */
  readonly origin?: Span;
}

export function formatTime(seconds: number): string {
  const milliseconds = Math.round(Math.abs(seconds) * 1000);
  const withinMinute = ((milliseconds % 60_000) / 1000).toFixed(3).padStart(6, "0");
  return `${seconds < 0 ? "-" : ""}${Math.floor(milliseconds / 60_000)}:${withinMinute}`;
}

/**
 * `trail` is the faulty text, then the calls that led to it, innermost first. The diagnostic stands at the
 * first of them that the user wrote.
 */
export function diagnoseRuntimeFault(fault: Message, trail: readonly Span[], context?: FaultContext): Diagnostic {
  const candidates = context?.origin === undefined ? trail : [...trail, context.origin];
  const span = candidates.find(({ source }) => !source.isPrelude) ?? trail[0];
  const where = context ? ` (in ${context.kind} \`${context.name}\`, at ${formatTime(context.seconds)})` : "";
  const labels = span === trail[0] ? [] : [{ span: trail[0], message: "it happened here, in the prelude" }];
  return diagnose({ ...fault, message: fault.message + where }, span, labels);
}
