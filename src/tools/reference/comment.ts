// Reads the one form that a prelude entry's comment has:
//
//   The purpose, on any number of lines.
//   - name (unit, low to high): what the parameter does. The range is optional,
//     and an indented line goes on from the one before.
//   Keywords: words that a musician might look it up by, with commas between. The line is optional.
//   Example:
//     a program, indented by two spaces
import type { ReferenceParameter } from "./entry.js";

export interface EntryComment {
  readonly purpose: string;
  readonly parameters: readonly ReferenceParameter[];
  readonly keywords: readonly string[];
  readonly example: string;
}

const PARAMETER = /^(\w+) \((.+?)(?:, (-?[\d.]+) to (-?[\d.]+))?\): (.+)$/;

export function asParagraph(lines: string): string {
  return lines.trim().replace(/\s*\n\s*/g, " ");
}

export function keywordsIn(list: string): string[] {
  const words = asParagraph(list).replace(/\.$/, "");
  return words === "" ? [] : words.split(/, */);
}

function readParameter(item: string): ReferenceParameter {
  const match = PARAMETER.exec(asParagraph(item));
  if (!match) throw new Error(`a parameter is not in the form "name (unit, low to high): text": ${item}`);
  const [, name, unit, low, high, description] = match;
  return { name, unit, description, ...(low === undefined ? {} : { range: [Number(low), Number(high)] }) };
}

/** Takes the comment without its `//`s. Throws if it is not in the form, which is a fault of the prelude. */
export function readComment(comment: string): EntryComment {
  const [head, example] = comment.split("\nExample:\n");
  if (!example) throw new Error(`a comment has no purpose or no example: ${comment}`);
  const [description, keywords = ""] = head.split("\nKeywords:");
  const [purpose, ...items] = description.split("\n- ");
  return {
    purpose: asParagraph(purpose),
    parameters: items.map(readParameter),
    keywords: keywordsIn(keywords),
    example: example.replace(/^ {2}/gm, ""),
  };
}
