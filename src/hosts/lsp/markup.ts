// Descriptions as Markdown. Their text may come from a stranger's comments, so none of it is left as markup.
import { type MarkupContent, MarkupKind } from "vscode-languageserver/node.js";
import type { Description } from "../../tools/editor/answers.js";

function codeBlock(code: string): string {
  const longestRun = (code.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = "`".repeat(longestRun + 1);
  return `${fence}dimhcs\n${code}\n${fence}`;
}

/** Only `code` in backquotes keeps its meaning. */
function prose(line: string): string {
  return line
    .trim()
    .replace(/(?<!`)`[^`]+`(?!`)|[!-/:-@[-`{-~]/g, (found) => (found.length > 1 ? found : `\\${found}`));
}

export function markupOf({ heading, text, example }: Description, formats: readonly MarkupKind[] = []): MarkupContent {
  if (!formats.includes(MarkupKind.Markdown)) {
    return { kind: MarkupKind.PlainText, value: [heading, text, example].filter((part) => part).join("\n\n") };
  }
  const paragraphs = text.split("\n\n").map((paragraph) => paragraph.split("\n").map(prose).join("  \n"));
  const parts = [codeBlock(heading), ...paragraphs, example && codeBlock(example)];
  return { kind: MarkupKind.Markdown, value: parts.filter((part) => part).join("\n\n") };
}
