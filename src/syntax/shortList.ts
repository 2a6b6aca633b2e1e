// The entries of a short list or a split. White space matters here, which the grammar doesn't see.
import { atomOf, numberOf } from "./literals.js";
import * as messages from "./messages/syntax.js";
import { longDashAsHold } from "./messages/words.js";
import type { SyntaxProblems } from "./problems.js";
import { type Token, touches } from "./token.js";
import type { BarLine, Expression, SlideOperator } from "./tree.js";

/** A token of a short list, or a list or split inside it with the brackets at its ends. */
export interface ShortItem {
  readonly first: Token;
  readonly last: Token;
  readonly nested?: Expression;
}

export interface ShortEntries {
  readonly entries: Expression[];
  readonly barLines: BarLine[];
}

const isMark = ({ text }: Token): boolean => text === "." || text === "-";
const isWord = ({ kind }: Token): boolean => kind === "name" || kind === "pitch" || kind === "keyword";
const isSlideMark = ({ text }: Token): boolean => text === "~" || text === "~~";

export function slideOf({ text, start, end }: Token, from: Expression, to: Expression): Expression {
  const operator = { text: text as SlideOperator, start, end };
  return { kind: "slide", operator, from, to, start: from.start, end: Math.max(end, to.end) };
}

class EntryReader implements ShortEntries {
  readonly entries: Expression[] = [];
  readonly barLines: BarLine[] = [];
  /** Of the next item to read. */
  private index: number = 0;

  constructor(
    private readonly items: readonly ShortItem[],
    private readonly problems: SyntaxProblems,
  ) {
    while (this.index < items.length) this.read();
  }

  /** Whether the item at an index touches the one before it, and has this kind or text. */
  private joins(index: number, kind: string): boolean {
    const token = this.items[index]?.first;
    return (token?.kind === kind || token?.text === kind) && touches(this.items[index - 1].last, token);
  }

  private get isAtSign(): boolean {
    return this.items[this.index].first.text === "-" && this.joins(this.index + 1, "number");
  }

  private read(): void {
    const { first } = this.items[this.index];
    const { start, end } = first;
    if (first.text === "|") this.barLines.push({ before: this.entries.length, start, end });
    else if (first.text === "/" || isSlideMark(first)) {
      this.problems.report(first.text === "/" ? messages.badFraction() : messages.badShortSlide(), first);
      this.entries.push({ kind: "missing", start, end });
    } else {
      this.checkGap();
      this.readEntry();
      return;
    }
    this.index++;
  }

  /** Refuses what looks like something that it is not. */
  private checkGap(): void {
    const { items, index, problems } = this;
    const [previous, next] = [items[index - 1]?.last, items[index].first];
    if (previous === undefined || previous.text === "|" || !touches(previous, next)) {
      if (next.text !== "-" || !this.joins(index + 1, "name")) return;
      const name = items[index + 1].first;
      problems.report(messages.holdOrMinus(name.text), { start: next.start, end: name.end });
    } else if (this.isAtSign) {
      // A `-` that begins a number is no hold, so it may touch nothing: `[ x-1 ]` would be read as `[ x -1 ]`.
      const digits = items[index + 1].first;
      problems.report(messages.entriesTouch(previous.text, `-${digits.text}`), {
        start: previous.start,
        end: digits.end,
      });
    } else if (!(isMark(previous) ? isMark(next) || isWord(next) : isWord(previous) && isMark(next))) {
      problems.report(messages.entriesTouch(previous.text, next.text), { start: previous.start, end: next.end });
    }
  }

  private readEntry(): void {
    const { first } = this.items[this.index];
    let entry = this.readValue();
    while (entry.kind !== "control" && (this.joins(this.index, "~") || this.joins(this.index, "~~"))) {
      const mark = this.items[this.index++].first;
      const next = this.items[this.index]?.first;
      const hasEnd = next !== undefined && touches(mark, next) && !isSlideMark(next) && !"|/".includes(next.text);
      const to: Expression = hasEnd ? this.readValue() : { kind: "missing", start: mark.end, end: mark.end };
      if (!hasEnd || to.kind === "control") this.problems.report(messages.badShortSlide(), mark);
      if (entry.kind === "slide") this.problems.report(messages.chainedSlide(), mark);
      else entry = slideOf(mark, entry, to);
    }
    this.entries.push(entry);
    if (entry.kind !== "control") return;
    const written = this.problems.source.text[first.start];
    if (written === "…") this.entries.push({ ...entry }, { ...entry });
    if (written === "—" || written === "―") this.problems.report(longDashAsHold(), first);
  }

  /** Joins a sign and a fraction into one number. */
  private readValue(): Expression {
    const { items } = this;
    const isNegative = this.isAtSign;
    const { first, nested } = items[this.index++];
    if (!isNegative && first.kind !== "number") return nested ?? atomOf(first, this.problems);
    let value = isNegative ? -numberOf(items[this.index++].first) : numberOf(first);
    if (this.joins(this.index, "/") && this.joins(this.index + 1, "number")) {
      value /= numberOf(items[this.index + 1].first);
      this.index += 2;
    }
    return { kind: "number", value, start: first.start, end: items[this.index - 1].last.end };
  }
}

export function readEntries(items: readonly ShortItem[], problems: SyntaxProblems): ShortEntries {
  return new EntryReader(items, problems);
}
