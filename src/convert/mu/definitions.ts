// Checks and translates one definition of a µ program.
import type { ParserRuleContext, Token } from "antlr4ng";
import { nearestName } from "../../diagnostics/nearest.js";
import type {
  ConditionContext,
  DefinitionContext,
  ElementContext,
  NameContext,
  PowerContext,
  ProductContext,
  ReferenceContext,
  SignedContext,
  SumContext,
  SummationContext,
} from "../../generated/mu/MuParser.js";
import * as common from "../messages.js";
import type { ProgramText } from "../parsing/programText.js";
import * as code from "../writer/code.js";
import { at, type Body, binary, call, type Expression, name, number, type Operator } from "../writer/code.js";
import { constantValue, namesIn } from "../writer/flow.js";
import { Names } from "../writer/names.js";
import * as messages from "./messages.js";

export interface Global {
  readonly name: string;
  /** Absent for a constant. */
  readonly parameterCount?: number;
  readonly isBuiltIn?: boolean;
  /** The constants that a constant's definition reads. */
  readonly reads?: Set<Global>;
}

export class Definition {
  private readonly locals: Names;
  private variables: ReadonlyMap<string, string> = new Map();
  /** The functions that this definition's `SUM`s have become. */
  private readonly sums: code.Statement[] = [];

  constructor(
    private readonly text: ProgramText,
    private readonly own: Global,
    private readonly globals: ReadonlyMap<string, Global>,
    private readonly names: Names,
  ) {
    this.locals = new Names([], names);
  }

  translate(context: DefinitionContext): Body {
    const span = this.text.span(context);
    const written = context.parameters()?.name() ?? [];
    const parameters = written.map((parameter, index) => {
      const isRepeat = written.slice(0, index).some((earlier) => earlier.getText() === parameter.getText());
      if (isRepeat) this.text.report(common.alreadyDeclared(parameter.getText()), parameter);
      return this.bind(parameter);
    });
    const header =
      written.length > 0 ? `function ${this.own.name}(${parameters.join(", ")})` : `const ${this.own.name}`;
    const [first, ...others] = context.clause();
    const isPlain = others.length === 0 && first.condition() === null;
    const own = isPlain
      ? code.command(`${header} =`, this.sum(first.sum()))
      : code.definition(header, this.clauses(context));
    return [at(span, own), ...this.text.comments.trailing(span.end), ...this.sums];
  }

  private bind(context: NameContext): string {
    const given = this.locals.fresh(context.getText());
    this.variables = new Map([...this.variables, [context.getText(), given]]);
    return given;
  }

  private clauses(context: DefinitionContext): Body {
    const clauses = context.clause();
    const unguarded = clauses.filter((clause) => clause.condition() === null);
    const written = context.name().getText();
    if (context.parameters() === null) this.text.report(messages.guardedConstant(written), context.name());
    else if (unguarded.length !== 1 || !unguarded[0]._otherwise) {
      this.text.report(messages.otherwiseCount(written), unguarded.at(-1) ?? context.name());
    }
    return [...clauses.filter((clause) => clause.condition() !== null), ...unguarded].flatMap((clause) => {
      const { start, end } = this.text.span(clause);
      const condition = clause.condition();
      const leading = this.text.comments.before(start);
      const result = code.command("return", this.sum(clause.sum()));
      const statement = condition ? code.when(this.condition(condition), [result]) : result;
      return [...leading, statement, ...this.text.comments.trailing(end)];
    });
  }

  private condition(context: ConditionContext): Expression {
    const operands = context.sum();
    const comparisons = context._operators.map((token, index) => {
      const written = this.text.of(token).replace(/\s/g, "");
      const operator = written === "=" ? "==" : (written as Operator);
      return binary(this.sum(operands[index]), operator, this.sum(operands[index + 1]));
    });
    if (comparisons.length > 2) this.text.report(common.tooComplex(), context._operators[2]);
    return comparisons.reduce((left, right) => binary(left, "and", right));
  }

  private chain(operands: readonly Expression[], operators: readonly Token[]): Expression {
    return operands.reduce((left, right, index) => {
      const token = operators[index - 1];
      return at(this.text.span(token), binary(left, token.text as Operator, right));
    });
  }

  private sum(context: SumContext): Expression {
    const products = context.product().map((product) => this.product(product));
    return this.chain(products, context._operators);
  }

  private product(context: ProductContext): Expression {
    const powers = context.power().map((power) => this.power(power));
    return this.chain(powers, context._operators);
  }

  private power(context: PowerContext): Expression {
    const [base, exponent] = [this.signed(context.signed()), context.power()];
    return exponent ? binary(base, "^", this.power(exponent)) : base;
  }

  private signed(context: SignedContext): Expression {
    const element = context.element();
    return element ? this.element(element) : code.negate(this.signed(context.signed() as SignedContext));
  }

  private element(context: ElementContext): Expression {
    const [reference, inner, absolute, summation] = [
      context.reference(),
      context.sum(),
      context.absolute(),
      context.summation(),
    ];
    if (reference) return at(this.text.span(reference), this.reference(reference));
    if (inner) return this.sum(inner);
    if (absolute) return call("abs", this.sum(absolute.sum()));
    if (summation) return this.summation(summation);
    if (context.NUMBER()) return number(this.text.number(context));
    this.text.report(common.cannotCarryOver("the integral `INT`", messages.HINTS.integral), context);
    return number(0);
  }

  private reference(context: ReferenceContext): Expression {
    const written = context.name().getText();
    const operands = context.sum().map((operand) => this.sum(operand));
    const [variable, global] = [this.variables.get(written), this.globals.get(written)];
    if (variable !== undefined && operands.length === 0) return name(variable);
    const refuse = (
      message: ReturnType<typeof common.notDeclared>,
      where: ParserRuleContext = context.name(),
    ): Expression => {
      this.text.report(message, where);
      return number(0);
    };
    if (global === undefined && variable === undefined) {
      const nearest = nearestName(written, [...this.variables.keys(), ...this.globals.keys()]);
      return refuse(common.notDeclared(written, nearest, messages.HINTS.define));
    }
    if (global?.parameterCount === undefined) {
      if (global === undefined || operands.length > 0)
        return refuse(common.wrongKindOfName(written, "a number", "a function"));
      this.own.reads?.add(global);
      return name(global.name);
    }
    if (operands.length === 0) return refuse(common.wrongKindOfName(written, "a function", "a number"));
    if (operands.length !== global.parameterCount) {
      return refuse(common.wrongArgumentCount(written, global.parameterCount, operands.length), context);
    }
    if (this.own.reads && !global.isBuiltIn) return refuse(messages.functionInConstant(written));
    return call(global.name, ...operands);
  }

  /** A loop is a statement in DIMHCS, so each `SUM` gets a function of its own. */
  private summation(context: SummationContext): Expression {
    const [low, high] = context
      .sum()
      .slice(0, 2)
      .map((bound) => this.sum(bound));
    const outer = this.variables;
    const variable = this.bind(context.name());
    const term = this.sum(context.sum()[2]);
    this.variables = outer;

    const read = new Set([low, high, term].flatMap(namesIn));
    const parameters = [...outer.values()].filter((given) => read.has(given));
    const [callee, total] = [this.names.fresh(`${this.own.name}_sum`), this.locals.fresh("total")];
    const bounds = [Number.isInteger(constantValue(low)) ? low : call("ceil", low), high];
    const add = code.assign(total, binary(name(total), "+", term));
    const body: Body = [
      code.assign(total, number(0)),
      { kind: "for", variable, bounds, body: [add] },
      code.command("return", name(total)),
    ];
    this.sums.push(at(this.text.span(context), code.definition(`function ${callee}(${parameters.join(", ")})`, body)));
    return call(callee, ...parameters.map(name));
  }
}
