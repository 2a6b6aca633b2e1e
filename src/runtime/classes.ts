// Classes as values: their arguments, and whether a value suits a parameter.
import type { CheckedClass, Parameter, Type } from "../analysis/program.js";
import type { Message } from "../diagnostics/diagnostic.js";
import { noSuchParameter, parameterMismatch } from "../diagnostics/messages/evaluation.js";
import { memoised } from "./memo.js";
import { ClassValue } from "./values.js";

/** The class with no arguments. */
export const bareClass: (target: CheckedClass) => ClassValue = memoised((target) => new ClassValue(target));

const parameterIndexes: (target: CheckedClass) => ReadonlyMap<string, number> = memoised(
  ({ parameters }) => new Map(parameters.map(({ name }, index) => [name, index])),
);

export function parameterIndex(target: CheckedClass, name: string): number | undefined {
  return parameterIndexes(target).get(name);
}

export function fits(given: Type, wanted: Type): boolean {
  if (given.kind === "unknown" || wanted.kind === "unknown") return true;
  if (given.kind === "list" && wanted.kind === "list") return fits(given.entry, wanted.entry);
  return given.kind === wanted.kind;
}

function plural(type: Type): string {
  if (type.kind === "list") return `lists of ${plural(type.entry)}`;
  return type.kind === "pitch" ? "pitches" : type.kind === "unknown" ? "entries" : `${type.kind}s`;
}

export function describe(type: Type): string {
  if (type.kind === "list") return `a list of ${plural(type.entry)}`;
  return `${type.kind === "instrument" ? "an" : "a"} ${type.kind}`;
}

export function mismatch(target: CheckedClass, { name, variable }: Parameter, given: Type): Message | undefined {
  if (fits(given, variable.type)) return undefined;
  return parameterMismatch(target.name, name, describe(variable.type), describe(given));
}

/** What is wrong, if anything, with giving this class an argument of this name and type. */
export function argumentFault(target: CheckedClass, name: string, given: Type): Message | undefined {
  const index = parameterIndex(target, name);
  return index === undefined ? noSuchParameter(target, name) : mismatch(target, target.parameters[index], given);
}
