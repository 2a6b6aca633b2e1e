// Answers about the text arrive after it has changed again. A revision carries their offsets forward to the present.
import type { ChangeDesc } from "@codemirror/state";
import type { TextRange } from "../../../../tools/editor/answers.js";

export class Revision {
  private since: { readonly changes: ChangeDesc; readonly revision: Revision } | undefined;

  constructor(readonly text: string) {}

  get isCurrent(): boolean {
    return this.since === undefined;
  }

  followedBy(changes: ChangeDesc, text: string): Revision {
    this.since = { changes, revision: new Revision(text) };
    return this.since.revision;
  }

  /** Where a range of this revision's text is now. It is empty if that text has been deleted. */
  locate(range: TextRange): TextRange {
    while (this.since?.revision.since !== undefined) {
      const { changes, revision } = this.since.revision.since;
      this.since = { changes: this.since.changes.composeDesc(changes), revision };
    }
    const [start, end] = [range.start, range.end].map((offset) => Math.min(offset, this.text.length));
    if (this.since === undefined) return { start, end };
    const moved = this.since.changes.mapPos(start, 1);
    return { start: moved, end: Math.max(moved, this.since.changes.mapPos(end, -1)) };
  }
}
