// The block `main`. Its init section runs all that stands outside instruments, and each note gets a matrix.

import type { Span } from "../../diagnostics/source.js";
import * as code from "../writer/code.js";
import {
  assign,
  at,
  type Body,
  binary,
  call,
  type Expression,
  list,
  name,
  number,
  type Statement,
} from "../writer/code.js";
import { constantValue, isCode, namesIn } from "../writer/flow.js";
import { Frame, firstValue, type Surroundings } from "./frame.js";
import type { Voice } from "./instruments.js";
import { Lowering } from "./lowering.js";
import * as messages from "./messages.js";
import { TYPE_WORDS } from "./readExpressions.js";
import { nameOfVoice, refuseSharing, SCORE } from "./sharing.js";
import { effectsOf, fixedValue, type Instrument, type Node, typeOf, type ValueType, type Variable } from "./tree.js";
import { SEED_MODULUS } from "./twins.js";

type Note = Node & { readonly kind: "note" };

/** The latest of some times: those known here, and a variable for the others. */
interface Latest {
  known: number;
  variable?: string;
}

interface Played {
  readonly first: Span;
  readonly end: Latest;
  /** How far the init section had come just after the first note, and at the last. */
  readonly from: number;
  upTo: number;
}

const SILENCE: Statement = code.matrix(binary(number(1), "/", number(100)), [{ select: code.literal("[ . ]") }]);
const FRESH_SEED: Expression = call("floor", call("?", number(1), number(SEED_MODULUS)));
const OVERLAP_SECONDS = 1e-3;

export function notesIn(item: Node): Note[] {
  return item.parts.filter((part) => part.kind === "note") as Note[];
}

function plus(left: Expression, right: Expression): Expression {
  return constantValue(left) === 0 ? right : binary(left, "+", right);
}

/** The tracks that play a call: the instrument's, and a silent one for each of its twins. */
function tracksOf(
  { instrument, twins, hears }: Voice,
  select: (instrument: string) => Expression,
  placing: Record<string, Expression> = {},
): Record<string, Expression>[] {
  const heard = Object.fromEntries(hears.map(({ global }) => [global, code.literal(`sidechain:${global}`)]));
  const track = (sound: string): Record<string, Expression> => ({ select: select(sound), ...placing, ...heard });
  const sent = [...twins].map(([{ global }, twin]) => ({
    ...track(twin),
    gain: number(0),
    [`-> ${global}`]: number(1),
  }));
  return [track(instrument.global), ...sent];
}

export class Score {
  private readonly frame: Frame;
  private readonly lowering: Lowering;
  private readonly init: Statement[] = [];
  private readonly matrices: Statement[] = [];
  private readonly played: Map<Voice, Played> = new Map();
  /** The type of each Pn that a call has given so far. */
  private readonly fieldTypes: ValueType[] = [];
  /** Each PLAY list starts where the one before it ended. */
  private playStart: Expression = number(0);
  private readonly end: Latest = { known: 0 };
  private noteCount: number = 0;

  constructor(
    private readonly surroundings: Surroundings,
    private readonly voices: ReadonlyMap<Instrument, Voice>,
  ) {
    this.frame = new Frame(surroundings);
    this.lowering = new Lowering(this.frame);
  }

  private extend(latest: Latest, time: Expression): void {
    const known = constantValue(time);
    if (known !== undefined) {
      latest.known = Math.max(latest.known, known);
      return;
    }
    latest.variable ??= this.frame.temporary("end");
    this.init.push(assign(latest.variable, call("max", name(latest.variable), time)));
  }

  private timeOf({ known, variable }: Latest): Expression {
    return variable === undefined ? number(known) : call("max", number(known), name(variable));
  }

  /** The Pn outlast a call, as entries of one array. They get variables only in a program that could tell. */
  private remembersFields(items: readonly Node[]): boolean {
    const mentions = items.some((item) => [...effectsOf(item).touches].some(({ field }) => field !== undefined));
    const omits = ({ instrument, parts }: Note): boolean =>
      parts.length < 2 ||
      [...(this.voices.get(instrument)?.needs.keys() ?? [])].some(({ field = 0 }) => field > parts.length);
    return mentions || items.flatMap(notesIn).some(omits);
  }

  /** Gives the value of each thing that the note needs. */
  private fieldsOf(note: Note, remembers: boolean): (variable: Variable) => Expression {
    const { scope, diagnostics } = this.surroundings;
    const values = remembers ? [] : this.lowering.values(note.parts, this.init);
    for (const [index, part] of note.parts.entries()) {
      const type = typeOf(part);
      this.fieldTypes[index + 1] = type;
      if (!remembers || type === "string") continue;
      const value = this.lowering.value(part, this.init);
      const variable = this.frame.nameOf(scope.field(index + 1, type));
      if (value.kind !== "name" || value.name !== variable) this.init.push(at(part.span, assign(variable, value)));
    }
    return (variable) => {
      const { field, type } = variable;
      if (field === undefined) return this.frame.valueOf(variable);
      if ((this.fieldTypes[field] ?? "number") !== type) {
        diagnostics.report(
          messages.missingField(note.instrument.written, field, TYPE_WORDS[type]),
          (note.parts[field - 1] ?? note).span,
        );
      }
      return remembers ? this.frame.valueOf(variable) : values[field - 1];
    };
  }

  /** `isLast` says that no statement after this note can change what it is given. */
  private note(note: Note, remembers: boolean, isLast: boolean, tracksEnd: boolean): Statement[] {
    const voice = this.voices.get(note.instrument) as Voice;
    const count = ++this.noteCount;
    const given = this.fieldsOf(note, remembers);
    const [ownStart, length] = ["start", "length"].map((purpose, index) => {
      const value = given(this.surroundings.scope.field(index + 1, "number"));
      const written = note.parts[index];
      const fixed = written && fixedValue(written);
      if (fixed !== undefined) return remembers ? number(fixed) : value;
      return this.lowering.keep(`${purpose} ${count}`, value, this.init);
    });
    const start = plus(this.playStart, ownStart);
    const needed = (variable: Variable): Expression => {
      if (variable === voice.seed) return this.lowering.keep(`seed ${count}`, FRESH_SEED, this.init);
      return [ownStart, length][(variable.field ?? 0) - 1] ?? given(variable);
    };
    const played = this.played.get(voice) ?? { first: note.span, end: { known: 0 }, from: this.init.length, upTo: 0 };
    if (tracksEnd) this.extend(this.end, plus(start, length));
    played.upTo = this.init.length;
    const isFirst = !this.played.has(voice);
    this.played.set(voice, played);

    if (voice.rows) {
      if ((constantValue(start) ?? played.end.known) < played.end.known - OVERLAP_SECONDS) {
        this.surroundings.diagnostics.report(messages.alreadyRunning(note.instrument.written), note.span);
      }
      this.extend(played.end, plus(start, length));
      const needs = [...voice.needs.keys()];
      const valuesOf = (type: ValueType): Expression[] => needs.filter((own) => own.type === type).map(needed);
      const rows = [
        [voice.rows.numbers, [start, length, ...valuesOf("number")]] as const,
        [voice.rows.arrays, valuesOf("array")] as const,
      ];
      for (const [variable, row] of rows.filter(([, row]) => row.length > 0)) {
        this.init.push(
          at(note.span, assign(variable, isFirst ? list([list(row)]) : binary(name(variable), "+", list([list(row)])))),
        );
      }
      return this.init;
    }
    const settings = [...voice.needs.keys()].map((variable) =>
      code.argument(this.frame.nameOf(variable), needed(variable)),
    );
    const isKept = !isLast && settings.some((setting) => namesIn(setting).length > 0);
    const select = (instrument: string): Expression => {
      const sound = at(note.span, settings.length > 0 ? call(instrument, ...settings) : name(instrument));
      return isKept ? this.lowering.keep(`note ${count}`, sound, this.init) : sound;
    };
    const tracks = tracksOf(voice, select, constantValue(start) === 0 ? {} : { offset: start });
    if (constantValue(length) !== 0) this.matrices.push(at(note.span, code.matrix(length, tracks)));
    return this.matrices;
  }

  private finishVoice(voice: Voice, { first, end, from, upTo }: Played, notes: ReadonlySet<Statement>): void {
    const { frame } = this;
    const { diagnostics } = this.surroundings;
    const own = (statements: Body): Body => statements.filter((statement) => !notes.has(statement));
    for (const [variable, read] of voice.writes.size > 0 ? frame.needs(own(this.init.slice(from))) : []) {
      if (voice.writes.has(variable))
        refuseSharing(variable, [nameOfVoice(voice), voice.writes.get(variable)], [SCORE, read], diagnostics);
    }
    if (voice.rows === undefined) return;
    for (const [variable, write] of frame.writes(this.init.slice(from, upTo))) {
      if (voice.carried.includes(variable))
        refuseSharing(
          variable,
          [SCORE, write],
          [`the middle of ${nameOfVoice(voice)}'s notes`, undefined],
          diagnostics,
        );
    }
    const hasArrays = [...voice.needs.keys()].some(({ type }) => type === "array");
    const rows = [voice.rows.numbers, ...(hasArrays ? [voice.rows.arrays] : [])].map((row) =>
      code.argument(row, name(row)),
    );
    this.matrices.push(
      at(
        first,
        code.matrix(
          this.timeOf(end),
          tracksOf(voice, (sound) => call(sound, ...rows)),
        ),
      ),
    );
  }

  translate(items: readonly Node[], whole: Span): Statement {
    const { diagnostics } = this.surroundings;
    const remembers = this.remembersFields(items);
    const lastChange = remembers ? items.length : items.findLastIndex((item) => effectsOf(item).writes.size > 0);
    const finishes = items.flatMap((item, index) => (item.parts[0]?.kind === "finish" ? [index] : []));
    const fromNotes = new Set<Statement>();
    for (const [index, item] of items.entries()) {
      const [note] = notesIn(item);
      const tracksEnd = index <= (finishes.at(-2) ?? -1);
      if (note === undefined || item.kind !== "commented") {
        const statements = this.lowering.body([item]);
        const home =
          (this.matrices.length > 0 || index > lastChange) && !statements.some(isCode) ? this.matrices : this.init;
        for (const statement of statements) home.push(statement);
        if (tracksEnd && finishes.includes(index)) this.nextPlay();
        continue;
      }
      const [initLength, matrixCount] = [this.init.length, this.matrices.length];
      const home = this.note(note, remembers, index > lastChange, tracksEnd);
      const handsOver = this.init.slice(initLength).filter(({ span }) => span === note.span);
      for (const statement of handsOver) fromNotes.add(statement);
      home.splice(home === this.init ? initLength : matrixCount, 0, ...item.before);
      home.push(...item.after);
    }
    for (const [voice, played] of this.played) this.finishVoice(voice, played, fromNotes);
    if (!this.matrices.some(isCode)) {
      diagnostics.report(messages.playsNothing(), whole);
      this.matrices.push(SILENCE);
    }
    return code.definition("block main", [
      code.INIT,
      ...code.SECONDS_TEMPO,
      ...this.sidechains(),
      ...this.declarations(),
      ...this.init,
      code.BLANK,
      ...this.matrices,
    ]);
  }

  private sidechains(): Body {
    const names = [...this.voices.values()].flatMap(({ hears }) => hears.map(({ global = "" }) => global));
    return [...new Set(names)].map((own) => code.command("sidechain", name(own)));
  }

  private nextPlay(): void {
    const end = this.timeOf(this.end);
    this.playStart = constantValue(end) === undefined ? this.lowering.keep("play start", end, this.init) : end;
  }

  private declarations(): Body {
    const { frame } = this;
    const rows = this.matrices.flatMap((own) =>
      own.kind === "matrix" ? [own.subdivision, ...own.tracks.flat().map(({ value }) => value)] : [],
    );
    const body = [...this.init, ...rows.map((row) => code.command("", row))];
    const predefined = [...frame.needs(body).keys()].map((variable) =>
      assign(frame.nameOf(variable), firstValue(variable)),
    );
    return [...frame.declarations(body), ...predefined];
  }
}
