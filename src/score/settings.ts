// Values for parameters that come from outside the song. Text is read by the parameter's type.
import type { CheckedClass, CheckedProgram, Type } from "../analysis/program.js";
import { describeType } from "../analysis/types.js";
import { hasErrors } from "../diagnostics/diagnostic.js";
import { bareClass, noSuchParameter, parameterIndex } from "../runtime/classes.js";
import { Fault } from "../runtime/fault.js";
import { suggestion } from "../runtime/messages/evaluation.js";
import { ClassValue, Control, List, type Value } from "../runtime/values.js";
import { parse } from "../syntax/parse.js";
import type { Expression } from "../syntax/tree.js";
import { unreadableSetting } from "./messages/blocks.js";

export type Setting = number | boolean | string;

/** The text as the song's own parser reads an expression. */
function parseValue(text: string): Expression | undefined {
  const { tree, diagnostics } = parse({ path: "setting", text: `const setting = ${text}\n;` });
  const [item, ...others] = tree.items;
  return item?.kind === "const" && others.length === 0 && !hasErrors(diagnostics) ? item.value : undefined;
}

function numberOf(node: Expression): number {
  if (node.kind === "number") return node.value;
  if (node.kind === "unary" && node.operator !== "not")
    return (node.operator === "-" ? -1 : 1) * numberOf(node.operand);
  const isFraction = node.kind === "binary" && node.operator.text === "/";
  return isFraction ? numberOf(node.left) / numberOf(node.right) : Number.NaN;
}

function listOf(nodes: readonly Expression[], entryType: Type, program: CheckedProgram): List | undefined {
  const holdsChords = entryType.kind === "list" && entryType.entry.kind === "pitch";
  const entries = nodes.map((node) => {
    if (node.kind === "control") return Control[node.control];
    return holdsChords && node.kind === "pitch" ? new List([node.value]) : typedValue(node, entryType, program);
  });
  return entries.includes(undefined) ? undefined : new List(entries);
}

function typedValue(node: Expression, type: Type, program: CheckedProgram): Value | undefined {
  switch (type.kind) {
    case "pitch":
    case "boolean":
    case "string":
      return node.kind === type.kind ? node.value : undefined;
    case "instrument":
    case "block":
    case "dsp": {
      const target = node.kind === "name" ? program.classes.get(node.name) : undefined;
      return target?.kind === type.kind ? bareClass(target) : undefined;
    }
    case "list":
      return node.kind === "list" ? listOf(node.entries, type.entry, program) : undefined;
    default:
      return Number.isFinite(numberOf(node)) ? numberOf(node) : undefined;
  }
}

/** A string needs no quotes, and a short list no brackets. */
function readSetting(setting: Setting, type: Type, program: CheckedProgram): Value | undefined {
  if (typeof setting === "number" && (type.kind === "pitch" || type.kind === "number")) {
    return Number.isFinite(setting) ? setting : undefined;
  }
  const text = String(setting);
  if (type.kind === "string") return /^"(.*)"$/s.exec(text)?.[1] ?? text;
  const node = parseValue(type.kind === "list" && !/^\s*[[{]/.test(text) ? `[ ${text} ]` : text);
  return node === undefined ? undefined : typedValue(node, type, program);
}

function hintFor(written: string, { kind }: Type, { classes }: CheckedProgram): string | undefined {
  if (written.includes("~")) return "a setting can't move: write the slide in the song, in a row or an argument";
  if (kind === "pitch") return "write a pitch as in a song: `C3`, `F#2`";
  if (kind === "boolean") return "write `true` or `false`";
  if (kind === "number") return "write it as `400`, `0.25` or `1/8`";
  if (kind === "list") return "write it as a short list: `[ 1 2 3 ]`, `[ C3 . E3 ]`";
  const names = [...classes].filter(([, target]) => target.kind === kind).map(([name]) => name);
  return suggestion(written, names, `${kind}s`);
}

/** The class, with the settings as its arguments. */
export function withSettings(
  target: CheckedClass,
  settings: Readonly<Record<string, Setting>>,
  program: CheckedProgram,
): ClassValue {
  const given = new Map<string, Value>();
  for (const [name, setting] of Object.entries(settings)) {
    const index = parameterIndex(target, name);
    if (index === undefined) throw new Fault(noSuchParameter(target, name), target.span);
    const { type, span } = target.parameters[index].variable;
    const value = readSetting(setting, type, program);
    const written = String(setting);
    if (value === undefined) {
      throw new Fault(unreadableSetting(name, describeType(type), written, hintFor(written, type, program)), span);
    }
    given.set(name, value);
  }
  return new ClassValue(target, given);
}
