import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { SPLIT_MODULES } from "../support/bundling.mjs";
import { writeLicences } from "../support/licences.mjs";

const OUTPUT = "dist/player";

const ONE_FILE = {
  ...SPLIT_MODULES,
  splitting: false,
  platform: "browser",
  external: [],
  target: "es2023",
  legalComments: "none",
};

/** `dimhcs/player`: one module that holds its worker as text, and that worker as a file too. */
export default async function buildPlayer() {
  rmSync(OUTPUT, { recursive: true, force: true });
  mkdirSync(OUTPUT, { recursive: true });
  const worker = await build({
    ...ONE_FILE,
    entryPoints: ["src/hosts/player/worker/main.ts"],
    format: "iife",
    minify: true,
    write: false,
  });
  const [{ text }] = worker.outputFiles;
  writeFileSync(`${OUTPUT}/worker.js`, text);
  await build({
    ...ONE_FILE,
    entryPoints: ["src/hosts/player/index.ts"],
    outfile: `${OUTPUT}/player.js`,
    define: { ...ONE_FILE.define, PLAYER_WORKER_CODE: JSON.stringify(text) },
  });
  writeLicences(OUTPUT, worker.metafile);
}
