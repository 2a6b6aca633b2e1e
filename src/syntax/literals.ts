// Single tokens as values, and the entries of a short list.

import { nameOfToken, stringOf } from "./contexts.js";
import * as messages from "./messages/syntax.js";
import { longDashAsHold, pitchKeepsOctave } from "./messages/words.js";
import { formatPitch, parsePitch } from "./pitch.js";
import type { SyntaxProblems } from "./problems.js";
import { type Token, touches } from "./token.js";
import type { Expression } from "./tree.js";

function pitchOf(token: Token, problems: SyntaxProblems): number {
  const value = parsePitch(token.text) ?? 0;
  if (/^([BH][#♯]|C[b♭])/.test(token.text)) {
    const expected = value + (token.text.startsWith("C") ? -12 : 12);
    problems.report(pitchKeepsOctave(token.text, formatPitch(value), formatPitch(expected)), token);
  }
  return value;
}

function numberOf({ text }: Token): number {
  const value = Number(text);
  return Number.isNaN(value) ? Number(text.replace(/[^\d.eE+]/, "-")) : value;
}

export function atomOf(token: Token, problems: SyntaxProblems): Expression {
  const { start, end } = token;
  if (token.kind === "number") return { kind: "number", value: numberOf(token), start, end };
  if (token.kind === "pitch") return { kind: "pitch", value: pitchOf(token, problems), start, end };
  if (token.kind === "invalid") return { kind: "missing", start, end };
  switch (token.text) {
    case "true":
    case "false":
      return { kind: "boolean", value: token.text === "true", start, end };
    case "rest":
    case ".":
      return { kind: "control", control: "rest", start, end };
    case "hold":
    case "-":
    case "_":
      return { kind: "control", control: "hold", start, end };
    case "keep":
    case '"':
      return { kind: "control", control: "keep", start, end };
    default:
      return stringOf(token) ?? nameOfToken(token);
  }
}

/** A token of a short list, or a list inside it with the brackets at its ends. */
export interface ShortItem {
  readonly first: Token;
  readonly last: Token;
  readonly list?: Expression;
}

const isMark = ({ text }: Token): boolean => text === "." || text === "-";
const isWord = ({ kind }: Token): boolean => kind === "name" || kind === "pitch" || kind === "keyword";

function checkGap(previous: Token, next: Token, problems: SyntaxProblems): void {
  if (!touches(previous, next)) return;
  if (isMark(previous) ? isMark(next) || isWord(next) : isWord(previous) && isMark(next)) return;
  problems.report(messages.entriesTouch(previous.text, next.text), { start: previous.start, end: next.end });
}

/** A `-` that begins a number is no hold, so it may touch nothing: `[ x-1 ]` would be read as `[ x -1 ]`. */
function checkGapBeforeSign(previous: Token, sign: Token, digits: Token, problems: SyntaxProblems): void {
  if (!touches(previous, sign)) return;
  problems.report(messages.entriesTouch(previous.text, `-${digits.text}`), { start: previous.start, end: digits.end });
}

/** Joins signs and fractions into numbers, and refuses what looks like something that it is not. */
export function shortEntries(items: readonly ShortItem[], problems: SyntaxProblems): Expression[] {
  const entries: Expression[] = [];
  const joinsNext = (index: number, kind: string): boolean => {
    const next = items[index + 1]?.first;
    return next !== undefined && (next.kind === kind || next.text === kind) && touches(items[index].last, next);
  };
  for (let index = 0; index < items.length; index++) {
    const { first, list } = items[index];
    const previous = items[index - 1]?.last;
    if (first.text === "/") {
      problems.report(messages.badFraction(), first);
      entries.push({ kind: "missing", start: first.start, end: first.end });
      continue;
    }
    const isSign = first.text === "-" && joinsNext(index, "number");
    if (previous !== undefined && isSign) checkGapBeforeSign(previous, first, items[index + 1].first, problems);
    else if (previous !== undefined) checkGap(previous, first, problems);
    if (isSign || first.kind === "number") {
      let value = isSign ? -numberOf(items[++index].first) : numberOf(first);
      if (joinsNext(index, "/") && joinsNext(index + 1, "number")) {
        index += 2;
        value /= numberOf(items[index].first);
      }
      entries.push({ kind: "number", value, start: first.start, end: items[index].last.end });
      continue;
    }
    const entry = list ?? atomOf(first, problems);
    entries.push(entry);
    if (!isMark(first)) continue;
    const written = problems.source.text[first.start];
    if (written === "…") entries.push({ ...entry }, { ...entry });
    if (written === "—" || written === "―") problems.report(longDashAsHold(), first);
    if (first.text === "-" && joinsNext(index, "name") && (previous === undefined || !touches(previous, first))) {
      const name = items[index + 1].first;
      problems.report(messages.holdOrMinus(name.text), { start: first.start, end: name.end });
    }
  }
  return entries;
}
