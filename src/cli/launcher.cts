#!/usr/bin/env node
// Starts the command from core.cjs, with V8's compiled code for it where that is at hand.
// V8 refuses a cache from another version of itself, and then simply compiles the source.
import fs = require("node:fs");
import path = require("node:path");
import vm = require("node:vm");

type Chunks = Record<string, object> & { "./main.js": { main(args: readonly string[]): Promise<number> } };

const corePath: string = path.join(__dirname, "core.cjs");
const cachePath: string = path.join(__dirname, "core.cache");

function readCache(): Buffer | undefined {
  try {
    return fs.readFileSync(cachePath);
  } catch {
    return undefined;
  }
}

const script: vm.Script = new vm.Script(fs.readFileSync(corePath, "latin1"), {
  filename: corePath,
  cachedData: readCache(),
});
const core = { exports: {} as Chunks };
const importLazily = async (name: string): Promise<object> => core.exports[name] ?? import(name);
const importMeta = {
  get url(): string {
    return require("node:url").pathToFileURL(corePath).href;
  },
};
script.runInThisContext()(core, require, importLazily, importMeta);

// The lazily loaded modules read `chunks`; the build, having run a song, calls `saveCache`.
module.exports = {
  chunks: core.exports,
  saveCache: (): void => fs.writeFileSync(cachePath, script.createCachedData()),
};

if (require.main === module) {
  core.exports["./main.js"].main(process.argv.slice(2)).then((status) => {
    process.exitCode = status;
  });
}
