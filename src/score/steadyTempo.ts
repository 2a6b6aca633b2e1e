// Proves that a tempo which depends on time stays as it is for a stretch of cycles, so that they need not run:
// the steady part before a ritardando. It evaluates the section once, on the bounds of each value. Only operations
// that keep their order under rounding are taken on bounds, so the proof is exact. In any doubt there is none.
import type { Body, Expression, MathFunction, Statement, Variable } from "../analysis/program.js";
import type { Of } from "../runtime/expressions.js";
import type { Instance } from "../runtime/instance.js";
import { calculate, MATH } from "../runtime/operators.js";

/** Both are finite. A boolean is 0 or 1. */
export type Bounds = readonly [low: number, high: number];
type Known = Map<Variable, Bounds>;

const RISING_FUNCTIONS: readonly MathFunction[] = ["min", "max", "floor", "ceil", "round", "sign", "sqrt"];
const MOST_STEPS: number = 500;
const DOUBT: unique symbol = Symbol("no proof");

function around(...values: readonly unknown[]): Bounds {
  const numbers = values.map((value) => (typeof value === "boolean" ? Number(value) : value));
  if (!numbers.every((value): value is number => Number.isFinite(value))) throw DOUBT;
  return [Math.min(...numbers), Math.max(...numbers)];
}

function only([low, high]: Bounds): number {
  if (!Object.is(low, high)) throw DOUBT;
  return low;
}

function arithmetic({ operator }: Of<"arithmetic">, a: Bounds, b: Bounds): Bounds {
  if (operator === "%" || operator === "^") return around(calculate(operator, only(a), only(b)));
  if (operator === "/" && b[0] <= 0 && b[1] >= 0) throw DOUBT;
  return around(...a.flatMap((left) => b.map((right) => calculate(operator, left, right))));
}

function compare({ operator }: Of<"compare">, a: Bounds, b: Bounds): Bounds {
  const order = a[1] < b[0] ? "<" : a[0] > b[1] ? ">" : only(a) === only(b) ? "=" : "";
  return around(operator === "!=" ? order !== "=" : operator.includes(order));
}

class Proof {
  private steps: number = 0;
  private readonly own: Known = new Map();

  constructor(
    private readonly instance: Instance,
    private readonly time: Readonly<Record<string, Bounds>>,
    private readonly kept: ReadonlySet<Statement>,
  ) {}

  /** The tempo that the section leaves. */
  tempoAfter(body: Body, tempo: number): number {
    let left = tempo;
    for (const statement of body.filter((each) => this.kept.has(each))) {
      if (statement.kind === "if") left = this.tempoAfter(this.branch(statement, this.own), left);
      else if (statement.kind !== "tempo") this.assign(statement, this.own);
      else left = only(this.of(statement.value, this.own));
      if (!(left > 0)) throw DOUBT;
    }
    return left;
  }

  private branch({ condition, yes, no }: Of<"if">, known: Known): Body {
    return only(this.of(condition, known)) ? yes : no;
  }

  private assign(statement: Statement, known: Known): void {
    if (statement.kind !== "assign" || statement.operator !== undefined || statement.subscripts.length > 0) throw DOUBT;
    known.set(statement.variable, this.of(statement.value, known));
  }

  private returned(body: Body, known: Known): Bounds | undefined {
    for (const statement of body) {
      if (statement.kind === "return" && statement.value !== undefined) return this.of(statement.value, known);
      if (statement.kind !== "if") this.assign(statement, known);
      const result = statement.kind === "if" ? this.returned(this.branch(statement, known), known) : undefined;
      if (result !== undefined) return result;
    }
    return undefined;
  }

  private of(node: Expression, known: Known): Bounds {
    if (this.steps++ > MOST_STEPS) throw DOUBT;
    const of = (operand: Expression): Bounds => this.of(operand, known);
    switch (node.kind) {
      case "literal":
        return around(node.value);
      case "constant":
        return around(this.instance.world.constant(node.constant));
      case "variable":
        return (
          known.get(node.variable) ?? around(known === this.own ? this.instance.slots[node.variable.slot] : undefined)
        );
      case "readOnly":
        return around(...(this.time[node.name] ?? [undefined]));
      case "negate":
        return around(...of(node.operand).map((value) => -value));
      case "not":
        return around(!only(of(node.operand)));
      case "and":
      case "or": {
        const left = of(node.left);
        return Boolean(only(left)) === (node.kind === "or") ? left : of(node.right);
      }
      case "choose":
        return of(only(of(node.condition)) ? node.yes : node.no);
      case "arithmetic":
        return arithmetic(node, of(node.left), of(node.right));
      case "compare":
        return compare(node, of(node.left), of(node.right));
      case "math": {
        const [a, b = a] = node.operands.map(of);
        const apply = MATH[node.name];
        if (RISING_FUNCTIONS.includes(node.name)) return around(apply(a[0], b[0]), apply(a[1], b[1]));
        return around(apply(only(a), only(b)));
      }
      case "call": {
        const { init, defaults, run } = node.callee;
        const bound: Known = new Map(node.arguments.map(({ parameter, value }) => [parameter, of(value)]));
        return (init === undefined && this.returned([...defaults, ...run], bound)) || around(undefined);
      }
      default:
        throw DOUBT;
    }
  }
}

/**
 * Whether the `kept` statements of a run section leave the instance's tempo as it is, and do nothing else that lasts,
 * whenever the read-only names are within `time`. They must carry no variable from one cycle to the next.
 */
export function staysSteady(
  instance: Instance,
  run: Body,
  kept: ReadonlySet<Statement>,
  time: Readonly<Record<string, Bounds>>,
): boolean {
  try {
    return new Proof(instance, time, kept).tempoAfter(run, instance.tempo) === instance.tempo;
  } catch (thrown) {
    if (thrown === DOUBT) return false;
    throw thrown;
  }
}
