// Writes every token and every comment, once and in order. Its callers choose only the white space between them,
// so no layout can lose anything.
import type { Comment, Token } from "../../syntax/token.js";
import type { TextRange } from "../../syntax/tree.js";
import { DEFINITION_WORDS } from "../../syntax/words.js";
import type { List, PlacedList } from "./grid.js";
import type { Line } from "./lines.js";
import { FURTHEST_ALIGNMENT, INDENT, LINE_WIDTH } from "./style.js";
import { commentText, type TokenRuler, widthOf } from "./tokenRuler.js";

/** The white space before a token. A comment that ends a line there breaks the line whatever this says. */
export interface Gap {
  readonly startsLine: boolean;
  /** Where the token stands if it starts a line. */
  readonly indent: number;
  /** Where it stands if it doesn't, unless the line is past that already. */
  readonly column?: number;
  /** For comments on lines of their own that were written further right than the token. */
  readonly innerIndent?: number;
  /** By default a blank line is kept where one was written. */
  readonly blankLine?: boolean;
}

interface Bracket {
  readonly lineIndent: number;
  /** Where a broken line goes on. */
  continuation?: number;
}

const OPENERS: readonly string[] = ["(", "[", "{"];
const CLOSERS: readonly string[] = [")", "]", "}"];
const NEVER_LAST: readonly string[] = [...DEFINITION_WORDS, "if", "while", "for", "param", "addwave", "matrix"];

export class Writer {
  readonly lines: Line[] = [];
  /** Lists whose columns are shared with others, and so are settled before they are reached. */
  readonly placed: Map<List, PlacedList> = new Map();
  private line: Line = { code: "", width: 0 };
  private index: number = 0;
  private isGapWritten: boolean = false;
  private readonly brackets: Bracket[] = [{ lineIndent: 0 }];
  /** Of the line being written. */
  lineIndent: number = 0;

  constructor(readonly ruler: TokenRuler) {}

  get column(): number {
    return this.line.width;
  }

  get next(): Token {
    return this.ruler.tokens[this.index];
  }

  /** Whether the text from the last token up to an offset was written on one line, and there is room for it here. */
  fitsUpTo(end: number): boolean {
    const last = this.ruler.tokens[this.index - 1];
    const range = { start: last.start, end };
    const width = this.ruler.width(range) - this.ruler.width(last);
    return this.ruler.isOneLine(range) && this.column + width <= LINE_WIDTH;
  }

  /** The same for a range that starts with the next token, whose gap has been written. */
  fits(range: TextRange, column: number = this.column): boolean {
    return this.ruler.isOneLine(range) && column + this.ruler.width(range) <= LINE_WIDTH;
  }

  /** Sets where broken lines go on, until the innermost bracket closes. */
  continueAt(column: number): void {
    this.innermost.continuation = column;
  }

  /** Starts a line with the next token. If what it starts is broken, that goes on one step further in. */
  startLine(indent: number, options: Pick<Gap, "innerIndent" | "blankLine"> = {}): void {
    this.gap({ startsLine: true, indent, ...options });
    this.continueAt(indent + INDENT);
  }

  /** Puts the next token, a `{`, on a line of its own, and likewise its partner, which ends at `end`. */
  inBraces(indent: number, end: number, writeInside: () => void): void {
    this.startLine(indent, { blankLine: false });
    this.token();
    this.continueAt(indent + INDENT);
    writeInside();
    this.upTo(end - 1);
    this.startLine(indent, { innerIndent: indent + INDENT });
    this.token();
  }

  /** Keeps the next token on this line. */
  join(column?: number): void {
    this.gap({ startsLine: false, indent: this.brokenIndent(), column });
  }

  /** Breaks the line before the next token if the author did, and if a line may well end there. */
  keepGap(): void {
    if (this.isGapWritten) return;
    const { ruler, index } = this;
    this.gap({ startsLine: ruler.linesBefore(index) > 0 && this.mayBreak(), indent: this.brokenIndent() });
  }

  /** Writes the tokens that start before an offset. */
  upTo(offset: number): void {
    const { tokens } = this.ruler;
    while (this.index < tokens.length - 1 && tokens[this.index].start < offset) this.token();
  }

  token(): void {
    this.keepGap();
    const { text } = this.ruler.tokens[this.index];
    this.innermost.continuation ??= this.column <= FURTHEST_ALIGNMENT ? this.column : this.brokenIndent();
    this.append(this.ruler.written(this.index++));
    this.isGapWritten = false;
    if (OPENERS.includes(text)) this.brackets.push({ lineIndent: this.lineIndent });
    else if (CLOSERS.includes(text)) this.brackets.pop();
  }

  gap(gap: Gap): void {
    const { ruler, index } = this;
    const comments = ruler.commentsBefore(index);
    const token = ruler.tokens[index];
    const breaks = this.writtenBreaks(comments, gap);
    comments.forEach((comment, place) => {
      const sharesTokenLine = place === comments.length - 1 && breaks[place + 1] === 0;
      const isInner = !sharesTokenLine && gap.innerIndent !== undefined && this.belongsInside(comment);
      const above = comments[place - 1];
      const goesOn = breaks[place] === 1 && this.line.remark !== undefined && this.isUnder(comment, above);
      if (breaks[place] > 0) this.newLine(goesOn ? 0 : (isInner && gap.innerIndent) || gap.indent, breaks[place] > 1);
      this.comment(comment, breaks[place] > 0 || (index === 0 && place === 0), goesOn);
    });
    const ownBreaks = breaks[comments.length];
    if (ownBreaks > 0) this.newLine(gap.indent, ownBreaks > 1 && token.kind !== "end");
    else if (index > 0 || comments.length > 0) {
      this.append(" ".repeat(Math.max(ruler.spacesBefore(index), (gap.column ?? 0) - this.column)));
    }
    this.line.isAside = false;
    this.isGapWritten = true;
  }

  private get innermost(): Bracket {
    return this.brackets[this.brackets.length - 1];
  }

  private brokenIndent(): number {
    const { lineIndent, continuation } = this.innermost;
    return CLOSERS.includes(this.ruler.tokens[this.index].text) ? lineIndent : (continuation ?? lineIndent + INDENT);
  }

  private mayBreak(): boolean {
    const { tokens } = this.ruler;
    const [before, next] = [tokens[this.index - 1]?.text, tokens[this.index].text];
    // Joined to its colon, a variable of one of these names would start a section.
    if (next === ":") return before === "init" || before === "run";
    if (before === ":" || NEVER_LAST.includes(before)) return false;
    return !this.ruler.isTight(this.index) || before === "(" || next === ")";
  }

  /** For each comment and then the token: 0 to stay on the line, 1 to start a new one, 2 to leave a blank one too. */
  private writtenBreaks(comments: readonly Comment[], { startsLine, blankLine }: Gap): number[] {
    const { tokens, text } = this.ruler;
    const [before, token] = [tokens[this.index - 1], tokens[this.index]];
    if (comments.length === 0 && !startsLine) return [0];
    const ends = [before?.end ?? 0, ...comments.map(({ end }) => end)];
    const starts = [...comments.map(({ start }) => start), token.start];
    const breaks = starts.map((start, place) => Math.min(2, text.slice(ends[place], start).split("\n").length - 1));
    const last = comments.length;
    if (before === undefined) breaks[0] = 0;
    else if (startsLine && !breaks.some((count) => count > 0)) breaks[last] = 1;
    if (token.kind === "end") breaks[last] = 1;
    if (blankLine === true && before !== undefined && !breaks.includes(2)) breaks[breaks.indexOf(1)] = 2;
    const opensParagraph = before !== undefined && (OPENERS.includes(before.text) || /^(init|run):$/.test(before.text));
    if (opensParagraph) breaks[0] = Math.min(breaks[0], 1);
    if (blankLine === false || CLOSERS.includes(token.text)) breaks[last] = Math.min(breaks[last], 1);
    return breaks;
  }

  private writtenColumn(offset: number): number {
    const { text } = this.ruler;
    return widthOf(text.slice(text.lastIndexOf("\n", offset - 1) + 1, offset));
  }

  private belongsInside(comment: Comment): boolean {
    const token = this.ruler.tokens[this.index];
    if (CLOSERS.includes(token.text)) return true;
    return this.writtenColumn(comment.start) > this.writtenColumn(token.start);
  }

  /** Exactly under it, or roughly so and too far right to be about the code below. */
  private isUnder(comment: Comment, above: Comment): boolean {
    if (!comment.text.startsWith("//")) return false;
    const column = this.writtenColumn(comment.start);
    const distance = Math.abs(column - this.writtenColumn(above.start));
    const next = this.ruler.tokens[this.index];
    if (distance === 0) return column > 0;
    const showsIndent = next.kind !== "end" && !CLOSERS.includes(next.text);
    const startsLine = this.ruler.commentsBefore(this.index).at(-1)?.text.startsWith("//") === true;
    return distance <= INDENT && showsIndent && startsLine && column > this.writtenColumn(next.start) + INDENT;
  }

  private comment(comment: Comment, startsLine: boolean, goesOn: boolean): void {
    const text = commentText(comment);
    if (text.startsWith("//") && (goesOn || !startsLine)) {
      this.line.remark = text;
      return;
    }
    if (startsLine) this.line.isAside = true;
    const [first, ...rest] = text.split("\n");
    this.append(startsLine ? first : ` ${first}`);
    for (const line of rest) {
      this.lines.push(this.line);
      this.line = { code: line, width: widthOf(line) };
    }
  }

  private newLine(indent: number, afterBlank: boolean): void {
    this.lines.push(this.line);
    if (afterBlank) this.lines.push({ code: "", width: 0 });
    this.line = { code: " ".repeat(indent), width: indent };
    this.lineIndent = indent;
  }

  private append(text: string): void {
    this.line.code += text;
    this.line.width += widthOf(text);
  }
}
