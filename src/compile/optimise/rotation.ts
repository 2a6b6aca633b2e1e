// The sine of a steadily growing phase obeys s(n + k) = 2 cos(k ω) s(n) - s(n - k): two operations, not thirty.

import { type ErrorBudget, ROUNDING } from "../accuracy/budget.js";
import { type Interval, largestSize, product, smallestSize } from "../accuracy/intervals.js";
import type { Builder } from "../ir/builder.js";
import type { Graph, Instruction, StateUpdate } from "../ir/ir.js";
import { liveIn } from "../ir/liveness.js";
import type { Rewriter } from "../ir/rewrite.js";
import { ANCHOR_SAMPLES, CALL_SAMPLES } from "../layout.js";
import { type Line, linesIn } from "./lines.js";
import type { Scaling } from "./scaling.js";
import { isModest, orElseHost, sineOrCosine } from "./trigonometry.js";

/** What a recurrence starts from. These are computed only now and then, since nothing else in the graph uses them. */
interface Anchor {
  readonly now: Instruction;
  /** The sine one stride earlier. */
  readonly earlier: Instruction;
  readonly twiceCosine: Instruction;
  /** False once the phase is so large that its own rounding, which rotation doesn't have, can be heard. */
  readonly isFaithful: Instruction;
}

/** In code with no state. `value` stands in the graph for the sine. */
export interface Rotor extends Anchor {
  readonly value: Instruction;
  /** As `twiceCosine`, for the step of two samples from one vector to the next. */
  readonly toNextVector: Instruction;
}

/** A straight line that scales a rotor, or a decay. It is stepped by adding, or by multiplying. */
export interface Ramp {
  readonly value: Instruction;
  readonly by: "add" | "multiply";
  readonly toNextVector: Instruction;
  /** From one turn of the sample loop to the next. */
  readonly toNextTurn: Instruction;
  readonly isFaithful: Instruction;
}

export interface Recurrences {
  readonly rotors: Rotor[];
  readonly ramps: Ramp[];
}

/** In code with state, a recurrence is more state. `anchors` set it afresh every so many cycles. */
export interface RotorState {
  readonly steps: StateUpdate[];
  readonly anchors: StateUpdate[];
}

interface SteadySine {
  readonly name: "sin" | "cos";
  readonly phase: Instruction;
  readonly slope: Instruction;
}

/**
 * What `steps` steps of the recurrence can add up to, where each turns by an angle within `turn`. A rounding error
 * grows by its own size with each later step, until the sine has gone far enough round to bring it back.
 */
function recurrenceError(steps: number, turn: Interval): number {
  const leastSine =
    largestSize(turn) < Math.PI ? Math.min(Math.sin(smallestSize(turn)), Math.sin(largestSize(turn))) : 0;
  return 4 * ROUNDING * steps * Math.min(steps / 2, 1 / leastSine);
}

/** Across time, vectors are derived from two others as 2 cos ω × one - the other, twice over. */
const DERIVED_ERROR = 7;

/** `errorOf` gives the most by which the replacement can be off. */
function replaceSteadySines(
  b: Builder,
  budget: ErrorBudget,
  errorOf: (phase: Line) => number,
  replace: (sine: SteadySine, old: Instruction) => Instruction,
): Rewriter {
  const lineOf = linesIn(b, budget.boundsOf);
  return (old, mapped) => {
    const { operation: name, operands } = old;
    // The recurrence must step on every sample, so a sine in a branch is left alone.
    if ((name !== "sin" && name !== "cos") || !old.varies || b.currentBody !== b.body) return undefined;
    const line = lineOf(operands[0], mapped);
    if (line === undefined || !budget.spend(old, errorOf(line))) return undefined;
    return replace({ name, phase: mapped(operands[0]), slope: line.slope }, old);
  };
}

/** The phase's own rounding counts twice: at the anchor, which has it, and later, where the recurrence doesn't. */
function rotationError({ noise, slopes }: Line, stride: number, samples: number): number {
  return 2 * noise + recurrenceError(samples / stride, product(slopes, [stride, stride]));
}

/** For a recurrence that steps by `stride` samples, and runs for `samples`. */
function anchorOf(b: Builder, { name, phase, slope }: SteadySine, stride: number, samples: number): Anchor {
  const step = b.multiply(slope, stride);
  const now = sineOrCosine(b, name, phase);
  const quadrature = sineOrCosine(b, name === "sin" ? "cos" : "sin", phase);
  const [cosine, sine] = [b.apply("cos", step), b.apply("sin", name === "sin" ? b.apply("negate", step) : step)];
  return {
    now,
    earlier: b.add(b.multiply(now, cosine), b.multiply(quadrature, sine)),
    twiceCosine: b.multiply(cosine, 2),
    isFaithful: isModest(b, b.add(b.apply("abs", phase), b.apply("abs", b.multiply(slope, samples)))),
  };
}

/** Adds to `rotors` as it goes. `stride` is how many samples the kernel computes at a time. */
export function rotateAcrossTime(
  b: Builder,
  budget: ErrorBudget,
  scaling: Scaling,
  stride: number,
  { rotors }: Recurrences,
): Rewriter {
  const errorOf = (phase: Line): number => DERIVED_ERROR * rotationError(phase, stride, ANCHOR_SAMPLES);
  return replaceSteadySines(b, budget, errorOf, (sine, old) => {
    const anchor = anchorOf(b, sine, stride, ANCHOR_SAMPLES);
    const toNextVector = b.multiply(b.apply("cos", b.multiply(sine.slope, 2)), 2);
    return scaling.offer(old, (size) => {
      const [value, earlier] = [b.apply("rotor", b.multiply(anchor.now, size)), b.multiply(anchor.earlier, size)];
      if (!rotors.some((rotor) => rotor.value === value)) rotors.push({ ...anchor, value, earlier, toNextVector });
      return value;
    });
  });
}

/** Adds to `ramps` as it goes. */
export function stepRamps(
  b: Builder,
  budget: ErrorBudget,
  scaling: Scaling,
  stride: number,
  { rotors, ramps }: Recurrences,
): Rewriter {
  const isScaledRotor = (value: Instruction): boolean => {
    const varying = value.operation === "multiply" ? value.operands.filter(({ varies }) => varies) : [];
    return varying.length === 1 ? isScaledRotor(varying[0]) : rotors.some((rotor) => rotor.value === value);
  };
  const lineOf = linesIn(b, budget.boundsOf);
  return (old, mapped) => {
    if (old.operation !== "multiply" || b.currentBody !== b.body) return undefined;
    const [sine, line] = isScaledRotor(mapped(old.operands[0])) ? old.operands : old.operands.toReversed();
    if (!line.varies || !isScaledRotor(mapped(sine))) return undefined;
    const found = lineOf(line, mapped);
    if (found === undefined) return undefined;
    const [size, scale] = [line, sine].map((factor) => largestSize(budget.boundsOf(factor)));
    if (!budget.spend(old, scale * (2 * found.noise + (ANCHOR_SAMPLES / 2) * ROUNDING * size))) return undefined;
    const value = b.apply("rotor", mapped(line));
    const [toNextVector, toNextTurn] = [2, stride].map((samples) => b.multiply(found.slope, samples));
    const isFaithful = b.apply("less", b.apply("abs", toNextTurn), Number.POSITIVE_INFINITY);
    if (!ramps.some((ramp) => ramp.value === value))
      ramps.push({ value, by: "add", toNextVector, toNextTurn, isFaithful });
    const make = scaling.sizedOf(sine);
    return make ? scaling.product(old, make, value) : b.multiply(mapped(sine), value);
  };
}

/** Leaves out those that were made again at another size. */
export function usedIn(graph: Graph, { rotors, ramps }: Recurrences): Recurrences {
  const isUsed = ({ value }: Rotor | Ramp): boolean => liveIn(graph).has(value);
  return { rotors: rotors.filter(isUsed), ramps: ramps.filter(isUsed) };
}

/** Adds to `state` as it goes, in slots from `firstSlot` on. */
export function rotateInState(
  b: Builder,
  budget: ErrorBudget,
  firstSlot: number,
  { steps, anchors }: RotorState,
): Rewriter {
  const errorOf = (phase: Line): number => rotationError(phase, 1, CALL_SAMPLES);
  return replaceSteadySines(b, budget, errorOf, (sine) => {
    const anchor = anchorOf(b, sine, 1, CALL_SAMPLES);
    const slot = firstSlot + anchors.length;
    const starts = [anchor.now, anchor.earlier, anchor.twiceCosine, b.select(anchor.isFaithful, 1, 0)];
    const [now, earlier, twiceCosine, isFaithful] = starts.map((next, index) => {
      anchors.push({ slot: slot + index, next });
      return b.leaf("state", "float", slot + index, index < 2);
    });
    steps.push({ slot, next: b.subtract(b.multiply(twiceCosine, now), earlier) }, { slot: slot + 1, next: now });
    return orElseHost(b, b.apply("equal", isFaithful, 1), now, sine.name, sine.phase);
  });
}
