// Finds what a tempo that depends on time does over a stretch of cycles, so that they need not be run: it stays as it
// is, or it follows a formula. The section is evaluated once, on the bounds of each value. Only operations that keep
// their order under rounding are taken on bounds, so the forecast is exact. In any doubt there is none.
import type { Body, Expression, Statement, Variable } from "../analysis/program.js";
import { MATHS } from "../builtins/maths.js";
import type { Of } from "../runtime/expressions.js";
import type { Instance } from "../runtime/instance.js";
import { around, type Bounds, Formula, fixedValueOf, perform, type Term } from "./formula.js";

type Known = Map<Variable, Term>;

/** Within the stretch. */
export interface Times {
  readonly lifetime: Bounds;
  readonly position: Bounds;
  /** Absent unless the outer block's tempo is steady. */
  readonly outerTempo: number | undefined;
}

/** A formula's result is not checked: it may be no tempo at all. */
export type Forecast = "steady" | ((lifetime: number, position: number) => number);

const MOST_STEPS: number = 500;
const NO_FORECAST: unique symbol = Symbol("no forecast");

function giveUp(): never {
  throw NO_FORECAST;
}

function only(term: Term): number {
  return fixedValueOf(term) ?? giveUp();
}

function arithmeticBounds({ operator }: Of<"arithmetic">, a?: Bounds, b?: Bounds): Bounds | undefined {
  if (a === undefined || b === undefined || operator === "%" || operator === "^") return undefined;
  if (operator === "/" && b[0] <= 0 && b[1] >= 0) return undefined;
  return around(...a.flatMap((left) => b.map((right) => perform(operator, left, right))));
}

function mathBounds({ name }: Of<"math">, a?: Bounds, b?: Bounds): Bounds | undefined {
  const { compute, neverFalls } = MATHS[name];
  if (a === undefined || b === undefined || !neverFalls) return undefined;
  return around(compute(a[0], b[0]), compute(a[1], b[1]));
}

function isBelow({ bounds: a }: Term, { bounds: b }: Term): boolean {
  return a !== undefined && b !== undefined && a[1] < b[0];
}

function holds({ operator }: Of<"compare">, a: Term, b: Term): boolean {
  const order = isBelow(a, b) ? "<" : isBelow(b, a) ? ">" : only(a) === only(b) ? "=" : "";
  return operator === "!=" ? order !== "=" : operator.includes(order);
}

class Forecaster {
  private steps: number = 0;
  private readonly own: Known = new Map();
  private readonly formula: Formula = new Formula();
  private readonly time: Readonly<Record<string, Term>>;

  constructor(
    private readonly instance: Instance,
    { lifetime, position, outerTempo }: Times,
    private readonly kept: ReadonlySet<Statement>,
  ) {
    this.time = {
      lifetime: this.formula.input(lifetime),
      position: this.formula.input(position),
      pass: this.constant(instance.pass),
      sample_rate: this.constant(instance.world.sampleRate),
      ...(outerTempo !== undefined && { tempo: this.constant(outerTempo) }),
    };
  }

  forecast(run: Body): Forecast {
    const { formula, instance } = this;
    const tempo = this.tempoAfter(run, undefined);
    if (tempo === undefined || (instance.tempo > 0 && fixedValueOf(tempo) === instance.tempo)) return "steady";
    const { lifetime: cycle, position: place } = this.time;
    return (lifetime, position) => {
      formula.set(cycle, lifetime);
      formula.set(place, position);
      return formula.evaluate(tempo);
    };
  }

  /** The tempo that the section leaves, if it sets one. */
  private tempoAfter(body: Body, tempo: Term | undefined): Term | undefined {
    let left = tempo;
    for (const statement of body.filter((each) => this.kept.has(each))) {
      if (statement.kind === "if") left = this.tempoAfter(this.branch(statement, this.own), left);
      else if (statement.kind !== "tempo") this.assign(statement, this.own);
      // A bad tempo is a fault even if another follows it.
      else left = left === undefined || (left.bounds?.[0] ?? 0) > 0 ? this.of(statement.value, this.own) : giveUp();
    }
    return left;
  }

  private constant(value: unknown): Term {
    const isPlain = typeof value === "number" || typeof value === "boolean";
    return this.formula.input((isPlain && around(Number(value))) || giveUp());
  }

  private branch({ condition, yes, no }: Of<"if">, known: Known): Body {
    return only(this.of(condition, known)) ? yes : no;
  }

  private assign(statement: Statement, known: Known): void {
    if (statement.kind !== "assign" || statement.operator !== undefined || statement.subscripts.length > 0)
      throw NO_FORECAST;
    known.set(statement.variable, this.of(statement.value, known));
  }

  private returned(body: Body, known: Known): Term | undefined {
    for (const statement of body) {
      if (statement.kind === "return" && statement.value !== undefined) return this.of(statement.value, known);
      if (statement.kind !== "if") this.assign(statement, known);
      const result = statement.kind === "if" ? this.returned(this.branch(statement, known), known) : undefined;
      if (result !== undefined) return result;
    }
    return undefined;
  }

  private of(node: Expression, known: Known): Term {
    if (this.steps++ > MOST_STEPS) throw NO_FORECAST;
    const of = (operand: Expression): Term => this.of(operand, known);
    switch (node.kind) {
      case "literal":
        return this.constant(node.value);
      case "constant":
        return this.constant(this.instance.world.constant(node.constant));
      case "variable":
        return (
          known.get(node.variable) ??
          this.constant(known === this.own ? this.instance.slots[node.variable.slot] : undefined)
        );
      case "readOnly":
        return this.time[node.name] ?? giveUp();
      case "negate": {
        const term = of(node.operand);
        return this.formula.apply((value) => -value, term, term, term.bounds && [-term.bounds[1], -term.bounds[0]]);
      }
      case "not":
        return this.constant(!only(of(node.operand)));
      case "and":
      case "or": {
        const left = of(node.left);
        return Boolean(only(left)) === (node.kind === "or") ? left : of(node.right);
      }
      case "choose":
        return of(only(of(node.condition)) ? node.yes : node.no);
      case "arithmetic": {
        const [a, b] = [of(node.left), of(node.right)];
        return this.formula.apply(node.operator, a, b, arithmeticBounds(node, a.bounds, b.bounds));
      }
      case "compare":
        return this.constant(holds(node, of(node.left), of(node.right)));
      case "math": {
        const [a, b = a] = node.operands.map(of);
        if (node.name === "min" || node.name === "max") {
          if (isBelow(a, b) || isBelow(b, a)) return isBelow(a, b) === (node.name === "min") ? a : b;
        }
        return this.formula.apply(MATHS[node.name].compute, a, b, mathBounds(node, a.bounds, b.bounds));
      }
      case "call": {
        const { init, defaults, run } = node.callee;
        const bound: Known = new Map(node.arguments.map(({ parameter, value }) => [parameter, of(value)]));
        return (init === undefined && this.returned([...defaults, ...run], bound)) || giveUp();
      }
      default:
        throw NO_FORECAST;
    }
  }
}

/**
 * What the `kept` statements of a run section make of the instance's tempo at those times, if they do nothing else
 * that lasts. They must carry no variable from one cycle to the next.
 */
export function forecastTempo(
  instance: Instance,
  run: Body,
  kept: ReadonlySet<Statement>,
  times: Times,
): Forecast | undefined {
  try {
    return new Forecaster(instance, times, kept).forecast(run);
  } catch (thrown) {
    if (thrown === NO_FORECAST) return undefined;
    throw thrown;
  }
}
