// List literals, splits, controls, and where a lone pitch becomes a chord.

import type { Span } from "../diagnostics/source.js";
import type * as syntax from "../syntax/tree.js";
import { typeSources } from "./expect.js";
import { checkValue } from "./expressions.js";
import { splitInSound, splitOfEmptyList } from "./messages/movement.js";
import { mixedList, notAList } from "./messages/types.js";
import { controlInSound } from "./messages/values.js";
import { followMovement, isInSound } from "./movement.js";
import type { Expression, Type } from "./program.js";
import { report, type Scope, spanOf } from "./scope.js";
import { CHORD, describeType, INVALID, isClassType, isOpen, listOf, openType, unify } from "./types.js";

export function checkControl(scope: Scope, node: syntax.OfKind<syntax.Expression, "control">, type: Type): Expression {
  const span = spanOf(scope, node);
  if (isInSound(scope)) {
    const message = { ...controlInSound(), hint: "a control only means something in a matrix; for silence, use 0" };
    scope.problems.add({ message, span, cause: `control ${scope.owner.start}` });
  }
  return { kind: "control", control: node.control, type, span };
}

/** `use` says what is done to the list: "subscripted". */
export function entryTypeOf(scope: Scope, list: Expression, use: string): Type {
  const { type } = list;
  if (isOpen(type)) unify(type, listOf(openType()));
  if (type.kind === "list") return type.entry;
  return type === INVALID ? type : report(scope, notAList(describeType(type), use), list.span, typeSources(list)).type;
}

/** Whether this is a list of pitches, or could be settled as one. */
export function mayBeChord(type: Type): boolean {
  return type.kind === "list" && (type.entry.kind === "pitch" || isOpen(type.entry));
}

function asChord(entry: Expression): Expression {
  return entry.type.kind === "pitch" ? { kind: "chord", pitch: entry, type: CHORD, span: entry.span } : entry;
}

/** The type that all the entries share. */
function commonType(scope: Scope, entries: readonly Expression[]): Type {
  const first = entries.find(({ type }) => type.kind !== "unknown") ?? entries.find(({ type }) => isOpen(type));
  const type = first?.type ?? openType();
  const odd = entries.find((entry) => !unify(entry.type, type));
  if (first !== undefined && odd !== undefined) {
    const [found, wanted] = [odd, first].map((entry) => (entry.kind === "chord" ? entry.pitch : entry).type);
    const labels = [{ span: first.span, message: `this is ${describeType(wanted)}` }];
    const areClasses = isClassType(found) && isClassType(wanted);
    return report(scope, mixedList(describeType(found), describeType(wanted), areClasses), odd.span, labels).type;
  }
  // An entry with an error might have been anything, a chord too.
  const isInDoubt = type.kind === "pitch" || isOpen(type);
  return isInDoubt && entries.some((entry) => entry.type === INVALID) ? INVALID : type;
}

export function checkList(scope: Scope, node: syntax.OfKind<syntax.Expression, "list" | "split">): Expression {
  const span = spanOf(scope, node);
  let values = node.entries.filter(({ kind }) => kind !== "control").map((entry) => checkValue(scope, entry));
  if (values.some(({ type }) => mayBeChord(type))) values = values.map(asChord);
  const entryType = commonType(scope, values);

  scope.checker.spend(node.entries.length - values.length, span);
  let next = 0;
  const entries = node.entries.map((entry) => {
    if (entry.kind !== "control") return values[next++];
    if (!scope.source.isPrelude) scope.checker.facts?.noteType(entry, entryType);
    return checkControl(scope, entry, entryType);
  });
  const type = scope.checker.withinLimit(listOf(entryType), span);
  if (node.kind === "split" || node.barLines === undefined) return { kind: "list", entries, type, span };
  const barLines = node.barLines.map((line) => ({ before: line.before, span: spanOf(scope, line) }));
  return { kind: "list", entries, barLines, type, span };
}

/** `( … )` or `split(list)`. */
export function checkSplit(scope: Scope, list: Expression, span: Span): Expression {
  followMovement(scope, list);
  if (isInSound(scope)) scope.problems.add({ message: splitInSound(), span, cause: `split ${scope.owner.start}` });
  else if (list.kind === "list" && list.entries.length === 0) report(scope, splitOfEmptyList(), span);
  return { kind: "split", list, type: entryTypeOf(scope, list, "made into a split"), span };
}

/** For a `+`: if `other` holds chords and `list` lone pitches, those become chords of one. */
export function matchChords(list: Expression, other: Expression): Expression {
  const holdsPitches = list.type.kind === "list" && list.type.entry.kind === "pitch";
  const holdsChords = other.type.kind === "list" && mayBeChord(other.type.entry);
  return holdsPitches && holdsChords ? { kind: "chords", list, type: listOf(CHORD), span: list.span } : list;
}
