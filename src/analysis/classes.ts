// Checks each class that the song has or reaches, with its ancestors' text in place.

import type { SourceFile, Span } from "../diagnostics/source.js";
import type * as syntax from "../syntax/tree.js";
import { assignVariable } from "./assignments.js";
import { BUILT_IN_ROWS } from "./builtIns.js";
import { replacedBuses } from "./buses.js";
import type { Checker } from "./checker.js";
import { statementsOf } from "./declarations.js";
import { checkValue } from "./expressions.js";
import { nameSpanOf } from "./globals.js";
import { checkMatrix } from "./matrices.js";
import * as messages from "./messages/classes.js";
import { variableForStatement } from "./messages/mixing.js";
import { movingDefault } from "./messages/movement.js";
import { definedTwice } from "./messages/names.js";
import { moves } from "./movement.js";
import { type Problem, Problems } from "./problems.js";
import type { CheckedClass, Parameter, Variable } from "./program.js";
import { Locals, report, type Scope, spanOf } from "./scope.js";
import { checkBody } from "./statements.js";
import type { ClassGlobal, SymbolTable } from "./symbolTables.js";
import { checkOneTempo } from "./tempoRow.js";
import { classCode, forEachNode } from "./walk.js";

/** A class is named before it is checked, so its code is filled in later. */
type OpenClass = { -readonly [Key in keyof CheckedClass]: CheckedClass[Key] };

/** What an ancestor counts for in `LIMITS.checkedNodes`, beside its text. */
const GENERATION_COST = 4;

/** One class of the line being checked. */
interface Generation {
  readonly definition: syntax.ClassDefinition;
  readonly scope: Scope;
}

function checkParameters({ definition, scope: classScope }: Generation, parameters: Map<string, Parameter>): void {
  const own = new Map<string, Span>();
  for (const statement of statementsOf(definition.sections, "init")) {
    if (statement.kind !== "param") continue;
    const { name } = statement.name;
    const scope: Scope = { ...classScope, runner: "constant", defaultOf: { name, kind: definition.kind } };
    const value = checkValue(scope, statement.value);
    if (moves(scope, value)) report(scope, movingDefault(), value.span);
    const earlier = own.get(name);
    if (earlier !== undefined)
      report(scope, definedTwice(name), statement.name, [{ span: earlier, message: "it is first declared here" }]);
    else if (definition.kind !== "dsp" && BUILT_IN_ROWS.has(name))
      report(scope, messages.parameterNamedAsRow(name), statement.name);
    own.set(name, spanOf(scope, statement.name));
    scope.locals.parameterNames.add(name);
    const variable = assignVariable(classScope, statement.name, value.type, statement.value);
    if (variable === undefined) continue;
    const inflow = scope.checker.origins.inflowOf(variable);
    inflow.isParameter = true;
    inflow.values.push(value);
    parameters.set(name, { name, variable, default: value });
  }
}

/** An heir can break text of the prelude that is sound by itself, as by giving one of its variables another type. */
function atHeir(problem: Problem, heir: CheckedClass): Problem {
  if (!problem.span.source.isPrelude || heir.span.source.isPrelude) return problem;
  const span = problem.labels?.find((label) => !label.span.source.isPrelude)?.span ?? heir.span;
  const labels = [{ span: problem.span, message: "it is used here, in the prelude" }];
  return {
    message: messages.clashWithAncestor(heir.name, problem.message),
    span,
    labels,
    cause: `clash ${span.start}`,
  };
}

export class Classes {
  private readonly reached: Map<ClassGlobal, OpenClass> = new Map();
  private readonly symbolTables: Map<CheckedClass, SymbolTable> = new Map();
  private readonly unchecked: (readonly [OpenClass, SymbolTable])[] = [];

  constructor(private readonly checker: Checker) {}

  /** The class, whose code may be yet to be checked. */
  reach(global: ClassGlobal): CheckedClass {
    const known = this.reached.get(global);
    if (known !== undefined) return known;
    const { kind, name } = global.definition;
    const table = this.checker.symbolTables.of(global);
    const ancestorNames = table.ancestors.map((ancestor) => ancestor.global.definition.name.name);
    const code = { variables: [], parameters: [], init: [], run: [], matrices: [] };
    const target = { kind, name: name.name, span: nameSpanOf(global), ancestorNames, waves: table.waves, ...code };
    this.reached.set(global, target);
    this.symbolTables.set(target, table);
    this.checker.facts?.classes.set(global.definition, target);
    this.checker.facts?.noteName(name, { role: kind, type: { kind }, definition: target.span });
    this.unchecked.push([target, table]);
    return target;
  }

  /** `swing = 0.6;` makes a variable, which does nothing unless the block or an heir reads it. */
  checkStatementsAsVariables(): void {
    const blocks = this.all().filter(({ kind }) => kind === "block");
    const isSuspect = ({ name }: Variable): boolean => name === "swing" || name === "meter";
    const suspects = blocks.flatMap(({ variables }) => variables.filter(isSuspect));
    if (suspects.length === 0) return;
    // Each heir has a variable of its own, whose span is the same first assignment.
    const placeOf = ({ span }: Variable): string => `${span.start} ${span.source.path}`;
    const read = new Set<string>();
    forEachNode(blocks.flatMap(classCode), (node) => node.kind === "variable" && read.add(placeOf(node.variable)));
    for (const { name, span } of suspects.filter((variable) => !read.has(placeOf(variable)))) {
      this.checker.problems.add({ message: variableForStatement(name), span });
    }
  }

  /** Checks all that have been reached, and those that they reach. */
  checkReached(): void {
    for (const [target, table] of this.unchecked) this.check(target, table);
    this.unchecked.length = 0;
  }

  all(): CheckedClass[] {
    return [...this.reached.values()];
  }

  /** Those that the song can name. */
  byName(song: SourceFile): Map<string, CheckedClass> {
    const visible = [...this.reached].filter(([global, { name }]) => this.checker.globals.find(name, song) === global);
    return new Map(visible.map(([, target]) => [target.name, target]));
  }

  lacksAncestor(target: CheckedClass): boolean {
    return this.symbolTables.get(target)?.lacksAncestor ?? false;
  }

  declarationIn(target: CheckedClass, name: string): Span | undefined {
    return this.symbolTables.get(target)?.declared.get(name)?.span;
  }

  private check(target: OpenClass, table: SymbolTable): void {
    const { checker } = this;
    const { kind: runner, waves } = target;
    const problems = new Problems();
    const locals = new Locals();
    checker.spend(GENERATION_COST * table.ancestors.length, target.span);
    const line = [...table.ancestors, table].map(
      ({ global: { definition, source }, declared, lacksAncestor }): Generation => ({
        definition,
        scope: {
          checker,
          problems,
          runner,
          locals,
          waves,
          source,
          owner: definition,
          section: "run",
          declared,
          lacksAncestor,
        },
      }),
    );
    const parameters = new Map<string, Parameter>();
    for (const generation of line) checkParameters(generation, parameters);
    target.parameters = [...parameters.values()];
    target.variables = locals.variables;
    const inits = line.map(({ definition, scope }) => {
      const statements = statementsOf(definition.sections, "init").filter(({ kind }) => kind !== "param");
      return statements.length === 0 ? [] : checkBody({ ...scope, section: "init" }, statements);
    });
    const runs = line.map(({ definition, scope }) => checkBody(scope, statementsOf(definition.sections, "run")));
    const { scope: own } = line[line.length - 1];
    const replaced = replacedBuses(
      own,
      inits.map((init, generation) => [...init, ...runs[generation]]),
    );
    [target.init, target.run] = [inits, runs].map((bodies) => bodies.flat().filter((each) => !replaced.has(each)));
    target.matrices = line.flatMap(({ definition, scope }) =>
      definition.matrices.map((matrix) => checkMatrix({ ...scope, takenOnce: "row" }, matrix)),
    );
    checkOneTempo(own, target);
    for (const problem of problems.all) checker.problems.add(atHeir(problem, target));
  }
}
