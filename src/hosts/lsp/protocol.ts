// The language service's answers in the protocol's terms.
import * as lsp from "vscode-languageserver/node.js";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type {
  Completion,
  Highlight,
  NameKind,
  OutlineEntry,
  TextRange,
  TokenClass,
} from "../../tools/editor/answers.js";
import { markupOf } from "./markup.js";

const { CompletionItemKind: Item, SymbolKind } = lsp;

const KINDS: Readonly<Record<NameKind, readonly [lsp.CompletionItemKind, lsp.SymbolKind]>> = {
  instrument: [Item.Class, SymbolKind.Class],
  block: [Item.Module, SymbolKind.Module],
  dsp: [Item.Interface, SymbolKind.Interface],
  function: [Item.Function, SymbolKind.Function],
  constant: [Item.Constant, SymbolKind.Constant],
  bus: [Item.Reference, SymbolKind.Event],
  sidechain: [Item.Reference, SymbolKind.Event],
  variable: [Item.Variable, SymbolKind.Variable],
  parameter: [Item.Field, SymbolKind.Field],
  readOnly: [Item.Value, SymbolKind.Constant],
  wave: [Item.File, SymbolKind.File],
  row: [Item.Property, SymbolKind.Property],
  property: [Item.Property, SymbolKind.Property],
  keyword: [Item.Keyword, SymbolKind.Key],
};

/** Only the protocol's own types, which every theme has colours for. */
const TOKEN_TYPES: Readonly<Record<TokenClass, string>> = {
  ...{ comment: "comment", string: "string", number: "number", operator: "operator", keyword: "keyword" },
  ...{ pitch: "enumMember", control: "operator", boolean: "keyword", class: "class", function: "function" },
  ...{ constant: "variable", variable: "variable", readOnly: "variable", parameter: "parameter" },
  ...{ wave: "variable", row: "property", property: "property" },
};
const READ_ONLY_CLASSES: readonly TokenClass[] = ["constant", "readOnly", "wave"];

export const TOKEN_LEGEND: lsp.SemanticTokensLegend = {
  tokenTypes: [...new Set(Object.values(TOKEN_TYPES))],
  tokenModifiers: ["readonly"],
};

export function rangeIn(document: TextDocument, { start, end }: TextRange): lsp.Range {
  return { start: document.positionAt(start), end: document.positionAt(end) };
}

export function completionList(
  document: TextDocument,
  completion: Completion,
  formats?: readonly lsp.MarkupKind[],
): lsp.CompletionList {
  const range = rangeIn(document, completion);
  const isMisspelt = completion.corrections.length > 0;
  const offered = isMisspelt ? completion.corrections : completion.suggestions;
  const digits = String(offered.length).length;
  const items = offered.map((suggestion, rank) => ({
    label: suggestion.label,
    kind: KINDS[suggestion.kind][0],
    documentation: markupOf(suggestion, formats),
    sortText: String(rank).padStart(digits, "0"),
    // The editor would filter a correction out by its label.
    filterText: isMisspelt ? document.getText(range) : undefined,
    textEdit: { range, newText: suggestion.insert ?? suggestion.label },
  }));
  return { isIncomplete: isMisspelt, items };
}

export function symbolOf(document: TextDocument, entry: OutlineEntry): lsp.DocumentSymbol {
  const { name, detail, kind, nameRange, children } = entry;
  return {
    name,
    detail,
    kind: kind === "matrix" ? SymbolKind.Struct : kind === "track" ? SymbolKind.Array : KINDS[kind][1],
    range: rangeIn(document, entry),
    selectionRange: rangeIn(document, nameRange),
    children: children.map((child) => symbolOf(document, child)),
  };
}

export function semanticTokens(document: TextDocument, highlights: readonly Highlight[]): lsp.SemanticTokens {
  const builder = new lsp.SemanticTokensBuilder();
  const text = document.getText();
  for (const { start, end, tokenClass } of highlights) {
    const type = TOKEN_LEGEND.tokenTypes.indexOf(TOKEN_TYPES[tokenClass]);
    // Few editors take a token that runs over several lines.
    for (const part of text.slice(start, end).matchAll(/[^\r\n]+/g)) {
      const { line, character } = document.positionAt(start + part.index);
      builder.push(line, character, part[0].length, type, Number(READ_ONLY_CLASSES.includes(tokenClass)));
    }
  }
  return { data: builder.build().data };
}

/** One edit over just the lines that differ, so that the cursor and the marks outside them stay where they are. */
export function editsTo(document: TextDocument, wanted: string): lsp.TextEdit[] {
  const [old, fresh] = [document.getText(), wanted].map((text) => text.split(/(?<=\n|\r(?!\n))/));
  let [head, tail] = [0, 0];
  const shorter = Math.min(old.length, fresh.length);
  while (head < shorter && old[head] === fresh[head]) head++;
  while (head + tail < shorter && old.at(-1 - tail) === fresh.at(-1 - tail)) tail++;
  const [before, newText] = [old.slice(0, head).join(""), fresh.slice(head, fresh.length - tail).join("")];
  const end = before.length + old.slice(head, old.length - tail).join("").length;
  return end === before.length && newText === ""
    ? []
    : [{ range: rangeIn(document, { start: before.length, end }), newText }];
}
