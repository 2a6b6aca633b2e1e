#!/usr/bin/env node
// Starts the command from the packs of its build, with V8's compiled code for them where that is at hand.
// If V8 refuses that code, as it does under other flags, it simply compiles the source.
import fs = require("node:fs");
import path = require("node:path");
import vm = require("node:vm");

type Chunks = Record<string, () => object>;
type Main = (args: readonly string[]) => Promise<number>;

/** One CommonJS file of the build. */
interface Pack {
  readonly script: vm.Script;
  readonly cachePath: string;
  readonly hasCache: boolean;
  readonly chunks: Chunks;
}

const packs: Map<string, Pack> = new Map();
/** A short song has a cache of its own, which is quicker to load and has V8 compile less to machine code. */
let isShort: boolean = false;

const importLazily = async (name: string, pack: string | undefined): Promise<object> =>
  pack === undefined ? import(name) : chunksOf(pack)[name]();
let url: string | undefined;
const importMeta = {
  get url(): string {
    url ??= require("node:url").pathToFileURL(__filename).href as string;
    return url;
  },
};
/** For `performance`, which takes Node milliseconds to load. */
const clock = { now: (): number => 1000 * process.uptime() };

const TUNINGS = {
  none: "--interrupt-budget=67584 --incremental-marking-hard-trigger=0",
  scoring: "--interrupt-budget=400000 --incremental-marking-hard-trigger=0",
  rendering: "--interrupt-budget=3000000 --incremental-marking-hard-trigger=95",
} as const;
type Tuning = keyof typeof TUNINGS;
let present: Tuning = "none";

/**
 * A render's time is in WebAssembly, yet Node 20 spends half a second of a core on optimising the JavaScript around
 * it, much of which has had its last call by then. Later versions have a cheaper first tier.
 */
function tuneNode20(tuning: Tuning): void {
  // A cache that was saved under other flags would be refused.
  if (tuning === present || !packs.get("core")?.hasCache || !process.versions.v8.startsWith("11.3.")) return;
  require("node:v8").setFlagsFromString(TUNINGS[tuning]);
  present = tuning;
}

/** V8 takes cached code, Node's own included, only under the flags that it was saved with. */
function untuned<Result>(load: () => Result): Result {
  const before = present;
  tuneNode20("none");
  const result = load();
  tuneNode20(before);
  return result;
}

/** worker_threads brings Node's streams with it, and a short song starts no thread. */
const threads = {
  get Worker(): unknown {
    const { Worker }: typeof import("node:worker_threads") = untuned(() => require("node:worker_threads"));
    // A short text has turned out to be much work.
    if (present === "none") tuneNode20("scoring");
    // A long score still needs the optimiser. Once a thread has its task, both cores are wanted for that.
    return class extends Worker {
      override postMessage(task: unknown): void {
        tuneNode20("rendering");
        super.postMessage(task);
      }
    };
  },
};
const requireLazily = (name: string): unknown => (name === "node:worker_threads" ? threads : require(name));

function chunksOf(name: string): Chunks {
  const loaded = packs.get(name);
  if (loaded !== undefined) return loaded.chunks;
  const filename = path.join(__dirname, `${name}.cjs`);
  const cachePath = path.join(
    __dirname,
    `${name}${isShort && name === "core" ? "-short" : ""}-${process.versions.v8}.cache`,
  );
  const cachedData = fs.existsSync(cachePath) ? fs.readFileSync(cachePath) : undefined;
  const script = untuned(() => new vm.Script(fs.readFileSync(filename, "latin1"), { filename, cachedData }));
  const pack = { exports: {} as Chunks };
  script.runInThisContext()(pack, requireLazily, importLazily, importMeta, chunksOf, clock);
  packs.set(name, { script, cachePath, hasCache: cachedData !== undefined, chunks: pack.exports });
  return pack.exports;
}

/** Keeps the code of the functions that have run so far. Does nothing in a read-only install. */
function saveCache({ script, cachePath }: Pack): void {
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

function loadMain(forShortSong: boolean): Main {
  isShort = forShortSong;
  return (chunksOf("core")["./main.js"]() as { main: Main }).main;
}

function saveCaches(): void {
  for (const pack of packs.values()) if (!pack.hasCache) saveCache(pack);
}

async function launch(args: readonly string[]): Promise<void> {
  const isRender = /\.(dim|mid)$/.test(args[0] ?? "");
  const main = loadMain(isRender && sizeOf(args[0]) <= SHORT_SONG_BYTES);
  if (isRender && !isShort) tuneNode20("scoring");
  process.exitCode = await main(args);
  // The build's caches are for the build's version of Node. Under another, the first plain render leaves its own.
  if (!isRender) return;
  const hasUsualFlags = process.execArgv.length === 0 && !process.env.NODE_OPTIONS;
  if (!packs.get("core")?.hasCache && process.exitCode === 0 && hasUsualFlags) saveCaches();
  // A render writes everything synchronously, so there is no need to wait for its threads to wind down.
  process.exit();
}

// The lazily loaded modules call `chunksOf`, and the build the other two.
module.exports = { chunksOf, loadMain, saveCaches };
if (require.main === module) launch(process.argv.slice(2));
