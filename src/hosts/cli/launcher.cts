#!/usr/bin/env node
// Starts the command from core.cjs, with V8's compiled code for it where that is at hand.
// If V8 refuses that code, as it does under other flags, it simply compiles the source.
import fs = require("node:fs");
import path = require("node:path");
import vm = require("node:vm");

type Chunks = Record<string, object> & { "./main.js": { main(args: readonly string[]): Promise<number> } };

const corePath: string = path.join(__dirname, "core.cjs");
const cachePath: string = path.join(__dirname, `core-${process.versions.v8}.cache`);

const cachedData: Buffer | undefined = fs.existsSync(cachePath) ? fs.readFileSync(cachePath) : undefined;
const script: vm.Script = new vm.Script(fs.readFileSync(corePath, "latin1"), { filename: corePath, cachedData });
const core = { exports: {} as Chunks };
const importLazily = async (name: string): Promise<object> => core.exports[name] ?? import(name);
const importMeta = {
  get url(): string {
    return require("node:url").pathToFileURL(corePath).href;
  },
};

/**
 * A render's time is in WebAssembly, yet Node 20 spends half a second of a core on optimising the JavaScript around
 * it, much of which has had its last call by then. Later versions have a cheaper first tier.
 */
function tuneNode20(flags: string): void {
  // A cache that was saved under other flags would be refused.
  if (cachedData !== undefined && process.versions.v8.startsWith("11.3.")) require("node:v8").setFlagsFromString(flags);
}

/** worker_threads brings Node's streams with it, and a short song starts no thread. */
const threads = {
  get Worker(): unknown {
    const { Worker }: typeof import("node:worker_threads") = require("node:worker_threads");
    // A long score still needs the optimiser. Once a thread has its task, both cores are wanted for that.
    return class extends Worker {
      override postMessage(task: unknown): void {
        tuneNode20("--interrupt-budget=3000000 --incremental-marking-hard-trigger=95");
        super.postMessage(task);
      }
    };
  },
};
const requireLazily = (name: string): unknown => (name === "node:worker_threads" ? threads : require(name));
script.runInThisContext()(core, requireLazily, importLazily, importMeta);

/** Keeps the code of the functions that have run so far. Does nothing in a read-only install. */
function saveCache(): void {
  const unfinished = `${cachePath}.${process.pid}`;
  try {
    fs.accessSync(__dirname, fs.constants.W_OK);
    fs.writeFileSync(unfinished, script.createCachedData(), { flush: true });
    fs.chmodSync(unfinished, 0o644);
    fs.renameSync(unfinished, cachePath);
  } catch {
    if (fs.existsSync(unfinished)) fs.unlinkSync(unfinished);
  }
}

/** A shorter song is over before the optimiser matters, and the module that sets V8's flags is slow to load. */
const SHORT_SONG_BYTES: number = 2000;

function sizeOf(file: string): number {
  try {
    return fs.statSync(file).size;
  } catch {
    return 0;
  }
}

async function launch(args: readonly string[]): Promise<void> {
  const isRender = /\.(dim|mid)$/.test(args[0] ?? "");
  if (isRender && sizeOf(args[0]) > SHORT_SONG_BYTES) tuneNode20("--interrupt-budget=400000");
  process.exitCode = await core.exports["./main.js"].main(args);
  // The build's cache is for the build's version of Node. Under another, the first plain render leaves one.
  if (!isRender) return;
  const hasUsualFlags = process.execArgv.length === 0 && !process.env.NODE_OPTIONS;
  if (cachedData === undefined && process.exitCode === 0 && hasUsualFlags) saveCache();
  // A render writes everything synchronously, so there is no need to wait for its threads to wind down.
  process.exit();
}

// The lazily loaded modules read `chunks`; the build calls `saveCache`.
module.exports = { chunks: core.exports, saveCache };
if (require.main === module) launch(process.argv.slice(2));
