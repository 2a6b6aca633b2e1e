// Checks a MUS10 program's declarations and statements, and resolves their names.
import { ParserRuleContext } from "antlr4ng";
import type { Message } from "../../diagnostics/diagnostic.js";
import { grouped, quoted } from "../../diagnostics/message.js";
import type { Span } from "../../diagnostics/source.js";
import type * as parsed from "../../generated/mus10/Mus10Parser.js";
import { ItemContext } from "../../generated/mus10/Mus10Parser.js";
import { LIMITS } from "../../limits.js";
import { missingSemicolon } from "../../syntax/messages/syntax.js";
import { cannotCarryOver, tooComplex, wrongKindOfName } from "../messages.js";
import type { Located, ProgramText } from "../parsing/programText.js";
import { literal } from "../writer/code.js";
import type { Datum } from "./data.js";
import * as messages from "./messages.js";
import { CommandReader, type Settings } from "./readCommands.js";
import { ExpressionReader } from "./readExpressions.js";
import { Scope } from "./scope.js";
import { assignment, constant, effectsOf, type Instrument, type Node, type Routine, read, sequence } from "./tree.js";

export interface Program {
  readonly items: readonly Node[];
  readonly scope: Scope;
  readonly settings: Settings;
}

/** What encloses a statement, within its function or instrument. */
interface Place {
  readonly inFunction?: boolean;
  readonly inBlock?: boolean;
  readonly inLoop?: boolean;
  readonly isNested?: boolean;
}

/** Each global that a function reaches, through however many calls, becomes an argument of all those calls. */
const MOST_VARIABLES_REACHED = 1000;

class ProgramReader {
  private readonly scope: Scope;
  private readonly expressions: ExpressionReader;
  private readonly commands: CommandReader;
  private readonly looseData: Datum[] = [];
  private openPlay: Span | undefined;

  constructor(private readonly text: ProgramText) {
    this.scope = new Scope(text);
    this.expressions = new ExpressionReader(text, this.scope);
    this.commands = new CommandReader(text, this.scope, this.expressions);
  }

  private refuse(message: Message, where: Located): Node {
    this.text.report(message, where);
    return sequence(this.text.span(where));
  }

  private commented(context: Located, readInner: () => Node): Node {
    const span = this.text.span(context);
    const before = this.text.comments.leading(span.start);
    const parts = [readInner()];
    return { kind: "commented", span, parts, before, after: this.text.comments.trailing(span.end) };
  }

  /** Reads a list in which numbers may follow a statement. */
  private list<Context extends ParserRuleContext>(
    contexts: readonly Context[],
    readOne: (context: Context, data: Datum[]) => Node,
  ): Node[] {
    const itemAt = (index: number): ItemContext | null =>
      contexts[index] instanceof ItemContext
        ? contexts[index]
        : (contexts[index]?.getRuleContext(0, ItemContext) ?? null);
    const nodes: Node[] = [];
    for (let index = 0; index < contexts.length; ) {
      const [context, item] = [contexts[index], itemAt(index)];
      if (!item?.data()) index++;
      const lacksEnd = item !== null && !item.data() && item.stop?.text !== ";" && index < contexts.length;
      const { end, source } = this.text.span(context);
      if (lacksEnd) this.text.fail(missingSemicolon(), { source, start: end, end });
      const data: Datum[] = [];
      for (; itemAt(index)?.data(); index++) {
        for (const datum of itemAt(index)?.data()?.datum() ?? []) {
          const size = this.text.number(datum.NUMBER());
          data.push({ value: datum._sign?.text === "-" ? -size : size, span: this.text.span(datum) });
        }
      }
      if (!item?.data()) nodes.push(this.commented(context, () => readOne(context, data)));
      for (const datum of data) this.looseData.push(datum);
    }
    return nodes;
  }

  private block(context: parsed.BlockContext | parsed.InstrumentContext, place: Place): Node {
    const span = this.text.span(context);
    const inner = { ...place, inBlock: true, isNested: true };
    const parts = this.scope.within(() => this.list(context.item(), (item, data) => this.item(item, inner, data)));
    const closing: Node = {
      kind: "commented",
      span,
      parts: [],
      before: this.text.comments.before(span.end),
      after: [],
    };
    return { kind: "block", span, parts: [...parts, closing] };
  }

  private item(context: ItemContext, place: Place, data: Datum[]): Node {
    const span = this.text.span(context);
    const [variables, arrays, external] = [context.variables(), context.arrays(), context.external()];
    const [routine, statement] = [context.functionDeclaration(), context.statement()];
    if (statement) return this.statement(statement, place, data);
    if (routine) return this.routine(routine);
    if (external) return this.external(external);
    const declared = arrays
      ? this.arrays(arrays)
      : (variables?.variable() ?? []).map((own) =>
          this.scope.declareVariable(own.NAME(), { type: "number", isRunTime: Boolean(own._runTime) }),
        );
    return sequence(
      span,
      declared.map((variable) => ({ kind: "declare", span, parts: [], variable })),
    );
  }

  /** An array with no size takes that of the next one. */
  private arrays(context: parsed.ArraysContext): Routine["formals"] {
    const arrays = context.array();
    const sizes: number[] = [];
    for (const array of arrays.toReversed()) {
      const written = array.NUMBER();
      const size = written ? this.text.number(written) : (sizes.at(-1) ?? 0);
      const isGood = Number.isInteger(size) && size >= 1 && size <= LIMITS.listEntries;
      if (!isGood) this.text.report(messages.badArraySize(grouped(LIMITS.listEntries)), array);
      sizes.push(isGood ? size : 1);
    }
    return arrays.map((array) => this.scope.declareVariable(array.NAME(), { type: "array", size: sizes.pop() }));
  }

  private external(context: parsed.ExternalContext): Node {
    const written = context.NAME().getText();
    const isBuiltIn = this.scope.peek(written.toUpperCase())?.kind === "word";
    if (!isBuiltIn) this.declareRoutine(context);
    const hint = isBuiltIn ? messages.HINTS.builtIn : messages.HINTS.external;
    return this.refuse(cannotCarryOver(`the EXTERNAL FUNCTION ${quoted(written)}`, hint), context);
  }

  private declareRoutine(context: parsed.ExternalContext | parsed.FunctionDeclarationContext): Routine {
    const written = context.NAME().getText().toUpperCase();
    const span = this.text.span(context);
    const global = this.scope.isTopLevel ? this.scope.names.fresh(written.toLowerCase()) : undefined;
    const formals = (context.formals()?.formal() ?? []).map((formal): Routine["formals"][number] => {
      const kind = formal._kind?.text?.toLowerCase();
      const type = kind === "array" || kind === "string" ? kind : "number";
      return { kind: "variable", written: formal.NAME().getText().toUpperCase(), type };
    });
    const body = sequence(span);
    const routine: Routine = { kind: "function", written, global, formals, span, body, effects: effectsOf(body) };
    this.scope.declare(context.NAME(), routine);
    return routine;
  }

  private routine(context: parsed.FunctionDeclarationContext): Node {
    const { scope } = this;
    const routine = this.declareRoutine(context);
    const { span } = routine;
    const { outputs } = scope;
    scope.outputs = undefined;
    routine.body = scope.within((): Node => {
      for (const [index, formal] of (context.formals()?.formal() ?? []).entries()) {
        scope.declare(formal.NAME(), routine.formals[index]);
        const isInteger = formal._kind?.text?.toUpperCase() === "INTEGER";
        if (isInteger) this.text.report(messages.misplaced("INTEGER", "in an external function"), formal);
      }
      const block = context.block();
      if (block) return this.block(block, { inFunction: true });
      return {
        kind: "return",
        span,
        parts: [this.expressions.typed(context.expression() as parsed.ExpressionContext)],
      };
    });
    scope.outputs = outputs;
    routine.effects = effectsOf(routine.body);
    if (routine.effects.touches.size > MOST_VARIABLES_REACHED) this.text.fail(tooComplex(), context.NAME());
    return { kind: "define", span, parts: [], definition: routine };
  }

  private statement(context: parsed.StatementContext, place: Place, data: Datum[] = []): Node {
    const span = this.text.span(context);
    const [block, named, note, print] = [context.block(), context.namedStatement(), context.note(), context.print()];
    if (block) return this.block(block, place);
    if (named) return this.commands.read(named, data);
    if (note) return this.note(note, place);
    if (print) {
      const parts = print
        .expressions()
        .expression()
        .map((part) => this.expressions.expression(part));
      const node: Node = { kind: "print", span, parts };
      return print.RUN_PRINT() ? { kind: "runOnly", span, parts: [node] } : node;
    }
    if (context._jump) {
      const isDone = context._jump.text?.toUpperCase() === "DONE";
      if (isDone ? place.inLoop : place.inBlock) return { kind: isDone ? "done" : "exit", span, parts: [] };
      return this.refuse(messages.misplaced(this.text.of(span), isDone ? "in a loop" : "in a block"), span);
    }
    if (context.returnStatement() && !place.inFunction)
      return this.refuse(messages.misplaced("RETURN", "in a function"), span);
    return this.compound(context, place);
  }

  /** A statement whose parts are its expressions and statements, in order. */
  private compound(context: parsed.StatementContext, place: Place): Node {
    const span = this.text.span(context);
    const forLoop = context.forLoop();
    const loop = (context.whileLoop() && "while") ?? (context.untilLoop() && "until") ?? (forLoop && "for");
    const kind = loop ?? (context.ifStatement() && "if") ?? (context.initOnly() ? "initOnly" : "return");
    const inner = { ...place, isNested: true, inLoop: place.inLoop || loop !== null };
    const parts = (context.children[0] as ParserRuleContext).children.flatMap((child): Node[] => {
      if (!(child instanceof ParserRuleContext)) return [];
      if (child.ruleIndex !== context.ruleIndex) return [this.expressions.typed(child as parsed.ExpressionContext)];
      return [this.commented(child, () => this.statement(child as parsed.StatementContext, inner))];
    });
    if (!forLoop) return { kind, span, parts };
    const counter = this.scope.find(forLoop.NAME(), "number");
    if (counter?.kind === "variable" && counter.type === "number")
      return { kind, span, parts: [read(span, counter), ...parts] };
    if (counter)
      this.text.report(wrongKindOfName(forLoop.NAME().getText(), "no simple variable", "one"), forLoop.NAME());
    return sequence(span);
  }

  private note(context: parsed.NoteContext, place: Place): Node {
    const name = context.INSTRUMENT_NAME();
    if (place.isNested) {
      const what = `the call of ${quoted(name.getText())} inside another statement`;
      return this.refuse(cannotCarryOver(what, messages.HINTS.nestedNote), name);
    }
    if (this.openPlay === undefined)
      return this.refuse(messages.misplaced(name.getText(), "between PLAY and FINISH"), name);
    const instrument = this.scope.find(name, "number");
    const parts = (context.expressions()?.expression() ?? []).map((part) => this.expressions.expression(part));
    const span = this.text.span(context);
    return instrument?.kind === "instrument" ? { kind: "note", span, parts, instrument } : sequence(span);
  }

  private instrument(context: parsed.InstrumentContext): Node {
    const span = this.text.span(context);
    const written = context.NAME().getText().toUpperCase();
    const global = this.scope.names.fresh(written.toLowerCase());
    const instrument: Instrument = { kind: "instrument", written, global, span, body: sequence(span) };
    this.scope.declare(context.NAME(), instrument);
    this.scope.outputs = [];
    instrument.body = this.block(context, {});
    this.scope.outputs = undefined;
    return { kind: "define", span, parts: [], definition: instrument };
  }

  private topItem(context: parsed.TopItemContext, data: Datum[]): Node {
    const span = this.text.span(context);
    const [item, instrument, play] = [context.item(), context.instrument(), context.play()];
    if (item) return this.item(item, {}, data);
    if (instrument) return this.instrument(instrument);
    if (context.MONITOR()) {
      const command = this.text.of(span).trim().replace("\u001b", "$");
      return this.refuse(cannotCarryOver(`the monitor command ${quoted(command)}`, messages.HINTS.monitor), span);
    }
    const wasOpen = this.openPlay;
    this.openPlay = play ? span : undefined;
    if (!play)
      return wasOpen
        ? { kind: "finish", span, parts: [] }
        : this.refuse(messages.misplaced("FINISH", "after PLAY"), span);
    if (wasOpen) this.text.report(messages.missingFinish(), wasOpen);
    for (const option of play.playSwitch()) {
      const size = option.NUMBER();
      if (size && /^BYTESIZE$/i.test(option.NAME().getText()))
        this.commands.set("bits", this.text.number(size), this.text.span(option));
    }
    return sequence(span);
  }

  /** Gives RDNUM the numbers that nothing else has read. */
  private numbersToRead(): Node[] {
    const { firstRead } = this.expressions;
    const [first] = this.looseData;
    if (firstRead === undefined) return first ? [this.refuse(messages.strayData(), first.span)] : [];
    if (first === undefined)
      return [this.refuse(cannotCarryOver("`RDNUM` from the terminal", messages.HINTS.typedNumbers), firstRead)];
    const numbers = constant(first.span, literal(`[ ${this.looseData.map(({ value }) => value).join(" ")} ]`));
    return [assignment(first.span, read(first.span, this.scope.system("numbers")), numbers)];
  }

  program(context: parsed.ProgramContext): Program {
    const items = this.list(context.topItem(), (item, data) => this.topItem(item, data));
    if (this.openPlay) this.text.report(messages.missingFinish(), this.openPlay);
    return { items: [...this.numbersToRead(), ...items], scope: this.scope, settings: this.commands.settings };
  }
}

export function readProgram(context: parsed.ProgramContext, text: ProgramText): Program {
  const program = new ProgramReader(text).program(context);
  text.diagnostics.stopAtErrors();
  return program;
}
