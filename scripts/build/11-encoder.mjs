import { rmSync } from "node:fs";
import { build } from "esbuild";
import { SPLIT_MODULES } from "../support/bundling.mjs";
import { writeLicences } from "../support/licences.mjs";

const OUTPUT = "dist/encoder";

/** The program of the encoders' thread, which the library and the command share. */
export default async function buildEncoderThread() {
  rmSync(OUTPUT, { recursive: true, force: true });
  const entryPoints = [{ in: "src/hosts/node/encoderWorker.ts", out: "main" }];
  writeLicences(OUTPUT, (await build({ ...SPLIT_MODULES, entryPoints, outdir: OUTPUT })).metafile);
}
