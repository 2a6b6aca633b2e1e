import { rmSync } from "node:fs";
import { build } from "esbuild";
import { SPLIT_MODULES } from "../support/bundling.mjs";
import { writeLicences } from "../support/licences.mjs";

const OUTPUT = "dist/lib";

/** The library, as ES modules. What the source loads with `import()` stays in files of its own. */
export default async function buildLibrary() {
  rmSync(OUTPUT, { recursive: true, force: true });
  const { metafile } = await build({
    ...SPLIT_MODULES,
    entryPoints: ["src/index.ts", "src/browser.ts"],
    outdir: OUTPUT,
  });
  writeLicences(OUTPUT, metafile);
}
