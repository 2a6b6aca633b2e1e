// Checks MUS10's expressions, and resolves their names.
import type { Token } from "antlr4ng";
import type { Message } from "../../diagnostics/diagnostic.js";
import { quoted } from "../../diagnostics/message.js";
import type { Span } from "../../diagnostics/source.js";
import type {
  ExpressionContext,
  PrimaryContext,
  ProductContext,
  ReferenceContext,
  SumContext,
} from "../../generated/mus10/Mus10Parser.js";
import { cannotCarryOver, wrongArgumentCount, wrongKindOfName } from "../messages.js";
import type { Located, ProgramText } from "../parsing/programText.js";
import { literal, number, type Operator } from "../writer/code.js";
import { string } from "../writer/foreignText.js";
import { NUMERIC_FUNCTIONS } from "./builtIns.js";
import type { Generator } from "./generators.js";
import * as messages from "./messages.js";
import type { Scope } from "./scope.js";
import { assignment, constant, type Node, operation, read, typeOf, type ValueType, type Variable } from "./tree.js";

export const TYPE_WORDS: Readonly<Record<ValueType, string>> = {
  number: "a number",
  array: "an array",
  string: "a string",
};

const OPERATORS: Readonly<Record<string, Operator>> = {
  "=": "==",
  "≤": "<=",
  "≥": ">=",
  "≠": "!=",
  "<>": "!=",
  "}": "!=",
};

export class ExpressionReader {
  /** The first call of RDNUM. */
  firstRead: Span | undefined;
  /** What stands in for a faulty expression. It fits anywhere, so that one error is reported once. */
  private readonly standIns: WeakSet<Node> = new WeakSet();

  constructor(
    private readonly text: ProgramText,
    private readonly scope: Scope,
  ) {}

  refuse(message: Message | undefined, where: Located): Node {
    if (message) this.text.report(message, where);
    const node = constant(this.text.span(where), number(1));
    this.standIns.add(node);
    return node;
  }

  private expect(type: ValueType, node: Node): Node {
    if (typeOf(node) === type || this.standIns.has(node)) return node;
    return this.refuse(messages.wrongType(TYPE_WORDS[type], TYPE_WORDS[typeOf(node)]), node.span);
  }

  typed(context: ExpressionContext, type: ValueType = "number"): Node {
    return this.expect(type, this.expression(context, type));
  }

  /** Of any type. `wanted` says how a lone Pn is meant. */
  expression(context: ExpressionContext, wanted: ValueType = "number"): Node {
    const sums = context.sum();
    const logic = context._operators.find(({ text }) => /^[a-z∧∨]/i.test(text ?? ""));
    if (logic) return this.refuse(cannotCarryOver(quoted(this.text.of(logic)), messages.HINTS.logic), logic);
    if (sums.length > 2) return this.refuse(messages.chainedComparison(), context._operators[1]);
    return this.chain(
      sums.map((sum) => this.sum(sum, wanted)),
      context._operators,
    );
  }

  private chain(operands: readonly Node[], operators: readonly Token[]): Node {
    return operands.reduce((left, right, index) => {
      const written = this.text.of(operators[index - 1]);
      const operator = OPERATORS[written] ?? (written as Operator);
      return operation(
        this.text.span(operators[index - 1]),
        this.expect("number", left),
        operator,
        this.expect("number", right),
      );
    });
  }

  private sum(context: SumContext, wanted: ValueType): Node {
    return this.chain(
      context.product().map((product) => this.product(product, wanted)),
      context._operators,
    );
  }

  private product(context: ProductContext, wanted: ValueType): Node {
    return this.chain(
      context.primary().map((primary) => this.primary(primary, wanted)),
      context._operators,
    );
  }

  private primary(context: PrimaryContext, wanted: ValueType): Node {
    const span = this.text.span(context);
    const [signed, reference, inner] = [context.primary(), context.reference(), context.expression()];
    if (signed) {
      const operand = this.expect("number", this.primary(signed, "number"));
      return context._sign?.text === "-" ? { kind: "negate", span, parts: [operand] } : operand;
    }
    if (reference)
      return inner
        ? this.assign(span, this.reference(reference), this.typed(inner))
        : this.reference(reference, wanted);
    if (inner) return this.expression(inner, wanted);
    if (context.NUMBER()) return constant(span, number(this.text.number(context)));
    return constant(span, string(this.text.of(context).slice(1, -1).replace(/≡(.)/gs, "$1")), "string");
  }

  assign(span: Span, target: Node, value: Node): Node {
    if (this.standIns.has(target)) return target;
    const isVariable = target.kind === "element" || (target.kind === "variable" && typeOf(target) === "number");
    return isVariable ? assignment(span, target, value) : this.refuse(messages.notAssignable(), target.span);
  }

  argumentsOf(context: ReferenceContext): ExpressionContext[] {
    return context.argumentList()?.expressions()?.expression() ?? [];
  }

  /** Nothing, after a report, if their number is wrong. */
  operands(context: ReferenceContext, types: readonly ValueType[]): Node[] | undefined {
    const given = this.argumentsOf(context);
    if (given.length === types.length) return given.map((operand, index) => this.typed(operand, types[index]));
    this.text.report(wrongArgumentCount(context.NAME().getText(), types.length, given.length), context);
    return undefined;
  }

  reference(context: ReferenceContext, wanted: ValueType = "number"): Node {
    const span = this.text.span(context);
    const written = context.NAME().getText();
    const meaning = this.scope.find(context.NAME(), context.children.length > 1 ? "array" : wanted);
    if (meaning === undefined) return this.refuse(undefined, span);
    if (meaning.kind === "variable")
      return context.children.length > 1 ? this.element(context, meaning) : read(span, meaning);
    if (meaning.kind === "generator") {
      if (/^OUT2?$/i.test(written)) return this.refuse(messages.misplaced(written, "as a statement"), context.NAME());
      return this.generator(context, meaning);
    }
    if (meaning.kind === "instrument")
      return this.refuse(wrongKindOfName(written, "an instrument", "a value"), context.NAME());
    if (context.expression()) return this.refuse(wrongKindOfName(written, "a function", "an array"), context.NAME());
    if (meaning.kind === "word") return this.word(context, written.toUpperCase()) ?? this.refuse(undefined, span);
    const parts = this.operands(
      context,
      meaning.formals.map(({ type }) => type),
    );
    return parts ? { kind: "call", span, parts, routine: meaning } : this.refuse(undefined, span);
  }

  private element(context: ReferenceContext, variable: Variable): Node {
    const span = this.text.span(context);
    if (variable.type !== "array") {
      return this.refuse(
        wrongKindOfName(variable.written, TYPE_WORDS[variable.type], "an array or a function"),
        context.NAME(),
      );
    }
    const indexes = [context.expression() ?? [], this.argumentsOf(context)].flat();
    if (indexes.length !== 1) return this.refuse(wrongArgumentCount(variable.written, 1, indexes.length), span);
    return { kind: "element", span, variable, parts: [this.typed(indexes[0])] };
  }

  generator(context: ReferenceContext, { takes, helper, keepsPhase }: Generator): Node {
    const span = this.text.span(context);
    const written = context.NAME().getText().toUpperCase();
    if (this.scope.outputs === undefined)
      return this.refuse(messages.misplaced(written, "in an instrument"), context.NAME());
    const lacksStart = written === "LINEN" && this.argumentsOf(context).length === takes.length - 1;
    const types = [...takes.slice(0, lacksStart ? -1 : undefined)].map((letter) =>
      letter === "a" ? "array" : "number",
    );
    const parts = this.operands(context, types);
    if (parts === undefined) return this.refuse(undefined, span);
    if (lacksStart) parts.push(constant(span, number(0)));

    // These two are shown with an assignment as their last argument, and `=` may stand for its arrow.
    const last = parts[parts.length - 1];
    const isSetting =
      last.kind === "assign" ||
      (last.kind === "operation" && last.operator === "==" && last.parts[0].kind === "variable");
    if (isSetting && written === "VALUE") parts[0] = this.assign(last.span, last.parts[0], last.parts[1]);
    if (isSetting && written === "LINEN") parts[parts.length - 1] = last.parts[1];
    const rate = context.expression();
    if (rate) parts.unshift(this.typed(rate));
    return { kind: "generator", span, parts, helper, keepsPhase, hasRate: rate !== null };
  }

  private word(context: ReferenceContext, word: string): Node | undefined {
    const span = this.text.span(context);
    if (word === "PI" || word === "SRATE")
      return this.operands(context, []) && constant(span, literal(word === "PI" ? "pi" : "sample_rate"));
    if (word === "RAND") return this.operands(context, []) && { kind: "random", span, parts: [] };
    if (word === "RDNUM") return this.readNumber(context);
    if (word === "LENGTH") {
      const [first] = this.argumentsOf(context);
      const isString = first !== undefined && typeOf(this.expression(first, "array")) === "string";
      const parts = this.operands(context, [isString ? "string" : "array"]);
      return parts && { kind: "length", span, parts };
    }
    if (!Object.hasOwn(NUMERIC_FUNCTIONS, word))
      return this.refuse(messages.misplaced(word, "as a statement"), context.NAME());
    const parts = this.operands(context, ["number"]);
    return parts && { kind: "builtIn", span, parts, meaning: NUMERIC_FUNCTIONS[word] };
  }

  /** The numbers that stand loose in the program make one list, which RDNUM goes through. */
  private readNumber(context: ReferenceContext): Node | undefined {
    const span = this.text.span(context);
    this.firstRead ??= span;
    const numbers = this.scope.predefine("numbers", { written: "RDNUM", type: "array" });
    const count = read(
      span,
      this.scope.predefine("numbers read", { written: "RDNUM", type: "number", initial: number(0) }),
    );
    const one = constant(span, number(1));
    const index = operation(span, assignment(span, count, operation(span, count, "+", one)), "-", one);
    const [target] = this.operands(context, ["number"]) ?? [];
    return target && this.assign(span, target, { kind: "element", span, variable: numbers, parts: [index] });
  }
}
