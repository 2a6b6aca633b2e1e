// Follows values back through variables, to find what is evident before the song runs.

import type { Span } from "../diagnostics/source.js";
import type { Checker } from "./checker.js";
import { assignmentToWave } from "./messages/values.js";
import type { CheckedClass, Expression, Variable } from "./program.js";

interface Inflow {
  /** Values given to the whole variable. */
  readonly values: Expression[];
  /** Values put into it by any other means: into an entry, by `+=`, or one at a time by a loop. */
  readonly parts: Expression[];
  /** It also gets values from outside its text. */
  isParameter: boolean;
  /** Something other than `=` replaces the whole of it. */
  isRemade: boolean;
}

export interface PossibleClasses {
  readonly classes: readonly CheckedClass[];
  /** It can be no others. */
  readonly isComplete: boolean;
  /** It is, or holds, every one of them. */
  readonly isExact: boolean;
}

/** The expressions whose classes an expression may hand on, or nothing if that can't be told. */
function carriersOf(expression: Expression): readonly Expression[] | undefined {
  switch (expression.kind) {
    case "control":
      return [];
    case "configure":
      return [expression.base];
    case "constant":
      return [expression.constant.value];
    case "list":
      return expression.entries;
    case "join":
      return [expression.left, expression.right];
    case "choose":
      return [expression.yes, expression.no];
    case "repeat":
    case "split":
    case "subscript":
    case "pick":
      return [expression.list];
    default:
      return undefined;
  }
}

export class Origins {
  private readonly inflows: Map<Variable, Inflow> = new Map();
  private readonly holdsWave: Map<Variable, boolean> = new Map();

  constructor(private readonly checker: Checker) {}

  variables(): Iterable<Variable> {
    return this.inflows.keys();
  }

  inflowOf(variable: Variable): Inflow {
    let inflow = this.inflows.get(variable);
    if (inflow === undefined) {
      inflow = { values: [], parts: [], isParameter: false, isRemade: false };
      this.inflows.set(variable, inflow);
    }
    return inflow;
  }

  /** The one value that a variable is ever given, if there is just one. */
  onlyValueOf(variable: Variable): Expression | undefined {
    const { values, parts, isParameter } = this.inflowOf(variable);
    return values.length === 1 && parts.length === 0 && !isParameter ? values[0] : undefined;
  }

  /** The classes that a value, or a list's entries, may be. It is right only once all text has been checked. */
  classesOf(start: Expression): PossibleClasses {
    const classes = new Set<CheckedClass>();
    let isComplete = true;
    let isExact = true;
    this.follow(start, (expression) => {
      if (expression.kind === "class") {
        classes.add(expression.target);
        return [];
      }
      isExact &&= !/^(variable|choose|subscript|pick)$/.test(expression.kind);
      const inflow = expression.kind === "variable" ? this.inflowOf(expression.variable) : undefined;
      const carriers = inflow === undefined ? carriersOf(expression) : [...inflow.values, ...inflow.parts];
      isComplete &&= carriers !== undefined && !inflow?.isParameter;
      return carriers ?? [];
    });
    return { classes: [...classes], isComplete, isExact };
  }

  /** An entry of the variable is assigned here. That is an error if the variable only ever holds waves. */
  checkEntryAssignment(target: Expression & { kind: "variable" }, statement: Span): void {
    const { variable } = target;
    if (!this.holdsWave.has(variable)) this.holdsWave.set(variable, this.isAlwaysWave(target));
    if (!this.holdsWave.get(variable)) return;
    const labels = [{ span: variable.span, message: `\`${variable.name}\` is another name for a wave` }];
    this.checker.problems.add({ message: assignmentToWave(), span: statement, labels });
  }

  private isAlwaysWave(start: Expression): boolean {
    let isWave = true;
    this.follow(start, (expression) => {
      if (!isWave) return [];
      const { kind } = expression;
      if (kind === "variable") {
        const { values, isParameter, isRemade } = this.inflowOf(expression.variable);
        isWave = !isParameter && !isRemade;
        return values;
      }
      if (kind === "property") return [expression.of];
      if (kind === "constant" || kind === "choose") return carriersOf(expression) ?? [];
      isWave = kind === "wave" || kind === "waveOf" || (kind === "readOnly" && expression.name === "selected_wave");
      return [];
    });
    return isWave;
  }

  private follow(start: Expression, next: (expression: Expression) => readonly Expression[]): void {
    const pending = [start];
    const entered = new Set<object>();
    for (const expression of pending) {
      const source =
        expression.kind === "variable"
          ? expression.variable
          : expression.kind === "constant"
            ? expression.constant
            : undefined;
      if (source !== undefined && entered.has(source)) continue;
      if (source !== undefined) entered.add(source);
      for (const further of next(expression)) pending.push(further);
    }
    // A step here costs far less than checking a node.
    this.checker.spend(pending.length / 20, start.span);
  }
}
