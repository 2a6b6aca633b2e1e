// A MUS10 program becomes functions, instruments, and a block `main` that runs the rest.
import type { Token } from "antlr4ng";
import type { SourceFile } from "../../diagnostics/source.js";
import { Mus10Lexer } from "../../generated/mus10/Mus10Lexer.js";
import { Mus10Parser } from "../../generated/mus10/Mus10Parser.js";
import { LIMITS } from "../../limits.js";
import { Diagnostics } from "../diagnostics.js";
import { type Grammar, openParser } from "../parsing/parseProgram.js";
import { ProgramText } from "../parsing/programText.js";
import type { ImportRequest, Translated } from "../request.js";
import { at, type Body, command, definition, number, type Statement } from "../writer/code.js";
import { isCode } from "../writer/flow.js";
import { Helpers } from "../writer/helpers.js";
import { Frame, type Surroundings, trialFrame } from "./frame.js";
import { sketchOf, translateInstrument, type Voice } from "./instruments.js";
import { Lowering } from "./lowering.js";
import { HINTS, misplaced } from "./messages.js";
import { type Program, readProgram } from "./readProgram.js";
import { notesIn, Score } from "./score.js";
import { type Sketch, wiringOf } from "./sends.js";
import { checkSharing } from "./sharing.js";
import { effectsOf, type Instrument, type Node, type Routine, sequence, type Variable } from "./tree.js";

/** A note's first parameter may be in brackets, so only its name tells it from a call of a function. */
function markInstrumentCalls(tokens: readonly Token[]): void {
  const instruments = new Set<string>();
  for (const [index, token] of tokens.entries()) {
    const [word, previous, next] = [index, index - 1, index + 1].map((at) => tokens[at]?.text?.toUpperCase() ?? "");
    if (token.type !== Mus10Parser.NAME) continue;
    const startsStatement = /^(;|BEGIN|DO|THEN|ELSE|[\d.].*)$/.test(previous) && !/^(←|:?=|\[)$/.test(next);
    if (previous === "INSTRUMENT") instruments.add(word);
    else if (startsStatement && instruments.has(word)) token.type = Mus10Parser.INSTRUMENT_NAME;
  }
}

const GRAMMAR: Grammar<Mus10Parser> = {
  language: "MUS10",
  Lexer: Mus10Lexer,
  Parser: Mus10Parser,
  commentEnd: ";",
  retype: markInstrumentCalls,
  hint(found: string, previous: string): string | undefined {
    if (/^else$/i.test(found) && previous === ";") return HINTS.strayElse;
    if (/^(instrument|play|finish|fini)$/i.test(found)) return HINTS.topLevel;
    return /^end$/i.test(found) && previous === ";" ? HINTS.extraEnd : undefined;
  },
};

/** A function that assigns only to its own variables stays a function. Others are written out at their calls. */
function translateFunction(routine: Routine, surroundings: Surroundings): Body {
  const { formals, effects } = routine;
  const assignsOutside = [...effects.writes].some((variable) => variable.global || formals.includes(variable));
  if (assignsOutside || formals.some(({ type }) => type === "string")) return [];
  surroundings.functions.set(routine, []);
  const trial = trialFrame(surroundings);
  const globals = [...trial.needs(new Lowering(trial).body([routine.body])).keys()];
  surroundings.functions.set(routine, globals);

  const frame = new Frame(surroundings);
  const header = `function ${routine.global}(${[...formals, ...globals].map((own) => frame.nameOf(own)).join(", ")})`;
  const own = new Lowering(frame).body([routine.body]);
  const body = [...frame.declarations(own, formals), ...own];
  const last = body.findLast(isCode);
  const returns = last?.kind === "command" && last.lead === "return";
  const isFormula = returns && body.length === 1;
  const written = isFormula
    ? command(`${header} =`, ...last.values)
    : definition(header, returns ? body : [...body, command("return", number(0))]);
  return [at(routine.span, written)];
}

function definitionIn(item: Node): Routine | Instrument | undefined {
  const [inner] = item.parts;
  return inner?.kind === "define" ? inner.definition : undefined;
}

function translateProgram({ items, scope, settings }: Program, text: ProgramText, helpers: Helpers): Body {
  const { diagnostics, source } = text;
  const whole = { source, start: 0, end: 0 };
  const everything = effectsOf(
    sequence(
      whole,
      items.map((item) => definitionIn(item)?.body ?? item),
    ),
  );
  const fixed = new Set(
    [...scope.globals.values()].filter((variable) => variable.initial && !everything.writes.has(variable)),
  );
  const surroundings: Surroundings = {
    scope,
    diagnostics,
    helpers,
    fixed,
    functions: new Map(),
    // An instrument is written three times: as a sketch, as a trial, and for good.
    room: 3 * LIMITS.importedTokens,
  };
  const bothChannels = [scope.system("OUTA"), scope.system("OUTB")];
  const isStereo = settings.channels === 2 || everything.touches.has(bothChannels[1]);
  const output = { channels: bothChannels.slice(0, isStereo ? 2 : 1), fullScale: 2 ** (settings.bits - 1) };
  const noteCounts = new Map<Instrument, number>();
  for (const { instrument } of items.flatMap(notesIn))
    noteCounts.set(instrument, (noteCounts.get(instrument) ?? 0) + 1);

  const functions = new Map<Routine, Body>();
  const sketches: Sketch[] = [];
  for (const defined of items.map(definitionIn)) {
    if (defined?.kind === "function") functions.set(defined, translateFunction(defined, surroundings));
    else if (defined) sketches.push(sketchOf(defined, surroundings));
  }
  const isPlain = (own: Variable): boolean => own.type === "number" && !own.field && !bothChannels.includes(own);
  const wiring = wiringOf(sketches, [...scope.globals.values()].filter(isPlain));

  const voices = new Map<Instrument, Voice>();
  const definitions: Statement[] = [];
  const others: Node[] = [];
  for (const item of items) {
    const defined = definitionIn(item);
    if (defined === undefined || item.kind !== "commented") {
      const channel = bothChannels.find((own) => effectsOf(item).touches.has(own));
      if (channel) diagnostics.report(misplaced(channel.written, "in an instrument"), item.span);
      others.push(item);
    } else if (defined.kind === "function") {
      definitions.push(...item.before, ...(functions.get(defined) ?? []), ...item.after);
    } else {
      const own = wiring.get(defined) ?? { sends: [], hears: [] };
      const voice = translateInstrument(defined, own, noteCounts.get(defined) ?? 0, output, surroundings);
      voices.set(defined, voice);
      definitions.push(...item.before, ...voice.definitions, ...item.after);
    }
  }
  checkSharing([...voices.values()], output.channels, diagnostics);
  const main = new Score(surroundings, voices).translate(others, whole);
  diagnostics.stopAtErrors();
  return [...definitions, main, ...text.comments.before(), ...helpers.written()];
}

export function translate(source: SourceFile, request: ImportRequest): Translated {
  const text = new ProgramText(source, new Diagnostics(), /^comment|;$/gi);
  const program = readProgram(openParser(GRAMMAR, text).program(), text);
  const code = translateProgram(program, text, new Helpers(program.scope.names, request.isDirect));
  return { code, diagnostics: text.diagnostics.sorted() };
}
