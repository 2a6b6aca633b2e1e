// MUS10's unit generators, as DIMHCS functions.

import type { Helper, HelperLine } from "../writer/helpers.js";
import * as messages from "./messages.js";

export interface Generator {
  readonly kind: "generator";
  /** A letter for each argument: `n` for a number, `a` for an array. */
  readonly takes: string;
  /** Absent for VALUE, OUT and OUT2, which need no function. */
  readonly helper?: Helper;
  /** Whether it goes on from where the instrument's last note left it. */
  readonly keepsPhase?: boolean;
}

interface Scan {
  readonly blends?: boolean;
  readonly stopsAtEnd?: boolean;
  readonly forwardsOnly?: boolean;
  readonly keepsPhase?: boolean;
  /** What comes before the increment and the array. */
  readonly leading?: "amplitude" | "start, amplitude" | "a, b";
}

function generator(helper: Helper, keepsPhase?: boolean): Generator {
  const takes = helper.parameters.split(", ").map((parameter) => (parameter === "table" ? "a" : "n"));
  return { kind: "generator", takes: takes.join(""), helper, keepsPhase };
}

/** The OSCIL and ZOSCIL families, which all step through an array. */
function scanner(name: string, purpose: string, scan: Scan): Generator {
  const { blends, stopsAtEnd, forwardsOnly, leading = "amplitude" } = scan;
  const following = stopsAtEnd ? "min(index + 1, size - 1)" : "(index + 1) % size";
  const warning: HelperLine[] = [
    { when: "increment < 0 and not warned", say: messages.negativeIncrement(name.toUpperCase()) },
    "if (increment < 0) warned = true;",
  ];
  const run = [
    ...(forwardsOnly ? warning : []),
    "index = min(floor(phase), size - 1);",
    blends ? `x = table[index] + (phase - index) * (table[${following}] - table[index]);` : "x = table[index];",
    "phase += increment;",
    stopsAtEnd
      ? "phase = if (phase < 0) phase % size else min(phase, size - 1);"
      : "if (phase >= size or phase < 0) phase %= size;",
    leading === "a, b" ? "return a + x * (b - a);" : "return amplitude * x;",
  ];
  const start = leading === "start, amplitude" ? "phase = start % size;" : "phase = 0;";
  const init = ["size = table:length;", start, ...(forwardsOnly ? ["warned = false;"] : [])];
  return generator({ name, purpose, parameters: `${leading}, increment, table`, init, run }, scan.keepsPhase);
}

/** `late` is what went into the line `samples` ago. The array only sets how long the line may be. */
function delayLine(name: string, purpose: string, hasGain: boolean, lines: readonly string[]): Generator {
  return generator({
    name,
    purpose,
    parameters: hasGain ? "x, samples, g, table" : "x, samples, table",
    init: ["line = [ 0 ] * table:length;", "index = 0;"],
    run: [
      { when: "samples < 1 or floor(samples) > line:length", say: messages.badDelay(name.toUpperCase()) },
      "late = line[(index - floor(samples)) % line:length];",
      ...lines,
      "index = (index + 1) % line:length;",
      "return y;",
    ],
  });
}

function randomSteps(name: string, purpose: string, value: string): Generator {
  return generator({
    name,
    purpose,
    parameters: "amplitude, increment",
    init: ["current = ?(-1, 1);", "coming = ?(-1, 1);", "phase = 0;"],
    run: [
      `x = ${value};`,
      "phase += abs(increment);",
      "if (phase >= 512) { phase %= 512; current = coming; coming = ?(-1, 1); }",
      "return amplitude * x;",
    ],
  });
}

const LINEN: Helper = {
  name: "linen",
  purpose: "An envelope in three parts of 128 entries: the rise, what lies between, and the decay.",
  parameters: "amplitude, rise, decay, total, table, start",
  init: [{ when: "table:length < 384", say: messages.shortEnvelope() }, "phase = max(start, 0);"],
  run: [
    "between = total - rise - decay;",
    "if (phase < 128 and rise <= 0) phase = 128;",
    "if (phase >= 128 and phase < 256 and between <= 0) phase = 256;",
    "if (phase >= 256 and decay <= 0) phase = 383;",
    "x = table[min(floor(phase), 383)];",
    "seconds = if (phase < 128) rise else if (phase < 256) between else decay;",
    "boundary = 128 * floor(phase / 128) + 128;",
    "if (phase < 383) phase = min(phase + 128 / (seconds * sample_rate), boundary);",
    "return amplitude * x;",
  ],
};

export const GENERATORS: Readonly<Record<string, Generator>> = {
  OSCIL: scanner("oscil", "Steps round and round an array.", { forwardsOnly: true }),
  NOSCIL: scanner("noscil", "Steps round and round an array, in either direction.", {}),
  COSCIL: scanner("coscil", "Steps round an array, and goes on from note to note.", { keepsPhase: true }),
  NOSCA: scanner("nosca", "Steps round an array from a given entry.", { leading: "start, amplitude" }),
  EXPEN: scanner("expen", "Steps through an array once, then stays on its last entry.", { stopsAtEnd: true }),
  INTRP: scanner("intrp", "Goes from a to b as an array's entries go from 0 to 1.", { leading: "a, b" }),
  ZOSCIL: scanner("zoscil", "Glides round and round an array.", { blends: true }),
  CZOSCIL: scanner("czoscil", "Glides round an array, and goes on from note to note.", {
    blends: true,
    keepsPhase: true,
  }),
  ZOSCA: scanner("zosca", "Glides round an array from a given entry.", { blends: true, leading: "start, amplitude" }),
  ZEXPEN: scanner("zexpen", "Glides through an array once, then stays on its last entry.", {
    blends: true,
    stopsAtEnd: true,
    forwardsOnly: true,
  }),
  ZINTRP: scanner("zintrp", "Glides from a to b as an array's entries go from 0 to 1.", {
    blends: true,
    leading: "a, b",
  }),
  RANDH: randomSteps("randh", "Holds each random number while the increments add up to 512.", "current"),
  RANDI: randomSteps("randi", "Glides between random numbers.", "current + (coming - current) * phase / 512"),
  DELAY: delayLine("delay", "x, some samples late.", false, ["y = late;", "line[index] = x;"]),
  REV1: delayLine("rev1", "A comb filter: y(n) = x(n) + g y(n - m).", true, ["y = x + g * late;", "line[index] = y;"]),
  REV2: delayLine("rev2", "An all-pass filter: y(n) = g y(n - m) + x(n - m) - g x(n).", true, [
    "y = late - g * x;",
    "line[index] = x + g * y;",
  ]),
  LINEN: generator(LINEN),
  VFMULT: generator({
    name: "vfmult",
    purpose: "An array's entry times an amplitude. The index wraps round.",
    parameters: "amplitude, index, table",
    run: "amplitude * table[floor(index) % table:length]",
  }),
  VALUE: { kind: "generator", takes: "n" },
  OUT: { kind: "generator", takes: "n" },
  OUT2: { kind: "generator", takes: "nnn" },
};

export const EVERY: Helper = {
  name: "every",
  purpose: "A controlled calling rate: true on the first call, and then once in so many.",
  parameters: "calls",
  init: ["wait = 0;"],
  run: ["due = wait < 1;", "if (due) wait = floor(calls);", "wait -= 1;", "return due;"],
};

const restartingHelpers: Map<Helper, Helper> = new Map();

/** For an instrument that plays all its notes as one: the helper starts afresh whenever `note` changes. */
export function restarting(helper: Helper): Helper {
  const { name, purpose, parameters, init, run } = helper;
  const plain = (init ?? []).filter((line) => typeof line === "string");
  const checks = (init ?? []).filter((line) => typeof line !== "string");
  const variant = restartingHelpers.get(helper) ?? {
    name: `${name}_anew`,
    purpose: `${purpose} It starts again with each note.`,
    parameters: `${parameters}, note`,
    init: ["playing = 0;"],
    run: [...checks, `if (note != playing) { playing = note; ${plain.join(" ")} }`, run].flat(),
  };
  restartingHelpers.set(helper, variant);
  return variant;
}
