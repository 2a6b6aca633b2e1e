// Hands out a program's comments in order, so that each lands beside the code that it stood beside.
import { lineOf, type SourceFile } from "../../diagnostics/source.js";
import { BLANK, comment, type Statement } from "../writer/code.js";

export class Comments {
  private readonly ranges: { readonly start: number; readonly end: number }[] = [];
  private taken: number = 0;

  constructor(
    private readonly source: SourceFile,
    private readonly marks: RegExp,
  ) {}

  add(start: number, end: number): void {
    this.ranges.push({ start, end });
  }

  private textBefore(offset: number): string {
    const near = this.source.text.slice(Math.max(0, offset - 200), offset);
    return near.slice(near.trimEnd().length);
  }

  /** A blank line, if the program has one just before the offset. */
  gapBefore(offset: number): Statement[] {
    return /\n.*\r?\n/.test(this.textBefore(offset)) ? [BLANK] : [];
  }

  /** Those not yet taken that start before the offset. */
  before(offset: number = Number.POSITIVE_INFINITY): Statement[] {
    const statements: Statement[] = [];
    for (; this.ranges[this.taken]?.start < offset; this.taken++) {
      const { start } = this.ranges[this.taken];
      statements.push(...this.gapBefore(start), comment(this.textOf(this.taken)));
    }
    return statements;
  }

  /** The comments that lead to code at the offset, and the gap between them and it. */
  leading(offset: number): Statement[] {
    return [...this.before(offset), ...this.gapBefore(offset)];
  }

  /** Those inside the code that ends at the offset, and the one right after it on its line. */
  trailing(offset: number): Statement[] {
    const statements: Statement[] = [];
    for (; this.taken < this.ranges.length; this.taken++) {
      const { start } = this.ranges[this.taken];
      const isBeside = lineOf(this.source, start) === lineOf(this.source, offset) && start - offset < 200;
      if (start >= offset && !(isBeside && /^[\s;]*$/.test(this.source.text.slice(offset, start)))) break;
      statements.push(comment(this.textOf(this.taken), true));
    }
    return statements;
  }

  private textOf(index: number): string {
    const { start, end } = this.ranges[index];
    return this.source.text.slice(start, end).replace(this.marks, "");
  }
}
