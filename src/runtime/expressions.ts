// Turns expressions into closures. Calls, and what must be evaluated before them, become steps of the routine.

import type { Expression } from "../analysis/program.js";
import { childrenOf, type Node } from "../analysis/walk.js";
import type { Span } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import { type Assembler, Label, makesCall } from "./assembler.js";
import { addCall } from "./calls.js";
import { argumentFault, bareClass, depthOf } from "./classes.js";
import { blockOnlyPartOf, refusalInSound } from "./contents.js";
import { Fault } from "./fault.js";
import type { Code, Frame } from "./frame.js";
import { entriesToShare, entryAt, join, repeater, reserve, type Sequence, share } from "./lists.js";
import { LIST_BYTES, PLACE_BYTES } from "./memory.js";
import { argumentsTooDeep } from "./messages/evaluation.js";
import { classNeverAssigned, noSuchWave, pickFromEmptyList } from "./messages/runtime.js";
import { oneValue, slideProblem, splitOf, untiedSlide } from "./moving.js";
import { NATIVE_MEANINGS } from "./natives.js";
import {
  arithmeticCode,
  equalityCode,
  mathsCode,
  negationCode,
  orderCode,
  pitchPropertyCode,
  slideCode,
} from "./numberCode.js";
import { roundHalfUp } from "./operators.js";
import { branch, draw } from "./random.js";
import { readOnlyCode } from "./readOnly.js";
import { ClassValue, Control, List, MovingValue, Split, type Value, Wave } from "./values.js";
import { factOf, isWaveFact } from "./waveFacts.js";

export type Of<Kind extends Node["kind"]> = Node & { readonly kind: Kind };

export function expressionCode(node: Expression, assembler: Assembler): Code {
  const evaluated = assembler.evaluated.get(node);
  if (evaluated !== undefined) return evaluated;
  if (!makesCall(node)) return closureOf(node, assembler);
  if (isLazy(node)) return addBranches(node, assembler);
  evaluateUpToLastCall(childrenOf(node) as readonly Expression[], assembler);
  return closureOf(node, assembler);
}

/** Keeps the order of evaluation, where some of a node's operands take steps. */
export function evaluateUpToLastCall(operands: readonly Expression[], assembler: Assembler): void {
  for (const operand of operands.slice(0, operands.findLastIndex(makesCall) + 1)) {
    if (operand.kind === "literal") continue;
    const code = expressionCode(operand, assembler);
    assembler.evaluated.set(operand, operand.kind === "call" ? code : assembler.store(code));
  }
}

/** For an operand of which one value is needed: no control and no split. */
export function valueCode<Wanted extends Value>(node: Expression, assembler: Assembler): Code<Wanted> {
  const code = expressionCode(node, assembler);
  const { kind, span } = node;
  if (ALWAYS_PLAIN.includes(kind)) return code as Code<Wanted>;
  return (frame) => oneValue<Wanted>(frame, code(frame), span);
}

/** For a value that a variable or a list is about to hold. */
export function storedCode(node: Expression, assembler: Assembler): Code {
  const code = expressionCode(node, assembler);
  const mayBeList = node.type.kind === "list" || node.type.kind === "unknown";
  if (!mayBeList || NEW_LISTS.includes(node.kind)) return code;
  return (frame) => share(code(frame));
}

const ALWAYS_PLAIN: readonly Node["kind"][] = ["literal", "readOnly", "compare", "and", "or", "not", "random"];
const NEW_LISTS: readonly Node["kind"][] = ["list", "join", "repeat", "chords", "chord"];

function isLazy(node: Node): node is Of<"choose" | "and" | "or"> {
  return node.kind === "choose" || node.kind === "and" || node.kind === "or";
}

function addBranches(node: Of<"choose" | "and" | "or">, assembler: Assembler): Code {
  const result = assembler.newTemporary();
  const [otherwise, end] = [new Label(), new Label()];
  const branchCode = (taken: boolean): Code => {
    if (node.kind === "choose") return expressionCode(taken ? node.yes : node.no, assembler);
    return taken === (node.kind === "and") ? valueCode(node.right, assembler) : () => taken;
  };
  assembler.jumpUnless(valueCode(node.kind === "choose" ? node.condition : node.left, assembler), otherwise);
  assembler.store(branchCode(true), result);
  assembler.jump(end);
  assembler.place(otherwise);
  const code = assembler.store(branchCode(false), result);
  assembler.place(end);
  return code;
}

function closureOf(node: Expression, assembler: Assembler): Code {
  const { span } = node;
  const fixed = fixedValue(node);
  if (fixed !== undefined) return blockOnlyPartOf(fixed) ? (frame) => admitted(frame, fixed, span) : () => fixed;
  const any = (operand: Expression): Code => expressionCode(operand, assembler);
  const plain = <Wanted extends Value>(operand: Expression): Code<Wanted> => valueCode<Wanted>(operand, assembler);
  switch (node.kind) {
    case "variable": {
      const { slot, name } = node.variable;
      return (frame) => {
        const value = frame.slots[slot];
        if (value === undefined) throw new Fault(classNeverAssigned(name), span);
        return value;
      };
    }
    case "constant":
      return (frame) => admitted(frame, frame.instance.world.constant(node.constant), span);
    case "readOnly":
      return readOnlyCode(node.name, span);
    case "configure":
      return configureCode(node, assembler);
    case "wave":
      return (frame) => frame.instance.world.wave(node.file);
    case "waveOf": {
      const owner = plain<ClassValue>(node.owner);
      return (frame) => {
        const { waves, name } = owner(frame).target;
        const file = waves.get(node.name);
        if (file === undefined) throw new Fault(noSuchWave(name, node.name), span);
        return frame.instance.world.wave(file);
      };
    }
    case "list": {
      const entries = node.entries.map((entry) => storedCode(entry, assembler));
      return (frame) => {
        reserve(frame, entries.length, span);
        return new List(entries.map((entry) => entry(frame)));
      };
    }
    case "chords": {
      const list = any(node.list);
      return (frame) => chordsOf(frame, list(frame), span);
    }
    case "chord": {
      const pitch = any(node.pitch);
      return (frame) => {
        const value = pitch(frame);
        if (value instanceof Split) frame.instance.allocate(frame, 2 * LIST_BYTES * value.parts, span);
        return chordOf(value);
      };
    }
    case "subscript": {
      const [list, index] = [plain<Sequence>(node.list), plain<number>(node.index)];
      return (frame) => entryAt(list(frame), roundHalfUp(index(frame)), span);
    }
    case "pick": {
      const [list, chance] = [plain<Sequence>(node.list), drawCode(node, assembler)];
      return (frame) => {
        const choices = list(frame);
        if (choices.length === 0) throw new Fault(pickFromEmptyList(), span);
        return entryAt(choices, Math.floor(chance(frame) * choices.length), span);
      };
    }
    case "random": {
      const [low, high, chance] = [plain<number>(node.low), plain<number>(node.high), drawCode(node, assembler)];
      return (frame) => {
        const from = low(frame);
        return from + (high(frame) - from) * chance(frame);
      };
    }
    case "property":
      return propertyCode(node, assembler);
    case "negate":
      return negationCode(any(node.operand), span);
    case "not": {
      const operand = plain<boolean>(node.operand);
      return (frame) => !operand(frame);
    }
    case "arithmetic":
      return arithmeticCode(node, any(node.left), any(node.right));
    case "compare":
      return node.operator === "==" || node.operator === "!="
        ? equalityCode(node, any(node.left), any(node.right))
        : orderCode(node.operator, plain(node.left), plain(node.right));
    case "and":
    case "or": {
      const [left, right] = [plain<boolean>(node.left), plain<boolean>(node.right)];
      return node.kind === "and" ? (frame) => left(frame) && right(frame) : (frame) => left(frame) || right(frame);
    }
    case "join": {
      const [left, right] = [any(node.left), any(node.right)];
      return (frame) => join(frame, left(frame), right(frame), span);
    }
    case "repeat": {
      const [list, count] = [any(node.list), any(node.count)];
      const repeat = repeater(node.count);
      return (frame) => repeat(frame, list(frame), count(frame), span);
    }
    case "choose": {
      const [condition, yes, no] = [plain<boolean>(node.condition), any(node.yes), any(node.no)];
      return (frame) => (condition(frame) ? yes(frame) : no(frame));
    }
    case "math":
      return mathsCode(node, node.operands.map(any));
    case "slide":
      return slideCode(node, any(node.from), any(node.to));
    case "split": {
      const list = plain<Sequence>(node.list);
      return (frame) => {
        const entries = list(frame);
        reserve(frame, entries.length, span);
        return admitted(frame, splitOf(entries, span), span);
      };
    }
    case "sidechain":
      return (frame) => frame.instance.sidechain(node.name, span);
    case "native": {
      const [meaning, operands] = [NATIVE_MEANINGS[node.name], node.operands.map(plain<never>)];
      return (frame) => meaning(frame, span, ...operands.map((operand) => operand(frame)));
    }
    case "call":
      return addCall(node, assembler);
    // These always have a fixed value.
    case "literal":
    case "control":
    case "class":
      return () => fixedValue(node) as Value;
  }
}

/** The value of a literal, a control, a class's name, or a list, slide or split written with only those. */
function fixedValue(node: Expression): Value | undefined {
  switch (node.kind) {
    case "literal":
      return node.value;
    case "control":
      return Control[node.control];
    case "class":
      return bareClass(node.target);
    case "chord": {
      const pitch = fixedValue(node.pitch);
      return pitch === undefined ? undefined : share(chordOf(pitch));
    }
    case "list": {
      const entries = node.entries.map(fixedValue);
      return entries.includes(undefined) ? undefined : share(new List(entries));
    }
    case "slide": {
      const [from, to] = [fixedValue(node.from), fixedValue(node.to)];
      if (typeof from !== "number" || typeof to !== "number") return undefined;
      return slideProblem(from, to, node.isExponential)
        ? undefined
        : untiedSlide(from, to, node.isExponential, node.span);
    }
    case "split": {
      const list = fixedValue(node.list);
      return list instanceof List && list.length > 0 ? new Split(list.entries as Value[]) : undefined;
    }
    default:
      return undefined;
  }
}

function admitted(frame: Frame, value: Value, span: Span): Value {
  const refusal = frame.instance.makesSound ? refusalInSound(value) : undefined;
  if (refusal !== undefined) throw new Fault(refusal, span);
  return value;
}

function chordOf<Pitch extends Value | undefined>(pitch: Pitch): Pitch | List | Split {
  if (pitch instanceof Split) return new Split(pitch.entries.map((entry) => share(chordOf(entry))));
  return typeof pitch === "number" || pitch instanceof MovingValue ? new List([pitch]) : pitch;
}

function chordsOf(frame: Frame, pitches: Value, span: Span): Value {
  if (!(pitches instanceof List)) return pitches;
  const parts = pitches.entries.reduce((sum: number, entry) => sum + (entry instanceof Split ? entry.parts : 1), 0);
  frame.instance.allocate(frame, 2 * LIST_BYTES * parts, span);
  return new List(entriesToShare(pitches).map(chordOf));
}

function drawCode(node: Node, assembler: Assembler): Code<number> {
  const site = assembler.drawSites.get(node) ?? 0;
  return (frame) => draw(branch(frame.key, site), frame.instance.lifetime);
}

function configureCode(node: Of<"configure">, assembler: Assembler): Code {
  const base = valueCode<ClassValue>(node.base, assembler);
  const values = node.arguments.map(({ value }) => expressionCode(value, assembler));
  return (frame) => {
    const { target, given: earlier } = base(frame);
    frame.instance.allocate(frame, PLACE_BYTES, node.span);
    const given = new Map(earlier);
    node.arguments.forEach(({ name, value, span }, index) => {
      const fault = argumentFault(target, name, value.type);
      if (fault !== undefined) throw new Fault(fault, span);
      const argument = share(values[index](frame));
      if (depthOf(argument) >= LIMITS.syntaxDepth) throw new Fault(argumentsTooDeep(), span);
      given.set(name, argument);
    });
    return new ClassValue(target, given);
  };
}

function propertyCode({ property, of }: Of<"property">, assembler: Assembler): Code {
  if (property === "note" || property === "octave" || property === "frequency") {
    return pitchPropertyCode(property, expressionCode(of, assembler), of.span);
  }
  const list = valueCode<Sequence>(of, assembler);
  if (property === "length") return (frame) => list(frame).length;
  if (isWaveFact(property)) return (frame) => factOf(property, list(frame));
  return (frame) => {
    const value = list(frame);
    const original = value instanceof Wave ? value.original : undefined;
    if (property === "internal_original") return original?.wave ?? value;
    if (property === "internal_original_rate") return original?.sampleRate ?? 0;
    return value instanceof Wave ? value.side(property) : value;
  };
}
