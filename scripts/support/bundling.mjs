import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import { patch } from "./patch.mjs";

export const manifest = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));

/** Every song needs these, so they are copied into the build. Other packages are loaded from node_modules. */
const BUNDLED_PACKAGES = ["antlr4ng", "commander", "midi-file", "node-wav"];

/** Nothing here uses these, but ANTLR's parser names them. The first takes longer to load than a song does to parse. */
const UNUSED_CLASSES = ["XPathLexer", "ParseTreePatternMatcher", "ProfilingATNSimulator"];

/**
 * antlr4ng's classes name themselves and have static fields, which keeps the unused ones in a bundle. They also define their
 * fields, which is slow in a class with many heirs. Read as TypeScript, they can be made to assign them.
 */
const leanAntlr = {
  name: "lean-antlr",
  setup(builder) {
    builder.onLoad({ filter: /node_modules.antlr4ng./ }, ({ path }) => {
      const without = (code, name) =>
        patch(code, new RegExp(`^var ${name} = class\\b.*?^};$`, "gms"), `var ${name};`, "antlr4ng");
      const used = UNUSED_CLASSES.reduce(without, readFileSync(path, "utf8"));
      const lean = patch(used, /^ *static \{\s*__name\(this, "\w+"\);\s*\}\n/gm, "", "antlr4ng");
      const shakable = lean.replace(/^(var \w+ = )(class\b.*?^});$/gms, "$1/* @__PURE__ */ (() => $2)();");
      const tsconfigRaw = { compilerOptions: { useDefineForClassFields: false } };
      return { contents: transformSync(shakable, { loader: "ts", tsconfigRaw }).code };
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
