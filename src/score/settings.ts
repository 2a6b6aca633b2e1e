// Values for parameters that come from outside the song. Text is read by the parameter's type.
import type { CheckedClass, CheckedProgram, Type } from "../analysis/program.js";
import { noSuchParameter, suggestion } from "../diagnostics/messages/evaluation.js";
import { unreadableSetting } from "../diagnostics/messages/score.js";
import { LIMITS } from "../limits.js";
import { bareClass, describe, parameterIndex } from "../runtime/classes.js";
import { Fault } from "../runtime/fault.js";
import { ClassValue, Control, List, type Value } from "../runtime/values.js";
import { parsePitch } from "../syntax/pitch.js";

export type Setting = number | boolean | string;

const DECIMAL = String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`;
const CONTROLS: ReadonlyMap<string, Control> = new Map([
  [".", Control.rest],
  ["rest", Control.rest],
  ["-", Control.hold],
  ["_", Control.hold],
  ["hold", Control.hold],
  ['"', Control.keep],
  ["keep", Control.keep],
]);

function readNumber(text: string): number | undefined {
  const match = new RegExp(`^([+-]?${DECIMAL})(?:\\s*/\\s*(${DECIMAL}))?$`).exec(text);
  const value = match === null ? Number.NaN : Number(match[1]) / Number(match[2] ?? 1);
  return Number.isFinite(value) ? value : undefined;
}

function readWord(text: string, { kind }: Type, program: CheckedProgram): Value | undefined {
  switch (kind) {
    case "pitch":
      return parsePitch(text);
    case "boolean":
      return text === "true" ? true : text === "false" ? false : undefined;
    case "string":
      return /^"(.*)"$/s.exec(text)?.[1] ?? text;
    case "instrument":
    case "block":
    case "dsp": {
      const target = program.classes.get(text);
      return target?.kind === kind ? bareClass(target) : undefined;
    }
    case "list":
      return undefined;
    default:
      return readNumber(text);
  }
}

/** Takes the list's words, up to its closing bracket, from the end of `words`. */
function readList(words: string[], entryType: Type, program: CheckedProgram): List | undefined {
  const entries: Value[] = [];
  for (let word = words.pop(); word !== "]"; word = words.pop()) {
    if (word === undefined || entries.length >= LIMITS.listEntries) return undefined;
    let entry: Value | undefined = CONTROLS.get(word);
    if (entryType.kind !== "list") entry ??= word === "[" ? undefined : readWord(word, entryType, program);
    else if (word === "[") entry = readList(words, entryType.entry, program);
    else if (entry === undefined && entryType.entry.kind === "pitch")
      entry = readList(["]", word], entryType.entry, program);
    if (entry === undefined) return undefined;
    entries.push(entry);
  }
  return Object.assign(new List(entries), { shared: true });
}

/** A short list, with or without its brackets. Commas count as spaces. */
function readListText(text: string, entryType: Type, program: CheckedProgram): List | undefined {
  const word = new RegExp(`"[^"\\s\\]][^"]*"|-?${DECIMAL}(?:/${DECIMAL})?(?![^\\s,\\]])|[[\\]."-]|[^\\s,[\\].-]+`, "g");
  const written: string[] = text.match(word) ?? [];
  const words = (written[0] === "[" ? written.slice(1) : [...written, "]"]).reverse();
  const list = readList(words, entryType, program);
  return words.length === 0 ? list : undefined;
}

function readSetting(setting: Setting, type: Type, program: CheckedProgram): Value | undefined {
  if (typeof setting === "number" && type.kind === "pitch") return Number.isFinite(setting) ? setting : undefined;
  const text = String(setting);
  if (type.kind === "list") return readListText(text, type.entry, program);
  return readWord(type.kind === "string" ? text : text.trim(), type, program);
}

function hintFor(written: string, { kind }: Type, { classes }: CheckedProgram): string | undefined {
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
      throw new Fault(unreadableSetting(name, describe(type), written, hintFor(written, type, program)), span);
    }
    given.set(name, value);
  }
  return new ClassValue(target, given);
}
