// Errors and warnings of µ programs.
import type { Message } from "../../diagnostics/diagnostic.js";
import { error, quoted, quotedList, warning } from "../../diagnostics/message.js";

export const HINTS = {
  define: "define it, as in `rate = 6` or `f(x) = 2 * x`",
  integral: "µ never gave it a meaning; a `SUM` over small steps comes close",
  clause: "a `|` goes before each clause but the first",
} as const;

export function noOutput(): Message {
  const hint = 'begin with `#output o to "out.wav" length 44100 datatype int16`';
  return error("no-output", "this program has no `#output` pragma", hint);
}

export function badOutputLength(): Message {
  return error("bad-length", "the length must be a whole number of samples, 1 or more");
}

export function unknownDatatype(name: string, known: readonly string[]): Message {
  return error("unknown-datatype", `${quoted(name)} is not a data type`, `the types are ${quotedList(known)}`);
}

export function furtherOutput(name: string, block: string): Message {
  const hint = `render it with ${quoted(`--block ${block}`)}`;
  return warning("further-output", `a render writes one file, so ${quoted(name)} is not part of \`main\``, hint);
}

export function otherwiseCount(name: string): Message {
  const hint = "write `f(x) = x for x < 10 | 10 otherwise`";
  return error(
    "bad-clauses",
    `${quoted(name)} must have exactly one \`otherwise\` clause, and \`for\` on each other one`,
    hint,
  );
}

export function guardedConstant(name: string): Message {
  return error("bad-clauses", `${quoted(name)} is a constant, so it can't have conditions`);
}

export function functionInConstant(name: string): Message {
  return error("not-constant", `a constant can't call ${quoted(name)}`, "only the built-in functions can be used here");
}

export function circularConstant(name: string): Message {
  return error("circular-constant", `the constant ${quoted(name)} depends on itself`);
}
