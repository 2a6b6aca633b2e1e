// Single tokens as values.

import { nameOfToken, stringOf } from "./contexts.js";
import { pitchKeepsOctave } from "./messages/words.js";
import { formatPitch, parsePitch } from "./pitch.js";
import type { SyntaxProblems } from "./problems.js";
import type { Token } from "./token.js";
import type { Expression } from "./tree.js";

function pitchOf(token: Token, problems: SyntaxProblems): number {
  const value = parsePitch(token.text) ?? 0;
  if (/^([BH][#♯]|C[b♭])/.test(token.text)) {
    const expected = value + (token.text.startsWith("C") ? -12 : 12);
    problems.report(pitchKeepsOctave(token.text, formatPitch(value), formatPitch(expected)), token);
  }
  return value;
}

export function numberOf({ text }: Token): number {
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
