// What is special about the `tempo` row.
import * as messages from "./messages/movement.js";
import { moves } from "./movement.js";
import type { CheckedClass, Expression, Row } from "./program.js";
import { report, type Scope } from "./scope.js";
import { forEachNode } from "./walk.js";

/** The entries that are written out, with those of splits in their places. */
function writtenEntries(value: Expression): readonly Expression[] {
  if (value.kind === "split") return writtenEntries(value.list);
  return value.kind === "list" && value.entries.length > 0 ? value.entries.flatMap(writtenEntries) : [value];
}

export function checkTempoEntries(scope: Scope, { value }: Row): void {
  const entries = writtenEntries(value);
  const [first] = entries;
  if (first.kind === "control" || first.kind === "list") report(scope, messages.tempoRowStartsEmpty(), first.span);
  for (const entry of entries) {
    const mayBePlain = entry.kind === "slide" || entry.kind === "constant" || entry.kind === "join";
    if (!mayBePlain && moves(scope, entry)) report(scope, messages.tempoSlideNotPlain(), entry.span);
  }
}

/** A block and its ancestors set the tempo with one row, or with statements. */
export function checkOneTempo({ problems }: Scope, { init, run, matrices }: CheckedClass): void {
  const [first, ...others] = matrices.flatMap(({ tempo }) => tempo ?? []);
  if (first === undefined) return;
  const labels = [{ span: first.span, message: "the first is here" }];
  for (const { span } of others) problems.add({ message: messages.secondTempoRow(), span, labels });
  forEachNode([...init, ...run], ({ kind, span }) => {
    if (kind !== "tempo") return;
    const statement = [{ span, message: "the statement is here" }];
    problems.add({ message: messages.tempoRowAndStatement(), span: first.span, labels: statement });
  });
}
