// Checks statements, and that each stands where it may.

import type { Message } from "../diagnostics/diagnostic.js";
import type * as syntax from "../syntax/tree.js";
import { type Visitor, visit } from "../syntax/visitor.js";
import { assignVariable, checkAssignment } from "./assignments.js";
import { checkBus } from "./buses.js";
import { expectType } from "./expect.js";
import { checkAs, checkExpression, checkValue } from "./expressions.js";
import { entryTypeOf } from "./lists.js";
import * as messages from "./messages/classes.js";
import * as functions from "./messages/functions.js";
import * as mixing from "./messages/mixing.js";
import { movingTempo } from "./messages/movement.js";
import { readOnlyAssigned } from "./messages/names.js";
import { checkOneValue, moves, writtenNumber } from "./movement.js";
import { isProtected } from "./names.js";
import type { ClassKind, Expression, Statement } from "./program.js";
import { type FunctionResult, noteName, report, reportText, type Scope, spanOf } from "./scope.js";
import { BOOLEAN, describePlural, describeType, INVALID, NUMBER, unify, WAVE } from "./types.js";

type Of<Kind extends syntax.Statement["kind"]> = syntax.OfKind<syntax.Statement, Kind>;

const OWNERS: Readonly<Record<string, readonly ClassKind[]>> = {
  output: ["instrument", "dsp"],
  tail: ["instrument", "dsp"],
  tempo: ["block"],
  route: ["block"],
  bus: ["block"],
  swing: ["block"],
  meter: ["block"],
  addwave: ["instrument"],
};

function wordOf(node: syntax.Statement): string {
  return node.kind === "bus" ? node.role : node.kind;
}

function keywordOf(node: syntax.Statement): syntax.TextRange {
  return { start: node.start, end: node.start + wordOf(node).length };
}

/** Whether the statement is in the own text of a class of the right kind. If not, that has been reported. */
function checkOwner(scope: Scope, node: syntax.Statement): boolean {
  const owners = OWNERS[node.kind];
  if (scope.result === undefined && owners.some((kind) => kind === scope.runner)) return true;
  const here = scope.result === undefined ? describeType({ kind: scope.runner as ClassKind }) : "a function";
  reportText(
    scope,
    messages.misplaced(
      wordOf(node),
      owners.map((kind) => describePlural({ kind })),
      here,
    ),
    keywordOf(node),
  );
  return false;
}

function checkForRange(node: Of<"forRange">, scope: Scope): Statement | undefined {
  const span = spanOf(scope, node);
  const first = checkValue(scope, node.from);
  const type = first.type.kind === "pitch" || first.type === INVALID ? first.type : NUMBER;
  const from = expectType(scope, first, type, "a loop's first value");
  const to = checkAs(scope, node.to, from.type, "a loop's last value");
  const step: Expression = node.step
    ? checkAs(scope, node.step, NUMBER, "a loop's step")
    : { kind: "literal", value: 1, type: NUMBER, span };
  const variable = assignVariable(scope, node.variable, from.type, node.variable);
  const body = checkBody({ ...scope, isInLoop: true }, [node.body]);
  return variable && { kind: "forRange", variable, from, to, step, body, span };
}

function checkForEach(node: Of<"forEach">, scope: Scope): Statement | undefined {
  const span = spanOf(scope, node);
  const list = checkValue(scope, node.list);
  const variable = assignVariable(scope, node.variable, entryTypeOf(scope, list, "looped over"), node.variable);
  const body = checkBody({ ...scope, isInLoop: true }, [node.body]);
  if (variable === undefined) return undefined;
  const inflow = scope.checker.origins.inflowOf(variable);
  inflow.parts.push(list);
  inflow.isRemade = true;
  return { kind: "forEach", variable, list, body, span };
}

/** Holds a value that the function gives to the type of those before it. */
export function checkReturned(scope: Scope, result: FunctionResult, node: syntax.Expression): Expression {
  const value = checkValue(scope, node);
  if (result.type === INVALID) Object.assign(result, { type: value.type, span: value.span });
  else if (!unify(result.type, value.type)) {
    const labels = result.span && [{ span: result.span, message: `this is ${describeType(result.type)}` }];
    report(scope, functions.resultsDiffer(describeType(value.type), describeType(result.type)), node, labels);
  }
  return value;
}

function checkReturn(node: Of<"return">, scope: Scope): Statement {
  const span = spanOf(scope, node);
  const { result } = scope;
  if (result === undefined)
    reportText(scope, functions.returnOutsideFunction(scope.runner === "block"), keywordOf(node));
  else if (scope.section === "init") reportText(scope, functions.returnInInit(), keywordOf(node));
  else if (node.value === undefined && result.type.kind !== "nothing")
    reportText(scope, functions.returnNeedsValue(), keywordOf(node));
  return { kind: "return", value: node.value && checkReturned(scope, result ?? { type: INVALID }, node.value), span };
}

function checkTail(node: Of<"tail">, scope: Scope): Statement {
  const span = spanOf(scope, node);
  const { value } = node;
  if (value.kind === "group" && scope.checker.globals.ofSong("tail", scope.source)?.definition.kind === "function") {
    const callee: syntax.Name = { kind: "name", name: "tail", ...keywordOf(node) };
    const call: syntax.Call = { ...node, kind: "call", callee, arguments: [{ ...value, kind: "argument", value }] };
    if (scope.section !== "init" || scope.result !== undefined || scope.runner === "block") {
      return { kind: "evaluate", value: checkExpression(scope, call), span };
    }
  }
  if (checkOwner(scope, node) && scope.section !== "init")
    reportText(scope, messages.outsideInit("tail"), keywordOf(node));
  return { kind: "tail", value: checkAs(scope, value, NUMBER, "a tail"), span };
}

/** A `param` that stands where it should is taken out of its section before this. */
function checkStrayParam(node: Of<"param">, scope: Scope): undefined {
  const isNested = scope.section === "init";
  const message =
    scope.result !== undefined
      ? messages.paramInFunction()
      : isNested
        ? messages.nestedParam()
        : messages.outsideInit("param");
  reportText(scope, message, keywordOf(node));
  assignVariable(scope, node.name, checkValue(scope, node.value).type, node.name);
  scope.checker.doubt(node.name.name);
  return undefined;
}

function checkAddwave(node: Of<"addwave">, scope: Scope): undefined {
  const { name } = node;
  if (!checkOwner(scope, node)) scope.checker.doubt(name.name);
  else if (isProtected(scope, name.name)) reportText(scope, readOnlyAssigned(name.name), name);
  noteName(scope, name, "wave", WAVE, spanOf(scope, name));
  return undefined;
}

const isLength = (value: number): boolean => value > 0 && value < Infinity;
const isCount = (value: number): boolean => value > 0 && Number.isInteger(value);

/** A number for `swing` or `meter`. The score checks those that aren't written out. */
function checkSetting(
  scope: Scope,
  node: syntax.Expression,
  what: string,
  isValid: (value: number) => boolean,
  refusal: (value: number) => Message,
): Expression {
  const value = checkAs(scope, node, NUMBER, what);
  const written = writtenNumber(value);
  if (written !== undefined && !isValid(written)) report(scope, refusal(written), node);
  checkOneValue(scope, value);
  return value;
}

/** A statement gives none where it has an error, or does nothing when it runs. Braces give all that they hold. */
const CHECK: Visitor<syntax.Statement, Statement | Statement[] | undefined, Scope> = {
  assign: (node, scope) => checkAssignment(scope, node),
  evaluate(node, scope) {
    if (node.value.kind !== "call") return undefined;
    return { kind: "evaluate", value: checkExpression(scope, node.value), span: spanOf(scope, node) };
  },
  braces: (node, scope) => checkBody(scope, node.statements),
  if(node, scope) {
    const condition = checkAs(scope, node.condition, BOOLEAN, "a condition");
    const branch = { ...scope, isInBranch: true };
    const yes = checkBody(branch, [node.yes]);
    return { kind: "if", condition, yes, no: checkBody(branch, node.no ? [node.no] : []), span: spanOf(scope, node) };
  },
  while(node, scope) {
    const condition = checkAs(scope, node.condition, BOOLEAN, "a condition");
    const body = checkBody({ ...scope, isInLoop: true }, [node.body]);
    return { kind: "while", condition, body, span: spanOf(scope, node) };
  },
  forRange: checkForRange,
  forEach: checkForEach,
  break(node, scope) {
    if (!scope.isInLoop) reportText(scope, functions.breakOutsideLoop(), keywordOf(node));
    return { kind: "break", span: spanOf(scope, node) };
  },
  empty: () => undefined,
  return: checkReturn,
  print(node, scope) {
    const values = node.values.map((value) => checkValue(scope, value));
    for (const value of values) checkOneValue(scope, value);
    return { kind: "print", values, span: spanOf(scope, node) };
  },
  output(node, scope) {
    if (checkOwner(scope, node) && scope.section === "init") report(scope, messages.outputInInit(), keywordOf(node));
    const values = node.values.map((value) => checkAs(scope, value, NUMBER, "a sample"));
    return { kind: "output", values, span: spanOf(scope, node) };
  },
  tempo(node, scope) {
    checkOwner(scope, node);
    const value = checkAs(scope, node.value, NUMBER, "a tempo");
    if (moves(scope, value)) report(scope, movingTempo(), value.span);
    return { kind: "tempo", value, span: spanOf(scope, node) };
  },
  route(node, scope) {
    checkOwner(scope, node);
    const inRoute: Scope = { ...scope, takenOnce: "route" };
    const chain = node.values.map((value) => checkAs(inRoute, value, { kind: "dsp" }, "a route's target"));
    return { kind: "route", chain, span: spanOf(scope, node) };
  },
  bus(node, scope) {
    const isNested = scope.isInBranch || scope.isInLoop;
    if (checkOwner(scope, node) && isNested) reportText(scope, mixing.nestedBus(node.role), keywordOf(node));
    return checkBus({ ...scope, takenOnce: "route" }, node);
  },
  swing(node, scope) {
    checkOwner(scope, node);
    const share = checkSetting(scope, node.share, "a swing", (value) => value > 0 && value < 1, mixing.badSwingShare);
    const unit = node.unit && checkSetting(scope, node.unit, "a swing's unit", isLength, mixing.badSwingUnit);
    return { kind: "swing", share, unit, span: spanOf(scope, node) };
  },
  meter(node, scope) {
    checkOwner(scope, node);
    const [beats, unit] = [node.beats, node.unit].map((part) =>
      checkSetting(scope, part, "each part of a meter", isCount, mixing.badMeter),
    );
    return { kind: "meter", beats, unit, span: spanOf(scope, node) };
  },
  tail: checkTail,
  param: checkStrayParam,
  addwave: checkAddwave,
};

export function checkBody(scope: Scope, nodes: readonly syntax.Statement[]): Statement[] {
  const body: Statement[] = [];
  for (const node of nodes) {
    scope.checker.descend(1, spanOf(scope, node));
    const checked = visit(CHECK, node, scope);
    if (Array.isArray(checked)) for (const statement of checked) body.push(statement);
    else if (checked !== undefined) body.push(checked);
    scope.checker.depth--;
  }
  return body;
}
