// Someone's web project, which has installed the packed package.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { afterAll, beforeAll } from "vitest";

export const pageWith = (head: string) => `<!doctype html><link rel="icon" href="data:,">${head}<button>Go</button>`;

/** Its `index.html` has `main.js` as it is written, and `esbuild.html` has it bundled. */
export function useProject() {
  const project = { root: "" };
  beforeAll(async () => {
    const root = mkdtempSync(join(tmpdir(), "dimhcs-player-"));
    project.root = root;
    const installed = join(root, "node_modules/dimhcs");
    mkdirSync(installed, { recursive: true });
    // Packing the folder itself would run `prepare`, and build it anew under the other tests.
    const { scripts, ...manifest } = JSON.parse(readFileSync("package.json", "utf8"));
    const staged = join(root, "staged");
    mkdirSync(staged);
    execFileSync("cp", ["-r", ...manifest.files, staged]);
    writeFileSync(join(staged, "package.json"), JSON.stringify(manifest));
    const packed = execFileSync("npm", ["pack", "--silent"], { cwd: staged, encoding: "utf8" }).trim();
    execFileSync("tar", ["-xzf", join(staged, packed), "-C", installed, "--strip-components=1"]);
    rmSync(staged, { recursive: true });

    writeFileSync(join(root, "package.json"), '{ "type": "module" }');
    writeFileSync(join(root, "main.js"), readFileSync(new URL("page.js", import.meta.url)));
    writeFileSync(join(root, "index.html"), pageWith('<script type="module" src="main.js"></script>'));
    writeFileSync(join(root, "esbuild.html"), pageWith('<script src="bundle.js"></script>'));
    await build({ entryPoints: [join(root, "main.js")], bundle: true, outfile: join(root, "bundle.js") });
  });
  afterAll(() => rmSync(project.root, { recursive: true, force: true }));
  return project;
}
