// The variables of one unit of written code: a function, an instrument, or the block `main`.
import type { Diagnostics } from "../diagnostics.js";
import { assign, type Body, binary, type Expression, literal, name, number, type Statement } from "../writer/code.js";
import { inputsOf, writesOf } from "../writer/flow.js";
import { Helpers } from "../writer/helpers.js";
import { Names } from "../writer/names.js";
import type { Scope } from "./scope.js";
import type { Routine, Variable } from "./tree.js";

/** What all the frames of a program share. */
export interface Surroundings {
  readonly scope: Scope;
  readonly diagnostics: Diagnostics;
  readonly helpers: Helpers;
  /** The routines that have become DIMHCS functions, with the globals that each takes after its own arguments. */
  readonly functions: Map<Routine, readonly Variable[]>;
  /** The predefined variables that the program never assigns to. Each frame can have its own. */
  readonly fixed: ReadonlySet<Variable>;
  /** How many more statements and expressions may be written. */
  room: number;
}

export function firstValue({ type, size = 1, initial }: Variable): Expression {
  if (initial !== undefined || type !== "array") return initial ?? number(0);
  return size === 1 ? literal("[ 0 ]") : binary(literal("[ 0 ]"), "*", number(size));
}

export class Frame {
  readonly names: Names;
  /** While a function's body is written in place of a call, what its formals stand for. */
  readonly bindings: Map<Variable, Expression> = new Map();
  private readonly locals: Map<Variable, string> = new Map();

  constructor(readonly surroundings: Surroundings) {
    this.names = new Names([], surroundings.scope.names);
  }

  nameOf(variable: Variable): string {
    if (variable.global !== undefined) return variable.global;
    const given = this.locals.get(variable) ?? this.names.fresh(variable.written.toLowerCase());
    this.locals.set(variable, given);
    return given;
  }

  valueOf(variable: Variable): Expression {
    return this.bindings.get(variable) ?? name(this.nameOf(variable));
  }

  temporary(purpose: string): string {
    return this.nameOf({ kind: "variable", written: purpose, type: "number" });
  }

  /** Gives first values to those of its own variables that the code may read before it assigns to them. */
  declarations(body: Body, parameters: readonly Variable[] = []): Body {
    const inputs = inputsOf(body);
    const own = [...this.surroundings.fixed, ...this.locals.keys()].filter(
      (variable) => !parameters.includes(variable),
    );
    return own.flatMap((variable) =>
      inputs.has(this.nameOf(variable)) ? assign(this.nameOf(variable), firstValue(variable)) : [],
    );
  }

  private globalsIn(uses: ReadonlyMap<string, Statement>): Map<Variable, Statement> {
    const { scope, fixed } = this.surroundings;
    const globals = new Map<Variable, Statement>();
    for (const [used, statement] of uses) {
      const variable = scope.globals.get(used);
      if (variable !== undefined && !fixed.has(variable)) globals.set(variable, statement);
    }
    return globals;
  }

  /** The globals whose values the code needs from outside, each with the first statement to read it. */
  needs(body: Body): Map<Variable, Statement> {
    return this.globalsIn(inputsOf(body));
  }

  writes(body: Body): Map<Variable, Statement> {
    return this.globalsIn(writesOf(body));
  }
}

/** For code that is only looked at, and whose helpers must not be written. */
export function trialFrame(surroundings: Surroundings): Frame {
  return new Frame({ ...surroundings, helpers: new Helpers(new Names(), false) });
}
