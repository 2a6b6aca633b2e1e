import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { load } from "./load.mjs";

/** The `//` comments on the lines directly above an offset, as a range. */
function commentAbove(offset, comments, text) {
  let start = offset;
  for (const comment of comments.filter(({ end }) => end <= offset).reverse()) {
    if (!/^\n[ \t]*$/.test(text.slice(comment.end, start))) break;
    start = comment.start;
  }
  return start;
}

/** In ASCII, which keeps the bundle quick to read. Single quotes spare JSON its escapes. */
function literal(text) {
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `'${text
    .replace(/['\\]/g, "\\$&")
    .replaceAll("\n", "\\n")
    .replace(/[^ -~]/g, escaped)}'`;
}

/** Parses prelude/*.dim into src/generated/prelude.ts and preludeTexts.ts, so that no song waits for that. */
export default async function preparePrelude() {
  const { parse } = await load("src/syntax/parse.ts");
  const { formatDiagnostic } = await load("src/diagnostics/print.ts");
  const files = [];
  const entries = new Map();
  const texts = [];
  const faults = [];
  for (const name of readdirSync("prelude")
    .filter((file) => file.endsWith(".dim"))
    .sort()) {
    const path = `prelude/${name}`;
    const text = readFileSync(path, "utf8").replaceAll("\r\n", "\n");
    const { tree, comments, diagnostics } = parse({ path, text });
    faults.push(...diagnostics.map((diagnostic) => formatDiagnostic(diagnostic)));
    for (const item of tree.items) {
      if (item.kind === "include") faults.push(`${path}: the prelude's files see each other without \`include\``);
      else if (entries.has(item.name.name)) faults.push(`${path}: \`${item.name.name}\` is defined twice`);
      else {
        const place = `${files.length}, ${commentAbove(item.start, comments, text)}`;
        entries.set(item.name.name, `["${item.name.name}", "${item.kind}", ${place}, ${texts.length}]`);
        texts.push(JSON.stringify(item));
      }
    }
    files.push(`["${path}", ${texts.push(text) - 1}]`);
  }
  if (faults.length > 0) throw new Error(`the prelude has faults:\n${faults.join("\n")}`);

  mkdirSync("src/generated", { recursive: true });
  const lines = [
    'import type { PreparedDefinition, PreparedFile } from "../analysis/prelude.js";',
    `export const PRELUDE_FILES: readonly PreparedFile[] = [\n${files.join(",\n")}\n];`,
    `export const PRELUDE_DEFINITIONS: readonly PreparedDefinition[] = [\n${[...entries.values()].join(",\n")}\n];`,
  ];
  writeFileSync("src/generated/prelude.ts", `${lines.join("\n")}\n`);
  // A string inside a function isn't made until that is called.
  const table = `const TEXTS: readonly (() => string)[] = [\n${texts.map((text) => `() => ${literal(text)}`).join(",\n")}\n];`;
  const reader = "export function preludeText(index: number): string {\n  return TEXTS[index]();\n}";
  writeFileSync(
    "src/generated/preludeTexts.ts",
    `${table}\n${reader}\nexport const TEXT_COUNT: number = ${texts.length};\n`,
  );
}
