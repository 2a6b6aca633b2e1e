// What the catalogue's files are written with.
import type { Message, Severity } from "./diagnostic.js";

function message(severity: Severity, code: string, text: string, hint?: string): Message {
  return { severity, code, message: text, ...(hint === undefined ? {} : { hint }) };
}

export function error(code: string, text: string, hint?: string): Message {
  return message("error", code, text, hint);
}

export function warning(code: string, text: string, hint?: string): Message {
  return message("warning", code, text, hint);
}

/** 1000000 as `1,000,000`. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** `1 note`, `1,200 notes`. */
export function counted(count: number, thing: string): string {
  return `${grouped(count)} ${thing}${count === 1 ? "" : "s"}`;
}

const LONGEST_QUOTE = 60;

/** A piece of the song in backticks, cut short if it is long. */
export function quoted(text: string): string {
  return `\`${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE).replace(/[\ud800-\udbff]$/, "")}…` : text}\``;
}

export function didYouMean(name: string | undefined): string | undefined {
  return name === undefined ? undefined : `did you mean ${quoted(name)}?`;
}

const MOST_NAMES = 16;

function quotedNames(names: readonly string[]): string[] {
  const shown = names.slice(0, MOST_NAMES).map(quoted);
  return names.length > MOST_NAMES ? [...shown, `${grouped(names.length - MOST_NAMES)} more`] : shown;
}

/** `a`, `b` and `c`. */
export function quotedList(names: readonly string[]): string {
  const all = quotedNames(names);
  return all.length < 2 ? all.join("") : `${all.slice(0, -1).join(", ")} and ${all.at(-1)}`;
}

export function chainOf(names: readonly string[], link: string): string {
  return quotedNames(names).join(link);
}
