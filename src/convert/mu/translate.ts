// A µ program keeps its constants and functions. An instrument calls the output function for each sample.

import { nearestName } from "../../diagnostics/nearest.js";
import type { SourceFile, Span } from "../../diagnostics/source.js";
import {
  DefinitionContext,
  type InputPragmaContext,
  type NameContext,
  type OutputPragmaContext,
  PragmaContext,
} from "../../generated/mu/MuParser.js";
import { Diagnostics } from "../diagnostics.js";
import * as common from "../messages.js";
import type { ProgramText } from "../parsing/programText.js";
import type { ImportRequest, Translated } from "../request.js";
import * as code from "../writer/code.js";
import { at, type Body, call, type Statement } from "../writer/code.js";
import { string } from "../writer/foreignText.js";
import { Names } from "../writer/names.js";
import { Definition, type Global } from "./definitions.js";
import { type MuFile, parseFiles } from "./files.js";
import * as messages from "./messages.js";

const BUILT_INS: Readonly<Record<string, string>> = {
  sin: "sin",
  cos: "cos",
  tan: "tan",
  arcsin: "asin",
  arccos: "acos",
  arctan: "atan",
  log: "log10",
  ln: "ln",
};
const DATATYPES: readonly string[] = "int8 int12 int16 int20 int24 int32 float32 float64".split(" ");

class Translator {
  private readonly names: Names = new Names();
  private readonly globals: Map<string, Global> = new Map();
  private readonly constants: Map<Global, Span> = new Map();
  private readonly players: Statement[] = [];

  constructor(
    private readonly diagnostics: Diagnostics,
    private readonly request: ImportRequest,
  ) {
    for (const [written, name] of Object.entries(BUILT_INS)) {
      this.globals.set(written, { name, parameterCount: 1, isBuiltIn: true });
    }
  }

  private declare(text: ProgramText, context: NameContext, parameterCount: number | undefined): void {
    const written = context.getText();
    if (this.globals.has(written)) {
      text.report(common.alreadyDeclared(written), context);
      return;
    }
    const name = this.names.fresh(written);
    const global: Global = parameterCount === undefined ? { name, reads: new Set() } : { name, parameterCount };
    this.globals.set(written, global);
    if (global.reads) this.constants.set(global, text.span(context));
  }

  private globalOf(context: NameContext): Global {
    return this.globals.get(context.getText()) as Global;
  }

  private input(text: ProgramText, context: InputPragmaContext): Body {
    const { name } = this.globalOf(context.name());
    const span = text.span(context.STRING());
    const path = at(span, string(this.request.pathTo(text.of(span).slice(1, -1), span)));
    const holder = this.names.fresh(`${name}_file`);
    const index = new Names([], this.names).fresh("s");
    const sample = code.subscript(code.literal(`${holder}:sound`), call("floor", code.name(index)));
    return [
      at(span, code.definition(`instrument ${holder}`, [code.command("addwave sound", path)])),
      at(text.span(context), code.command(`function ${name}(${index}) =`, sample)),
    ];
  }

  private output(text: ProgramText, context: OutputPragmaContext, files: readonly MuFile[]): void {
    const written = context.name().getText();
    const global = this.globals.get(written);
    const samples = text.number(context.NUMBER());
    if (!Number.isInteger(samples) || samples < 1) text.report(messages.badOutputLength(), context.NUMBER());
    const datatype = context.NAME().getText();
    if (!DATATYPES.includes(datatype)) text.report(messages.unknownDatatype(datatype, DATATYPES), context.NAME());
    if (global === undefined) {
      const nearest = nearestName(written, this.globals.keys());
      text.report(common.notDeclared(written, nearest, messages.HINTS.define), context.name());
      return;
    }
    if (global.parameterCount !== 1) {
      const is = global.reads ? "a number" : "a function of several parameters";
      text.report(common.wrongKindOfName(written, is, "a function of one"), context.name());
    }
    const [formula] = files.flatMap((file) =>
      file.tree.definition().flatMap((own) => (own.name().getText() === written ? [file.text.span(own)] : [])),
    );
    const instrument = this.names.fresh(`${global.name}_sound`);
    const block = this.players.length === 0 ? "main" : this.names.fresh(`${global.name}_output`);
    if (block !== "main") text.report(messages.furtherOutput(written, block), context.name());
    const output = code.command("output", call(global.name, code.name("lifetime")));
    this.players.push(
      at(formula ?? text.span(context), code.definition(`instrument ${instrument}`, [output])),
      at(text.span(context.NUMBER()), code.oneNoteBlock(block, instrument, samples)),
    );
  }

  private file({ text, tree }: MuFile, files: readonly MuFile[]): Body {
    const items = tree.children.filter((child) => child instanceof PragmaContext || child instanceof DefinitionContext);
    const body = items.flatMap((item): Body => {
      const leading = text.comments.leading(text.span(item).start);
      if (item instanceof DefinitionContext) {
        const definition = new Definition(text, this.globalOf(item.name()), this.globals, this.names);
        return [...leading, ...definition.translate(item)];
      }
      const [input, output] = [item.inputPragma(), item.outputPragma()];
      if (output) this.output(text, output, files);
      return [...leading, ...(input ? this.input(text, input) : [])];
    });
    return [...body, ...text.comments.before(), code.BLANK];
  }

  /** Takes away the constants that need no others, for as long as there are any. What is left goes in a circle. */
  private checkCircles(): void {
    const readers = new Map<Global, Global[]>([...this.constants.keys()].map((constant) => [constant, []]));
    for (const constant of readers.keys()) for (const read of constant.reads ?? []) readers.get(read)?.push(constant);
    const settled = [...readers.keys()].filter(({ reads }) => reads?.size === 0);
    for (const constant of settled) {
      for (const reader of readers.get(constant) ?? []) {
        if (reader.reads?.delete(constant) && reader.reads.size === 0) settled.push(reader);
      }
    }
    let stuck = [...readers.keys()].find(({ reads }) => reads?.size !== 0);
    for (const seen = new Set<Global>(); stuck && !seen.has(stuck); [stuck] = stuck.reads ?? []) seen.add(stuck);
    const span = stuck && this.constants.get(stuck);
    if (span) this.diagnostics.report(messages.circularConstant(span.source.text.slice(span.start, span.end)), span);
  }

  program(files: readonly MuFile[]): Body {
    for (const { text, tree } of files) {
      for (const input of tree.pragma().flatMap((pragma) => pragma.inputPragma() ?? []))
        this.declare(text, input.name(), 1);
      for (const own of tree.definition()) this.declare(text, own.name(), own.parameters()?.name().length);
    }
    const body = files.flatMap((file) => this.file(file, files));
    this.checkCircles();
    if (!files.some(({ tree }) => tree.pragma().some((pragma) => pragma.outputPragma()))) {
      this.diagnostics.report(messages.noOutput(), { source: files[0].text.source, start: 0, end: 0 });
    }
    this.diagnostics.stopAtErrors();
    return [...body, ...this.players];
  }
}

export async function translate(source: SourceFile, request: ImportRequest): Promise<Translated> {
  const diagnostics = new Diagnostics();
  const program = new Translator(diagnostics, request).program(await parseFiles(source, request, diagnostics));
  return { code: program, diagnostics: diagnostics.sorted() };
}
