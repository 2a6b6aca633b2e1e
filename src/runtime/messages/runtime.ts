// Faults that the evaluator and the kernels both meet, so that both word them alike.

import type { Message } from "../../diagnostics/diagnostic.js";
import { error, grouped } from "../../diagnostics/message.js";
import { LIMITS } from "../../limits.js";

export { assignmentToWave, controlInSound, noSuchWave } from "../../analysis/messages/values.js";

export function subscriptOutOfRange(index: number, length: number): Message {
  if (Number.isNaN(index)) return error("bad-subscript", "this subscript is not a number (NaN)");
  const extent = length === 0 ? "the list is empty" : `the list's entries go from 0 to ${length - 1}`;
  return error("bad-subscript", `there is no entry ${index}: ${extent}`, "`xs[i % xs:length]` wraps around");
}

export function entryNeverAssigned(index: number): Message {
  return error("unassigned-entry", `entry ${index} of this list was never assigned`, "`[ 0 ] * 100` fills a list");
}

export function pickFromEmptyList(): Message {
  return error("empty-pick", "there is nothing to pick: the list is empty");
}

export function badRepeatCount(count: number): Message {
  return error("bad-repeat", `a list can't be repeated ${count} times`, "the count must be 0 or more");
}

export function listTooLong(length: number): Message {
  const limit = grouped(LIMITS.listEntries);
  return error("list-limit", `this list would have ${grouped(length)} entries; the limit is ${limit}`);
}

export function memoryExhausted(): Message {
  const megabytes = grouped(LIMITS.instanceMemoryBytes / 2 ** 20);
  const message = `the instances that play at once need more memory than the limit of ${megabytes} MB`;
  return error("memory-limit", message, "use shorter lists, or fewer notes at once");
}

export function classNeverAssigned(variable: string): Message {
  return error("unassigned-class", `\`${variable}\` has no value: its assignment was skipped`);
}

export function endlessLoop(): Message {
  const message = `loops ran more than ${LIMITS.loopIterations / 1e6} million times in one cycle`;
  return error("endless-loop", message, "does the loop ever end?");
}

export function badLoopStep(step: number): Message {
  return error("bad-step", `a \`for\` loop can't step by ${step}`);
}

export function recursionTooDeep(name: string): Message {
  const message = `calls of \`${name}\` are nested more than ${grouped(LIMITS.callDepth)} deep`;
  return error("recursion-limit", message, "does the function have a case that ends the recursion?");
}

export function missingReturn(name: string): Message {
  return error("missing-return", `function \`${name}\` ended without a \`return\``);
}

export function sampleNotFinite(sample: number): Message {
  const what = Number.isNaN(sample) ? "not a number (NaN)" : "infinite";
  const hint = "look for a division by 0, the root or logarithm of a negative number, or feedback that grows";
  return error("not-finite", `this sample is ${what}`, hint);
}

export function mixTooLoud(): Message {
  return error("not-finite", "the mix is too large for a 32-bit sample", "look for feedback that grows");
}
