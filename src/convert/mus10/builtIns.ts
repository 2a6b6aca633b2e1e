// MUS10's built-in functions.

import type { Helper } from "../writer/helpers.js";
import { subscriptOutOfBounds } from "./messages.js";

function inDegrees(name: "sin" | "cos"): Helper {
  return { name: `${name}d`, parameters: "x", purpose: `${name} of degrees.`, run: `${name}(x * pi / 180)` };
}

/** Those of one number. A string names a function of DIMHCS. */
export const NUMERIC_FUNCTIONS: Readonly<Record<string, Helper | string>> = {
  SQRT: "sqrt",
  SIN: "sin",
  COS: "cos",
  SIND: inDegrees("sin"),
  COSD: inDegrees("cos"),
  ALOG: "ln",
  ALOG10: "log10",
  ABS: "abs",
  EXP: "exp",
  INT: "floor",
};

export const SYNTH: Helper = {
  name: "synth_table",
  purpose: "Fills a table with sines: harmonic, amplitude, degrees, constant. A constant of 100 + k multiplies.",
  parameters: "size, sines",
  run: [
    "table = [ 0 ] * size;",
    "for (sine in sines) for (i = 0 to size - 1) {",
    "    x = sine[1] * sin(2 * pi * sine[0] * i / size + sine[2] * pi / 180) + sine[3];",
    "    table[i] = if (sine[3] >= 100) table[i] * (x - 100) else table[i] + x;",
    "}",
    "return table;",
  ],
};

export const SEG: Helper = {
  name: "segment_table",
  purpose: "Fills a table with straight lines through points: a value, then its place from 0 to 100.",
  parameters: "size, points",
  run: [
    "table = [ 0 ] * size;",
    "next = 0;",
    "for (i = 0 to size - 1) {",
    "    place = 100 * i / max(size - 1, 1);",
    "    while (points[next][1] < place) next += 1;",
    "    from = points[max(next - 1, 0)];",
    "    onto = points[next];",
    "    share = if (onto[1] > from[1]) (place - from[1]) / (onto[1] - from[1]) else 1;",
    "    table[i] = from[0] + share * (onto[0] - from[0]);",
    "}",
    "return table;",
  ],
};

export const ARRBLT: Helper = {
  name: "copy_entries",
  purpose: "The target, with some entries of the source copied into it.",
  parameters: "target, target_start, source, source_start, count",
  run: [
    { when: "floor(target_start) + floor(count) > target:length", say: subscriptOutOfBounds() },
    "for (i = 0 to count - 1) target[floor(target_start) + i] = source[floor(source_start) + i];",
    "return target;",
  ],
};

export const SLOT: Helper = {
  name: "slot",
  purpose: "A subscript to assign to. DIMHCS would let the list grow, where MUS10 stops.",
  parameters: "index, size",
  run: [{ when: "index < 0 or index >= size", say: subscriptOutOfBounds() }, "return floor(index);"],
};
