// Routines: the steps that an instance can execute. Each is assembled once, whatever the song is rendered with.
import type { Body, CheckedClass, CheckedFunction, Expression, Statement } from "../analysis/program.js";
import type { Span } from "../diagnostics/source.js";
import { Assembler, Label } from "./assembler.js";
import { Fault } from "./fault.js";
import type { Step } from "./frame.js";
import { memoised } from "./memo.js";
import { missingReturn } from "./messages/runtime.js";
import { drawSites } from "./random.js";
import { addBody } from "./statements.js";

export type Routine = readonly Step[];

/** What leads a debugger from a routine's steps back to its text. */
export interface RoutineText {
  readonly statements: readonly (Span | undefined)[];
  /** Of a function: its copy, and the step by which all its arguments have their values. */
  readonly callee?: CheckedFunction;
  readonly entry?: number;
}

const texts: WeakMap<Routine, RoutineText> = new WeakMap();

export function textOf(routine: Routine): RoutineText {
  return texts.get(routine) ?? { statements: [] };
}

/** For a section of `owner`. With `kept`, all other statements are left out; those kept draw as they always do. */
export function sectionRoutine(owner: CheckedClass | undefined, body: Body, kept?: ReadonlySet<Statement>): Routine {
  const assembler = new Assembler(owner === undefined ? new Map() : drawSites(owner), kept);
  addBody(body, assembler);
  assembler.add(() => undefined);
  texts.set(assembler.steps, { statements: assembler.statements });
  return assembler.steps;
}

/** For an expression in the text of `owner`, or a constant one. */
export function expressionRoutine(owner: CheckedClass | undefined, value: Expression): Routine {
  return sectionRoutine(owner, [{ kind: "return", value, span: value.span }]);
}

export const classRoutines: (target: CheckedClass) => { readonly init: Routine; readonly run: Routine } = memoised(
  (target) => ({ init: sectionRoutine(target, target.init), run: sectionRoutine(target, target.run) }),
);

export const functionRoutine: (callee: CheckedFunction) => Routine = memoised((callee) => {
  const { name, span, defaults, init, run, result } = callee;
  const assembler = new Assembler(drawSites(callee));
  addBody(defaults, assembler);
  // A default is part of the call, and no statement to stop at.
  assembler.statements.length = 0;
  texts.set(assembler.steps, { statements: assembler.statements, callee, entry: assembler.steps.length });
  if (init !== undefined) {
    const started = new Label();
    assembler.jumpUnless((frame) => frame.isFirstCall, started);
    addBody(init, assembler);
    assembler.place(started);
  }
  addBody(run, assembler);
  assembler.add((frame) => {
    if (result.kind !== "nothing") throw new Fault(missingReturn(name), span);
    return frame.caller;
  });
  return assembler.steps;
});
