import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";

export const manifest = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));

/** Every song needs these, so they are copied into the build. Other packages are loaded from node_modules. */
export const BUNDLED_PACKAGES = ["antlr4ng", "commander", "node-wav"];

/**
 * On loading, antlr4ng builds a lexer for XPath queries, which takes longer than parsing a song. Nothing here uses them.
 * Its classes also name themselves, which keeps the unused ones in a bundle, and define their fields, which is slow in a
 * class with many heirs. Read as TypeScript, they can be made to assign them.
 */
const leanAntlr = {
  name: "lean-antlr",
  setup(builder) {
    builder.onLoad({ filter: /antlr4ng.dist.index\.mjs$/ }, ({ path }) => {
      const lean = readFileSync(path, "utf8")
        .replace(/^var XPathLexer = class\b.*?^};$/ms, "var XPathLexer;")
        .replace(/^ *static \{\s*__name\(this, "\w+"\);\s*\}\n/gm, "");
      const tsconfigRaw = { compilerOptions: { useDefineForClassFields: false } };
      return { contents: transformSync(lean, { loader: "ts", tsconfigRaw }).code };
    });
  },
};

/**
 * esbuild's options for both the library and the command. All files of either lie directly in a folder of dist,
 * so `new URL("../name", import.meta.url)` reaches dist/name from any module.
 */
export const SPLIT_MODULES = {
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  define: { DIMHCS_VERSION: JSON.stringify(manifest.version) },
  external: Object.keys(manifest.dependencies).filter((name) => !BUNDLED_PACKAGES.includes(name)),
  plugins: [leanAntlr],
  logLevel: "warning",
};

/** A section of a LICENSES.md, for a package that is copied into the build. */
export function licenceOf(name) {
  const folder = join("node_modules", name);
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  const { license, author } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  return `# ${name}\n\n${file ? readFileSync(join(folder, file), "utf8") : `${license}, by ${author?.name ?? author}\n`}`;
}
