// Arguments and rows that set a class's parameters. These are checked last, when all parameters have their types.
// Where the classes can't be told from the text, the score checks again as the song runs.

import type { LabelledSpan } from "../diagnostics/diagnostic.js";
import { quoted } from "../diagnostics/message.js";
import { nearestName } from "../diagnostics/nearest.js";
import type { Name } from "../syntax/tree.js";
import { BUILT_IN_ROWS, isOverridableRow, OVERRIDABLE_ROWS } from "./builtIns.js";
import { hintToConvert, typeSources } from "./expect.js";
import * as messages from "./messages/classes.js";
import { HOW_TO_KEY } from "./messages/mixing.js";
import { wrongType } from "./messages/types.js";
import type { PossibleClasses } from "./origins.js";
import type { CheckedClass, Expression, Type, Variable } from "./program.js";
import { afterwards, noteName, report, type Scope } from "./scope.js";
import { coreOf, describePlural, describeType, listOf, reopened, unify } from "./types.js";

/** Whether a row's value is one entry of this type or a list of them, or nothing if it is neither. */
export function isSingleEntry(value: Type, entry: Type): boolean | undefined {
  if (value.kind === "list" && unify(value, listOf(entry))) return false;
  return unify(value, entry) ? true : undefined;
}

function parametersNamed(name: string, classes: Iterable<CheckedClass>): Variable[] {
  return [...classes].flatMap(
    ({ parameters }) => parameters.find((parameter) => parameter.name === name)?.variable ?? [],
  );
}

function parameterNames(classes: readonly CheckedClass[]): string[] {
  return [...new Set(classes.flatMap(({ parameters }) => parameters.map(({ name }) => name)))];
}

function isSurelyUnknown({ checker }: Scope, name: Name, { classes, isComplete }: PossibleClasses): boolean {
  const isInDoubt = checker.mayBeDefined(name.name) || classes.some((target) => checker.classes.lacksAncestor(target));
  return isComplete && classes.length > 0 && !isInDoubt;
}

/** A parameter that will surely be given a value that it can't take. */
function findMisfit(
  parameters: readonly Variable[],
  possible: PossibleClasses,
  fits: (type: Type) => boolean,
): Variable | undefined {
  const misfits = parameters.filter(({ type }) => !fits(type));
  return possible.isExact || (possible.isComplete && misfits.length === parameters.length) ? misfits[0] : undefined;
}

function declaredHere({ name, type, span }: Variable): LabelledSpan {
  return { span, message: `${quoted(name)} is declared as ${describeType(type)} here` };
}

export function checkClassArgument(textScope: Scope, base: Expression, name: Name, value: Expression): void {
  const scope = afterwards(textScope);
  const possible = scope.checker.origins.classesOf(base);
  const parameters = parametersNamed(name.name, possible.classes);
  if (parameters.length > 0) noteName(scope, name, "parameter", parameters[0].type, parameters[0].span);
  else if (isSurelyUnknown(scope, name, possible)) {
    const names = parameterNames(possible.classes);
    const isRow = (BUILT_IN_ROWS.has(name.name) || isOverridableRow(name.name)) && base.type.kind !== "dsp";
    report(
      scope,
      messages.unknownParameter(possible.classes[0].name, name.name, names, nearestName(name.name, names), isRow),
      name,
    );
  }
  const misfit = findMisfit(parameters, possible, (type) => unify(value.type, type));
  if (misfit === undefined) return;
  const isPreludeKey = name.name === "by" && misfit.span.source.isPrelude;
  const message = wrongType(
    quoted(name.name),
    describeType(misfit.type),
    describeType(value.type),
    isPreludeKey ? HOW_TO_KEY : hintToConvert(value.type, misfit.type),
  );
  report(scope, message, value.span, [declaredHere(misfit), ...typeSources(value)]);
}

/** The row's name means something elsewhere in the song. */
function hintForStrayRow({ checker }: Scope, name: string): string | undefined {
  if (checker.globals.buses.has(name)) return messages.ROW_HINTS.send(name);
  if (name === "swing" || name === "meter") return messages.ROW_HINTS.statement(name);
  if (isOverridableRow(name)) return messages.ROW_HINTS.overridden(name);
  const effect = checker.classes
    .all()
    .find((target) => target.kind === "dsp" && parametersNamed(name, [target]).length > 0);
  return effect && messages.ROW_HINTS.ofEffect(effect.name, name);
}

/** Returns whether the row's value is a single entry. */
export function checkParameterRow(textScope: Scope, select: Expression, name: Name, value: Expression): boolean {
  const { checker } = textScope;
  const scope = afterwards(textScope);
  const possible = checker.origins.classesOf(select);
  const parameters = parametersNamed(name.name, possible.classes);
  if (parameters.length > 0) noteName(scope, name, "parameter", parameters[0].type, parameters[0].span);
  else if (isSurelyUnknown(scope, name, possible)) {
    const names = parameterNames(possible.classes);
    const near = nearestName(name.name, [
      ...names,
      "select",
      "tempo",
      ...BUILT_IN_ROWS.keys(),
      ...Object.keys(OVERRIDABLE_ROWS),
    ]);
    const owners = possible.classes.map((target) => target.name);
    const message = messages.unknownRow(owners, name.name, names, near);
    report(scope, { ...message, hint: hintForStrayRow(scope, name.name) ?? message.hint }, name);
  }
  const misfit = findMisfit(parameters, possible, (type) => isSingleEntry(value.type, type) !== undefined);
  if (misfit !== undefined) {
    const hint = hintToConvert(value.type.kind === "list" ? value.type.entry : value.type, misfit.type);
    report(
      scope,
      messages.wrongRowType(name.name, describePlural(misfit.type), describeType(value.type), hint),
      value.span,
      [declaredHere(misfit)],
    );
  }
  const others = possible.isComplete
    ? []
    : checker.classes.all().filter(({ kind }) => kind === coreOf(select.type).core.kind);
  for (const { type } of [...parameters, ...parametersNamed(name.name, others)]) {
    const single = isSingleEntry(reopened(value.type), reopened(type));
    if (single !== undefined) return single;
  }
  return value.type.kind !== "list";
}
