// Checks and translates Sample Generator's expressions, and keeps its variables.
import type { TerminalNode, Token } from "antlr4ng";
import { nearestName } from "../../diagnostics/nearest.js";
import type { Span } from "../../diagnostics/source.js";
import type {
  BuiltInContext,
  ExpressionContext,
  FactorContext,
  ProductContext,
  SumContext,
} from "../../generated/samplegenerator/SampleGeneratorParser.js";
import { alreadyDeclared, notDeclared } from "../messages.js";
import type { ProgramText } from "../parsing/programText.js";
import {
  at,
  binary,
  call,
  type Expression,
  literal,
  name,
  negate,
  not,
  number,
  type Operator,
} from "../writer/code.js";
import { constantValue } from "../writer/flow.js";
import type { Helpers } from "../writer/helpers.js";
import type { Names } from "../writer/names.js";
import { DIVIDE, FUNCTIONS, MOD } from "./builtIns.js";
import { typeMismatch } from "./messages.js";

const SIGNIFICANT_CHARACTERS = 32;
const WAVES: readonly string[] = ["sin", "cos", "sgn", "frac", "square", "triang", "saw"];
export const RANDOM: Expression = call("?", number(0), number(1));

function isTruthValue(node: Expression): boolean {
  return node.kind === "not" || (node.kind === "binary" && !"+-*/".includes(node.operator));
}

export class Expressions {
  /** By the functions' written names. */
  readonly results: Map<string, "wave" | "power"> = new Map([["?", "wave"]]);
  private readonly variables: Map<string, string> = new Map();

  constructor(
    private readonly text: ProgramText,
    private readonly names: Names,
    private readonly helpers: Helpers,
  ) {}

  private keyOf(node: TerminalNode): string {
    return node.getText().slice(0, SIGNIFICANT_CHARACTERS).toLowerCase();
  }

  predefine(key: string): string {
    const given = this.names.fresh(key);
    this.variables.set(key, given);
    return given;
  }

  declare(node: TerminalNode): string {
    if (this.variables.has(this.keyOf(node))) this.text.report(alreadyDeclared(node.getText()), node);
    return this.predefine(this.keyOf(node));
  }

  variable(node: TerminalNode): string {
    const known = this.variables.get(this.keyOf(node));
    if (known !== undefined) return known;
    const nearest = nearestName(this.keyOf(node), this.variables.keys());
    this.text.report(notDeclared(node.getText(), nearest, "declare it after `var`"), node);
    return "";
  }

  numeric(context: ExpressionContext): Expression {
    return this.expect(false, this.expression(context), this.text.span(context));
  }

  condition(context: ExpressionContext): Expression {
    return this.expect(true, this.expression(context), this.text.span(context));
  }

  private expect(wantsTruth: boolean, value: Expression, span: Span): Expression {
    if (isTruthValue(value) !== wantsTruth) this.text.report(typeMismatch(wantsTruth), span);
    return value;
  }

  private expression(context: ExpressionContext): Expression {
    const [left, right] = context.sum().map((sum) => this.sum(sum));
    return context._operator ? this.operation(left, context._operator, right) : left;
  }

  private sum(context: SumContext): Expression {
    const [first, ...others] = context.product();
    const start = this.product(first, context._sign ?? undefined);
    return others.reduce((left, right, at) => this.operation(left, context._operators[at], this.product(right)), start);
  }

  /** A sign belongs to the whole product. Giving it to the first factor comes to the same, with fewer brackets. */
  private product(context: ProductContext, sign?: Token): Expression {
    const [first, ...others] = context.factor().map((factor) => this.factor(factor));
    if (sign) this.expect(false, first, this.text.span(sign));
    const start = sign?.text === "-" ? negate(first) : first;
    return others.reduce((left, right, at) => this.operation(left, context._operators[at], right), start);
  }

  private operation(left: Expression, token: Token, right: Expression): Expression {
    const written = this.text.of(token).toLowerCase();
    const span = this.text.span(token);
    const isEquality = written === "=" || written === "<>";
    const wantsTruth = isEquality ? isTruthValue(left) : written === "and" || written === "or";
    for (const operand of [left, right]) this.expect(wantsTruth, operand, span);
    if (written === "mod") return this.helpers.call(MOD, [left, right], span);
    const isSafeDivisor = Boolean(constantValue(right)) || (right.kind === "literal" && right.text === "pi");
    if (written === "/" && !isSafeDivisor) return this.helpers.call(DIVIDE, [left, right], span);
    return at(span, binary(left, isEquality ? (written === "=" ? "==" : "!=") : (written as Operator), right));
  }

  private factor(context: FactorContext): Expression {
    const [inverted, inner, builtIn, variable] = [
      context.factor(),
      context.expression(),
      context.builtIn(),
      context.NAME(),
    ];
    if (inverted) return not(this.expect(true, this.factor(inverted), this.text.span(context.start ?? context)));
    if (inner) return this.expression(inner);
    if (builtIn) return this.builtIn(builtIn);
    return variable ? name(this.variable(variable)) : number(this.text.number(context));
  }

  private builtIn(context: BuiltInContext): Expression {
    const word = this.text.of(context.start ?? context).toLowerCase();
    if (word === "pi") return literal("pi");
    if (word === "rnd") return RANDOM;
    if (word === "golden") return number((1 + Math.sqrt(5)) / 2);
    const operands = context.expression().map((operand) => this.numeric(operand));
    const meaning = FUNCTIONS[word];
    const span = this.text.span(context);
    const result =
      typeof meaning === "string" ? call(meaning, ...operands) : this.helpers.call(meaning, operands, span);
    const kind = WAVES.includes(word) ? "wave" : word === "pow" && "power";
    if (kind && result.kind === "call") this.results.set(result.name, kind);
    return result;
  }
}
