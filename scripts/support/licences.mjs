// Writes a folder's LICENSES.md from what esbuild really put in it.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const TEXTS = new URL("licences/", import.meta.url);
const PACKAGE_FOLDER = /.*node_modules\/(@[^/]+\/)?[^/]+/;
/** A package that is itself a bundle by esbuild names each of its parts in such a comment. */
const EMBEDDED_MARK = /^\/\/ .*node_modules\/((?:@[^/]+\/)?[^/]+)\//gm;

/** Generated files that hold a package's code. */
const COPIES = { "src/generated/opusscript.ts": "node_modules/opusscript" };

const XIPH = "the Xiph.Org Foundation";

/** Libraries in C that these packages hold as WebAssembly, where no tool can see them. */
const COMPILED_IN = {
  "wasm-media-encoders": ["LAME", "libogg", "libvorbis"],
  "mpg123-decoder": ["mpg123"],
  "@wasm-audio-decoders/common": ["puff"],
  "@wasm-audio-decoders/ogg-vorbis": ["libogg", "libvorbis"],
};

const C_LIBRARIES = {
  LAME: { licence: "LGPL-2.0-or-later", holder: "the LAME project", source: "https://lame.sourceforge.io" },
  mpg123: { licence: "LGPL-2.1-only", holder: "the mpg123 project", source: "https://mpg123.de" },
  libogg: { licence: "BSD-3-Clause", holder: XIPH, source: "https://xiph.org/ogg" },
  libvorbis: { licence: "BSD-3-Clause", holder: XIPH, source: "https://xiph.org/vorbis" },
  puff: { licence: "Zlib", holder: "Mark Adler", source: "https://github.com/madler/zlib" },
};

/** Version 3 of the LGPL is a list of additions to the GPL, and asks that both texts go with the code. */
const BUILT_ON = { "LGPL-3.0-or-later": "GPL-3.0" };

function bundledFolders({ outputs }) {
  const folders = new Set();
  const inputs = Object.values(outputs).flatMap((output) => Object.entries(output.inputs));
  for (const path of new Set(inputs.filter(([, facts]) => facts.bytesInOutput > 0).map(([name]) => name))) {
    const folder = COPIES[path] ?? PACKAGE_FOLDER.exec(path)?.[0];
    if (folder === undefined) continue;
    folders.add(folder);
    for (const [, name] of readFileSync(path, "latin1").matchAll(EMBEDDED_MARK)) folders.add(`node_modules/${name}`);
  }
  return [...folders].sort();
}

function describePackage(folder) {
  const { name, version, license, author, repository } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  // Some keep the notice of a library that they hold beside their own, or one folder down.
  const files = readdirSync(folder, { recursive: true }).filter((path) =>
    /^((build|dist)[\\/])?(licen[cs]e|copying|notice)(?!.*\.[cm]?[jt]s$)/i.test(path),
  );
  return {
    name,
    version,
    licence: license,
    holder: (author?.name ?? author ?? `the authors of ${name}`).replace(/ *[<(].*/, ""),
    source: (repository?.url ?? repository ?? name).replace(/^git\+|\.git$/g, ""),
    texts: files.sort().map((file) => readFileSync(join(folder, file), "utf8")),
  };
}

const quoted = (text) => `~~~~text\n${text.replaceAll("\f", "").trimEnd()}\n~~~~\n`;
const textName = (licence) => licence.replace(/-only$|-or-later$/, "");

function section({ name, version, licence, holder, source, texts = [] }) {
  const notice = texts.length > 0 ? texts.map(quoted) : [`Copyright ${holder}. The licence's text is at the end.\n`];
  return [`## ${name}\n`, `${version ? `Version ${version}. ` : ""}${licence}. Source: ${source}\n`, ...notice];
}

/** A part that comes without its licence's text, under a licence that has none here, fails the build. */
export function writeLicences(folder, metafile) {
  const packages = bundledFolders(metafile).map(describePackage);
  const compiled = new Set(packages.flatMap(({ name }) => COMPILED_IN[name] ?? []));
  const parts = [...packages, ...[...compiled].sort().map((name) => ({ name, ...C_LIBRARIES[name] }))];
  const needed = parts.flatMap(({ licence, texts }) => (texts?.length ? (BUILT_ON[licence] ?? []) : textName(licence)));
  const fullText = (name) => [`## The text of ${name}\n`, quoted(readFileSync(new URL(`${name}.txt`, TEXTS), "utf8"))];
  const head = "# Other people's code in this folder\n";
  const lines = [head, ...parts.flatMap(section), ...[...new Set(needed)].sort().flatMap(fullText)];
  writeFileSync(join(folder, "LICENSES.md"), lines.join("\n"));
}
