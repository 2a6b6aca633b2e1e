// Puts a check for overflow wherever one could happen, and nowhere else, so that most programs stay plain.
import type { Body, Expression, Statement } from "../writer/code.js";
import { constantValue, inputsOf, mapBodies, statementsOf } from "../writer/flow.js";

// A size is the number of digits that a value may have before its point.
const LARGEST = 308;
/** A variable that is only added to grows by no more than the number of steps in the longest render. */
const ACCUMULATED = 18;
const ROUNDS = 12;

/** What is known of a function's result: it stays within ±1, or it is a power. */
export type Results = ReadonlyMap<string, "wave" | "power">;

class Sizes {
  private readonly ofVariables: Map<string, number> = new Map();

  constructor(private readonly results: Results) {}

  /** Above `LARGEST` if the last operations of the expression may overflow. */
  of(node: Expression): number {
    const [left, right] = node.operands;
    if (node.kind === "number") return Math.max(0, Math.log10(node.value));
    if (node.kind === "name") return this.ofVariables.get(node.name) ?? 0;
    if (node.kind === "negate") return this.of(left);
    if (node.kind === "call") return this.ofCall(node.name, left, right);
    if (node.kind !== "binary") return Math.log10(Math.PI);
    if (node.operator === "*") return this.of(left) + this.of(right);
    // A plain division is by a constant, or by the name of one that is above 1.
    if (node.operator === "/") return this.of(left) + Math.max(0, -Math.log10(Math.abs(constantValue(right) ?? 1)));
    const [a, b] = [this.of(left), this.of(right)];
    return Math.max(a, b) + Math.log10(1 + 10 ** -Math.abs(a - b));
  }

  private ofCall(callee: string, base: Expression, exponent: Expression): number {
    if (this.results.get(callee) !== "power") return this.results.has(callee) ? 0 : LARGEST;
    if (exponent.kind === "number") return Math.min(this.of(base) * exponent.value, LARGEST);
    const size = base.kind === "number" && Math.abs(Math.log10(base.value)) * 10 ** this.of(exponent);
    return size !== false && size < LARGEST ? size : LARGEST;
  }

  private assigned(variable: string, value: Expression): number {
    let first = value;
    let others = 0;
    for (; first.kind === "binary" && "+-".includes(first.operator); first = first.operands[0]) {
      others = Math.max(others, this.of(first.operands[1]));
    }
    return first.kind === "name" && first.name === variable ? others + ACCUMULATED : this.of(value);
  }

  private writtenBy(statement: Statement): [string, number] | undefined {
    if (statement.kind === "for") return [statement.variable, Math.max(...statement.bounds.map((end) => this.of(end)))];
    if (statement.kind !== "assign" || statement.target.kind !== "name") return undefined;
    return [statement.target.name, this.assigned(statement.target.name, statement.value)];
  }

  /** Raises sizes to fit each assignment once. With `givesUp`, what still grows may hold anything. */
  private raise(body: Body, givesUp: boolean): boolean {
    let hasGrown = false;
    for (const statement of statementsOf(body)) {
      const [variable, size] = this.writtenBy(statement) ?? ["", 0];
      if (Math.min(size, LARGEST) <= (this.ofVariables.get(variable) ?? 0)) continue;
      this.ofVariables.set(variable, givesUp ? LARGEST : Math.min(size, LARGEST));
      hasGrown = true;
    }
    return hasGrown;
  }

  private runOnce(body: Body): void {
    for (const statement of body) {
      const loops = [...statementsOf([statement])].some(({ kind }) => kind === "for" || kind === "while");
      for (let round = 0; this.raise([statement], round >= ROUNDS) && loops; ) round++;
    }
  }

  /** Only what a run reads before it assigns can grow from one run to the next. */
  settle(init: Body, run: Body): void {
    this.runOnce(init);
    if (run.length === 0) return;
    const carried = [...inputsOf(run).keys()];
    for (let round = 0; round <= 2 * ROUNDS; round++) {
      const before = new Map(carried.map((variable) => [variable, this.ofVariables.get(variable) ?? 0]));
      for (const variable of this.ofVariables.keys()) if (!before.has(variable)) this.ofVariables.delete(variable);
      this.runOnce(run);
      const grown = carried.filter((variable) => (this.ofVariables.get(variable) ?? 0) !== before.get(variable));
      if (grown.length === 0) return;
      if (round >= ROUNDS)
        for (const variable of round === 2 * ROUNDS - 1 ? carried : grown) this.ofVariables.set(variable, LARGEST);
    }
  }
}

function isArithmetic(node: Expression): boolean {
  return node.kind === "negate" || (node.kind === "binary" && "+-*/".includes(node.operator));
}

export function checkOverflow(
  init: Body,
  run: Body,
  results: Results,
  check: (value: Expression) => Expression,
): Body[] {
  // An infinity passes through arithmetic, so one check at the end of a run of it is enough.
  function checked(node: Expression, sizes: Sizes, isPassedOn: boolean = false): Expression {
    const rebuilt = { ...node, operands: node.operands.map((operand) => checked(operand, sizes, isArithmetic(node))) };
    return !isPassedOn && isArithmetic(node) && sizes.of(node) > LARGEST ? check(rebuilt) : rebuilt;
  }
  function checkedStatement(original: Statement, sizes: Sizes): Statement {
    const statement = mapBodies(original, (inner) => inner.map((own) => checkedStatement(own, sizes)));
    if (statement.kind === "assign") return { ...statement, value: checked(statement.value, sizes) };
    if (statement.kind === "for") return { ...statement, bounds: statement.bounds.map((end) => checked(end, sizes)) };
    return "condition" in statement ? { ...statement, condition: checked(statement.condition, sizes) } : statement;
  }
  return [init, run].map((section) => {
    const sizes = new Sizes(results);
    sizes.settle(init, section === run ? run : []);
    return section.map((statement) => checkedStatement(statement, sizes));
  });
}
