// What each name of a MUS10 program means, as the program is read from top to bottom.
import type { TerminalNode } from "antlr4ng";
import { quoted } from "../../diagnostics/message.js";
import { nearestName } from "../../diagnostics/nearest.js";
import { alreadyDeclared, cannotCarryOver, notDeclared } from "../messages.js";
import type { ProgramText } from "../parsing/programText.js";
import { binary, type Expression, literal, number } from "../writer/code.js";
import { Names, ROW_NAMES } from "../writer/names.js";
import { NUMERIC_FUNCTIONS } from "./builtIns.js";
import { GENERATORS, type Generator } from "./generators.js";
import * as messages from "./messages.js";
import type { Instrument, Routine, ValueType, Variable } from "./tree.js";

/** A predefined word that has a rule of its own. */
interface Word {
  readonly kind: "word";
}

export type Meaning = Variable | Routine | Instrument | Generator | Word;

const WORDS: readonly string[] = "PI SRATE RAND LENGTH ARRBLT RDNUM PNUM SYNTH SEG SETMAG OUTFILE".split(" ");

const SETTINGS: Readonly<Record<string, Expression>> = {
  MAG: binary(number(512), "/", literal("sample_rate")),
  NCHNS: number(1),
  BITS: number(12),
  ...Object.fromEntries("REVINIT NOMSG DEBUGFLAG SAVCNT LSBUF".split(" ").map((setting) => [setting, number(0)])),
};

const REFUSED: Readonly<Record<string, string | undefined>> = {
  OUTC: messages.HINTS.channels,
  OUTD: messages.HINTS.channels,
  P_ARRAY: messages.HINTS.fields,
  ...Object.fromEntries("MAXSMP INFILE INFIL2 INFIL3 INFIL4".split(" ").map((name) => [name, undefined])),
};

export class Scope {
  readonly names: Names = new Names(ROW_NAMES);
  /** By their DIMHCS names. */
  readonly globals: Map<string, Variable> = new Map();
  /** The outputs of the current instrument's unit generators so far. Absent outside instruments. */
  outputs: Variable[] | undefined;
  private readonly predefined: Map<string, Meaning> = new Map();
  private readonly levels: Map<string, Meaning>[] = [new Map()];

  constructor(private readonly text: ProgramText) {
    for (const word of [...WORDS, ...Object.keys(NUMERIC_FUNCTIONS)]) this.predefined.set(word, { kind: "word" });
    for (const [name, generator] of Object.entries(GENERATORS)) this.predefined.set(name, generator);
    for (const [written, initial] of Object.entries(SETTINGS))
      this.predefine(written, { written, type: "number", initial });
    for (const written of ["OUTA", "OUTB"]) this.predefine(written, { written, type: "number", isRunTime: true });
  }

  get isTopLevel(): boolean {
    return this.levels.length === 1;
  }

  private global(facts: Omit<Variable, "kind">, name: string = facts.written): Variable {
    const global = this.names.fresh(name.toLowerCase());
    const variable: Variable = { kind: "variable", ...facts, global };
    this.globals.set(global, variable);
    return variable;
  }

  /** A variable that the whole program sees though it doesn't declare it, made on first use. */
  predefine(key: string, facts: Omit<Variable, "kind">): Variable {
    if (!this.predefined.has(key)) this.predefined.set(key, this.global(facts, key));
    return this.system(key);
  }

  system(key: string): Variable {
    return this.predefined.get(key) as Variable;
  }

  /** Pn has no type in MUS10. Here it is two variables, and its use says which is meant. */
  field(field: number, type: ValueType): Variable {
    const isArray = type === "array";
    return this.predefine(`p${field}${isArray ? " array" : ""}`, {
      written: `P${field}`,
      type: isArray ? type : "number",
      field,
    });
  }

  within<Result>(read: () => Result): Result {
    this.levels.push(new Map());
    const result = read();
    this.levels.pop();
    return result;
  }

  declare(node: TerminalNode, meaning: Meaning): void {
    const key = node.getText().toUpperCase();
    const level = this.levels[this.levels.length - 1];
    if (level.has(key) || /^[PU]\d+$/.test(key)) this.text.report(alreadyDeclared(node.getText()), node);
    level.set(key, meaning);
  }

  declareVariable(node: TerminalNode, facts: Omit<Variable, "kind" | "written">): Variable {
    const named = { ...facts, written: node.getText().toUpperCase() };
    const variable: Variable = this.isTopLevel ? this.global(named) : { kind: "variable", ...named };
    this.declare(node, variable);
    return variable;
  }

  peek(key: string): Meaning | undefined {
    return this.levels.findLast((level) => level.has(key))?.get(key) ?? this.predefined.get(key);
  }

  /** Reports a name that means nothing here. */
  find(node: TerminalNode, wanted: ValueType): Meaning | undefined {
    const key = node.getText().toUpperCase();
    const [, letter, digits] = /^([PU])0*([1-9]\d{0,5})$/.exec(key) ?? [];
    if (letter === "P") return this.field(Number(digits), wanted);
    const meaning = letter === "U" ? this.outputs?.[Number(digits) - 1] : this.peek(key);
    if (meaning !== undefined) return meaning;
    if (letter === "U") {
      this.text.report(
        this.outputs ? messages.forwardReference(key) : messages.misplaced(key, "in an instrument"),
        node,
      );
    } else if (Object.hasOwn(REFUSED, key)) this.text.report(cannotCarryOver(quoted(key), REFUSED[key]), node);
    else {
      const known = [...this.levels, this.predefined].flatMap((level) => [...level.keys()]);
      const nearest = nearestName(
        key,
        known.filter((name) => name === name.toUpperCase()),
      );
      this.text.report(notDeclared(node.getText(), nearest, messages.HINTS.declare), node);
    }
    return undefined;
  }
}
