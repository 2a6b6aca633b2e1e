// What the tracer can't do as asked.
import type { CheckedClass } from "../../analysis/program.js";
import type { Message } from "../../diagnostics/diagnostic.js";
import { error, quoted } from "../../diagnostics/message.js";
import { formatTime } from "../../diagnostics/runtimeFault.js";
import { suggestion } from "../../runtime/messages/evaluation.js";

export function nothingToTrace(name: string, known: readonly string[]): Message {
  const message = `the song has no instrument, block or DSP called ${quoted(name)}`;
  return error("unknown-class", message, suggestion(name, known, "classes"));
}

export function neverPlays({ kind, name }: CheckedClass): Message {
  const hint = kind === "dsp" ? "route a block through it" : `add \`--${kind} ${name}\` to trace it on its own`;
  return error("nothing-traced", `${quoted(name)} never plays in this piece`, hint);
}

export function endsBeforeTrace(name: string, fromSeconds: number, endSeconds: number): Message {
  const message = `${quoted(name)} doesn't play at or after ${formatTime(fromSeconds)}`;
  return error("nothing-traced", message, `its last instance ends at ${formatTime(endSeconds)}`);
}

export function notOneCondition(): Message {
  return error("bad-condition", "the condition must be one expression", 'for example, `--when "env < 0"`');
}
