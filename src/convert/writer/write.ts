// The one writer of DIMHCS text. It notes which original text each span of its output stands for.
import type { Message } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import type { Body, Expression, Operator, Row, Statement } from "./code.js";
import { isCode } from "./flow.js";
import { commentLines } from "./foreignText.js";

/** A span of the written text. They nest, and the inner come first. */
export interface Origin {
  readonly start: number;
  readonly end: number;
  readonly span?: Span;
  readonly says?: Message;
}

export interface WrittenText {
  readonly text: string;
  readonly origins: readonly Origin[];
}

const LEVEL = { choice: 0, logic: 1, not: 2, comparison: 3, sum: 4, product: 5, power: 6, sign: 7, atom: 8 } as const;
const INDENT = "    ";

function operatorLevel(operator: Operator): number {
  if (operator === "and" || operator === "or") return LEVEL.logic;
  if (operator === "+" || operator === "-") return LEVEL.sum;
  if (operator === "*" || operator === "/" || operator === "%") return LEVEL.product;
  return operator === "^" ? LEVEL.power : LEVEL.comparison;
}

function levelOf(expression: Expression): number {
  if (expression.kind === "binary") return operatorLevel(expression.operator);
  if (expression.kind === "negate") return LEVEL.sign;
  if (expression.kind === "not") return LEVEL.not;
  return expression.kind === "choose" ? LEVEL.choice : LEVEL.atom;
}

class Writer {
  text: string = "";
  readonly origins: Origin[] = [];
  private depth: number = 0;
  /** What the last line holds: a trailing comment may join code, and a blank line is never doubled. */
  private last: "nothing" | "code" | "comment" | "gap" = "nothing";

  private put(...parts: (string | Expression)[]): void {
    for (const part of parts) {
      if (typeof part === "string") this.text += part;
      else this.expression(part, LEVEL.choice);
    }
  }

  private putAll(values: readonly Expression[]): void {
    for (const [index, value] of values.entries()) this.put(index > 0 ? ", " : "", value);
  }

  private newLine(text: string = "", outdent: number = 0): void {
    if (this.text !== "") this.put(this.last === "gap" ? "\n\n" : "\n");
    this.put(INDENT.repeat(this.depth - outdent), text);
    this.last = "code";
  }

  private expression(node: Expression, lowest: number): void {
    const start = this.text.length;
    const needsBrackets = levelOf(node) < lowest;
    if (needsBrackets) this.put("(");
    this.bareExpression(node);
    if (needsBrackets) this.put(")");
    if (node.span) this.origins.push({ start, end: this.text.length, span: node.span });
  }

  private bareExpression(node: Expression): void {
    const [first, second, third] = node.operands;
    switch (node.kind) {
      case "number":
        this.put(String(node.value));
        break;
      case "name":
        this.put(node.name);
        break;
      case "literal":
        this.put(node.text);
        break;
      case "call":
      case "list":
        this.put(node.kind === "call" ? `${node.name}(` : "{ ");
        this.putAll(node.operands);
        this.put(node.kind === "call" ? ")" : " }");
        break;
      case "argument":
        this.put(`${node.name} = `, first);
        break;
      case "negate":
      case "not":
        this.put(node.kind === "not" ? "not " : "-");
        this.expression(first, LEVEL.atom);
        break;
      case "property":
      case "subscript":
        this.expression(first, LEVEL.atom);
        this.put(...(node.kind === "property" ? [`:${node.name}`] : ["[", second, "]"]));
        break;
      case "choose":
        this.put("if (", first, ") ");
        this.expression(second, second.kind === "negate" ? LEVEL.atom : LEVEL.logic);
        this.put(" else ", third);
        break;
      case "binary":
        this.binary(first, node.operator, second);
    }
  }

  private binary(left: Expression, operator: Operator, right: Expression): void {
    const level = operatorLevel(operator);
    // Brackets also go where a reader, or the checker, would doubt: `(-2) ^ 2`, `(a or b) and c`, `(a * b) % c`.
    const mixesLogic = level === LEVEL.logic && left.kind === "binary" && left.operator !== operator;
    const leftLevel = level === LEVEL.comparison || mixesLogic || operator === "%" ? level + 1 : level;
    this.expression(left, level === LEVEL.power ? LEVEL.atom : leftLevel);
    this.put(` ${operator} `);
    this.expression(right, level === LEVEL.power ? level : level + 1);
  }

  private braces(body: Body): void {
    this.newLine("{");
    this.last = "nothing";
    this.depth++;
    this.body(body);
    this.depth--;
    this.last = "code";
    this.newLine("}");
  }

  private branch(body: Body): void {
    const [only] = body;
    if (body.length !== 1 || !["assign", "command", "break"].includes(only.kind)) this.braces(body);
    else this.statement(only, () => this.put(" "));
  }

  private assignment(target: Expression, value: Expression): void {
    const [left, right] = value.operands;
    const isUpdate = value.kind === "binary" && levelOf(value) >= LEVEL.sum && left.kind === "name";
    if (isUpdate && target.kind === "name" && left.name === target.name) {
      this.put(target, ` ${value.operator}= `, right, ";");
    } else this.put(target, " = ", value, ";");
  }

  private matrix(subdivision: Expression, tracks: readonly (readonly Row[])[]): void {
    const putTrack = (rows: readonly Row[]): void => {
      for (const [index, row] of rows.entries()) this.put(index > 0 ? " " : "", `${row.name} `, row.value);
    };
    this.put("matrix ", subdivision);
    if (tracks.length === 1) {
      this.put(" { ");
      putTrack(tracks[0]);
      this.put(" }");
      return;
    }
    this.newLine("{");
    for (const rows of tracks) {
      this.newLine(INDENT);
      putTrack(rows);
    }
    this.newLine("}");
  }

  private comment(text: string, trailing: boolean): void {
    for (const line of commentLines(text)) {
      if (trailing && this.last === "code") this.put(" ");
      else this.newLine();
      this.put(`// ${line}`.trimEnd());
      this.last = "comment";
    }
  }

  private statement(node: Statement, begin: () => void = () => this.newLine()): void {
    if (node.kind === "comment") this.comment(node.text, node.trailing === true);
    else if (node.kind === "blank") this.last = this.last === "nothing" ? "nothing" : "gap";
    else if (node.kind === "section") {
      this.newLine(`${node.name}:`, 1);
      this.last = "nothing";
    } else {
      begin();
      const start = this.text.length;
      this.code(node);
      const says = node.kind === "line" ? node.says : undefined;
      if (node.span || says) this.origins.push({ start, end: this.text.length, span: node.span, says });
    }
  }

  private code(node: Statement): void {
    switch (node.kind) {
      case "assign":
        this.assignment(node.target, node.value);
        break;
      case "command":
        this.put(node.lead, node.lead === "" ? "" : " ");
        this.putAll(node.values);
        this.put(";");
        break;
      case "if":
        this.put("if (", node.condition, ")");
        this.branch(node.body);
        if (node.otherwise.length === 0) break;
        this.newLine("else");
        if (node.otherwise.length === 1 && node.otherwise[0].kind === "if") {
          this.statement(node.otherwise[0], () => this.put(" "));
        } else this.branch(node.otherwise);
        break;
      case "while":
        this.put("while (", node.condition, ")");
        this.branch(node.body);
        break;
      case "for": {
        const [from, to, step] = node.bounds;
        this.put(`for (${node.variable} = `, from, " to ", to, ...(step ? [" step ", step] : []), ")");
        this.branch(node.body);
        break;
      }
      case "matrix":
        this.matrix(node.subdivision, node.tracks);
        break;
      case "definition":
        this.put(node.header);
        this.braces(node.body);
        this.last = "gap";
        break;
      case "line":
        this.put(node.text);
        break;
      case "break":
        this.put("break;");
        break;
      default:
        throw new Error(`a ${node.kind} statement can't be written`);
    }
  }

  body(body: Body): void {
    for (const [index, statement] of body.entries()) {
      // A definition is set apart from the code before it, together with the comments that lead to it.
      if (this.last === "code" && this.depth === 0 && !("trailing" in statement && statement.trailing)) {
        let next = index;
        while (next < body.length - 1 && !isCode(body[next])) next++;
        if (body[next].kind === "definition") this.last = "gap";
      }
      this.statement(statement);
    }
  }
}

export function write(program: Body): WrittenText {
  const writer = new Writer();
  writer.body(program);
  return { text: `${writer.text}\n`, origins: writer.origins };
}
