// Makes one copy of a function for each way that it is called.
//
// A recursive call needs the result's type before the body has given it. So the body is first checked with such
// calls left untyped, which lets its other branches decide, and then again with that type assumed.

import type { Span } from "../diagnostics/source.js";
import type { Checker } from "./checker.js";
import { FunctionCopy, type FunctionGlobal, type Signature } from "./functionBody.js";
import { nameSpanOf } from "./globals.js";
import * as messages from "./messages/functions.js";
import type { Problem } from "./problems.js";
import type { Expression, Type } from "./program.js";
import { report, type Scope } from "./scope.js";
import { coreOf, describeType, formatType, groupOf, INVALID, isOpen, NUMBER, unify } from "./types.js";

export interface GivenArgument {
  /** Of its parameter. */
  readonly index: number;
  readonly value: Expression;
}

interface Activation {
  readonly copy: FunctionCopy;
  /** The copies under way whose untyped result this one has relied on. */
  readonly awaits: Set<Activation>;
  reachesGenerator: boolean;
  /** A call by which it reaches itself. */
  recursion?: Span;
  /** How far its code goes down, through its calls too. */
  height: number;
}

/** What a call counts for in `LIMITS.treeDepth`, beside its expression. */
const CALL_LEVELS = 2;
/** What a copy counts for in `LIMITS.checkedNodes`, beside its text. */
const COPY_COST = 100;
/** A function whose argument gains a list in each recursive call would need copies without end. */
const MOST_COPIES_UNDER_WAY = 12;

const MOST_LABELS = 4;

function shapeOf({ runner, types }: Signature): string {
  return `${runner}(${types.map((type) => (type === undefined ? "" : formatType(type)))})`;
}

/** A problem in a function's text, as seen from a call of it. */
function atCall(problem: Problem, { global, types }: Signature, call: Span): Problem {
  if (call.source.isPrelude || problem.isInText) return problem;
  const { name, parameters } = global.definition;
  const given = types.flatMap((type, index) =>
    type ? [[parameters[index].name.name, describeType(type)] as const] : [],
  );
  if (!problem.span.source.isPrelude) {
    const { labels = [] } = problem;
    return labels.length >= MOST_LABELS
      ? problem
      : { ...problem, labels: [...labels, { span: call, message: messages.inThisCall(given) }] };
  }
  const labels = [{ span: problem.span, message: "it happens here, in the prelude" }];
  return {
    message: messages.inPreludeFunction(name.name, problem.message, given),
    span: call,
    labels,
    cause: `prelude ${call.start}`,
  };
}

export class Functions {
  private readonly copies: Map<string, Activation> = new Map();
  private readonly assumedResults: Map<string, Type> = new Map();
  private readonly identities: Map<object, number> = new Map();
  private readonly called: Set<FunctionGlobal> = new Set();
  private underWay: Activation[] = [];
  /** The keys of the copies that rely on an untyped result. */
  private provisional: string[] = [];

  constructor(private readonly checker: Checker) {}

  call(scope: Scope, global: FunctionGlobal, given: readonly GivenArgument[], span: Span): Expression {
    const types = global.definition.parameters.map((): Type | undefined => undefined);
    for (const { index, value } of given) types[index] = this.checker.withinLimit(value.type, span);
    this.checker.spend(types.length, span);
    const signature = { global, runner: scope.runner, types };
    const same = this.underWay.filter(({ copy }) => copy.signature.global === global);
    if (same.length > MOST_COPIES_UNDER_WAY)
      return report(scope, messages.typesKeepGrowing(global.definition.name.name), span);
    if (same.length > 0) same[0].recursion ??= span;
    const running = same.find(({ copy }) => shapeOf(copy.signature) === shapeOf(signature));
    const activation = running ?? this.copyFor(signature, span);
    const { checked, problems } = activation.copy;
    if (running === undefined) for (const problem of problems.all) scope.problems.add(atCall(problem, signature, span));
    const caller = this.underWay.at(-1);
    if (caller !== undefined) {
      caller.reachesGenerator ||= activation.reachesGenerator;
      for (const awaited of activation.awaits) caller.awaits.add(awaited);
      if (running !== undefined && checked.result === INVALID) caller.awaits.add(running);
    }
    const bound = given.map(({ index, value }) => ({ parameter: checked.variables[index], value }));
    for (const { parameter, value } of bound) unify(parameter.type, value.type);
    return { kind: "call", callee: checked, arguments: bound, type: checked.result, span };
  }

  /** Checks what doesn't depend on the arguments, so that text which no call reaches has its errors found too. */
  checkText(global: FunctionGlobal): void {
    const types = global.definition.parameters.map(() => INVALID);
    const { problems } = this.copyFor({ global, runner: "anyone", types }, nameSpanOf(global)).copy;
    // Calls have checked the body better than this can, but may all have passed over a default.
    const headEnd = global.definition.parameters.at(-1)?.end ?? 0;
    const isInDefault = ({ span }: Problem): boolean =>
      span.source === global.source && span.start > global.definition.start && span.start < headEnd;
    for (const problem of problems.all) {
      if (problem.isInText || isInDefault(problem) || !this.called.has(global)) this.checker.problems.add(problem);
    }
  }

  /** For a constant, which has one value whichever function first needs it. */
  apart<Checked>(check: () => Checked): Checked {
    const { underWay, provisional, checker } = this;
    const { deepest } = checker;
    const setAside = provisional.map((key) => [key, this.copies.get(key) as Activation] as const);
    for (const key of provisional) this.copies.delete(key);
    this.underWay = [];
    this.provisional = [];
    const checked = check();
    this.underWay = underWay;
    this.provisional = provisional;
    for (const [key, activation] of setAside) this.copies.set(key, activation);
    checker.deepest = deepest;
    return checked;
  }

  private identityOf(thing: object): number {
    if (!this.identities.has(thing)) this.identities.set(thing, this.identities.size);
    return this.identities.get(thing) as number;
  }

  private copyFor(signature: Signature, call: Span): Activation {
    const { checker } = this;
    const open = signature.types.map((type) => coreOf(type ?? NUMBER).core).filter(isOpen);
    const key = `${this.identityOf(signature.global)} ${shapeOf(signature)} ${open.map((type) => this.identityOf(groupOf(type)))}`;
    const known = this.copies.get(key);
    if (known !== undefined) {
      checker.descend(known.height, call);
      checker.depth -= known.height;
      return known;
    }
    const provisionalBefore = this.provisional.length;
    let activation = this.check(signature, key, call);
    if (activation.awaits.delete(activation)) {
      for (const stale of this.provisional.splice(provisionalBefore)) this.copies.delete(stale);
      const { checked, problems } = activation.copy;
      // With no branch that ends the recursion, any type will do.
      const isEndless = checked.result === INVALID && activation.awaits.size === 0 && problems.errorCount === 0;
      if (checked.result !== INVALID || (isEndless && !signature.types.includes(INVALID))) {
        this.assumedResults.set(key, isEndless ? NUMBER : checked.result);
        activation = this.check(signature, key, call);
      }
    }
    // Each call may settle an open result in its own way.
    if (open.length === 0 && isOpen(coreOf(activation.copy.checked.result).core)) this.assumedResults.delete(key);
    else {
      this.copies.set(key, activation);
      if (activation.awaits.size > 0) this.provisional.push(key);
    }
    return activation;
  }

  private check(signature: Signature, key: string, call: Span): Activation {
    const { checker } = this;
    const { definition } = signature.global;
    const copy = new FunctionCopy(signature);
    const reachesGenerator = definition.sections.some(({ label }) => label === "init");
    const activation: Activation = { copy, awaits: new Set(), reachesGenerator, height: 0 };
    const { depth, deepest } = checker;
    checker.deepest = depth;
    checker.spend(COPY_COST, call);
    checker.descend(CALL_LEVELS, call);
    this.underWay.push(activation);
    copy.check(checker, this.assumedResults.get(key));
    this.underWay.pop();
    activation.height = checker.deepest - depth;
    checker.depth = depth;
    checker.deepest = Math.max(deepest, checker.deepest);
    if (activation.recursion !== undefined && activation.reachesGenerator) {
      copy.problems.add({
        message: messages.recursiveGenerator(definition.name.name),
        span: activation.recursion,
        isInText: true,
      });
    }
    if (signature.runner !== "anyone") this.called.add(signature.global);
    if (signature.runner !== "anyone" || !checker.facts?.functions.has(definition)) {
      checker.facts?.functions.set(definition, copy.checked);
    }
    return activation;
  }
}
