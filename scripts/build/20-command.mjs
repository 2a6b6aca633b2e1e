// The command starts from one CommonJS file, core.cjs, that holds all a plain render needs. Everything else stays in
// ES modules that load when used, and that borrow the core's code through small stand-ins, so no class exists twice.
import { chmodSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { manifest, SPLIT_MODULES } from "../support/bundling.mjs";
import { writeLicences } from "../support/licences.mjs";
import { patch, replaceModule } from "../support/patch.mjs";
import { preludeTextsOnDisk } from "../support/preludeTexts.mjs";
import { stockKernelsOnDisk } from "../support/stockKernels.mjs";

const OUTPUT = "dist/cli";
const MAIN = "src/hosts/cli/main.ts";
/** These modules, and all that they import statically, make up the core. */
const CORE_MODULES = [
  MAIN,
  ...["render", "check", "score"].map((name) => `src/hosts/cli/commands/${name}.ts`),
  // Node takes longer to start its module loader than these take to do their work on a short song.
  "src/api/finishing.ts",
  "src/audio/flac/encode.ts",
];

/** commander loads child_process, and with it streams and sockets, for a feature that this command doesn't use. */
const leanCommander = {
  name: "lean-commander",
  setup(builder) {
    builder.onResolve({ filter: /^node:child_process$/ }, ({ importer, path }) =>
      /node_modules.commander/.test(importer) ? { path, namespace: "unused" } : undefined,
    );
    replaceModule(builder, { filter: /./, namespace: "unused" }, () => ({ contents: "module.exports = {};" }));
  },
};

async function splitIntoChunks(plugins) {
  const { outputFiles, metafile } = await build({
    ...SPLIT_MODULES,
    entryPoints: [MAIN],
    outdir: OUTPUT,
    plugins: [...SPLIT_MODULES.plugins, ...plugins],
    write: false,
  });
  const texts = new Map(outputFiles.map(({ path, text }) => [basename(path), text]));
  const chunkOf = ([path, facts]) => [basename(path), { ...facts, text: texts.get(basename(path)) }];
  return { chunks: new Map(Object.entries(metafile.outputs).map(chunkOf)), metafile };
}

function coreChunkNames(chunks) {
  const names = new Set([...chunks.keys()].filter((name) => CORE_MODULES.includes(chunks.get(name).entryPoint)));
  if (names.size < CORE_MODULES.length) throw new Error(`not all of ${CORE_MODULES.join(", ")} start a chunk`);
  for (const name of names) {
    for (const { path, kind, external } of chunks.get(name).imports) {
      if (kind === "import-statement" && !external) names.add(basename(path));
    }
  }
  return [...names];
}

/** Code that runs from V8's cache has no `import()` and no `import.meta`, so the launcher hands it both. */
function withoutModuleSyntax({ text, imports }) {
  const lazy = imports.filter(({ kind }) => kind === "dynamic-import");
  const specifiers = lazy.map(({ path, external }) => JSON.stringify(external ? path : `./${basename(path)}`));
  const replace = (code, name) => patch(code, `import(${name})`, `importLazily(${name})`, "esbuild's output");
  return [...new Set(specifiers)].reduce(replace, text);
}

/** The launcher reads the core as ASCII, which is fastest. esbuild escapes strings, but not regular expressions. */
function inAscii(code) {
  return code.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

async function writeCore(chunks, names) {
  const imports = names.map((name, index) => `import * as chunk${index} from "./${name}";`);
  const table = names.map((name, index) => `"./${name}": chunk${index}`);
  const fromChunks = {
    name: "from-chunks",
    setup(builder) {
      builder.onResolve({ filter: /^\.\// }, ({ path }) => ({ path: basename(path), namespace: "chunk" }));
      builder.onLoad({ filter: /./, namespace: "chunk" }, ({ path }) => ({
        contents: withoutModuleSyntax(chunks.get(path)),
        resolveDir: ".",
      }));
    },
  };
  const { outputFiles } = await build({
    ...SPLIT_MODULES,
    stdin: { contents: `${imports.join("\n")}\nmodule.exports = { ${table.join(", ")} };` },
    splitting: false,
    format: "cjs",
    packages: "external",
    define: { "import.meta.url": "importMeta.url" },
    plugins: [fromChunks],
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: "none",
    logOverride: { "commonjs-variable-in-esm": "silent" },
    write: false,
  });
  const parameters = "module, require, importLazily, importMeta";
  writeFileSync(
    join(OUTPUT, "core.cjs"),
    `(function (${parameters}) {"use strict";\n${inAscii(outputFiles[0].text)}})`,
  );
}

function standIn(name, { exports }) {
  const lines = exports.map(
    (exported, index) => `const v${index} = chunk.${exported};\nexport { v${index} as ${exported} };`,
  );
  return [`import core from "./dimhcs.cjs";`, `const chunk = core.chunks["./${name}"];`, ...lines, ""].join("\n");
}

export default async function buildCommand() {
  const prelude = await preludeTextsOnDisk();
  const kernels = await stockKernelsOnDisk();
  const { chunks, metafile } = await splitIntoChunks([leanCommander, prelude.plugin, kernels.plugin]);
  const core = coreChunkNames(chunks);
  rmSync(OUTPUT, { recursive: true, force: true });
  mkdirSync(OUTPUT, { recursive: true });
  for (const [name, chunk] of chunks)
    writeFileSync(join(OUTPUT, name), core.includes(name) ? standIn(name, chunk) : chunk.text);
  await writeCore(chunks, core);
  writeFileSync(join(OUTPUT, prelude.name), prelude.text);
  writeFileSync(join(OUTPUT, kernels.name), kernels.bytes);
  writeLicences(OUTPUT, metafile);

  const launcher = manifest.bin.dimhcs;
  await build({
    entryPoints: ["src/hosts/cli/launcher.cts"],
    outfile: launcher,
    format: "cjs",
    target: SPLIT_MODULES.target,
  });
  chmodSync(launcher, 0o755);
}
