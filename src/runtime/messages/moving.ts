// Faults of slides, splits and side-chains that show only as a block runs.
import type { Message } from "../../diagnostics/diagnostic.js";
import { error, grouped } from "../../diagnostics/message.js";
import { LIMITS } from "../../limits.js";

export function slideEndNotFinite(from: number, to: number): Message {
  const message = `this slide goes from ${from} to ${to}, but both ends must be finite`;
  return error("bad-slide", message, "look for a division by 0, or the logarithm of 0");
}

export function movingValueTooLarge(): Message {
  const message = `this moving value is built from more than the limit of ${grouped(LIMITS.movingValueSize)} operations`;
  const hint = "does it grow on every cycle? Work out what doesn't move first, or do the work in an instrument or DSP";
  return error("moving-limit", message, hint);
}

export function sidechainNotKnown(): Message {
  const message = "one value is needed here, but a side-chain's sound is not known until the piece is rendered";
  const hint = "give it to what follows it on every sample: a parameter, `pitch`, `transpose`, `gain`, `pan` or a send";
  return error("sidechain-as-value", message, hint);
}

export function splitMisused(): Message {
  const hint = "a split can stand in a row, take part in arithmetic, and be tested against a control";
  return error("split-misused", "this is a split, where a single value is needed", hint);
}

export function arithmeticOnTwoSplits(): Message {
  const hint = "one side must be a single value, which is then applied to each entry of the other";
  return error("split-misused", "arithmetic can't be done on two splits", hint);
}

export function tooManySplitParts(): Message {
  const message = `splits cut this into more than the limit of ${grouped(LIMITS.splitParts)} parts`;
  return error("split-limit", message, "let a shorter block loop");
}

export function splitsTooDeep(): Message {
  const message = `splits lie inside one another deeper than the limit of ${LIMITS.syntaxDepth}`;
  return error("nesting-limit", message, "does a loop put a split inside itself?");
}
