import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { compile } from "watr";

const OUTPUT = "src/generated/wat";
const SHARED_MARK = "(;shared;)";

/**
 * Assembles each src/…/name.wat into src/generated/wat/name.ts, which exports `wasm` in base64.
 * A module whose memory carries the mark also exports `sharedWasm`, for memory that threads share.
 */
export default function assembleWat() {
  mkdirSync(OUTPUT, { recursive: true });
  const assemble = (text) => JSON.stringify(Buffer.from(compile(text)).toString("base64"));
  for (const file of readdirSync("src", { recursive: true }).filter((name) => name.endsWith(".wat"))) {
    const text = readFileSync(join("src", file), "utf8");
    const lines = [`export const wasm: string = ${assemble(text)};`];
    if (text.includes(SHARED_MARK)) {
      lines.push(`export const sharedWasm: string = ${assemble(text.replace(SHARED_MARK, "shared"))};`);
    }
    writeFileSync(join(OUTPUT, `${basename(file, ".wat")}.ts`), `${lines.join("\n")}\n`);
  }
}
