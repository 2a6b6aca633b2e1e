// Checks the text of a function for one way of calling it.

import type { FunctionDefinition } from "../syntax/tree.js";
import type { Checker } from "./checker.js";
import { declarationsOf, statementsOf } from "./declarations.js";
import { checkValue } from "./expressions.js";
import { type Global, nameSpanOf, spanIn } from "./globals.js";
import { definedTwice, readOnlyAssigned } from "./messages/names.js";
import { Problems } from "./problems.js";
import type { Body, CheckedFunction, Statement, Type } from "./program.js";
import {
  type Declared,
  type FunctionResult,
  Locals,
  noteName,
  noteVariable,
  type Runner,
  reportText,
  type Scope,
  spanOf,
} from "./scope.js";
import { checkBody, checkReturned } from "./statements.js";
import { INVALID, NOTHING } from "./types.js";

export type FunctionGlobal = Global<FunctionDefinition>;

/** A way of calling a function. */
export interface Signature {
  readonly global: FunctionGlobal;
  readonly runner: Runner;
  /** For each parameter, its argument's type, or nothing if the call leaves it out. */
  readonly types: readonly (Type | undefined)[];
}

/** A copy of a function. Recursive calls hold it before its code is filled in. */
export class FunctionCopy {
  readonly problems: Problems = new Problems();
  readonly checked: { -readonly [Key in keyof CheckedFunction]: CheckedFunction[Key] };
  private readonly locals: Locals = new Locals();

  constructor(readonly signature: Signature) {
    const { global, types } = signature;
    for (const [index, { name }] of global.definition.parameters.entries()) {
      this.locals.add(name.name, types[index] ?? INVALID, spanIn(global.source, name));
      this.locals.parameterNames.add(name.name);
    }
    const { variables } = this.locals;
    this.checked = {
      name: global.definition.name.name,
      span: nameSpanOf(global),
      variables,
      result: INVALID,
      defaults: [],
      run: [],
    };
  }

  /** `assumed` is the result's type, if an earlier check has found it. */
  check(checker: Checker, assumed: Type | undefined): void {
    const { checked, problems, locals } = this;
    const { definition, source } = this.signature.global;
    const found = declarationsOf(definition.sections);
    const givesValue = definition.value !== undefined || found.returnsValue || definition.damaged;
    const result: FunctionResult = { type: givesValue ? (assumed ?? INVALID) : NOTHING };
    checked.result = result.type;
    const declared = new Map<string, Declared>();
    const scope: Scope = {
      checker,
      problems,
      source,
      runner: this.signature.runner,
      owner: definition,
      section: "run",
      declared,
      locals,
      result,
    };
    checked.defaults = this.checkParameters(scope, declared);
    for (const name of found.variables) {
      if (!declared.has(name.name)) declared.set(name.name, { role: "variable", span: spanOf(scope, name) });
    }
    if (definition.sections.some(({ label }) => label === "init")) {
      checked.init = checkBody({ ...scope, section: "init" }, statementsOf(definition.sections, "init"));
    }
    const value = definition.value && checkReturned(scope, result, definition.value);
    checked.run = value
      ? [{ kind: "return", value, span: value.span }]
      : checkBody(scope, statementsOf(definition.sections, "run"));
    checked.result = result.type;
    noteName(scope, definition.name, "function", result.type, checked.span);
  }

  /** Declares them in order, so that a default sees those before it. */
  private checkParameters(scope: Scope, declared: Map<string, Declared>): Body {
    const defaults: Statement[] = [];
    for (const [index, parameter] of this.signature.global.definition.parameters.entries()) {
      const variable = this.locals.variables[index];
      const { name } = variable;
      if (name === "pi") reportText(scope, readOnlyAssigned(name), parameter.name);
      if (declared.has(name)) reportText(scope, definedTwice(name), parameter.name);
      const isLeftOut = this.signature.types[index] === undefined;
      if (parameter.default !== undefined && (isLeftOut || scope.runner === "anyone")) {
        const value = checkValue(scope, parameter.default);
        if (isLeftOut) variable.type = value.type;
        defaults.push({ kind: "assign", variable, subscripts: [], value, span: spanOf(scope, parameter) });
      }
      declared.set(name, { role: "argument", span: variable.span });
      scope.checker.origins.inflowOf(variable).isParameter = true;
      noteVariable(scope, parameter.name, variable);
    }
    return defaults;
  }
}
