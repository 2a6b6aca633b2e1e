import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { load } from "../generate/load.mjs";
import { SPLIT_MODULES } from "../support/bundling.mjs";
import { writeLicences } from "../support/licences.mjs";
import { manualPages } from "../support/manual.mjs";
import { patch } from "../support/patch.mjs";

const OUTPUT = "dist/live";
const STATIC = "src/hosts/live/static";

function copyExamples() {
  const isSource = (path) => statSync(join("examples", path)).isFile() && !/^([^/]*\.wav$|adaptive\/)/.test(path);
  const files = readdirSync("examples", { recursive: true })
    .map((path) => path.replaceAll("\\", "/"))
    .filter(isSource);
  for (const path of files) cpSync(join("examples", path), join(OUTPUT, "examples", path));
  return files.sort();
}

/** The live page. The same folder, on any static host, is the playground. */
export default async function buildLivePage() {
  rmSync(OUTPUT, { recursive: true, force: true });
  mkdirSync(OUTPUT, { recursive: true });
  const { metafile } = await build({
    ...SPLIT_MODULES,
    entryPoints: [
      { in: "src/hosts/live/page/main.ts", out: "page" },
      { in: `${STATIC}/page.css`, out: "page" },
      { in: "src/hosts/player/worker/main.ts", out: "render" },
      { in: "src/hosts/live/worker/fileWorker.ts", out: "files" },
      { in: "src/hosts/live/worker/languageWorker.ts", out: "language" },
    ],
    outdir: OUTPUT,
    platform: "browser",
    external: [],
    target: "es2023",
    minify: true,
    legalComments: "none",
  });
  writeLicences(OUTPUT, metafile);

  const { CONTENT_SECURITY_POLICY } = await load("src/hosts/live/policy.ts");
  const page = readFileSync(join(STATIC, "index.html"), "utf8");
  writeFileSync(join(OUTPUT, "index.html"), patch(page, "POLICY", CONTENT_SECURITY_POLICY, "index.html"));
  cpSync(join(STATIC, "icon.svg"), join(OUTPUT, "icon.svg"));
  writeFileSync(join(OUTPUT, "manual.json"), JSON.stringify(manualPages()));
  writeFileSync(join(OUTPUT, "site.json"), JSON.stringify({ kind: "playground", files: copyExamples() }));
}
