// A text's tokens and comments, and how wide any stretch of them is once it is spaced.
import { cellWidth } from "../../diagnostics/print.js";
import type { Parsed } from "../../syntax/parse.js";
import { type Comment, firstFrom, type Token } from "../../syntax/token.js";
import type { TextRange } from "../../syntax/tree.js";
import { spacesOf } from "./spacing.js";

const NO_COMMENTS: readonly Comment[] = [];

export function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : cellWidth(text.replaceAll("\t", "    "));
}

/** Only these two blanks, since in another code page any other may be half of a character. */
export function commentText({ text }: Comment): string {
  let end = text.length;
  while (text[end - 1] === " " || text[end - 1] === "\t") end--;
  return text.slice(0, end);
}

export class TokenRuler {
  readonly text: string;
  readonly tokens: readonly Token[];
  private readonly comments: Map<number, Comment[]> = new Map();
  private readonly spaces: Uint8Array;
  /** For each token: its line as written, and where it would start and end if the whole text were one line. */
  private readonly lines: Uint32Array;
  private readonly starts: Uint32Array;
  private readonly ends: Uint32Array;

  constructor({ tree, tokens, comments }: Parsed) {
    this.text = tree.source.text;
    this.tokens = tokens;
    for (const comment of comments) {
      const index = Math.min(this.indexAt(comment.end), tokens.length - 1);
      if (!this.comments.get(index)?.push(comment)) this.comments.set(index, [comment]);
    }
    this.spaces = spacesOf(tree, tokens);
    this.lines = new Uint32Array(tokens.length);
    this.starts = new Uint32Array(tokens.length);
    this.ends = new Uint32Array(tokens.length);
    this.measure();
  }

  /** Of the first token that starts at or after an offset. */
  indexAt(offset: number): number {
    return firstFrom(this.tokens, offset);
  }

  written(index: number): string {
    const { kind, text, start, end } = this.tokens[index];
    return kind === "keyword" ? text : this.text.slice(start, end);
  }

  commentsBefore(index: number): readonly Comment[] {
    return this.comments.get(index) ?? NO_COMMENTS;
  }

  /** After a comment there is always one. */
  spacesBefore(index: number): number {
    return this.comments.has(index) ? 1 : this.spaces[index];
  }

  /** Whether no space belongs before a token, comments aside. */
  isTight(index: number): boolean {
    return this.spaces[index] === 0;
  }

  /** How many lines below the token before it a token was written. */
  linesBefore(index: number): number {
    return this.lines[index] - (this.lines[index - 1] ?? 0);
  }

  isOneLine({ start, end }: TextRange): boolean {
    return this.lines[this.indexAt(start)] === this.lines[this.indexAt(end) - 1];
  }

  /** On one line, whatever line breaks it was written with. */
  width({ start, end }: TextRange): number {
    return this.ends[this.indexAt(end) - 1] - this.starts[this.indexAt(start)];
  }

  private measure(): void {
    let line = 0;
    let lineEnd = this.text.indexOf("\n");
    let column = 0;
    this.tokens.forEach((token, index) => {
      for (; lineEnd >= 0 && lineEnd < token.start; line++) lineEnd = this.text.indexOf("\n", lineEnd + 1);
      for (const comment of this.commentsBefore(index)) column += 1 + widthOf(commentText(comment));
      column += this.spacesBefore(index);
      this.lines[index] = line;
      this.starts[index] = column;
      column += widthOf(this.written(index));
      this.ends[index] = column;
    });
  }
}
