// A score that passes a limit.
import type { Message } from "../../diagnostics/diagnostic.js";
import { error, grouped } from "../../diagnostics/message.js";
import { LIMITS } from "../../limits.js";

/** `chain` is from the top down. */
export function nestedTooDeep(chain: readonly string[]): Message {
  const secondVisit = chain.findIndex((name, index) => chain.indexOf(name) < index);
  const shown = secondVisit < 0 ? chain : [...chain.slice(0, secondVisit + 1), "…"];
  const message = `blocks are nested more than ${LIMITS.blockDepth} deep: ${shown.join(" > ")}`;
  const hint = "a block that selects itself needs a parameter that ends the recursion";
  return error("nesting-limit", message, secondVisit < 0 ? undefined : hint);
}

export function pieceTooLong(sampleRate: number): Message {
  const hours = (LIMITS.pieceSamples / sampleRate / 3600).toFixed(1);
  const message = `the piece would last longer than the limit of ${grouped(LIMITS.pieceSamples)} samples (${hours} hours)`;
  return error("length-limit", message, "check the tempo, the subdivisions, the offsets and the tails");
}

const COUNTED = {
  notes: "notes",
  blockInstances: "block instances",
  passes: "passes of blocks",
  scoreSteps: "steps to run its blocks and read their frames",
} as const;

export type ScoreLimit = keyof typeof COUNTED;

export function scoreTooLarge(limit: ScoreLimit): Message {
  const message = `the piece needs more than the limit of ${grouped(LIMITS[limit])} ${COUNTED[limit]}`;
  return error("score-limit", message, "look for a very short block that loops, or blocks that multiply each other");
}

export function tooManyBlockCycles(): Message {
  const message = `running blocks on every cycle needs more than the limit of ${grouped(LIMITS.blockCycleSteps)} steps`;
  return error("score-limit", message, "move what need not change from cycle to cycle to `init:`");
}

export function scoreMemoryExhausted(): Message {
  const megabytes = grouped(LIMITS.scoreMemoryBytes / 2 ** 20);
  return error("memory-limit", `the score's lists and settings need more memory than the limit of ${megabytes} MB`);
}
