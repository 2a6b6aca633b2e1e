// `f(…)`: a built-in, a function, or arguments to a class.

import { isMathsName, MATHS } from "../builtins/maths.js";
import { isNativeName, NATIVES, type NativeName } from "../builtins/native.js";
import type { Signature, TypeName } from "../builtins/record.js";
import type { Message } from "../diagnostics/diagnostic.js";
import { nearestName } from "../diagnostics/nearest.js";
import { isDecimalComma } from "../syntax/token.js";
import type * as syntax from "../syntax/tree.js";
import { NAMED_TYPES } from "./builtIns.js";
import { expectType, typeSources } from "./expect.js";
import { checkValue } from "./expressions.js";
import { checkNotFrozen } from "./frozen.js";
import type { FunctionGlobal } from "./functionBody.js";
import type { GivenArgument } from "./functions.js";
import { nameSpanOf, spanIn } from "./globals.js";
import { checkSplit } from "./lists.js";
import * as messages from "./messages/functions.js";
import { onlyForBlocks, pathNotWritten } from "./messages/recorded.js";
import { checkOneValue } from "./movement.js";
import { readGlobal, readName, reportUnknown } from "./names.js";
import { checkClassArgument } from "./parameters.js";
import type { ClassArgument, Expression, Type } from "./program.js";
import { invalid, noteName, report, reportText, type Scope, spanOf } from "./scope.js";
import { describeType, INVALID, isClassType, NUMBER, PITCH, WAVE } from "./types.js";

function hasDecimalComma({ source }: Scope, call: syntax.Call): boolean {
  return call.arguments.some(({ end }) => isDecimalComma(source.text, end));
}

/** For a call that can't be made: its arguments may have errors of their own. */
function checkArgumentsAlone(scope: Scope, call: syntax.Call): Expression {
  for (const { value } of call.arguments) checkValue(scope, value);
  return invalid(spanOf(scope, call));
}

/** The arguments of a built-in that takes this many. If they are not that, the reason has been reported. */
function builtInArguments(scope: Scope, call: syntax.Call, name: string, count: number): Expression[] | undefined {
  const values = call.arguments.map(({ value }) => checkValue(scope, value));
  const named = call.arguments.find((argument) => argument.name !== undefined);
  if (named !== undefined) reportText(scope, messages.builtInTakesNoNames(name), named);
  else if (values.length === count) return values;
  else reportText(scope, messages.wrongArgumentCount(name, count, values.length, hasDecimalComma(scope, call)), call);
  return undefined;
}

/** Holds a call to its built-in's record. `build` makes the node from arguments of the right number. */
function checkBuiltInCall(
  scope: Scope,
  call: syntax.Call,
  name: string,
  { parameters, result }: Signature,
  build: (operands: Expression[], type: Type) => Expression,
): Expression {
  const wanted = Object.values(parameters);
  const values = builtInArguments(scope, call, name, wanted.length);
  if (values === undefined) return invalid(spanOf(scope, call));
  if (result === "ordered" && values.every(({ type }) => type === INVALID)) return invalid(spanOf(scope, call));
  const settled = values.find(({ type }, index) => wanted[index] === "ordered" && type.kind !== "unknown");
  const ordered = settled?.type.kind === "pitch" ? PITCH : NUMBER;
  const typeOf = (type: TypeName): Type => (type === "ordered" ? ordered : NAMED_TYPES[type]);
  const what = `an argument of \`${name}\``;
  return build(
    values.map((value, index) => expectType(scope, value, typeOf(wanted[index]), what)),
    typeOf(result),
  );
}

function checkLoad(scope: Scope, call: syntax.Call): Expression {
  const span = spanOf(scope, call);
  const [path] = builtInArguments(scope, call, "load", 1) ?? [];
  if (path === undefined || path.type === INVALID) return invalid(span);
  if (path.kind !== "literal" || typeof path.value !== "string") return reportText(scope, pathNotWritten(), path.span);
  const file = scope.checker.symbolTables.fileLoadedAt(call, path.value, path.span);
  return { kind: "wave", file, type: WAVE, span };
}

function checkNativeCall(scope: Scope, call: syntax.Call, name: NativeName): Expression {
  const span = spanOf(scope, call);
  const isInSound = scope.runner === "instrument" || scope.runner === "dsp";
  if (NATIVES[name].isForBlocks && isInSound) report(scope, onlyForBlocks(name), call);
  return checkBuiltInCall(scope, call, name, NATIVES[name], (operands, type) => {
    for (const operand of operands) checkOneValue(scope, operand);
    return { kind: "native", name, operands, type, span };
  });
}

/** Pairs each argument with its parameter. If that can't be done, the reasons have been reported. */
function bindArguments(scope: Scope, call: syntax.Call, global: FunctionGlobal): GivenArgument[] | undefined {
  const {
    name: { name },
    parameters,
  } = global.definition;
  const names = parameters.map((parameter) => parameter.name.name);
  const labels = [{ span: nameSpanOf(global), message: "it is defined here" }].filter(
    ({ span }) => !span.source.isPrelude,
  );
  const given = new Map<number, GivenArgument>();
  let isBound = true;
  let isByName = false;
  for (const [position, argument] of call.arguments.entries()) {
    const value = checkValue(scope, argument.value);
    const index = argument.name === undefined ? position : names.indexOf(argument.name.name);
    let problem: Message | undefined;
    if (argument.name !== undefined && index < 0) {
      problem = messages.unknownArgument(name, argument.name.name, names, nearestName(argument.name.name, names));
    } else if (argument.name === undefined && isByName) problem = messages.positionAfterName();
    else if (index >= names.length) problem = messages.tooManyArguments(name, names, hasDecimalComma(scope, call));
    else if (given.has(index)) problem = messages.repeatedArgument(names[index]);
    isByName ||= argument.name !== undefined;
    if (problem === undefined) {
      given.set(index, { index, value });
      if (argument.name)
        noteName(scope, argument.name, "parameter", value.type, spanIn(global.source, parameters[index].name));
    } else if (isBound || argument.name !== undefined) reportText(scope, problem, argument.name ?? argument, labels);
    isBound &&= problem === undefined;
  }
  const missing = names.filter((_, index) => !given.has(index) && parameters[index].default === undefined);
  if (isBound && missing.length > 0) reportText(scope, messages.missingArguments(name, missing, names), call, labels);
  return isBound && missing.length === 0 ? [...given.values()] : undefined;
}

function checkFunctionCall(scope: Scope, call: syntax.Call, global: FunctionGlobal): Expression {
  if (global.definition.damaged) return checkArgumentsAlone(scope, call);
  const span = spanOf(scope, call);
  const given = bindArguments(scope, call, global);
  if (given === undefined || given.some(({ value }) => value.type === INVALID)) return invalid(span);
  const checked = scope.checker.functions.call(scope, global, given, span);
  if (checked.kind === "call") checkNotFrozen(scope, checked);
  return checked;
}

function checkConfigure(scope: Scope, call: syntax.Call, base: Expression): Expression {
  const { type } = base;
  if (!isClassType(type)) {
    if (type !== INVALID) report(scope, messages.notCallable(describeType(type)), call.callee, typeSources(base));
    return checkArgumentsAlone(scope, call);
  }
  const given = new Map<string, ClassArgument>();
  const inArgument: Scope = scope.takenOnce === undefined ? { ...scope, takenOnce: "argument" } : scope;
  for (const argument of call.arguments) {
    const { name } = argument;
    const value = checkValue(inArgument, argument.value);
    if (name === undefined) reportText(scope, messages.classArgumentNeedsName(describeType(type)), argument);
    else if (given.has(name.name)) reportText(scope, messages.repeatedArgument(name.name), name);
    else {
      given.set(name.name, { name: name.name, value, span: spanOf(scope, argument) });
      scope.checker.postponed.push(() => checkClassArgument(scope, base, name, value));
    }
  }
  return { kind: "configure", base, arguments: [...given.values()], type, span: spanOf(scope, call) };
}

/** A variable that can't be called doesn't hide what can, so `saw = saw(100);` works. */
export function checkCall(scope: Scope, call: syntax.Call): Expression {
  const { callee } = call;
  if (callee.kind !== "name") return checkConfigure(scope, call, checkValue(scope, callee));
  const { name } = callee;
  const { globals } = scope.checker;
  const isDeclared = scope.declared.has(name);
  const variableType = isDeclared ? scope.locals.get(name)?.type : undefined;
  const isCallableVariable = variableType !== undefined && (isClassType(variableType) || variableType === INVALID);
  if (isCallableVariable && scope.defaultOf?.name !== name) return checkConfigure(scope, call, readName(scope, callee));
  const own = globals.ofSong(name, scope.source);
  if (own === undefined && isMathsName(name)) {
    noteName(scope, callee, "math", NUMBER);
    const span = spanOf(scope, call);
    return checkBuiltInCall(scope, call, name, MATHS[name], (operands, type) => ({
      kind: "math",
      name,
      operands,
      type,
      span,
    }));
  }
  if (own === undefined && name === "split") {
    const [list] = builtInArguments(scope, call, name, 1) ?? [];
    const split = list === undefined ? invalid(spanOf(scope, call)) : checkSplit(scope, list, spanOf(scope, call));
    noteName(scope, callee, "math", split.type);
    return split;
  }
  const isNative = isNativeName(name, scope.source.isPrelude === true);
  if (own === undefined && (isNative || name === "load")) {
    const checked = isNative ? checkNativeCall(scope, call, name) : checkLoad(scope, call);
    noteName(scope, callee, "math", checked.type);
    return checked;
  }
  const global = own ?? globals.ofPrelude(name, scope.source);
  if (global === undefined)
    return checkConfigure(scope, call, isDeclared ? readName(scope, callee) : reportUnknown(scope, callee, "call"));
  if (global.definition.kind !== "function") return checkConfigure(scope, call, readGlobal(scope, callee, global));
  const checked = checkFunctionCall(scope, call, global as FunctionGlobal);
  noteName(scope, callee, "function", checked.type, nameSpanOf(global));
  return checked;
}
