// Some values are read only where a note or an effect starts. A slide that gives no two of them different values is lost.
import { preludeEntries } from "../analysis/prelude.js";
import type { CheckedClass } from "../analysis/program.js";
import type { Message } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import { type Moving, partsOf } from "../runtime/curve.js";
import { memoised } from "../runtime/memo.js";
import { type ClassValue, MovingValue } from "../runtime/values.js";
import { readOnlyAtStart, velocitySlideReadOnce } from "./messages/rows.js";
import type { RowReader, TrackReader } from "./rows.js";
import type { Warnings } from "./warnings.js";

/** The warning for each parameter that a class, or its ancestor in the prelude, reads only at its start. */
const startParameters: (target: CheckedClass) => ReadonlyMap<string, Message> = memoised((target) => {
  const owners = [target.name, ...target.ancestorNames].flatMap((name) => preludeEntries().get(name) ?? []);
  return new Map(
    target.parameters.flatMap(({ name, variable }) => {
      const owner = variable.span.source.isPrelude ? owners.find((each) => each.readsOnlyAtStart(name)) : undefined;
      return owner === undefined ? [] : [[name, readOnlyAtStart(name, owner.name)]];
    }),
  );
});

function followsClock(curve: Moving): boolean {
  if (typeof curve === "number") return false;
  return curve.kind === "slide" ? curve.isClock === true : partsOf(curve).some(followsClock);
}

/** A slide with no span yet spans just this instance. An LFO does give each note a start of its own. */
export function noticeMovingArguments({ target, given }: ClassValue, span: Span, warnings: Warnings): void {
  for (const [name, message] of startParameters(target)) {
    const value = given.get(name);
    if (!(value instanceof MovingValue) || (target.kind === "instrument" && followsClock(value.curve))) continue;
    if (!value.isTied || value.readsSidechain) warnings.add(span, message);
  }
}

export class StartValues {
  /** For each row, where the slide began that the last note read. */
  private since: Map<RowReader, number> | undefined;

  constructor(
    private readonly rows: TrackReader,
    private readonly warnings: Warnings,
  ) {}

  startPass(): void {
    this.since = undefined;
  }

  noticeNote(hasMovingArguments: boolean): void {
    const { select, builtIn, parameters } = this.rows;
    const selected = select.value as ClassValue;
    if (hasMovingArguments) noticeMovingArguments(selected, select.row.value.span, this.warnings);
    if (builtIn.velocity?.value instanceof MovingValue) this.noticeRow(builtIn.velocity, velocitySlideReadOnce());
    for (let index = 0; index < parameters.length; index++) {
      const reader = parameters[index];
      const message = reader.value instanceof MovingValue && startParameters(selected.target).get(reader.row.name);
      if (message) this.noticeRow(reader, message);
    }
  }

  private noticeRow(reader: RowReader, message: Message): void {
    const value = reader.value as MovingValue;
    if (value.isTied || followsClock(value.curve)) return;
    const since = reader.content.isWhole ? 0 : reader.since;
    this.since ??= new Map();
    this.warnings.noticeSlideRead(reader.row, value, message, since === this.since.get(reader));
    this.since.set(reader, since);
  }
}
