// Errors and warnings that any imported program may have.

import type { Message } from "../diagnostics/diagnostic.js";
import { didYouMean, error, grouped, quoted } from "../diagnostics/message.js";
import { LIMITS } from "../limits.js";

export function unknownKindOfFile(): Message {
  return error(
    "unknown-format",
    "this file's name doesn't say what to import it from",
    "it must end in .mid, .sgp, .mu or .mus",
  );
}

export function keptAsItIs(): Message {
  return error(
    "file-exists",
    "this file exists already, and stays as it is",
    "`--force` replaces it, and `-o` names another",
  );
}

export function unknownSymbol(character: string, language: string): Message {
  return error("bad-symbol", `unknown symbol: ${quoted(character)} has no meaning in ${language}`);
}

export function neverClosed(what: "comment" | "string", closing: string): Message {
  const [message, hint] = [`this ${what} is never closed`, `end it with ${quoted(closing)}`];
  return what === "comment" ? error("unclosed-comment", message, hint) : error("unclosed-string", message, hint);
}

export function programTooLarge(): Message {
  const limit = grouped(LIMITS.importedTokens);
  return error("source-limit", `this program has more than the limit of ${limit} names, numbers and symbols`);
}

export function tooComplex(): Message {
  return error("nesting-limit", "this is nested or chained too deeply", "break it into steps with names of their own");
}

export function numberTooLarge(): Message {
  return error("bad-number", "this number is too large");
}

export function notDeclared(name: string, nearest: string | undefined, howToDeclare: string): Message {
  return error(
    "unknown-name",
    `unknown identifier ${quoted(name)}`,
    didYouMean(name.length > 2 ? nearest : undefined) ?? howToDeclare,
  );
}

export function alreadyDeclared(name: string): Message {
  return error("duplicate-name", `duplicate identifier: ${quoted(name)} has a meaning already`);
}

export function wrongArgumentCount(name: string, wanted: number, given: number): Message {
  const message = `${quoted(name)} takes ${wanted} argument${wanted === 1 ? "" : "s"}, not ${given}`;
  return error("argument-count", message);
}

/** `is` and `wanted` come with their articles: "an array", "a number". */
export function wrongKindOfName(name: string, is: string, wanted: string): Message {
  return error("type-mismatch", `${quoted(name)} is ${is}, but ${wanted} is needed here`);
}

export function cannotCarryOver(what: string, hint?: string): Message {
  return error("not-importable", `${what} can't be imported`, hint);
}
