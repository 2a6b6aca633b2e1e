// Text from an imported file, made safe to stand in a comment or a string.
import { type Expression, literal } from "./code.js";

const LINE_BREAK = /\r\n|[\n\r\v\f\u0085\u2028\u2029]/;
/** Controls, invisible formatting (which can reverse how a line reads) and broken characters. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

export function oneLine(text: string): string {
  return text.replace(UNPRINTABLE, " ");
}

export function commentLines(text: string): string[] {
  const lines = text.trim().split(LINE_BREAK);
  return lines.map((line) => oneLine(line).trim());
}

/** DIMHCS strings have no escapes, so a double quote becomes a single one. */
export function string(text: string): Expression {
  return literal(`"${oneLine(text).replaceAll('"', "'")}"`);
}
