import type { Expression, ReadOnlyName } from "../../analysis/program.js";
import type { Message } from "../../diagnostics/diagnostic.js";
import { refusalInSound } from "../../runtime/contents.js";
import * as faults from "../../runtime/messages/runtime.js";
import { ClassValue, List, type Value, Wave } from "../../runtime/values.js";
import { isWaveFact } from "../../runtime/waveFacts.js";
import { type Instruction, isConstant } from "../ir/ir.js";
import { LIST, WAVE_FLAG } from "../layout.js";
import { CLASS_NUMBERS } from "../tables.js";
import { lowerArithmetic, lowerComparison, lowerMath, lowerPitchProperty } from "./arithmetic.js";
import { lowerCall } from "./calls.js";
import { type Context, fail, faultSite, type Pair } from "./context.js";
import { lowerDraw } from "./draws.js";
import { isPermanent } from "./environment.js";
import * as lists from "./lists.js";
import { borrowed, type Lowered } from "./lists.js";
import { lowerNative, lowerWaveFact } from "./natives.js";
import { irTypeOf } from "./state.js";

type Of<Kind extends Expression["kind"]> = Expression & { readonly kind: Kind };

const owned = (value: Instruction): Lowered => ({ value, owned: true });

/** For an expression that is not a list. */
export function lowerValue(at: Context, node: Expression): Instruction {
  return lowerExpression(at, node).value;
}

/** For a value that is about to be stored. */
export function lowerKept(at: Context, node: Expression): Instruction {
  return lists.keep(at, lowerExpression(at, node));
}

export function lowerExpression(at: Context, node: Expression): Lowered {
  const { b } = at;
  switch (node.kind) {
    case "list":
      return lowerList(at, node);
    case "chord":
      return owned(lists.createList(at, [lowerValue(at, node.pitch)], node.type, node.span));
    case "chords": {
      const list = lowerExpression(at, node.list);
      const chords = lists.allocated(at, b.callRuntime("chords", b.record(), list.value), node.span, b.float(0));
      lists.discard(at, list);
      return owned(chords);
    }
    case "join": {
      const left = lowerKept(at, node.left);
      return owned(lists.joinLists(at, left, lowerExpression(at, node.right), node.type, node.span));
    }
    case "repeat": {
      const list = lowerExpression(at, node.list);
      return owned(lists.repeatList(at, list, lowerValue(at, node.count), node.type, node.span));
    }
    case "subscript":
    case "pick":
      return lowerEntry(at, node);
    case "property":
      return lowerProperty(at, node);
    case "choose":
      return lowerChoice(at, node);
    case "call":
      return lowerCall(at, node);
    case "native":
      return lowerNative(at, node, node.operands.map(lowerExpression.bind(null, at)));
    default:
      return borrowed(lowerBorrowed(at, node));
  }
}

/** What `lowerExpression` doesn't lower itself. */
type Borrowed = Exclude<
  Expression,
  {
    kind:
      | "list"
      | "chord"
      | "chords"
      | "repeat"
      | "subscript"
      | "pick"
      | "property"
      | "choose"
      | "call"
      | "native"
      | "join";
  }
>;

function lowerBorrowed(at: Context, node: Borrowed): Instruction {
  const { b, environment } = at;
  const { world } = at.cycle.unit.tables;
  switch (node.kind) {
    case "literal":
      return lists.constantOf(at, node.value);
    case "constant": {
      const value = world.constant(node.constant);
      const refusal = refusalInSound(value);
      return refusal === undefined ? lists.constantOf(at, value) : lowerControl(at, node, refusal);
    }
    case "class":
      return lists.constantOf(at, new ClassValue(node.target));
    case "wave":
      return b.list(world.wave(node.file));
    case "waveOf":
      return lowerWaveOf(at, node);
    case "configure":
      return lowerConfigured(at, node);
    case "variable":
      return lowerVariable(at, node);
    case "readOnly":
      return lowerReadOnly(at, node.name);
    case "random": {
      const [low, high] = [lowerValue(at, node.low), lowerValue(at, node.high)];
      return b.add(low, b.multiply(b.subtract(high, low), lowerDraw(at, node)));
    }
    case "negate":
    case "not":
      return b.apply(node.kind, lowerValue(at, node.operand));
    case "arithmetic":
      return lowerArithmetic(b, node.operator, lowerValue(at, node.left), lowerValue(at, node.right));
    case "compare":
      return lowerComparison(b, node.operator, lowerValue(at, node.left), lowerValue(at, node.right));
    case "and":
    case "or": {
      const left = lowerValue(at, node.left);
      const [right, decided] = [(): Instruction => lowerValue(at, node.right), () => b.bool(node.kind === "or")];
      return node.kind === "and" ? environment.choose(left, right, decided) : environment.choose(left, decided, right);
    }
    case "math":
      return lowerMath(b, node.name, node.operands.map(lowerValue.bind(null, at)));
    case "control":
      return lowerControl(at, node);
    case "slide":
    case "split":
    case "sidechain":
      throw new Error(`analysis let a ${node.kind} into an instrument or DSP`);
  }
}

function lowerControl(at: Context, node: Expression, refusal: Message = faults.controlInSound()): Instruction {
  fail(at, node.span, refusal);
  return at.b.constant(irTypeOf(node.type), 0);
}

function lowerVariable(at: Context, { variable, span }: Of<"variable">): Instruction {
  const value = at.environment.get(at.variables[variable.slot]);
  if (["instrument", "block", "dsp"].includes(variable.type.kind)) {
    const site = faultSite(at, span, () => faults.classNeverAssigned(variable.name));
    at.b.check(at.b.apply("notEqual", value, 0), site);
  }
  return value;
}

function lowerReadOnly({ b, cycle, environment }: Context, name: ReadOnlyName): Instruction {
  const sideOf = ([left, right]: Pair): Instruction => {
    if (name.endsWith("right")) return right;
    return name.endsWith("left") || left === right ? left : b.multiply(b.add(left, right), 0.5);
  };
  switch (name) {
    case "input":
    case "input_left":
    case "input_right":
      return sideOf(cycle.inputs);
    case "output":
    case "output_left":
    case "output_right":
      return sideOf([environment.get(cycle.outputs[0]), environment.get(cycle.outputs[cycle.outputChannels - 1])]);
    case "length":
    case "tempo":
      return cycle.field(name);
    case "selected_pitch":
      return cycle.current("pitch");
    case "position":
      return cycle.current("position");
    case "selected_velocity":
      return cycle.field("velocity");
    case "selected_wave":
      return Object.assign(cycle.field("wave", "int"), { permanent: true });
    case "sample_rate":
      return b.float(cycle.unit.tables.world.sampleRate);
    case "lifetime":
      return cycle.lifetime;
    case "pass":
      throw new Error("only a block has a pass");
  }
}

function lowerList(at: Context, node: Of<"list">): Lowered {
  const entries = node.entries.map((entry) => lowerKept(at, entry));
  if (!entries.every(isConstant)) return owned(lists.createList(at, entries, node.type, node.span));
  const { tables } = at.cycle.unit;
  const type = lists.entryType(node.type);
  const values = entries.map(({ known, immediate }): Value => known ?? tables.valueAt(immediate, type));
  return borrowed(at.b.list(new List(values)));
}

function lowerEntry(at: Context, node: Of<"subscript" | "pick">): Lowered {
  const { b } = at;
  const list = lowerExpression(at, node.list);
  let index: Instruction;
  if (node.kind === "subscript") index = lowerValue(at, node.index);
  else {
    const length = lists.lengthOf(b, list.value);
    b.check(b.apply("less", 0, length), faultSite(at, node.span, faults.pickFromEmptyList));
    index = b.apply("floor", b.multiply(lowerDraw(at, node), length));
  }
  const entry = borrowed(lists.readEntry(at, list.value, index, node.type, node.span));
  if (!list.owned) return entry;
  const kept = lists.keep(at, entry);
  lists.discard(at, list);
  return owned(kept);
}

function lowerProperty(at: Context, { property, of }: Of<"property">): Lowered {
  const { b } = at;
  const operand = lowerExpression(at, of);
  const { value } = operand;
  if (property === "length") {
    const length = lists.lengthOf(b, value);
    lists.discard(at, operand);
    return borrowed(length);
  }
  if (property === "note" || property === "octave" || property === "frequency")
    return borrowed(lowerPitchProperty(b, property, value));
  if (isWaveFact(property)) return lowerWaveFact(at, property, operand);
  const known = value.known instanceof Wave ? value.known : undefined;
  const isWave = (): Instruction =>
    b.apply("equal", b.apply("toFloat", b.emit("header", [value], LIST.flags)), WAVE_FLAG);
  if (property === "internal_original_rate") {
    const rate = isConstant(value)
      ? b.float(known?.original?.sampleRate ?? 0)
      : b.select(isWave(), b.apply("toFloat", b.emit("header", [value], LIST[property])), b.float(0));
    lists.discard(at, operand);
    return borrowed(rate);
  }
  if (isConstant(value)) {
    if (known === undefined) return operand;
    return borrowed(b.list(property === "internal_original" ? (known.original?.wave ?? known) : known.side(property)));
  }
  // Code that reads both sides of a mono wave then computes them once.
  if (property !== "internal_original" && at.cycle.unit.hasMonoWaves && lists.isSelectedWave(value)) return operand;
  lists.letEscape(value);
  // Waves are permanent and a plain list is its own side, so no reference changes hands.
  const side = b.select(isWave(), b.emit("header", [value], LIST[property]), value);
  side.permanent = isPermanent(value);
  return { value: side, owned: operand.owned };
}

function isNeverOwned(node: Expression): boolean {
  if (node.kind === "choose") return isNeverOwned(node.yes) && isNeverOwned(node.no);
  if (node.kind === "subscript" || node.kind === "pick") return isNeverOwned(node.list);
  if (node.kind === "property") return isNeverOwned(node.of);
  return ["variable", "constant", "readOnly", "wave", "waveOf"].includes(node.kind);
}

function lowerChoice(at: Context, node: Of<"choose">): Lowered {
  const isOwned = node.type.kind === "list" && !isNeverOwned(node);
  const arm = (value: Expression) => (): Instruction => (isOwned ? lowerKept(at, value) : lowerValue(at, value));
  return { value: at.environment.choose(lowerValue(at, node.condition), arm(node.yes), arm(node.no)), owned: isOwned };
}

/** Sound code can only compare a class with arguments, so all it needs is a number of its own. */
function lowerConfigured(at: Context, node: Of<"configure">): Instruction {
  const { b } = at;
  const { tables } = at.cycle.unit;
  const base = lowerValue(at, node.base);
  const given = node.arguments.map(({ value }) => lowerExpression(at, value));
  for (const argument of given) lists.discard(at, argument);
  if (!isConstant(base) || !given.every(({ value }) => isConstant(value))) {
    return b.add(b.apply("modulo", base, CLASS_NUMBERS), CLASS_NUMBERS * (CLASS_NUMBERS + at.cycle.unit.nameOf(node)));
  }
  const { target, given: earlier } = tables.classAt(base.immediate);
  const values = new Map(earlier);
  for (const [index, { name, value }] of node.arguments.entries()) {
    values.set(name, given[index].value.known ?? tables.valueAt(given[index].value.immediate, value.type));
  }
  return lists.constantOf(at, new ClassValue(target, values));
}

function lowerWaveOf(at: Context, { owner, name, span }: Of<"waveOf">): Instruction {
  const { b } = at;
  const { tables } = at.cycle.unit;
  const number = b.apply("modulo", lowerValue(at, owner), CLASS_NUMBERS);
  let [wave, found] = [b.int(0), b.bool(false)];
  for (const target of tables.world.program.classes.values()) {
    const file = target.waves.get(name);
    if (file === undefined) continue;
    const isOwner = b.apply("equal", number, tables.numberOfClass(target));
    wave = b.select(isOwner, b.list(tables.world.wave(file)), wave);
    found = b.apply("or", found, isOwner);
  }
  const site = faultSite(at, span, (missing) => faults.noSuchWave(tables.classAt(missing).target.name, name));
  b.check(found, site, number);
  wave.permanent = true;
  return wave;
}
