// Where the debugger stops: from what a user writes to places in the checked song.
import type { CheckedClass } from "../../analysis/program.js";
import { sampleAt } from "../../api/range.js";
import { parseTime } from "../../api/time.js";
import { DimhcsError, diagnose, type Message } from "../../diagnostics/diagnostic.js";
import { formatTime } from "../../diagnostics/runtimeFault.js";
import { lineOf, lineStart, type SourceFile, type Span } from "../../diagnostics/source.js";
import { nearestSample } from "../../score/samples.js";
import { codeOf, type ReachedCode, samePlace } from "./code.js";
import { Condition, type Owner } from "./expression.js";
import * as messages from "./messages.js";
import type { DebuggedSong, Scored } from "./song.js";
import { isKindOf } from "./subjects.js";

export type Trigger =
  | { readonly kind: "line"; readonly statement: Span; readonly condition?: Condition }
  /** `definition` is the function's name there, which all its copies share. */
  | { readonly kind: "call"; readonly definition: Span; readonly condition?: Condition }
  | { readonly kind: "start"; readonly target: CheckedClass; readonly condition?: Condition }
  | { readonly kind: "condition"; readonly target: CheckedClass; readonly condition: Condition }
  /** Whole notes are counted anew if a change moves the tempo. */
  | { readonly kind: "time"; sampleIn(scored: Scored): number | undefined }
  | { readonly kind: "clip" };

export type BreakPlace = Trigger & { readonly description: string };
export type Breakpoint = BreakPlace & { readonly number: number };

/** The cycles of a class's instances on which something can happen that the user must see. */
export type Interest = "none" | "first" | "every";

/** Typed text has no file, so its errors name this. */
export const TYPED = "<debug>";

export function refusal(message: Message, text: string): DimhcsError {
  return new DimhcsError([diagnose(message, { source: { path: TYPED, text }, start: 0, end: text.length })]);
}

export function placeName({ source, start }: Span): string {
  return `${source.path}:${lineOf(source, start)}`;
}

function isIn({ statements, callees }: ReachedCode, trigger: Trigger): boolean {
  if (trigger.kind === "line") return statements.some(({ span }) => samePlace(span, trigger.statement));
  return trigger.kind === "call" && callees.some(({ span }) => samePlace(span, trigger.definition));
}

export function interestIn(target: CheckedClass, triggers: readonly Trigger[]): Interest {
  const { first, every } = codeOf(target);
  const names = (kind: "start" | "condition"): boolean =>
    triggers.some((each) => each.kind === kind && isKindOf(target, each.target));
  if (names("condition") || triggers.some((each) => isIn(every, each))) return "every";
  return names("start") || triggers.some((each) => isIn(first, each)) ? "first" : "none";
}

const LINE = /^(?:(.+):)?(\d+)(?:\s+if\b(.*))?$/su;
const NAME = /^(\p{L}[\p{L}\p{M}\p{N}_]*)(?:\s+if\b(.*))?$/su;
const WHEN = /^when\b(.*?)(?:\sin\s+(\S+))?$/su;

export class BreakPlaces {
  constructor(private readonly song: DebuggedSong) {}

  /** What follows `break`. A condition that names no class is tested in `current`. Throws a `DimhcsError`. */
  parse(written: string, scored: Scored, current?: CheckedClass): BreakPlace {
    const text = written.trim().normalize("NFC");
    const time = /^at\s+(?!if\b)(.*)$/su.exec(text);
    if (time) return this.time(time[1], scored);
    if (/^on\s+clip$/.test(text)) return { kind: "clip", description: "a clipped sample" };
    const when = WHEN.exec(text);
    if (when?.[1].trim()) return this.when(when[1].trim(), when[2], current);
    const line = LINE.exec(text);
    if (line) return this.line(this.sourceNamed(line[1]), Number(line[2]), 1, line[3]);
    const name = NAME.exec(text);
    if (name) return this.named(name[1], name[2]);
    throw refusal(messages.badBreakpoint(), text);
  }

  /** The first statement from there on, in that definition or, between definitions, in the next. */
  line(source: SourceFile, line: number, column: number, condition?: string): BreakPlace {
    const lines = lineOf(source, source.text.trimEnd().length);
    if (!(line >= 1 && line <= lines)) throw refusal(messages.noSuch("line", lines), `${source.path}:${line}`);
    const offset = lineStart(source, line) + column - 1;
    const { definitions } = this.song.checker.globals;
    const around = definitions.find((each) => each.source === source && each.definition.end > offset);
    const end = source.isPrelude ? Infinity : (around?.definition.end ?? 0);
    let first: (Owner & { readonly span: Span }) | undefined;
    for (const [target, code] of this.code()) {
      for (const { span, callee } of code.statements) {
        const isThere = span.source === source && span.start >= offset && span.start < end;
        if (isThere && span.start < (first?.span.start ?? Infinity)) first = { span, target, callee };
      }
    }
    if (first === undefined) throw refusal(messages.noStatement(line), `${source.path}:${line}`);
    return { kind: "line", statement: first.span, ...this.guard(placeName(first.span), condition, first) };
  }

  private *code(): Iterable<readonly [CheckedClass, ReachedCode]> {
    for (const target of this.song.checker.classes.all()) {
      for (const code of Object.values(codeOf(target))) yield [target, code];
    }
  }

  private guard(
    place: string,
    written: string | undefined,
    owner: Owner,
  ): { description: string; condition?: Condition } {
    if (written === undefined) return { description: place };
    const text = written.trim();
    return { description: `${place} if ${text}`, condition: new Condition(this.song, { path: TYPED, text }, owner) };
  }

  private sourceNamed(file: string | undefined): SourceFile {
    const own = this.song.world.program.sources;
    if (file === undefined) return own[0];
    const ofPrelude = [...this.code()].flatMap(([, { statements }]) => statements.map(({ span }) => span.source));
    const slashed = (path: string): string => `/${path.replaceAll("\\", "/").replace(/^\.\//, "")}`;
    const found = [...own, ...ofPrelude].find(({ path }) => slashed(path).endsWith(slashed(file)));
    if (found !== undefined) return found;
    const known = own.map(({ path }) => path);
    throw refusal(messages.unknownFile(file, known), file);
  }

  private named(name: string, condition: string | undefined): BreakPlace {
    const target = this.classNamed(name);
    if (target !== undefined)
      return { kind: "start", target, ...this.guard(`the start of ${name}`, condition, { target }) };
    const calls = [...this.code()].flatMap(([target, { callees }]) => callees.map((callee) => ({ target, callee })));
    const same = calls.filter(({ callee }) => callee.name === name);
    // The song's own definition hides the prelude's.
    const call = same.find(({ callee }) => !callee.span.source.isPrelude) ?? same[0];
    if (call !== undefined)
      return { kind: "call", definition: call.callee.span, ...this.guard(`a call of ${name}`, condition, call) };
    if (name === "clip" && condition === undefined) return { kind: "clip", description: "a clipped sample" };
    if (["at", "when", "on"].includes(name)) throw refusal(messages.badBreakpoint(), name);
    const names = [...this.song.world.program.classes.keys(), ...calls.map(({ callee }) => callee.name)];
    const known = [...new Set(names)].filter((each) => !each.startsWith("internal_"));
    throw refusal(messages.nothingToStopIn(name, known), name);
  }

  private classNamed(name: string): CheckedClass | undefined {
    const { checker, world } = this.song;
    return checker.classes.byName(world.program.sources[0]).get(name);
  }

  private when(text: string, name: string | undefined, current: CheckedClass | undefined): BreakPlace {
    const target = name === undefined ? current : this.classNamed(name);
    if (target === undefined) {
      const known = [...this.song.world.program.classes.keys()];
      throw refusal(
        name === undefined ? messages.conditionNeedsClass() : messages.nothingToTrace(name, known),
        name ?? text,
      );
    }
    const condition = new Condition(this.song, { path: TYPED, text }, { target });
    return { kind: "condition", target, condition, description: `when ${text} in ${target.name}` };
  }

  private time(text: string, scored: Scored): BreakPlace {
    const { sampleRate } = this.song.world;
    const counted = /^sample\s+(\d+)$/.exec(text);
    const time = parseTime(text);
    if (counted === null && time === undefined) throw refusal(messages.badTime(), text);
    const sampleIn = ({ score }: Scored): number | undefined => {
      if (time?.unit === "wholeNotes") return score && sampleAt(score, text);
      return time === undefined ? Number(counted?.[1]) : nearestSample(time.amount * sampleRate);
    };
    const sample = sampleIn(scored);
    if (sample === undefined) throw refusal(messages.timeNeedsScore(), text);
    if (scored.score && sample >= scored.score.length)
      throw refusal(messages.timePastEnd(scored.score.length / sampleRate), text);
    return { kind: "time", sampleIn, description: time?.unit === "seconds" ? formatTime(time.amount) : text };
  }
}
