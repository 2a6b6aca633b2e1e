// Checks a matrix, and groups its rows into tracks.

import type * as syntax from "../syntax/tree.js";
import { BUILT_IN_ROWS, type BuiltInRow } from "./builtIns.js";
import { hintToConvert, typeSources } from "./expect.js";
import { checkValue } from "./expressions.js";
import * as messages from "./messages/classes.js";
import { checkParameterRow, isSingleEntry } from "./parameters.js";
import type { Entries, Expression, Matrix, Row, Type } from "./program.js";
import { noteName, report, type Scope, spanOf, whenSettled } from "./scope.js";
import { CHORD, describePlural, describeType, listOf, NUMBER, unify } from "./types.js";

interface OpenTrack {
  readonly select: Row;
  readonly rows: Row[];
}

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
    report(settled, messages.rowForOtherKind(name.name, describePlural({ kind: onlyFor })), name, labels);
  });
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

function addRow(scope: Scope, node: syntax.Row, { select, rows }: OpenTrack): void {
  const { name } = node.name;
  const value = checkValue(scope, node.value);
  const row = { name, value, single: false, span: spanOf(scope, node.name) };
  const earlier = rows.find((other) => other.name === name);
  scope.checker.spend(rows.length / 20, row.span);
  if (earlier !== undefined) {
    report(scope, messages.repeatedRow(name), node.name, [{ span: earlier.span, message: "it is first given here" }]);
  }
  rows.push(row);
  const builtIn = BUILT_IN_ROWS.get(name);
  if (builtIn !== undefined) row.single = checkBuiltInRow(scope, node, value, builtIn, select);
  else {
    scope.checker.postponed.push(() => {
      row.single = checkParameterRow(scope, select.value, node.name, value);
    });
  }
}

function checkSubdivision(scope: Scope, node: syntax.Expression): Entries {
  const value = checkValue(scope, node);
  const single = isSingleEntry(value.type, NUMBER);
  if (single === undefined) report(scope, messages.badSubdivision(describeType(value.type)), node, typeSources(value));
  return { value, single: single ?? true };
}

export function checkMatrix(scope: Scope, node: syntax.Matrix): Matrix {
  const subdivision = checkSubdivision(scope, node.subdivision);
  const tracks: OpenTrack[] = [];
  for (const row of node.rows) {
    const track = tracks.at(-1);
    if (row.name.name === "select") tracks.push({ select: checkSelect(scope, row), rows: [] });
    else if (track !== undefined) addRow(scope, row, track);
    else checkValue(scope, row.value);
  }
  return { subdivision, tracks, span: spanOf(scope, node) };
}
