// A MUS10 program with its names resolved.
import type { Span } from "../../diagnostics/source.js";
import { type Body, binary, type Expression, negate, number, type Operator } from "../writer/code.js";
import { constantValue } from "../writer/flow.js";
import type { Helper } from "../writer/helpers.js";

export type ValueType = "number" | "array" | "string";

export interface Variable {
  readonly kind: "variable";
  readonly written: string;
  readonly type: ValueType;
  /** Declared with `/`, or a unit generator's output, or a channel. */
  readonly isRunTime?: boolean;
  /** Whether it is a Un. */
  readonly isOutput?: boolean;
  /** The DIMHCS name of a variable that the whole program sees. Others are named where their code is written. */
  readonly global?: string;
  readonly size?: number;
  /** What it holds at first, where that isn't zeros. */
  readonly initial?: Expression;
  /** The n of Pn. */
  readonly field?: number;
}

export interface Routine {
  readonly kind: "function";
  readonly written: string;
  /** Present for a function declared at the top level. */
  readonly global?: string;
  readonly formals: readonly Variable[];
  readonly span: Span;
  body: Node;
  /** What its body, and the functions that it calls, do. */
  effects: Effects;
}

export interface Instrument {
  readonly kind: "instrument";
  readonly written: string;
  readonly global: string;
  readonly span: Span;
  body: Node;
}

/** Expressions and statements alike keep their children in `parts`, in the order of the text. */
export type Node = { readonly span: Span; readonly parts: readonly Node[] } & (
  | { readonly kind: "constant"; readonly value: Expression; readonly type?: ValueType }
  | { readonly kind: "variable" | "element" | "declare"; readonly variable: Variable }
  | { readonly kind: "operation"; readonly operator: Operator }
  | { readonly kind: "call"; readonly routine: Routine }
  /** A string names a function of DIMHCS. */
  | { readonly kind: "builtIn"; readonly meaning: Helper | string }
  /** With no helper it is VALUE. With a calling rate, that is its first part. */
  | { readonly kind: "generator"; readonly helper?: Helper; readonly hasRate: boolean; readonly keepsPhase?: boolean }
  | { readonly kind: "commented"; readonly before: Body; readonly after: Body }
  | { readonly kind: "note"; readonly instrument: Instrument }
  | { readonly kind: "define"; readonly definition: Routine | Instrument }
  | { readonly kind: "assign" | "negate" | "length" | "random" }
  /** EXIT leaves a `block`, and passes through a `sequence`. */
  | { readonly kind: "block" | "sequence" | "if" | "while" | "until" | "for" }
  | { readonly kind: "print" | "return" | "done" | "exit" | "initOnly" | "runOnly" | "finish" }
);

export interface Effects {
  readonly touches: ReadonlySet<Variable>;
  readonly writes: ReadonlySet<Variable>;
  /** Whether it draws a random number, prints or assigns, so that it matters how often it runs. */
  readonly acts: boolean;
  /** Whether it holds a unit generator, or something else that only happens at R-time. */
  readonly runs: boolean;
}

export function sequence(span: Span, parts: readonly Node[] = []): Node {
  return { kind: "sequence", span, parts };
}

export function constant(span: Span, value: Expression, type?: ValueType): Node {
  return { kind: "constant", span, parts: [], value, type };
}

export function read(span: Span, variable: Variable): Node {
  return { kind: "variable", span, parts: [], variable };
}

export function assignment(span: Span, target: Node, value: Node): Node {
  return { kind: "assign", span, parts: [target, value] };
}

export function operation(span: Span, left: Node, operator: Operator, right: Node): Node {
  return { kind: "operation", span, parts: [left, right], operator };
}

export function typeOf(node: Node): ValueType {
  if (node.kind === "variable") return node.variable.type;
  return (node.kind === "constant" && node.type) || "number";
}

/** The value of arithmetic on literals alone. */
export function fixedValue(node: Node): number | undefined {
  if (node.kind === "constant") return constantValue(node.value);
  const [left, right] = node.parts.map(fixedValue).map((value) => (value === undefined ? undefined : number(value)));
  if (node.kind === "negate") return left && constantValue(negate(left));
  return node.kind === "operation" ? left && right && constantValue(binary(left, node.operator, right)) : undefined;
}

/** Leaves out what `skips` picks, with all that is inside it. */
export function* walk(root: Node, skips?: (node: Node) => boolean): Generator<Node> {
  for (const pending = [root]; pending.length > 0; ) {
    const node = pending.pop() as Node;
    if (skips?.(node)) continue;
    yield node;
    for (let index = node.parts.length - 1; index >= 0; index--) pending.push(node.parts[index]);
  }
}

export function effectsOf(root: Node, skips?: (node: Node) => boolean): Effects {
  const [touches, writes] = [new Set<Variable>(), new Set<Variable>()];
  let [acts, runs] = [false, false];
  const write = (target: Node | undefined): void => {
    if (target && "variable" in target) writes.add(target.variable);
  };
  for (const node of walk(root, skips)) {
    if (node.kind === "variable" || node.kind === "element") touches.add(node.variable);
    if (node.kind === "assign" || node.kind === "for") write(node.parts[0]);
    acts ||= node.kind === "assign" || node.kind === "random" || node.kind === "print";
    runs ||= node.kind === "generator" || node.kind === "runOnly";
    if (node.kind !== "call") continue;
    const { effects, formals } = node.routine;
    for (const variable of effects.touches) touches.add(variable);
    for (const variable of effects.writes) writes.add(variable);
    for (const [index, formal] of formals.entries()) if (effects.writes.has(formal)) write(node.parts[index]);
    acts ||= effects.acts;
    runs ||= effects.runs;
  }
  return { touches, writes, acts, runs };
}
