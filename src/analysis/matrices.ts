// Checks a matrix, and groups its rows into tracks.

import type { Span } from "../diagnostics/source.js";
import type * as syntax from "../syntax/tree.js";
import { BUILT_IN_ROWS, type BuiltInRow, isOverridableRow, OVERRIDABLE_ROWS } from "./builtIns.js";
import { checkBusName } from "./buses.js";
import { hintToConvert, typeSources } from "./expect.js";
import { checkValue } from "./expressions.js";
import * as messages from "./messages/classes.js";
import { gainInDecibels } from "./messages/mixing.js";
import { secondTempoRow } from "./messages/movement.js";
import { checkOneValue } from "./movement.js";
import { checkParameterRow, isSingleEntry } from "./parameters.js";
import type { CheckedClass, Entries, Expression, Matrix, Row, Type } from "./program.js";
import { afterwards, noteName, report, type Scope, spanOf, whenSettled } from "./scope.js";
import { checkTempoEntries } from "./tempoRow.js";
import { CHORD, describePlural, describeType, listOf, NUMBER, unify } from "./types.js";
import { reaches } from "./walk.js";

interface OpenTrack {
  readonly select: Row;
  readonly rows: Row[];
  readonly sends: Row[];
}

/** These take one value for each frame, so they can't follow a side-chain. */
const SAMPLED_ROWS: readonly string[] = ["velocity", "offset", "gate", "choke_group"];

function entryTypeIn({ type }: Expression): Type {
  return type.kind === "list" ? type.entry : type;
}

function checkSelect(scope: Scope, { name, value: node }: syntax.Row): Row {
  const value = checkValue(scope, node);
  const row = { name: name.name, value, single: true, span: spanOf(scope, name) };
  whenSettled(scope, entryTypeIn(value), (settled) => {
    const { kind } = entryTypeIn(value);
    row.single = value.type.kind !== "list";
    if (kind === "instrument" || kind === "block" || kind === "unknown") return;
    report(settled, messages.badSelect(describeType(value.type), kind), node, typeSources(value));
  });
  return row;
}

/** It is a block, but is used where an instrument would be. */
const isPreludeStrum = ({ name, span }: CheckedClass): boolean => name === "strum" && span.source.isPrelude === true;

/** The numbers that are written as a row's entries, or as the ends of its slides. */
function writtenNumbers(value: Expression): { readonly number: number; readonly span: Span }[] {
  if (value.kind === "list") return value.entries.flatMap(writtenNumbers);
  if (value.kind === "slide") return [value.from, value.to].flatMap(writtenNumbers);
  const [sign, inner] = value.kind === "negate" ? [-1, value.operand] : [1, value];
  return inner.kind === "literal" && typeof inner.value === "number"
    ? [{ number: sign * inner.value, span: value.span }]
    : [];
}

function checkBuiltInRow(
  scope: Scope,
  { name }: syntax.Row,
  value: Expression,
  { entry, onlyFor }: BuiltInRow,
  select: Row,
): boolean {
  noteName(scope, name, "row", entry);
  whenSettled(scope, entryTypeIn(select.value), (settled) => {
    const selected = entryTypeIn(select.value);
    if (onlyFor === undefined || selected.kind !== (onlyFor === "block" ? "instrument" : "block")) return;
    const labels = [{ span: select.value.span, message: `this track selects ${describePlural(selected)}` }];
    const isStrum = reaches([select.value], (node) => node.kind === "class" && isPreludeStrum(node.target));
    report(settled, messages.rowForOtherKind(name.name, describePlural({ kind: onlyFor }), isStrum), name, labels);
  });
  // -1 flips the phase, and is meant.
  const level = name.name === "gain" ? writtenNumbers(value).find(({ number }) => number <= -3) : undefined;
  if (level !== undefined) report(scope, gainInDecibels(level.number), level.span);
  if (SAMPLED_ROWS.includes(name.name)) checkOneValue(scope, value);
  const single = isSingleEntry(value.type, entry);
  if (single !== undefined || (name.name === "pitch" && unify(value.type, listOf(CHORD)))) return single ?? false;
  const wanted = name.name === "wave" ? "waves" : name.name === "pitch" ? "pitches and chords" : describePlural(entry);
  const message = messages.wrongRowType(
    name.name,
    wanted,
    describeType(value.type),
    hintToConvert(entryTypeIn(value), entry),
  );
  report(scope, message, value.span, typeSources(value));
  return false;
}

/** A send or the tempo row. `title` names it in a message. */
function checkNumberRow(scope: Scope, node: syntax.Row, title: string): Row {
  const value = checkValue(scope, node.value);
  const single = isSingleEntry(value.type, NUMBER);
  if (single === undefined) {
    const hint = hintToConvert(entryTypeIn(value), NUMBER);
    report(
      scope,
      messages.wrongRowType(title, "numbers", describeType(value.type), hint),
      value.span,
      typeSources(value),
    );
  }
  return { name: node.name.name, value, single: single ?? true, span: spanOf(scope, node.name) };
}

function addOnce(scope: Scope, rows: Row[], row: Row, title: string): void {
  const earlier = rows.find(({ name }) => name === row.name);
  scope.checker.spend(rows.length / 20, row.span);
  if (earlier !== undefined) {
    report(scope, messages.repeatedRow(title), row.span, [{ span: earlier.span, message: "it is first given here" }]);
  }
  rows.push(row);
}

function addSend(scope: Scope, node: syntax.Row, { sends }: OpenTrack): void {
  const title = `-> ${node.name.name}`;
  checkBusName(scope, node.name);
  addOnce(scope, sends, checkNumberRow(scope, node, title), title);
}

function addRow(scope: Scope, node: syntax.Row, { select, rows }: OpenTrack): void {
  const { checker } = scope;
  const { name } = node.name;
  const value = checkValue(scope, node.value);
  const row = { name, value, single: value.type.kind !== "list", span: spanOf(scope, node.name) };
  addOnce(scope, rows, row, name);
  const builtIn = BUILT_IN_ROWS.get(name);
  if (builtIn !== undefined) row.single = checkBuiltInRow(scope, node, value, builtIn, select);
  else if (isOverridableRow(name) && !checker.globals.parameterRows.has(name)) {
    checker.postponed.push(() => {
      const { classes, isComplete } = checker.origins.classesOf(select.value);
      if (isComplete && classes.length === 0) return;
      row.single = checkBuiltInRow(afterwards(scope), node, value, OVERRIDABLE_ROWS[name], select);
    });
  } else {
    checker.postponed.push(() => {
      row.single = checkParameterRow(scope, select.value, node.name, value);
    });
  }
}

function checkTempoRow(scope: Scope, node: syntax.Row, earlier: Row | undefined): Row {
  const row = checkNumberRow(scope, node, "tempo");
  noteName(scope, node.name, "row", NUMBER);
  checkTempoEntries(scope, row);
  if (earlier !== undefined)
    report(scope, secondTempoRow(), row.span, [{ span: earlier.span, message: "the first is here" }]);
  return earlier ?? row;
}

function checkSubdivision(scope: Scope, node: syntax.Expression): Entries {
  const value = checkValue(scope, node);
  const single = isSingleEntry(value.type, NUMBER);
  if (single === undefined) report(scope, messages.badSubdivision(describeType(value.type)), node, typeSources(value));
  checkOneValue(scope, value);
  return { value, single: single ?? true };
}

export function checkMatrix(scope: Scope, node: syntax.Matrix): Matrix {
  const subdivision = checkSubdivision(scope, node.subdivision);
  const tracks: OpenTrack[] = [];
  let tempo: Row | undefined;
  for (const row of node.rows) {
    const track = tracks.at(-1);
    if (row.name.name === "select") tracks.push({ select: checkSelect(scope, row), rows: [], sends: [] });
    else if (row.name.name === "tempo") tempo = checkTempoRow(scope, row, tempo);
    else if (track !== undefined) (row.isSend ? addSend : addRow)(scope, row, track);
    else checkValue(scope, row.value);
  }
  return { subdivision, tracks, tempo, span: spanOf(scope, node) };
}
