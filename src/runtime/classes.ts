// Classes as values: their arguments, and whether a value suits a parameter.

import { BUILT_IN_ROWS } from "../analysis/builtIns.js";
import { unknownParameter } from "../analysis/messages/classes.js";
import type { CheckedClass, Parameter, Type } from "../analysis/program.js";
import { describeType } from "../analysis/types.js";
import type { Message } from "../diagnostics/diagnostic.js";
import { nearestName } from "../diagnostics/nearest.js";
import { memoised } from "./memo.js";
import { parameterMismatch } from "./messages/evaluation.js";
import { ClassValue, List, Split, type Value } from "./values.js";

/** The class with no arguments. */
export const bareClass: (target: CheckedClass) => ClassValue = memoised((target) => new ClassValue(target));

const depthOfHolder: (holder: List | Split | ClassValue) => number = memoised((holder) => {
  let deepest = 0;
  for (const part of holder instanceof ClassValue ? holder.given.values() : holder.entries) {
    deepest = Math.max(deepest, depthOf(part));
  }
  return deepest + 1;
});

/** How deep arguments, splits and lists lie inside one another, in a value that is never written to again. */
export function depthOf(value: Value | undefined): number {
  if (value instanceof List || value instanceof Split) return depthOfHolder(value);
  return value instanceof ClassValue && value.given.size > 0 ? depthOfHolder(value) : 0;
}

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

export function noSuchParameter({ kind, name, parameters }: CheckedClass, wanted: string): Message {
  const known = parameters.map((parameter) => parameter.name);
  return unknownParameter(name, wanted, known, nearestName(wanted, known), kind !== "dsp" && BUILT_IN_ROWS.has(wanted));
}

export function mismatch(target: CheckedClass, { name, variable }: Parameter, given: Type): Message | undefined {
  if (fits(given, variable.type)) return undefined;
  return parameterMismatch(target.name, name, describeType(variable.type), describeType(given));
}

/** What is wrong, if anything, with giving this class an argument of this name and type. */
export function argumentFault(target: CheckedClass, name: string, given: Type): Message | undefined {
  const index = parameterIndex(target, name);
  return index === undefined ? noSuchParameter(target, name) : mismatch(target, target.parameters[index], given);
}
