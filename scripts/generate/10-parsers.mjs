import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

const GRAMMARS = "grammar";
const OPTIONS = ["-D", "language=TypeScript", "-l", "false", "-v", "--exact-output-dir"];

function antlrCommand() {
  const folder = new URL("../../node_modules/antlr-ng/", import.meta.url);
  const { bin } = JSON.parse(readFileSync(new URL("package.json", folder), "utf8"));
  return fileURLToPath(new URL(bin["antlr-ng"], folder));
}

/** Generates each grammar/Name.g4 into src/generated/name/, unless that was made from the same text. */
export default function generateParsers() {
  for (const file of readdirSync(GRAMMARS).filter((name) => name.endsWith(".g4"))) {
    const grammar = join(GRAMMARS, file);
    const output = join("src/generated", basename(file, ".g4").toLowerCase());
    const stampFile = join(output, "stamp");
    const inputs = [grammar, fileURLToPath(import.meta.url)].map((input) => readFileSync(input));
    const stamp = createHash("sha256").update(Buffer.concat(inputs)).digest("hex");
    if (existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp) continue;

    rmSync(output, { recursive: true, force: true });
    execFileSync(process.execPath, [antlrCommand(), "-o", output, ...OPTIONS, "--", grammar], { stdio: "inherit" });
    if (!existsSync(output)) throw new Error(`${grammar} has errors`);
    for (const name of readdirSync(output).filter((name) => name.endsWith(".ts"))) {
      // The generated code keeps its types, but isn't written for this project's strict settings.
      writeFileSync(join(output, name), `// @ts-nocheck\n${readFileSync(join(output, name), "utf8")}`);
    }
    writeFileSync(stampFile, stamp);
  }
}
