// A Sample Generator program becomes one instrument, and a block that plays one note of it.
import type { ParserRuleContext } from "antlr4ng";
import type { SourceFile } from "../../diagnostics/source.js";
import { SampleGeneratorLexer } from "../../generated/samplegenerator/SampleGeneratorLexer.js";
import {
  type BodyContext,
  type CompoundContext,
  type ForLoopContext,
  type ProgramContext,
  SampleGeneratorParser,
  type StatementContext,
} from "../../generated/samplegenerator/SampleGeneratorParser.js";
import { Diagnostics } from "../diagnostics.js";
import { type Grammar, openParser } from "../parsing/parseProgram.js";
import { ProgramText } from "../parsing/programText.js";
import type { ImportRequest, Translated } from "../request.js";
import * as code from "../writer/code.js";
import { assign, at, type Body, binary, name, number, type Statement } from "../writer/code.js";
import {
  inputsOf,
  isCode,
  mapBodies,
  namesIn,
  nodesOf,
  resolveLeaves,
  variableWrittenBy,
  writesOf,
} from "../writer/flow.js";
import { Helpers } from "../writer/helpers.js";
import { Names } from "../writer/names.js";
import { FINITE } from "./builtIns.js";
import { Expressions, RANDOM } from "./expressions.js";
import { HINTS, outputNeverAssigned } from "./messages.js";
import { checkOverflow } from "./overflow.js";

const FULL_SCALE = 32_768;

const GRAMMAR: Grammar<SampleGeneratorParser> = {
  language: "Sample Generator",
  Lexer: SampleGeneratorLexer,
  Parser: SampleGeneratorParser,
  commentEnd: "}",
  hint(found: string, previous: string): string | undefined {
    if (/^[+-]$/.test(found) && /^([-+*/]|mod)$/i.test(previous)) return HINTS.sign;
    if (/^else$/i.test(found) && previous === ";") return HINTS.strayElse;
    return /^(var|program|,)$/i.test(previous) && /^[a-z]+$/i.test(found) ? HINTS.reserved : undefined;
  },
};

/**
 * Sample Generator's loop reads its bound on every turn, lets the body move the counter, and leaves the counter
 * past the end. Where a program could tell, the loop is spelled out with `while`.
 */
function spellOutLoops(body: Body, readLater: ReadonlyMap<string, Statement>): Body {
  return body.flatMap((original): Body => {
    const statement = mapBodies(original, (inner) => spellOutLoops(inner, readLater));
    if (statement.kind !== "for") return [statement];
    const { variable, bounds, span } = statement;
    const written = writesOf(statement.body);
    const boundMoves = namesIn(bounds[1]).some((read) => read === variable || written.has(read));
    const isRandom = [...nodesOf(bounds[1])].includes(RANDOM);
    if (!boundMoves && !isRandom && !written.has(variable) && !readLater.has(variable)) return [statement];
    const isDown = bounds.length > 2;
    const advance = assign(variable, binary(name(variable), isDown ? "-" : "+", number(1)));
    const goesOn = binary(name(variable), isDown ? ">=" : "<=", bounds[1]);
    return [assign(variable, bounds[0]), at(span, code.repeatWhile(goesOn, [...statement.body, advance]))];
  });
}

/** The variables that are read outside any loop that counts with them. */
function readOutsideLoops(body: Body): Map<string, Statement> {
  const readsOnly = (statements: Body): Body =>
    statements.map((statement) =>
      statement.kind === "assign" ? code.command("", statement.value) : mapBodies(statement, readsOnly),
    );
  return inputsOf(readsOnly(body));
}

class Translator {
  private readonly names: Names = new Names();
  private readonly helpers: Helpers;
  private readonly expressions: Expressions;
  private readonly exited: string;

  constructor(
    private readonly text: ProgramText,
    private readonly request: ImportRequest,
  ) {
    this.helpers = new Helpers(this.names, request.isDirect);
    this.expressions = new Expressions(text, this.names, this.helpers);
    this.exited = this.names.fresh("exited");
  }

  private commented(context: ParserRuleContext, translate: () => Body): Body {
    const span = this.text.span(context);
    const { comments } = this.text;
    return [
      ...comments.leading(span.start),
      ...translate().map((own) => at(span, own)),
      ...comments.trailing(span.end),
    ];
  }

  private compound(context: CompoundContext): Body {
    const statements = this.bodies(context.statements().body());
    return [...statements, ...this.text.comments.before(this.text.span(context).end)];
  }

  private bodies(contexts: readonly (BodyContext | null | undefined)[]): Body {
    return contexts.flatMap((context) => {
      const [compound, statement] = [context?.compound(), context?.statement()];
      if (statement) return this.commented(statement, () => [this.statement(statement)]);
      return compound ? this.compound(compound) : [];
    });
  }

  private statement(context: StatementContext): Statement {
    const { expressions } = this;
    const [assignment, choice, forLoop] = [context.assignment(), context.ifStatement(), context.forLoop()];
    const [whileLoop, repeat] = [context.whileLoop(), context.repeatLoop()];
    if (assignment)
      return assign(expressions.variable(assignment.NAME()), expressions.numeric(assignment.expression()));
    if (choice) {
      const condition = expressions.condition(choice.expression());
      return code.when(condition, this.bodies([choice._yes]), this.bodies([choice._no]));
    }
    if (whileLoop)
      return code.repeatWhile(expressions.condition(whileLoop.expression()), this.bodies([whileLoop.body()]));
    if (repeat)
      return code.repeatUntil(this.bodies(repeat.statements().body()), expressions.condition(repeat.expression()));
    return forLoop ? this.forLoop(forLoop) : { kind: "leave", flag: this.exited };
  }

  private forLoop(context: ForLoopContext): Statement {
    const variable = this.expressions.variable(context.NAME());
    const bounds = context.expression().map((bound) => this.expressions.numeric(bound));
    if (context._direction?.text?.toLowerCase() === "downto") bounds.push(number(-1));
    return { kind: "for", variable, bounds, body: this.bodies([context.body()]) };
  }

  program(context: ProgramContext): Body {
    const { expressions, text } = this;
    const [input, output, incr, startValue] = ["input", "output", "incr", "startvalue"].map((key) =>
      expressions.predefine(key),
    );
    const heading = text.comments.before(
      text.span(context.declarations() ?? context.initPart() ?? context.compound()).start,
    );
    const declared = (context.declarations()?.declaration() ?? []).flatMap((declaration) =>
      this.commented(declaration, () => declaration.NAME().map((node) => assign(expressions.declare(node), number(0)))),
    );
    const ownInit = (context.initPart()?.statement() ?? []).flatMap((own) =>
      this.commented(own, () => [this.statement(own)]),
    );
    const ownRun = this.compound(context.compound());
    const outputAssignment = writesOf(ownRun).get(output);
    if (outputAssignment === undefined) text.report(outputNeverAssigned(), context.compound().start ?? context);
    text.diagnostics.stopAtErrors();

    const start = writesOf(ownInit).has(startValue) ? [assign(input, name(startValue))] : [];
    const wholeInit = [...resolveLeaves(ownInit, this.exited), ...start];
    const wholeRun = [
      ...resolveLeaves(ownRun, this.exited),
      at(outputAssignment?.span, code.command("output", binary(name(output), "/", number(FULL_SCALE)))),
      at(text.span(context.compound().stop ?? context), assign(input, binary(name(input), "+", name(incr)))),
    ];
    const readLater = readOutsideLoops([...wholeInit, ...wholeRun]);
    const [init, run] = [wholeInit, wholeRun].map((section) => spellOutLoops(section, readLater));
    const oneTurn = binary(binary(number(2), "*", code.literal("pi")), "/", code.literal("sample_rate"));
    const firstValues = [
      ...[input, output, startValue].map((own) => assign(own, number(0))),
      assign(incr, oneTurn),
      ...declared,
    ];
    const inputs = inputsOf([...init, ...run]);
    const needed = firstValues.filter((own) => !isCode(own) || inputs.has(variableWrittenBy(own) ?? ""));
    const finite = (value: code.Expression): code.Expression => this.helpers.call(FINITE, [value], value.span);
    const checked = checkOverflow([...needed, ...init], run, expressions.results, finite);
    const body = [code.INIT, ...checked[0], code.RUN, ...checked[1]];
    const instrument = this.names.fresh(context.NAME()?.getText().toLowerCase() ?? "program");
    return [
      ...heading,
      code.definition(`instrument ${instrument}`, body),
      code.oneNoteBlock("main", instrument, this.request.samples),
      ...text.comments.before(),
      ...this.helpers.written(),
    ];
  }
}

export function translate(source: SourceFile, request: ImportRequest): Translated {
  const text = new ProgramText(source, new Diagnostics(), /^\{|\}$/g);
  const program = new Translator(text, request).program(openParser(GRAMMAR, text).program());
  return { code: program, diagnostics: text.diagnostics.sorted() };
}
