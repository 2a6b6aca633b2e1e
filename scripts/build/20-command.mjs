// The command starts from one CommonJS file, core.cjs, that holds all a plain render needs. midi.cjs is a second such
// pack. Everything else stays in ES modules that load when used, and that borrow the packs' code through small
// stand-ins, so no class exists twice.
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
/** A pack has these modules, and all that they import statically and no earlier pack has. */
const PACKS = {
  core: [
    MAIN,
    ...["render", "check", "score"].map((name) => `src/hosts/cli/commands/${name}.ts`),
    // Node takes longer to start its module loader than these take to do their work on a short song.
    "src/api/finishing.ts",
    "src/audio/flac/encode.ts",
  ],
  midi: ["src/api/importing.ts", "src/api/banks.ts", "src/convert/midi/translate.ts"],
};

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

/** Gives the pack of each chunk that is in one. */
function assignPacks(chunks) {
  const packOf = new Map();
  for (const [pack, modules] of Object.entries(PACKS)) {
    const names = new Set([...chunks.keys()].filter((name) => modules.includes(chunks.get(name).entryPoint)));
    if (names.size < modules.length) throw new Error(`not all of ${modules.join(", ")} start a chunk`);
    for (const name of names) {
      if (!packOf.has(name)) packOf.set(name, pack);
      for (const { path, kind, external } of chunks.get(name).imports) {
        if (kind === "import-statement" && !external) names.add(basename(path));
      }
    }
  }
  return packOf;
}

/** Code that runs from V8's cache has no `import()` and no `import.meta`, so the launcher hands it both. */
function withoutModuleSyntax({ text, imports }, packOf) {
  const lazy = imports.filter(({ kind }) => kind === "dynamic-import");
  const specifiers = lazy.map(({ path, external }) => (external ? path : `./${basename(path)}`));
  const replace = (code, name) => {
    const pack = JSON.stringify(packOf.get(basename(name)));
    return patch(code, `import("${name}")`, `importLazily("${name}", ${pack})`, "esbuild's output");
  };
  return [...new Set(specifiers)].reduce(replace, text);
}

/** A module that hands on a chunk of a pack. `chunksOf` must be in scope. */
function standIn(name, { exports }, pack) {
  const lines = exports.map(
    (exported, index) => `const v${index} = chunk.${exported};\nexport { v${index} as ${exported} };`,
  );
  return [`const chunk = chunksOf("${pack}")["./${name}"]();`, ...lines, ""].join("\n");
}

/** The launcher reads a pack as ASCII, which is fastest. esbuild escapes strings, but not regular expressions. */
function inAscii(code) {
  return code.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

async function writePack(pack, chunks, packOf) {
  const names = [...packOf.keys()].filter((name) => packOf.get(name) === pack);
  const renamed = (name, index, joint) => chunks.get(name).exports.map((own) => `${own}${joint}chunk${index}_${own}`);
  const imports = names.map((name, index) => `import { ${renamed(name, index, " as ")} } from "./${name}";`);
  // Few chunks are ever asked for, so each is gathered only then.
  const table = names.map((name, index) => `"./${name}": () => ({ ${renamed(name, index, ": ")} })`);
  const fromChunks = {
    name: "from-chunks",
    setup(builder) {
      builder.onResolve({ filter: /^\.\// }, ({ path }) => ({ path: basename(path), namespace: "chunk" }));
      builder.onLoad({ filter: /./, namespace: "chunk" }, ({ path }) => ({
        contents: names.includes(path)
          ? withoutModuleSyntax(chunks.get(path), packOf)
          : standIn(path, chunks.get(path), packOf.get(path)),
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
  const parameters = "module, require, importLazily, importMeta, chunksOf, performance";
  writeFileSync(
    join(OUTPUT, `${pack}.cjs`),
    `(function (${parameters}) {"use strict";\n${inAscii(outputFiles[0].text)}})`,
  );
}

export default async function buildCommand() {
  const prelude = await preludeTextsOnDisk();
  const kernels = await stockKernelsOnDisk();
  const { chunks, metafile } = await splitIntoChunks([leanCommander, prelude.plugin, kernels.plugin]);
  const packOf = assignPacks(chunks);
  rmSync(OUTPUT, { recursive: true, force: true });
  mkdirSync(OUTPUT, { recursive: true });
  const borrow = 'import launcher from "./dimhcs.cjs";\nconst { chunksOf } = launcher;\n';
  for (const [name, chunk] of chunks)
    writeFileSync(join(OUTPUT, name), packOf.has(name) ? borrow + standIn(name, chunk, packOf.get(name)) : chunk.text);
  for (const pack of Object.keys(PACKS)) await writePack(pack, chunks, packOf);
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
