// Text that is typed at the debugger, checked and run as if it stood in a class or a function of the song.
import { checkAssignment } from "../../analysis/assignments.js";
import { checkAs, checkValue } from "../../analysis/expressions.js";
import { checkAssignable, reportUnknown } from "../../analysis/names.js";
import { LimitPassed, type Problem, Problems } from "../../analysis/problems.js";
import type { CheckedClass, CheckedFunction, Statement, Type, Variable } from "../../analysis/program.js";
import { type Declared, Locals, type Scope } from "../../analysis/scope.js";
import { BOOLEAN } from "../../analysis/types.js";
import { reaches } from "../../analysis/walk.js";
import {
  type Diagnostic,
  DimhcsError,
  diagnose,
  type Message,
  type Place,
  placeOf,
} from "../../diagnostics/diagnostic.js";
import type { SourceFile } from "../../diagnostics/source.js";
import { Frame, Place as GeneratorPlace } from "../../runtime/frame.js";
import { share } from "../../runtime/lists.js";
import { type Routine, sectionRoutine } from "../../runtime/routines.js";
import type { Value } from "../../runtime/values.js";
import { parse } from "../../syntax/parse.js";
import type * as syntax from "../../syntax/tree.js";
import { fileNotLoaded, noSelectedWave, notOneExpression } from "./messages.js";
import type { DebuggedSong } from "./song.js";

/** Whose names the text sees: a class's own, or those of a function that the class runs. */
export interface Owner {
  readonly target: CheckedClass;
  readonly callee?: CheckedFunction;
}

export type Purpose = "value" | "condition" | "assignment";

const ASSIGNMENT = /^\s*\p{L}[\p{L}\p{M}\p{N}_]*\s*(\[.*\])?\s*[-+*/%^]?=(?!=)/su;

export function isAssignment(text: string): boolean {
  return ASSIGNMENT.test(text);
}

/** The parser takes only whole files, so the text is put into one. Its errors are shown in the text alone. */
class Wrapper {
  readonly source: SourceFile;
  private readonly offset: number;

  constructor(
    readonly bare: SourceFile,
    purpose: Purpose,
  ) {
    const [before, after] = purpose === "assignment" ? ["block typed { run:\n", "\n; }"] : ["const typed =\n", "\n;"];
    this.offset = before.length;
    this.source = { path: bare.path, text: before + bare.text.replace(/;\s*$/, "") + after };
  }

  refusal(message: Message): DimhcsError {
    return new DimhcsError([diagnose(message, { source: this.bare, start: 0, end: this.bare.text.length })]);
  }

  unwrapped(diagnostics: readonly Diagnostic[]): DimhcsError {
    const { bare } = this;
    const inside = (offset: number): number => Math.min(Math.max(offset - this.offset, 0), bare.text.length);
    const moved = <Placed extends Place>(place: Placed): Placed =>
      place.file === bare.path
        ? { ...place, ...placeOf({ source: bare, start: inside(place.start), end: inside(place.end) }) }
        : place;
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    return new DimhcsError(errors.map((error) => ({ ...moved(error), labels: error.labels.map(moved) })));
  }

  parse(): syntax.Expression | syntax.OfKind<syntax.Statement, "assign"> {
    const { tree, diagnostics } = parse(this.source);
    const error = diagnostics.find(({ severity }) => severity === "error");
    if (error !== undefined) {
      const isAfterText = error.start >= this.offset + this.bare.text.length;
      const message = isAfterText ? error.message.replace("found `;`", "the text ends") : error.message;
      throw this.unwrapped([{ ...error, message }]);
    }
    const [item, ...others] = tree.items;
    if (item.kind === "const" && others.length === 0) return item.value;
    const statements = item.kind === "block" ? item.sections.flatMap((section) => section.statements) : [];
    if (statements[0]?.kind === "assign" && statements.length === 1 && others.length === 0) return statements[0];
    throw this.refusal(notOneExpression());
  }
}

function scopeOf({ checker }: DebuggedSong, source: SourceFile, { target, callee }: Owner): Scope {
  const locals = new Locals();
  const declared = new Map<string, Declared>();
  if (callee === undefined) for (const [name, { span }] of target.waves) declared.set(name, { role: "wave", span });
  for (const { name, type, span } of (callee ?? target).variables) {
    // As of a parameter, the checker can't know what it holds.
    checker.origins.inflowOf(locals.add(name, type, span)).isParameter = true;
    declared.set(name, { role: callee === undefined ? "variable" : "argument", span });
  }
  const text = { source, owner: { start: 0, end: source.text.length }, section: "run" as const };
  return { checker, problems: new Problems(), runner: target.kind, declared, locals, waves: target.waves, ...text };
}

function checkTyped(scope: Scope, node: ReturnType<Wrapper["parse"]>, purpose: Purpose): Statement | undefined {
  if (node.kind !== "assign") {
    const value = purpose === "condition" ? checkAs(scope, node, BOOLEAN, "a condition") : checkValue(scope, node);
    return { kind: "return", value, span: value.span };
  }
  if (scope.declared.has(node.target.name)) return checkAssignment(scope, node);
  // An instance has no room for a new variable, and the name is most likely a slip.
  if (checkAssignable(scope, node.target)) reportUnknown(scope, node.target, "value");
  return undefined;
}

/** Goes on with the song's own checker, so that classes, constants and waves are the very ones that the song has. */
function check(scope: Scope, work: () => Statement | undefined): { statement?: Statement; problems: Problem[] } {
  const { checker } = scope;
  const [known, postponed, unsettled] = [checker.problems.all, checker.postponed, checker.unsettled].map(
    ({ length }) => length,
  );
  try {
    const statement = work();
    checker.classes.checkReached();
    for (const later of [...checker.postponed.splice(postponed), ...checker.unsettled.splice(unsettled)]) later();
    return { statement, problems: [...scope.problems.all, ...checker.problems.all.slice(known)] };
  } catch (thrown) {
    if (!(thrown instanceof LimitPassed)) throw thrown;
    checker.depth = 0;
    return { problems: [thrown.problem] };
  }
}

export class TypedCode {
  /** Of its value, or of the variable that it changes. */
  readonly type: Type;
  readonly changes: Variable | undefined;
  private readonly routine: Routine;
  private readonly wrapper: Wrapper;
  private readonly readsWave: boolean;

  /** Throws a `DimhcsError` whose places are in `text`. */
  constructor(song: DebuggedSong, text: SourceFile, owner: Owner, purpose: Purpose) {
    const wrapper = new Wrapper(text, purpose);
    const node = wrapper.parse();
    const scope = scopeOf(song, wrapper.source, owner);
    const { statement, problems } = check(scope, () => checkTyped(scope, node, purpose));
    const errors = problems.filter(({ message }) => message.severity === "error");
    if (errors.length > 0 || statement === undefined) {
      throw wrapper.unwrapped(
        errors.map(({ message, span, labels, findHint }) =>
          diagnose({ ...message, hint: findHint?.() ?? message.hint }, span, labels),
        ),
      );
    }
    if (reaches([statement], (each) => each.kind === "wave" && each.file.span.source === wrapper.source))
      throw wrapper.refusal(fileNotLoaded());
    this.wrapper = wrapper;
    this.changes = statement.kind === "assign" ? statement.variable : undefined;
    this.type = this.changes?.type ?? (statement.kind === "return" && statement.value ? statement.value.type : BOOLEAN);
    this.routine = sectionRoutine(undefined, [statement]);
    this.readsWave = reaches([statement], (each) => each.kind === "readOnly" && each.name === "selected_wave");
  }

  /**
   * Gives its value, or the one that it would assign, and changes nothing in `frame`. Its unit generators keep their
   * variables at `place`.
   */
  run(frame: Frame, place: GeneratorPlace = new GeneratorPlace()): Value {
    const { instance } = frame;
    if (this.readsWave && instance.selectedWave === undefined) throw this.wrapper.refusal(noSelectedWave());
    const slots = this.changes === undefined ? frame.slots : frame.slots.map(share);
    const own = new Frame(instance, this.routine, slots, frame.key, place);
    const { iterations, work } = instance;
    try {
      instance.complete(own);
    } catch (thrown) {
      throw thrown instanceof DimhcsError ? this.wrapper.unwrapped(thrown.diagnostics) : thrown;
    } finally {
      instance.iterations = iterations;
      instance.work = work;
    }
    return this.changes === undefined ? own.result : share(slots[this.changes.slot] as Value);
  }
}

/** A condition's text is checked anew for each class or copy of a function in which it is tested. */
export class Condition {
  private readonly codes: Map<CheckedClass | CheckedFunction, TypedCode> = new Map();
  private readonly places: WeakMap<object, GeneratorPlace> = new WeakMap();

  /** Throws a `DimhcsError` if it makes no sense in `first`. */
  constructor(
    private readonly song: DebuggedSong,
    readonly text: SourceFile,
    first: Owner,
  ) {
    this.codeFor(first);
  }

  holds(frame: Frame, owner: Owner): boolean {
    let place = this.places.get(frame.instance);
    if (place === undefined) {
      place = new GeneratorPlace();
      this.places.set(frame.instance, place);
    }
    return this.codeFor(owner).run(frame, place) === true;
  }

  private codeFor(owner: Owner): TypedCode {
    const key = owner.callee ?? owner.target;
    let code = this.codes.get(key);
    if (code === undefined) {
      code = new TypedCode(this.song, this.text, owner, "condition");
      this.codes.set(key, code);
    }
    return code;
  }
}
