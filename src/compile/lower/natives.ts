// The built-ins on waves and lists become calls of src/render/engine/natives.wat, and of the modules behind it.
import type { Expression } from "../../analysis/program.js";
import type { NativeName } from "../../builtins/native.js";
import type { Span } from "../../diagnostics/source.js";
import { LIMITS } from "../../limits.js";
import { badFourierLength, responseTooLong } from "../../runtime/messages/recorded.js";
import { entryNeverAssigned } from "../../runtime/messages/runtime.js";
import { factOf, type WaveFact } from "../../runtime/waveFacts.js";
import { type Instruction, isConstant } from "../ir/ir.js";
import { LIST, WAVE_FACT, WAVE_FLAG } from "../layout.js";
import { type Context, faultSite } from "./context.js";
import { allocated, borrowed, discard, type Lowered, lengthOf } from "./lists.js";

/** The operands are borrowed. A list that it gives is owned. */
type Lowering = (at: Context, operands: readonly Instruction[], span: Span) => Instruction;

function requireAssigned(at: Context, list: Instruction, span: Span): void {
  const hole = at.b.callRuntime("firstHole", list);
  at.b.check(at.b.apply("less", hole, 0), faultSite(at, span, entryNeverAssigned), hole);
}

function transform(isInverse: boolean): Lowering {
  return (at, [re, im], span) => {
    const { b } = at;
    const [length, otherLength] = [lengthOf(b, re), lengthOf(b, im)];
    const fits = b.apply("and", b.apply("equal", length, otherLength), b.callRuntime("isPowerOfTwo", length));
    b.check(fits, faultSite(at, span, badFourierLength), length, otherLength);
    for (const list of [re, im]) requireAssigned(at, list, span);
    return allocated(at, b.callRuntime("fourier", b.record(), re, im, b.bool(isInverse)), span, length);
  };
}

function step(name: "convolve" | "playVoices"): Lowering {
  return ({ b }, [processor, ...inputs]) => {
    b.callRuntime(name, b.apply("intAdd", processor, b.int(LIST.entries)), ...inputs);
    return b.float(0);
  };
}

const onlyForBlocks: Lowering = () => {
  throw new Error("analysis let a built-in that is for blocks into an instrument or DSP");
};

const LOWERINGS: Readonly<Record<NativeName, Lowering>> = {
  time_stretch: onlyForBlocks,
  pitch_shift: onlyForBlocks,
  fft: transform(false),
  inverse_fft: transform(true),

  internal_output: ({ b }, [processor, index]) => b.emit("load", [processor, b.apply("toInt", index)], LIST.entries),
  internal_start_convolution(at, [left, right], span) {
    const { b } = at;
    const length = lengthOf(b, left);
    b.check(b.apply("lessOrEqual", length, LIMITS.responseSamples), faultSite(at, span, responseTooLong), length);
    requireAssigned(at, left, span);
    return allocated(at, b.callRuntime("newConvolver", b.record(), left, right), span, length);
  },
  internal_convolve: step("convolve"),

  internal_voices_tail: ({ b }) => b.float(0),
  internal_start_voices(at, _, span) {
    const { b, cycle } = at;
    const player = b.callRuntime("newPlayer", b.record(), cycle.field("voices", "int"), cycle.field("length"));
    return allocated(at, player, span, b.float(0));
  },
  internal_play_voices: step("playVoices"),
};

export function lowerNative(
  at: Context,
  node: Expression & { readonly kind: "native" },
  given: readonly Lowered[],
): Lowered {
  const value = LOWERINGS[node.name](
    at,
    given.map((operand) => operand.value),
    node.span,
  );
  for (const operand of given) discard(at, operand);
  return { value, owned: node.type.kind === "list" };
}

/** A list that is no wave has nothing before it, so it reads the start of memory instead. */
export function lowerWaveFact(at: Context, fact: WaveFact, list: Lowered): Lowered {
  const { b } = at;
  const { value } = list;
  if (isConstant(value)) return borrowed(b.float(value.known === undefined ? 0 : factOf(fact, value.known)));
  const isWave = b.apply("equal", b.apply("toFloat", b.emit("header", [value], LIST.flags)), WAVE_FLAG);
  const facts = b.select(isWave, b.apply("intAdd", value, b.int(-WAVE_FACT.bytes)), b.int(0));
  const stated = b.emit("settledLoad", [facts, b.int(0)], WAVE_FACT[fact]);
  const result = b.select(isWave, stated, fact === "loop_end" ? lengthOf(b, value) : 0);
  discard(at, list);
  return borrowed(result);
}
