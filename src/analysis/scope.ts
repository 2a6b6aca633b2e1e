// Where a piece of text stands, which decides what its names mean and what it may do.
import type { LabelledSpan, Message } from "../diagnostics/diagnostic.js";
import type { SourceFile, Span } from "../diagnostics/source.js";
import type { Name, TextRange } from "../syntax/tree.js";
import type { Checker } from "./checker.js";
import type { NameRole } from "./facts.js";
import { spanIn } from "./globals.js";
import type { Problems } from "./problems.js";
import type { ClassKind, Expression, Type, Variable, WaveFile } from "./program.js";
import { INVALID, isOpen } from "./types.js";

/** What runs the text. Nothing runs a function that is never called, so anyone might. */
export type Runner = ClassKind | "constant" | "anyone";

/** A name that some text has made its own. */
export interface Declared {
  /** An `argument` is a function's parameter, which hides even a read-only name. */
  readonly role: "variable" | "wave" | "argument";
  readonly span: Span;
}

export interface LocalVariable extends Variable {
  type: Type;
}

/** The variables of one class, or of one copy of a function, that have had their first assignment. */
export class Locals {
  readonly variables: LocalVariable[] = [];
  readonly parameterNames: Set<string> = new Set();
  private readonly byName: Map<string, LocalVariable> = new Map();

  get(name: string): LocalVariable | undefined {
    return this.byName.get(name);
  }

  add(name: string, type: Type, span: Span): LocalVariable {
    const variable = { name, type, slot: this.variables.length, span };
    this.variables.push(variable);
    this.byName.set(name, variable);
    return variable;
  }
}

/** The result of the function being checked. Its first `return` with a known type settles it. */
export interface FunctionResult {
  type: Type;
  span?: Span;
}

export interface Scope {
  readonly checker: Checker;
  readonly problems: Problems;
  readonly source: SourceFile;
  readonly runner: Runner;
  /** The whole class, function or constant. */
  readonly owner: TextRange;
  readonly section: "init" | "run";
  readonly declared: ReadonlyMap<string, Declared>;
  readonly locals: Locals;
  /** The waves of the class being checked, which may be an heir of the one whose text this is. */
  readonly waves?: ReadonlyMap<string, WaveFile>;
  /** Present in a function. */
  readonly result?: FunctionResult;
  /** In a parameter's default, that parameter, and the kind of its class. */
  readonly defaultOf?: { readonly name: string; readonly kind: ClassKind };
  readonly lacksAncestor?: boolean;
  readonly isInLoop?: boolean;
  readonly isInBranch?: boolean;
  /** In a block: the value here is not taken again on every cycle. */
  readonly takenOnce?: "route" | "argument" | "row";
}

export function spanOf({ source }: Scope, range: TextRange): Span {
  return spanIn(source, range);
}

/** Stands for an expression that has an error. */
export function invalid(span: Span): Expression {
  return { kind: "literal", value: 0, type: INVALID, span };
}

export function report(scope: Scope, message: Message, range: TextRange, labels?: readonly LabelledSpan[]): Expression {
  const span = spanOf(scope, range);
  scope.problems.add({ message, span, labels });
  return invalid(span);
}

/** Reports what is wrong with the text itself, whatever calls it. */
export function reportText(
  scope: Scope,
  message: Message,
  range: TextRange,
  labels?: readonly LabelledSpan[],
): Expression {
  const span = spanOf(scope, range);
  scope.problems.add({ message, span, labels, isInText: true });
  return invalid(span);
}

/** The same scope, for a check that is made when its class or function is long done with. */
export function afterwards(scope: Scope): Scope {
  return { ...scope, problems: scope.checker.problems };
}

/** Makes a check of a type now or, if the type is open, when nothing more can settle it. */
export function whenSettled(scope: Scope, type: Type, check: (scope: Scope) => void): void {
  if (isOpen(type)) scope.checker.unsettled.push(() => check(afterwards(scope)));
  else check(scope);
}

export function noteName(scope: Scope, name: Name, role: NameRole, type: Type, definition?: Span): void {
  if (!scope.source.isPrelude) scope.checker.facts?.noteName(name, { role, type, definition });
}

export function noteVariable(scope: Scope, name: Name, variable: Variable): void {
  noteName(
    scope,
    name,
    scope.locals.parameterNames.has(variable.name) ? "parameter" : "variable",
    variable.type,
    variable.span,
  );
}
