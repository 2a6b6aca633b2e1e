// The sine of a steadily growing phase obeys s(n + k) = 2 cos(k ω) s(n) - s(n - k): two operations, not thirty.
import type { Builder } from "../ir/builder.js";
import type { Instruction, StateUpdate } from "../ir/ir.js";
import type { Rewriter } from "../ir/rewrite.js";
import { ANCHOR_SAMPLES, CALL_SAMPLES } from "../layout.js";
import { isModest, orElseHost, quickSineOrCosine } from "./trigonometry.js";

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

/** A straight line that scales a rotor. It is stepped alongside, and adds far less error than the rotor has. */
export interface Ramp {
  readonly value: Instruction;
  /** From one vector to the next. */
  readonly step: Instruction;
  readonly isFaithful: Instruction;
}

export interface Recurrences {
  readonly rotors: Rotor[];
  readonly ramps: Ramp[];
}

/** In code with state, a recurrence is more state. `anchors` set it afresh at the start of each span. */
export interface RotorState {
  readonly steps: StateUpdate[];
  readonly anchors: StateUpdate[];
}

interface SteadySine {
  readonly name: "sin" | "cos";
  readonly phase: Instruction;
  readonly slope: Instruction;
}

type SlopeOf = (old: Instruction) => Instruction | undefined;

/** How much a value grows in each cycle, if that is steady. */
function findSlopes(b: Builder, mapped: (old: Instruction) => Instruction): SlopeOf {
  const slopes = new Map<Instruction, Instruction | undefined>();
  function derive({ operation, operands: [x, y], varies }: Instruction): Instruction | undefined {
    if (!varies || operation === "lifetime") return b.float(varies ? 1 : 0);
    if (operation === "negate" || operation === "add" || operation === "subtract") {
      const [first, second] = [slopeOf(x), y && slopeOf(y)];
      return first && (y === undefined || second) ? b.apply(operation, first, second) : undefined;
    }
    if (operation !== "multiply" && operation !== "divide") return undefined;
    const [growing, factor] = operation === "multiply" && y.varies ? [y, x] : [x, y];
    const slope = factor.varies ? undefined : slopeOf(growing);
    return slope && b.apply(operation, slope, mapped(factor));
  }
  function slopeOf(old: Instruction): Instruction | undefined {
    if (!slopes.has(old)) slopes.set(old, derive(old));
    return slopes.get(old);
  }
  return slopeOf;
}

function replaceSteadySines(
  b: Builder,
  isTolerant: (value: Instruction) => boolean,
  replace: (sine: SteadySine) => Instruction,
): Rewriter {
  let slopeOf: SlopeOf | undefined;
  return (old, mapped) => {
    const { operation: name, operands } = old;
    // The recurrence must step on every sample, so a sine in a branch is left alone.
    if ((name !== "sin" && name !== "cos") || !old.varies || b.currentBody !== b.body || !isTolerant(old))
      return undefined;
    slopeOf ??= findSlopes(b, mapped);
    const slope = slopeOf(operands[0]);
    return slope && replace({ name, phase: mapped(operands[0]), slope });
  };
}

/** For a recurrence that steps by `stride` samples, and runs for `samples`. */
function anchorOf(b: Builder, { name, phase, slope }: SteadySine, stride: number, samples: number): Anchor {
  const step = b.multiply(slope, stride);
  const now = quickSineOrCosine(b, name, phase);
  const quadrature = quickSineOrCosine(b, name === "sin" ? "cos" : "sin", phase);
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
  isTolerant: (value: Instruction) => boolean,
  stride: number,
  { rotors }: Recurrences,
): Rewriter {
  return replaceSteadySines(b, isTolerant, (sine) => {
    const anchor = anchorOf(b, sine, stride, ANCHOR_SAMPLES);
    const value = b.apply("rotor", anchor.now);
    const toNextVector = b.multiply(b.apply("cos", b.multiply(sine.slope, 2)), 2);
    if (!rotors.some((rotor) => rotor.value === value)) rotors.push({ ...anchor, value, toNextVector });
    return value;
  });
}

/** Adds to `ramps` as it goes. */
export function stepRamps(
  b: Builder,
  isTolerant: (value: Instruction) => boolean,
  { rotors, ramps }: Recurrences,
): Rewriter {
  const isScaledRotor = (value: Instruction): boolean => {
    const varying = value.operation === "multiply" ? value.operands.filter(({ varies }) => varies) : [];
    return varying.length === 1 ? isScaledRotor(varying[0]) : rotors.some((rotor) => rotor.value === value);
  };
  let slopeOf: SlopeOf | undefined;
  return (old, mapped) => {
    if (old.operation !== "multiply" || b.currentBody !== b.body || !isTolerant(old)) return undefined;
    const [sine, line] = isScaledRotor(mapped(old.operands[0])) ? old.operands : old.operands.toReversed();
    if (!line.varies || !isScaledRotor(mapped(sine))) return undefined;
    slopeOf ??= findSlopes(b, mapped);
    const slope = slopeOf(line);
    if (slope === undefined) return undefined;
    const [value, step] = [b.apply("rotor", mapped(line)), b.multiply(slope, 2)];
    const isFaithful = b.apply("less", b.apply("abs", step), Number.POSITIVE_INFINITY);
    if (!ramps.some((ramp) => ramp.value === value)) ramps.push({ value, step, isFaithful });
    return b.multiply(mapped(sine), value);
  };
}

/** Adds to `state` as it goes, in slots from `firstSlot` on. */
export function rotateInState(
  b: Builder,
  isTolerant: (value: Instruction) => boolean,
  firstSlot: number,
  { steps, anchors }: RotorState,
): Rewriter {
  return replaceSteadySines(b, isTolerant, (sine) => {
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
