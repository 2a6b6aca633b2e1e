// The DIMHCS code that every importer builds. A node's span is the original text that it stands for.
import type { Message } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";

export type Operator = "and" | "or" | "==" | "!=" | "<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "/" | "%" | "^";

/** Every kind keeps its children in `operands`, so that one walk serves them all. */
export type Expression = { readonly operands: readonly Expression[]; readonly span?: Span } & (
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name" | "call" | "property" | "argument"; readonly name: string }
  /** Text that is written as it is, and that needs no brackets. */
  | { readonly kind: "literal"; readonly text: string }
  | { readonly kind: "binary"; readonly operator: Operator }
  | { readonly kind: "negate" | "not" | "subscript" | "choose" | "list" }
);

export interface Row {
  readonly name: string;
  readonly value: Expression;
}

export type Statement = { readonly span?: Span } & (
  | /** A trailing comment goes on the line before it. */
  { readonly kind: "comment"; readonly text: string; readonly trailing?: boolean }
  | { readonly kind: "blank" | "break" }
  | { readonly kind: "section"; readonly name: "init" | "run" }
  | { readonly kind: "assign"; readonly target: Expression; readonly value: Expression }
  /** `lead`, then the values between commas, then `;`. */
  | { readonly kind: "command"; readonly lead: string; readonly values: readonly Expression[] }
  | { readonly kind: "if"; readonly condition: Expression; readonly body: Body; readonly otherwise: Body }
  | { readonly kind: "while"; readonly condition: Expression; readonly body: Body }
  /** The bounds are the first value, the last, and the step if there is one. */
  | { readonly kind: "for"; readonly variable: string; readonly bounds: readonly Expression[]; readonly body: Body }
  /** A jump to the end of an enclosing body, until `resolveLeaves` spells it out. */
  | { readonly kind: "leave"; readonly flag: string }
  | { readonly kind: "matrix"; readonly subdivision: Expression; readonly tracks: readonly (readonly Row[])[] }
  | { readonly kind: "definition"; readonly header: string; readonly body: Body }
  /** A line of the importer's own. What DIMHCS reports on it is worded as `says`. */
  | { readonly kind: "line"; readonly text: string; readonly says?: Message }
);

export type Body = readonly Statement[];

export const BLANK: Statement = { kind: "blank" };
export const BREAK: Statement = { kind: "break" };
export const INIT: Statement = { kind: "section", name: "init" };
export const RUN: Statement = { kind: "section", name: "run" };

export function number(value: number): Expression {
  return value < 0 ? negate(number(-value)) : { kind: "number", value, operands: [] };
}

export function name(text: string): Expression {
  return { kind: "name", name: text, operands: [] };
}

export function literal(text: string): Expression {
  return { kind: "literal", text, operands: [] };
}

export function call(callee: string, ...operands: Expression[]): Expression {
  return { kind: "call", name: callee, operands };
}

export function argument(parameter: string, value: Expression): Expression {
  return { kind: "argument", name: parameter, operands: [value] };
}

export function binary(left: Expression, operator: Operator, right: Expression): Expression {
  return { kind: "binary", operator, operands: [left, right] };
}

export function negate(operand: Expression): Expression {
  return { kind: "negate", operands: [operand] };
}

export function not(operand: Expression): Expression {
  return { kind: "not", operands: [operand] };
}

export function subscript(entries: Expression, index: Expression): Expression {
  return { kind: "subscript", operands: [entries, index] };
}

export function lengthOf(entries: Expression): Expression {
  return { kind: "property", name: "length", operands: [entries] };
}

export function choose(condition: Expression, yes: Expression, no: Expression): Expression {
  return { kind: "choose", operands: [condition, yes, no] };
}

export function list(operands: readonly Expression[]): Expression {
  return { kind: "list", operands };
}

export function at<Node extends Expression | Statement>(span: Span | undefined, node: Node): Node {
  return { ...node, span };
}

export function comment(text: string, trailing: boolean = false): Statement {
  return { kind: "comment", text, trailing };
}

export function assign(target: string | Expression, value: Expression): Statement {
  return { kind: "assign", target: typeof target === "string" ? name(target) : target, value };
}

export function command(lead: string, ...values: Expression[]): Statement {
  return { kind: "command", lead, values };
}

export function when(condition: Expression, body: Body, otherwise: Body = []): Statement {
  return { kind: "if", condition, body, otherwise };
}

export function repeatWhile(condition: Expression, body: Body): Statement {
  return { kind: "while", condition, body };
}

export function repeatUntil(body: Body, condition: Expression): Statement {
  return repeatWhile(literal("true"), [...body, when(condition, [BREAK])]);
}

export function definition(header: string, body: Body): Statement {
  return { kind: "definition", header, body };
}

export function matrix(subdivision: Expression, tracks: readonly Record<string, Expression>[]): Statement {
  const rowsOf = (track: Record<string, Expression>): Row[] =>
    Object.entries(track).map(([row, value]) => ({ name: row, value }));
  return { kind: "matrix", subdivision, tracks: tracks.map(rowsOf) };
}

/** At this tempo a whole note lasts one second, which suits languages that know no beats. */
export const SECONDS_TEMPO: Body = [command("tempo", number(240)), comment("a whole note is one second", true)];

/** A block that plays one note of an instrument, for a second or for some samples. */
export function oneNoteBlock(block: string, instrument: string, samples?: number): Statement {
  const seconds = samples === undefined ? number(1) : binary(number(samples), "/", name("sample_rate"));
  return definition(`block ${block}`, [...SECONDS_TEMPO, matrix(seconds, [{ select: literal(`[ ${instrument} ]`) }])]);
}
