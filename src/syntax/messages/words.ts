// Problems in a file's bytes, characters and words.

import type { Message } from "../../diagnostics/diagnostic.js";
import { didYouMean, error, grouped, quoted, warning } from "../../diagnostics/message.js";
import { LIMITS } from "../../limits.js";

const SAVE_AS_TEXT = "save the song as plain text, in UTF-8";
const SPLIT_UP = "move parts of it to other files, and `include` them";

export function sourceTooLarge(): Message {
  return error("source-limit", `this file is larger than the limit of ${LIMITS.sourceBytes / 2 ** 20} MB`);
}

export function tooManyTokens(): Message {
  const message = `this file has more than the limit of ${grouped(LIMITS.sourceTokens)} names, numbers and symbols`;
  return error("source-limit", message, SPLIT_UP);
}

export function bracketsTooDeep(): Message {
  const message = `brackets are nested deeper here than the limit of ${LIMITS.syntaxDepth}`;
  return error("nesting-limit", message, "give the inner parts names of their own");
}

export function notPlainText(what: string): Message {
  return error("not-text", `this file is ${what}, not plain text`, SAVE_AS_TEXT);
}

export function notASong(what: string, hint: string): Message {
  return error("not-text", `this file is ${what}, not the text of a song`, hint);
}

export function unclosedComment(): Message {
  return error("unclosed-comment", "this comment is never closed", "end it with `*/`");
}

export function strayHash(): Message {
  const hint = "a comment starts with `//`, and a sharp stands between a pitch's letter and its octave: `F#3`";
  return error("bad-symbol", "`#` has no meaning here", hint);
}

export function unclosedString(inShortList: boolean): Message {
  const hint = inShortList
    ? 'a `"` that means keep needs a space or its closing bracket after it'
    : 'end it with `"` on the same line';
  return error("unclosed-string", "this string is never closed", hint);
}

const SYMBOL_HINTS: readonly (readonly [RegExp, string])[] = [
  [/^&/, "write `and`"],
  [/^\|\|/, "write `or`; a bar line is a single `|`"],
  [/^!/, "write `not`, or `!=` for “is not equal to”"],
  [/^\*\*/, "a power is written with `^`"],
  [/^['`´‘’]/, 'a string stands between double quotes: `"kick.wav"`'],
  [/^[×·]/, "write `*`"],
  [/^÷/, "write `/`"],
  [/^≤/, "write `<=`"],
  [/^≥/, "write `>=`"],
  [/^≠/, "write `!=`"],
  [/^[½¼¾⅛]/, "write a fraction with a slash: `1/4`"],
  [/^[²³]/, "write a power with `^`: `x^2`"],
  [/^[♯♭]/, "an accidental stands between a pitch's letter and its octave: `F#3`, `Bb2`"],
  [/^[˜∼≈]/, "a slide is written with the plain `~`: `0~1`"],
];

export function badSymbol(text: string): Message {
  const code = `U+${text.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
  const shown = /^[\p{C}\p{Z}]/u.test(text) ? `the invisible character ${code}` : quoted(text);
  const hint = SYMBOL_HINTS.find(([pattern]) => pattern.test(text))?.[1];
  return error("bad-symbol", `${shown} has no meaning in a song`, hint);
}

const PITCH_FORM = "a pitch is a capital from A to H, an optional `#` or `b`, and an octave: `C3`, `F#2`, `Bb4`";
const NAME_FORM = "a name starts with a lower-case letter";

function badWordHint(text: string, following: string): string | undefined {
  if (/^[a-h]/.test(text)) return /\d$/.test(text) ? didYouMean(text[0].toUpperCase() + text.slice(1)) : PITCH_FORM;
  if (/^[A-H][#b♯♭]?$/.test(text)) {
    if (/^-\d/.test(following)) return "octaves start at 0; to go lower, subtract semitones: `C0 - 12`";
    return `a pitch needs an octave, as in ${quoted(`${text}3`)}`;
  }
  const swapped = /^([A-H])(\d)([#b♯♭])$/.exec(text);
  if (swapped !== null) return didYouMean(swapped[1] + swapped[3] + swapped[2]);
  if (/^[A-H][#b]?\d+[A-H_]/.test(text) || /^_+$/.test(text)) return "put spaces between the entries";
  if (text.startsWith("_")) return NAME_FORM;
  if (/^[A-Z]([^a-z]*\d|.)?$/.test(text) && text !== "PI") return `${PITCH_FORM}; ${NAME_FORM}`;
  return `${NAME_FORM}, as in ${quoted(text.toLowerCase())}`;
}

/** `following` is the text right after the word. */
export function badWord(text: string, following: string): Message {
  return error("bad-word", `${quoted(text)} is neither a pitch nor a name`, badWordHint(text, following));
}

export function badName(text: string): Message {
  const hint = text.includes("\ufffd") ? SAVE_AS_TEXT : `${NAME_FORM}, and goes on with letters, digits and \`_\``;
  return error("bad-word", `${quoted(text)} can't be a name`, hint);
}

export function badNumber(text: string): Message {
  const hint = /\d(k?hz|m?s|sec|db|bpm)$/i.test(text)
    ? "numbers have no units"
    : `${NAME_FORM}, and a product needs its \`*\`: \`2 * pi\``;
  return error("bad-number", `${quoted(text)} is neither a number nor a name`, hint);
}

export function pitchKeepsOctave(written: string, meaning: string, expected: string): Message {
  const hint = `an accidental never changes the octave; for the note next to it, write ${quoted(expected)}`;
  return warning("pitch-octave", `${quoted(written)} is the same as ${quoted(meaning)}`, hint);
}

export function longDashAsHold(): Message {
  const hint = "an editor may have made it out of `--`; type a `-` for each frame to hold";
  return warning("long-dash", "this long dash counts as one hold", hint);
}
