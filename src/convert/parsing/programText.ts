// One file of a program being imported: the places of its tokens, its comments and its diagnostics.
import { ParserRuleContext, TerminalNode, Token } from "antlr4ng";
import type { Message } from "../../diagnostics/diagnostic.js";
import type { SourceFile, Span } from "../../diagnostics/source.js";
import type { Diagnostics } from "../diagnostics.js";
import { numberTooLarge } from "../messages.js";
import { Comments } from "./comments.js";

export type Located = Span | Token | TerminalNode | ParserRuleContext;

export class ProgramText {
  readonly comments: Comments;
  hasFailed: boolean = false;

  /** `commentMarks` matches what opens and closes a comment. */
  constructor(
    readonly source: SourceFile,
    readonly diagnostics: Diagnostics,
    commentMarks: RegExp,
  ) {
    this.comments = new Comments(source, commentMarks);
  }

  span(node: Located): Span {
    const { source } = this;
    if (node instanceof TerminalNode) return this.span(node.symbol);
    if (node instanceof ParserRuleContext) {
      const start = node.start?.start ?? 0;
      return { source, start, end: Math.max(start, (node.stop?.stop ?? 0) + 1) };
    }
    if (!("tokenIndex" in node)) return node;
    return { source, start: node.start, end: node.type === Token.EOF ? node.start : node.stop + 1 };
  }

  of(node: Located): string {
    const { start, end } = this.span(node);
    return this.source.text.slice(start, end);
  }

  number(node: Located): number {
    const value = Number(this.of(node));
    if (Number.isFinite(value)) return value;
    this.report(numberTooLarge(), node);
    return 1;
  }

  report(message: Message, node: Located): void {
    this.diagnostics.report(message, this.span(node));
  }

  fail(message: Message, node: Located): never {
    this.hasFailed = true;
    return this.diagnostics.fail(message, this.span(node));
  }
}
