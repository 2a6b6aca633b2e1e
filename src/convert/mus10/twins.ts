// A DIMHCS note has one sound, and a MUS10 note that sends has several. So each send is played by a twin: an heir of
// the instrument that runs the same code and puts out the global instead. To stay alike, the two draw their random
// numbers from one seed, and only the first prints.
import { binary, type Expression, number } from "../writer/code.js";
import type { Helper, HelperLine } from "../writer/helpers.js";
import { type Node, type Routine, walk } from "./tree.js";

/** The names, in an instrument that has twins, of its seed and of whether it may print. */
export interface Twinning {
  readonly seed: string;
  readonly prints: string;
}

/** Lehmer's generator. Its products stay below 2^53, so they are exact. */
export const SEED_MODULUS = 2 ** 31 - 1;
const DRAW = "?(-1, 1)";

export function nextSeed(seed: Expression): Expression {
  return binary(binary(seed, "*", number(16807)), "%", number(SEED_MODULUS));
}

/** From -1 to 1. */
export function drawFrom(seed: Expression): Expression {
  return binary(binary(seed, "/", number(SEED_MODULUS / 2)), "-", number(1));
}

/** Whether it, or a function that it calls, draws a random number or prints. */
export function drawsOrPrints(root: Node, seen: Set<Routine> = new Set()): boolean {
  for (const node of walk(root)) {
    if (node.kind === "random" || node.kind === "print") return true;
    if (node.kind !== "call" || seen.has(node.routine)) continue;
    if (drawsOrPrints(node.routine.body, seen.add(node.routine))) return true;
  }
  return false;
}

const seededHelpers: Map<Helper, Helper> = new Map();

/** For a helper that draws random numbers: one that takes a seed for them as a further argument. */
export function seeded(helper: Helper): Helper | undefined {
  const { name, purpose, parameters, init = [], run } = helper;
  if (!init.some((line) => typeof line === "string" && line.includes(DRAW))) return undefined;
  // Another multiplier, so that its numbers aren't those that the instrument draws next.
  const fromState = (line: HelperLine): HelperLine =>
    typeof line === "string"
      ? line.replace(
          /(\w+) = \?\(-1, 1\);/,
          `state = (state * 48271) % ${SEED_MODULUS}; $1 = state / ${SEED_MODULUS / 2} - 1;`,
        )
      : line;
  const variant = seededHelpers.get(helper) ?? {
    name: `${name}_seeded`,
    purpose: `${purpose} One seed gives the same numbers.`,
    parameters: `${parameters}, seed`,
    init: ["state = seed;", ...init.map(fromState)],
    run: [run].flat().map(fromState),
  };
  seededHelpers.set(helper, variant);
  return variant;
}
