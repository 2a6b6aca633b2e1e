// What the tracer and the debugger can't do as asked.
import type { CheckedClass } from "../../analysis/program.js";
import type { Message } from "../../diagnostics/diagnostic.js";
import { didYouMean, error, quoted } from "../../diagnostics/message.js";
import { nearestName } from "../../diagnostics/nearest.js";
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

export function notOneExpression(): Message {
  return error("bad-condition", "this must be one expression", "for example, `env < 0`");
}

export function fileNotLoaded(): Message {
  return error("not-at-hand", "only the song itself can load a file", "name it there, as in `const hall = load(…);`");
}

export function noSelectedWave(): Message {
  return error("not-at-hand", "this note has no `selected_wave`, since its instrument never reads it");
}

export function nothingRuns(): Message {
  return error("not-at-hand", "no instance is running here", "`restart` goes back to the start");
}

export function noSuch(what: string, count: number): Message {
  const known = count === 0 ? "there is none" : count === 1 ? "there is only number 1" : `they go from 1 to ${count}`;
  return error("not-at-hand", `there is no such ${what}`, known);
}

export function noSuchBreakpoint(): Message {
  return error("not-at-hand", "there is no such breakpoint", "`breakpoints` lists them");
}

export function runIsOver(): Message {
  return error("not-at-hand", "the run is over", "`restart` goes back to the start, and keeps the breakpoints");
}

export function unknownCommand(word: string, known: readonly string[], looksLike?: string): Message {
  const hint = didYouMean(looksLike ?? nearestName(word, known)) ?? "`help` lists the commands";
  return error("unknown-command", `there is no command called ${quoted(word)}`, hint);
}

export function misusedCommand(name: string, usage: string): Message {
  return error("bad-command", `this is not how ${quoted(name)} is used`, `write ${usage}`);
}

export function badBreakpoint(): Message {
  const hint = "write a line (`12`, `kit.dim:12`), a class or function, `at 1.5`, `when env < 0 in lead` or `on clip`";
  return error("bad-breakpoint", "this is no place to stop at", hint);
}

export function badTime(): Message {
  const hint = "write seconds (`at 12.5`), `at 1:30`, whole notes (`at 8w`) or `at sample 44100`";
  return error("bad-breakpoint", "this is not a time", hint);
}

export function timePastEnd(endSeconds: number): Message {
  return error("bad-breakpoint", `the piece ends before that, at ${formatTime(endSeconds)}`);
}

export function timeNeedsScore(): Message {
  return error("bad-breakpoint", "whole notes can't be counted, since the score can't be made", "give seconds");
}

export function unknownFile(file: string, known: readonly string[]): Message {
  return error("bad-breakpoint", `${quoted(file)} is no part of this song`, suggestion(file, known, "files"));
}

export function noStatement(line: number): Message {
  const hint = "constants, defaults and the functions that only they call are evaluated before the piece starts";
  return error("bad-breakpoint", `no instance runs a statement of this definition at line ${line} or below`, hint);
}

export function nothingToStopIn(name: string, known: readonly string[]): Message {
  const message = `the song runs no instrument, block, DSP or function called ${quoted(name)}`;
  return error("bad-breakpoint", message, suggestion(name, known, "names"));
}

export function conditionNeedsClass(): Message {
  return error("bad-breakpoint", "this condition needs a class to be tested in", "end it as in `when env < 0 in lead`");
}
