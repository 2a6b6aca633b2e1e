// Reads the statements that start with a name: assignments, calls, and the predefined words that act.

import { quoted } from "../../diagnostics/message.js";
import type { Span } from "../../diagnostics/source.js";
import type { NamedStatementContext, ReferenceContext } from "../../generated/mus10/Mus10Parser.js";
import { cannotCarryOver, wrongArgumentCount, wrongKindOfName } from "../messages.js";
import type { ProgramText } from "../parsing/programText.js";
import { literal, number } from "../writer/code.js";
import { ARRBLT, SEG, SYNTH } from "./builtIns.js";
import { type Datum, takePoints, takeSettings, takeSines } from "./data.js";
import type { Generator } from "./generators.js";
import * as messages from "./messages.js";
import type { ExpressionReader } from "./readExpressions.js";
import type { Scope } from "./scope.js";
import {
  assignment,
  constant,
  fixedValue,
  type Node,
  operation,
  read,
  sequence,
  typeOf,
  type Variable,
} from "./tree.js";

/** What the program asks of its output. */
export interface Settings {
  channels: number;
  bits: number;
}

export class CommandReader {
  readonly settings: Settings = { channels: 1, bits: 12 };

  constructor(
    private readonly text: ProgramText,
    private readonly scope: Scope,
    private readonly expressions: ExpressionReader,
  ) {}

  /** `data` is the numbers that follow the statement. */
  read(context: NamedStatementContext, data: Datum[]): Node {
    const { expressions, scope } = this;
    const [reference, span] = [context.reference(), this.text.span(context)];
    const word = reference.NAME().getText().toUpperCase();
    const meaning = scope.peek(word);
    const value = context.expression();
    if (value && meaning?.kind === "word" && (word === "SRATE" || word === "OUTFILE")) {
      const given = expressions.typed(value, word === "SRATE" ? "number" : "string");
      if (word === "SRATE") this.text.report(messages.rateIsTheRenders(fixedValue(given)), span);
      return sequence(span);
    }
    if (value) return this.assign(span, expressions.reference(reference), expressions.typed(value));
    if (context.expressions()) {
      if (scope.find(reference.NAME(), "number") === undefined) return sequence(span);
      return expressions.refuse(wrongKindOfName(word, "no instrument", "one"), reference.NAME());
    }
    if (meaning?.kind === "generator") return this.generator(reference, word, meaning);
    const command = meaning?.kind === "word" ? this.command(reference, word, data) : undefined;
    const node = command ?? expressions.reference(reference);
    const isValue = node.kind === "variable" || node.kind === "element";
    return isValue ? expressions.refuse(messages.notAStatement(word), reference) : node;
  }

  private assign(span: Span, target: Node, value: Node): Node {
    const variable = target.kind === "variable" ? target.variable : undefined;
    if (variable === this.scope.system("MAG") && fixedValue(value) !== undefined) {
      this.text.report(messages.rateIsTheRenders(undefined), span);
      return sequence(span);
    }
    if (variable === this.scope.system("NCHNS")) this.set("channels", fixedValue(value), span);
    if (variable === this.scope.system("BITS")) this.set("bits", fixedValue(value), span);
    return this.expressions.assign(span, target, value);
  }

  set(setting: keyof Settings, value: number | undefined, span: Span): void {
    const [name, most] = setting === "channels" ? ["NCHNS", 2] : ["BITS", 36];
    const isPlain = value !== undefined && Number.isInteger(value) && this.scope.outputs === undefined;
    if (isPlain && value >= 1 && value <= most) this.settings[setting] = value;
    else {
      const hint = isPlain && setting === "channels" ? messages.HINTS.channels : messages.HINTS.constantSetting;
      this.text.report(cannotCarryOver(`this value of ${quoted(name)}`, hint), span);
    }
  }

  /** A unit generator that stands as a statement is counted, and its output kept as Un. */
  private generator(context: ReferenceContext, word: string, generator: Generator): Node {
    const node = this.expressions.generator(context, generator);
    const { outputs } = this.scope;
    if (node.kind !== "generator" || outputs === undefined) return node;
    const { span, parts } = node;
    const output: Variable = {
      kind: "variable",
      written: `U${outputs.length + 1}`,
      type: "number",
      isRunTime: true,
      isOutput: true,
    };
    outputs.push(output);
    if (!word.startsWith("OUT")) return assignment(span, read(span, output), node);

    const shares = word === "OUT2" ? parts.slice(-2) : [];
    const signal = read(span, output);
    const addTo = (channel: string, value: Node): Node => {
      const target = read(span, this.scope.system(channel));
      return assignment(span, target, operation(span, target, "+", value));
    };
    const additions = shares.map((share, index) =>
      addTo(index === 0 ? "OUTA" : "OUTB", operation(span, signal, "*", share)),
    );
    const source = assignment(span, signal, { ...node, parts: parts.slice(0, parts.length - shares.length) });
    return sequence(span, [source, ...(word === "OUT" ? [addTo("OUTA", signal)] : additions)]);
  }

  private command(context: ReferenceContext, word: string, data: Datum[]): Node | undefined {
    const span = this.text.span(context);
    if (word === "PNUM") return { kind: "print", span, parts: this.expressions.operands(context, ["number"]) ?? [] };
    if (word === "ARRBLT") return this.copy(context);
    if (word !== "SETMAG" && word !== "SYNTH" && word !== "SEG") return undefined;
    const operands = this.expressions.operands(context, word === "SETMAG" ? [] : ["array"]);
    const node = word === "SETMAG" ? this.setMag(span, data) : this.fill(span, word, operands?.[0], data);
    if (node !== undefined) return node;
    data.length = 0;
    return this.expressions.refuse(messages.badData(word), span);
  }

  private setMag(span: Span, data: Datum[]): Node | undefined {
    const settings = takeSettings(data);
    if (settings === undefined) return undefined;
    this.text.report(messages.rateIsTheRenders(settings.rate), span);
    return this.assign(span, read(span, this.scope.system("NCHNS")), constant(span, number(settings.channels)));
  }

  private fill(span: Span, word: "SYNTH" | "SEG", array: Node | undefined, data: Datum[]): Node | undefined {
    const rows = word === "SYNTH" ? takeSines(data) : takePoints(data);
    if (rows === undefined || array?.kind !== "variable") return rows && sequence(span);
    const table = literal(`[ ${rows.map((row) => `[ ${row.join(" ")} ]`).join(" ")} ]`);
    const size: Node = array.variable.size
      ? constant(span, number(array.variable.size))
      : { kind: "length", span, parts: [array] };
    const parts = [size, constant(span, table)];
    return assignment(span, array, { kind: "builtIn", span, parts, meaning: word === "SYNTH" ? SYNTH : SEG });
  }

  /** ARRBLT(to, from, count), where each place is an array or one of its elements. */
  private copy(context: ReferenceContext): Node {
    const { expressions } = this;
    const span = this.text.span(context);
    const given = expressions.argumentsOf(context);
    if (given.length !== 3) return expressions.refuse(wrongArgumentCount("ARRBLT", 3, given.length), span);
    const places = given.slice(0, 2).flatMap((operand): Node[] => {
      const node = expressions.expression(operand, "array");
      if (node.kind === "element") return [read(node.span, node.variable), node.parts[0]];
      return [typeOf(node) === "array" ? node : expressions.typed(operand, "array"), constant(span, number(0))];
    });
    const parts = [...places, expressions.typed(given[2])];
    return assignment(span, places[0], { kind: "builtIn", span, parts, meaning: ARRBLT });
  }
}
