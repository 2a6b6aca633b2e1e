// Turns the pages of docs/ that a composer needs into the tree of src/hosts/live/manual.ts.
import { readFileSync } from "node:fs";
import { Lexer } from "marked";

/** The manual also has the pages that these link to. */
const FIRST_PAGES = ["tutorial.md", "language.md", "prelude.md", "live.md"];
const PAGE_LINK = /^([\w-]+\.md)?(?:#(.*))?$/;

const read = (name) => readFileSync(`docs/${name}`, "utf8");
const element = (tag, children, anchor) => ({ kind: "element", tag, anchor, children });

function pageOf(name, names) {
  const anchorCounts = new Map();
  /** As GitHub makes them, since the docs' links are written for it. */
  function anchorOf(heading) {
    const anchor = heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-");
    const count = anchorCounts.get(anchor) ?? 0;
    anchorCounts.set(anchor, count + 1);
    return count === 0 ? anchor : `${anchor}-${count}`;
  }
  const row = (tag, cells) =>
    element(
      "tr",
      cells.map((cell) => element(tag, nodes(cell.tokens))),
    );
  function node(token) {
    switch (token.type) {
      case "heading":
        return element(`h${Math.min(token.depth, 4)}`, nodes(token.tokens), anchorOf(token.text));
      case "paragraph":
        return element("p", nodes(token.tokens));
      case "em":
      case "strong":
      case "blockquote":
        return element(token.type, nodes(token.tokens));
      case "codespan":
        return element("code", [token.text]);
      case "code":
        return token.lang === "dim" ? { kind: "example", text: token.text } : element("pre", [token.text]);
      case "list":
        return element(
          token.ordered ? "ol" : "ul",
          token.items.map((item) => element("li", nodes(item.tokens))),
        );
      case "table":
        return element("table", [row("th", token.header), ...token.rows.map((cells) => row("td", cells))]);
      case "link": {
        const [isPage, page = name, anchor = ""] = PAGE_LINK.exec(token.href) ?? [];
        const children = nodes(token.tokens);
        return isPage && names.includes(page) ? { kind: "link", page, anchor, children } : children;
      }
      case "image":
      case "space":
      case "def":
      case "hr":
        return [];
      case "html":
        return token.text.startsWith("<!--") ? [] : token.text;
      default:
        return token.tokens ? nodes(token.tokens) : (token.text ?? token.raw);
    }
  }
  const nodes = (tokens) => tokens.flatMap(node);
  const tokens = Lexer.lex(read(name));
  return { name, title: tokens.find(({ type }) => type === "heading").text, nodes: nodes(tokens) };
}

export function manualPages() {
  const linked = FIRST_PAGES.flatMap((name) => read(name).match(/(?<=\]\()[\w-]+\.md/g) ?? []);
  const names = [...new Set([...FIRST_PAGES, ...linked])];
  return names.map((name) => pageOf(name, names));
}
