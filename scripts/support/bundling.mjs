import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import { patch } from "./patch.mjs";

export const manifest = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));

/** Every song needs these, so they are copied into the build. Other packages are loaded from node_modules. */
const BUNDLED_PACKAGES = ["antlr4ng", "commander", "node-wav"];

/**
 * On loading, antlr4ng builds a lexer for XPath queries, which takes longer than parsing a song. Nothing here uses them.
 * Its classes also name themselves, which keeps the unused ones in a bundle, and define their fields, which is slow in a
 * class with many heirs. Read as TypeScript, they can be made to assign them.
 */
const leanAntlr = {
  name: "lean-antlr",
  setup(builder) {
    builder.onLoad({ filter: /node_modules.antlr4ng./ }, ({ path }) => {
      const whole = readFileSync(path, "utf8");
      const withoutXPath = patch(whole, /^var XPathLexer = class\b.*?^};$/gms, "var XPathLexer;", "antlr4ng");
      const lean = patch(withoutXPath, /^ *static \{\s*__name\(this, "\w+"\);\s*\}\n/gm, "", "antlr4ng");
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
  metafile: true,
};
