import { DimhcsError, hasErrors } from "../../diagnostics/diagnostic.js";
import { type Parsed, parse } from "../../syntax/parse.js";
import { joinLines } from "./lines.js";
import { writeProgram } from "./statements.js";
import { TokenRuler } from "./tokenRuler.js";
import { Writer } from "./writer.js";

/** With one kind of line ending, and with the three frames of a `…` in three columns. */
function plainText({ tree, tokens }: Parsed): string {
  const { text } = tree.source;
  const ellipses = new Set(tokens.filter(({ start }) => text[start] === "…").map(({ start }) => start));
  return text
    .replace(/…/g, (mark, offset: number) => (ellipses.has(offset) ? " . . . " : mark))
    .replace(/\r\n?/g, "\n");
}

/**
 * Lays a song out in the one style. Only white space changes, and lines end as the first one did.
 * Throws a `DimhcsError`, in which `path` names the song, if it has a syntax error.
 */
export function formatSource(text: string, path: string = "song.dim"): string {
  const parsed = parse({ path, text });
  if (hasErrors(parsed.diagnostics)) throw new DimhcsError(parsed.diagnostics);
  if (parsed.tokens.length === 1 && parsed.comments.length === 0) return "";
  const plain = plainText(parsed);
  const tidy = plain === text ? parsed : parse({ path, text: plain });
  const writer = new Writer(new TokenRuler(tidy));
  writeProgram(writer, tidy.tree);
  return joinLines(writer.lines, /\r\n|\r|\n/.exec(text)?.[0] ?? "\n");
}
