// Turns MUS10's statements and expressions into DIMHCS code. Where an expression assigns, statements go before it.

import { quoted } from "../../diagnostics/message.js";
import { LIMITS } from "../../limits.js";
import { cannotCarryOver, programTooLarge, tooComplex } from "../messages.js";
import * as code from "../writer/code.js";
import { assign, at, type Body, binary, call, type Expression, name, number, type Statement } from "../writer/code.js";
import { constantValue, isCode, namesIn, resolveLeaves, writesOf } from "../writer/flow.js";
import type { Helper } from "../writer/helpers.js";
import { SLOT } from "./builtIns.js";
import { type Frame, firstValue } from "./frame.js";
import { EVERY, restarting } from "./generators.js";
import { HINTS, subscriptOutOfBounds } from "./messages.js";
import { effectsOf, type Node, type Routine, type Variable } from "./tree.js";
import { drawFrom, drawsOrPrints, nextSeed, seeded, type Twinning } from "./twins.js";

type NodeOf<Kind extends Node["kind"]> = Node & { readonly kind: Kind };

/** A function whose body is being written in place of its call. */
interface Expansion {
  readonly routine: Routine;
  readonly flag: string;
  readonly result: string | undefined;
}

/** `print` puts a space between its values itself. */
function withoutEndSpace(value: Expression): Expression {
  return value.kind === "literal" ? { ...value, text: value.text.replace(/ "$/, '"') } : value;
}

export class Lowering {
  /** In an instrument that plays all its notes as one, the number of the current note. */
  noteNumber: Expression | undefined;
  twinning: Twinning | undefined;
  private readonly expansions: Expansion[] = [];
  /** For each open block, the flag that EXIT sets, once there is one. */
  private readonly exitFlags: (string | undefined)[] = [];
  /** The counters that are sure to hold whole numbers, with their lowest and highest values where known. */
  private readonly counters: Map<Variable, readonly (number | undefined)[]> = new Map();
  private depth: number = 0;

  constructor(private readonly frame: Frame) {}

  /** Functions that are written in place can make code far larger, and deeper, than the program's text. */
  private counted<Result>(node: Node, lower: () => Result): Result {
    const { surroundings } = this.frame;
    if (--surroundings.room < 0) surroundings.diagnostics.fail(programTooLarge(), node.span);
    if (++this.depth > LIMITS.importedDepth) surroundings.diagnostics.fail(tooComplex(), node.span);
    const result = lower();
    this.depth--;
    return result;
  }

  keep(purpose: string, value: Expression, out: Statement[], index: number = out.length): Expression {
    const temporary = this.frame.temporary(purpose);
    out.splice(index, 0, at(value.span, assign(temporary, value)));
    return name(temporary);
  }

  /** Left to right: a value is kept if a later one's statements would change it. */
  values(nodes: readonly Node[], out: Statement[]): Expression[] {
    const lowered = nodes.map((node) => ({ value: this.value(node, out), end: out.length }));
    return lowered
      .reverse()
      .map(({ value, end }) => {
        const written = writesOf(out.slice(end));
        const isChanged = written.size > 0 && namesIn(value).some((read) => written.has(read));
        return isChanged ? this.keep("before", value, out, end) : value;
      })
      .reverse();
  }

  value(node: Node, out: Statement[]): Expression {
    return this.counted(node, () => {
      const value = this.bareValue(node, out);
      return value.span ? value : at(node.span, value);
    });
  }

  private bareValue(node: Node, out: Statement[]): Expression {
    switch (node.kind) {
      case "constant":
        return node.value;
      case "variable":
        return this.frame.valueOf(node.variable);
      case "element":
        return this.element(node, out, false);
      case "assign":
        return this.assignment(node, out, true);
      case "call":
        return this.call(node, out, true);
      case "generator":
        return this.generator(node, out);
      case "random":
        return this.twinning ? drawFrom(this.freshSeed(this.twinning, out)) : call("?", number(-1), number(1));
      case "operation": {
        if (!"+-*/".includes(node.operator)) return code.choose(this.condition(node, out), number(1), number(0));
        const [left, right] = this.values(node.parts, out);
        return binary(left, node.operator, right);
      }
      case "builtIn": {
        const operands = this.values(node.parts, out);
        const { helpers } = this.frame.surroundings;
        return typeof node.meaning === "string"
          ? call(node.meaning, ...operands)
          : helpers.call(node.meaning, operands, node.span);
      }
      default: {
        const operand = this.value(node.parts[0], out);
        if (node.kind === "negate") return code.negate(operand);
        return operand.kind === "literal" ? number(operand.text.length - 2) : code.lengthOf(operand);
      }
    }
  }

  private freshSeed({ seed }: Twinning, out: Statement[]): Expression {
    out.push(assign(seed, nextSeed(name(seed))));
    return name(seed);
  }

  private condition(node: Node, out: Statement[]): Expression {
    if (node.kind !== "operation" || "+-*/".includes(node.operator))
      return binary(this.value(node, out), "!=", number(0));
    const [left, right] = this.values(node.parts, out);
    return binary(left, node.operator, right);
  }

  private isWhole(node: Node): boolean {
    if (node.kind === "variable") return this.counters.has(node.variable);
    if (node.kind === "constant") return Number.isInteger(constantValue(node.value));
    if (node.kind === "builtIn") return node.meaning === "floor";
    const keepsWhole = node.kind === "negate" || (node.kind === "operation" && node.operator !== "/");
    return node.kind === "length" || (keepsWhole && node.parts.every((part) => this.isWhole(part)));
  }

  private element(node: NodeOf<"variable" | "element" | "declare">, out: Statement[], isTarget: boolean): Expression {
    const { helpers, diagnostics } = this.frame.surroundings;
    const [array, [written]] = [this.frame.valueOf(node.variable), node.parts];
    const index = this.value(written, out);
    const { size } = node.variable;
    const fixed = constantValue(index);
    const range = (written.kind === "variable" && this.counters.get(written.variable)) || [fixed];
    const isInside = size !== undefined && range.every((end) => end !== undefined && end >= 0 && end < size);
    if (fixed !== undefined && size !== undefined && !isInside)
      diagnostics.report(subscriptOutOfBounds(), written.span);
    if (isTarget && !isInside)
      return code.subscript(array, helpers.call(SLOT, [index, code.lengthOf(array)], node.span));
    return code.subscript(array, this.isWhole(written) ? index : call("floor", index));
  }

  private target(node: Node, out: Statement[]): Expression {
    return node.kind === "element" ? at(node.span, this.element(node, out, true)) : this.value(node, out);
  }

  private assignment({ parts: [written, source], span }: Node, out: Statement[], isUsed: boolean): Expression {
    if (source.kind === "generator" && source.hasRate && written.kind === "variable" && written.variable.isOutput) {
      return this.generator(source, out, this.frame.nameOf(written.variable));
    }
    const value = this.value(source, out);
    const target = this.target(written, out);
    const result = isUsed && written.kind === "element" ? this.keep("value", value, out) : undefined;
    out.push(at(span, assign(target, result ?? value)));
    return result ?? target;
  }

  private generator(node: NodeOf<"generator">, out: Statement[], output?: string): Expression {
    const start = (helper: Helper, operands: Expression[], keepsPhase?: boolean): Expression => {
      const restarts = this.noteNumber !== undefined && helper.init !== undefined && !keepsPhase;
      const all = restarts && this.noteNumber ? [...operands, this.noteNumber] : operands;
      return this.frame.surroundings.helpers.call(restarts ? restarting(helper) : helper, all, node.span);
    };
    const due = node.hasRate ? start(EVERY, [this.value(node.parts[0], out)]) : undefined;
    const body = due ? [] : out;
    const withSeed = this.twinning && node.helper && seeded(node.helper);
    const seed = this.twinning && withSeed ? [this.keep("own seed", this.freshSeed(this.twinning, body), body)] : [];
    const operands = [...this.values(node.parts.slice(due ? 1 : 0), body), ...seed];
    const helper = withSeed ?? node.helper;
    const value = helper ? start(helper, operands, node.keepsPhase) : operands[0];
    if (due === undefined) return value;
    const held = output ?? this.frame.temporary("held");
    out.push(at(node.span, code.when(due, [...body, at(node.span, assign(held, value))])));
    return name(held);
  }

  private call(node: NodeOf<"call">, out: Statement[], isUsed: boolean): Expression {
    const { frame } = this;
    const { routine, span } = node;
    const globals = frame.surroundings.functions.get(routine);
    if (globals === undefined || (this.twinning && drawsOrPrints(node))) return this.expand(node, out, isUsed);
    frame.surroundings.room -= globals.length;
    const operands = [...this.values(node.parts, out), ...globals.map((global) => frame.valueOf(global))];
    const result = at(span, call(routine.global ?? "", ...operands));
    if (!isUsed) out.push(at(span, code.command("", result)));
    return result;
  }

  /** DIMHCS passes by value, so a function that assigns outside itself is written out where it is called. */
  private expand({ routine, parts, span }: NodeOf<"call">, out: Statement[], isUsed: boolean): Expression {
    const { frame } = this;
    if (this.expansions.some((open) => open.routine === routine)) {
      const what = `the recursion of ${quoted(routine.written)}, which assigns outside itself,`;
      frame.surroundings.diagnostics.fail(cannotCarryOver(what, HINTS.recursion), span);
    }
    const copiesBack: Statement[] = [];
    const actuals = routine.formals.map((formal, index): Expression => {
      const isWritten = routine.effects.writes.has(formal);
      if (parts[index].kind === "element" && isWritten) {
        const [array, position] = this.target(parts[index], out).operands;
        const entry = code.subscript(array, this.keep("index", position, out));
        const copy = this.keep(formal.written, entry, out);
        copiesBack.push(assign(entry, copy));
        return copy;
      }
      const value = this.value(parts[index], out);
      const isPlain = value.kind === "name" || (!isWritten && value.operands.length === 0);
      return isPlain ? value : this.keep(formal.written, value, out);
    });
    for (const [index, formal] of routine.formals.entries()) frame.bindings.set(formal, actuals[index]);
    const result = isUsed ? frame.temporary(`${routine.written} result`) : undefined;
    const expansion = { routine, result, flag: frame.names.fresh("returned") };
    this.expansions.push(expansion);
    const body = resolveLeaves(this.body([routine.body]), expansion.flag);
    this.expansions.pop();
    for (const statement of [...body, ...copiesBack]) out.push(statement);
    return result === undefined ? number(0) : name(result);
  }

  body(nodes: readonly Node[]): Body {
    const out: Statement[] = [];
    for (const node of nodes) this.statement(node, out);
    return out;
  }

  statement(node: Node, out: Statement[]): void {
    for (const statement of this.counted(node, () => this.ownStatements(node, out))) {
      out.push(statement.span ? statement : at(node.span, statement));
    }
  }

  private ownStatements(node: Node, out: Statement[]): Body {
    const { parts } = node;
    switch (node.kind) {
      case "commented":
        return [...node.before, ...this.body(parts), ...node.after];
      case "sequence":
      case "initOnly":
      case "runOnly":
        return this.body(parts);
      case "block": {
        this.exitFlags.push(undefined);
        const body = this.body(parts);
        const flag = this.exitFlags.pop();
        return flag === undefined ? body : resolveLeaves(body, flag);
      }
      case "exit": {
        const flag = this.exitFlags.pop() ?? this.frame.names.fresh("exited");
        this.exitFlags.push(flag);
        return [{ kind: "leave", flag }];
      }
      case "done":
        return [code.BREAK];
      case "declare":
        return node.variable.global ? [assign(node.variable.global, firstValue(node.variable))] : [];
      case "print": {
        const print = at(node.span, code.command("print", ...this.values(parts, out).map(withoutEndSpace)));
        return [this.twinning ? code.when(name(this.twinning.prints), [print]) : print];
      }
      case "return": {
        const [value, expansion] = [this.value(parts[0], out), this.expansions.at(-1)];
        if (expansion === undefined) return [code.command("return", value)];
        return [
          ...(expansion.result ? [assign(expansion.result, value)] : []),
          { kind: "leave", flag: expansion.flag },
        ];
      }
      case "if": {
        const choice = [this.condition(parts[0], out), this.body([parts[1]]), this.body(parts.slice(2))] as const;
        return choice[1].some(isCode) || choice[2].some(isCode) ? [code.when(...choice)] : [...choice[1], ...choice[2]];
      }
      case "while":
      case "until":
        return [this.loop(node)];
      case "for":
        return [this.forLoop(node, out)];
      case "assign":
        this.assignment(node, out, false);
        return [];
      case "call":
        this.call(node, out, false);
        return [];
      default:
        this.values(parts, out);
        return [];
    }
  }

  private loop({ kind, parts }: Node): Statement {
    const test: Statement[] = [];
    const [condition, body] = [
      this.condition(parts[kind === "while" ? 0 : 1], test),
      this.body([parts[kind === "while" ? 1 : 0]]),
    ];
    if (kind === "until") return code.repeatUntil([...body, ...test], condition);
    if (test.length === 0) return code.repeatWhile(condition, body);
    return code.repeatWhile(code.literal("true"), [...test, code.when(code.not(condition), [code.BREAK]), ...body]);
  }

  private forLoop({ parts }: Node, out: Statement[]): Statement {
    const [counter, , , , statement] = parts;
    const [from, step, to] = this.values(parts.slice(1, 4), out);
    const own =
      counter.kind === "variable" && !effectsOf(statement).writes.has(counter.variable) ? counter.variable : undefined;
    if (own && this.isWhole(parts[1]) && this.isWhole(parts[2])) this.counters.set(own, [from, to].map(constantValue));
    const body = this.body([statement]);
    if (own) this.counters.delete(own);
    const [variable] = namesIn(this.value(counter, out));
    return { kind: "for", variable, bounds: constantValue(step) === 1 ? [from, to] : [from, to, step], body };
  }
}
