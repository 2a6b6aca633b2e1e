import { writeFileSync } from "node:fs";
import { build } from "esbuild";

/** Bundles the render threads' program into a string, which works wherever the library is itself bundled. */
export default async function bundleRenderWorker() {
  const { outputFiles } = await build({
    entryPoints: ["src/hosts/node/renderWorker.ts"],
    bundle: true,
    minify: true,
    platform: "node",
    target: "node20",
    write: false,
  });
  const code = JSON.stringify(outputFiles[0].text);
  writeFileSync("src/generated/renderWorker.ts", `export const renderWorkerCode: string = ${code};\n`);
}
