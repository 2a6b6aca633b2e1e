import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { compile } from "watr";
import { load } from "./load.mjs";

const OUTPUT = "src/generated/wat";
const LAYOUTS = [
  ...["src/compile/layout.ts", "src/render/engine/jobs.ts"],
  ...["src/audio/banks/voiceLayout.ts", "src/audio/spectral/convolutionLayout.ts"],
];
const SHARED_MARK = "(;shared;)";

/** `@PART.from` and the like stand for the constants of these modules. Rows of words and doubles give byte offsets. */
async function loadConstants() {
  const constants = Object.assign({}, ...(await Promise.all(LAYOUTS.map(load))));
  const bytesOfField = {
    FIELD: 8,
    JOB: 4,
    DEPENDENCY: 4,
    SUM: 4,
    TERM: 4,
    PART: 4,
    CHANGE: 4,
    KERNEL: 4,
    CONTROL: 4,
    HEAD: 4,
    POOL: 4,
  };
  return (reference, name, field) => {
    const value = field ? constants[name]?.[field] : constants[name];
    if (!["number", "string"].includes(typeof value)) throw new Error(`there is no constant ${reference}`);
    return name in bytesOfField ? value * bytesOfField[name] : value;
  };
}

/**
 * Assembles each src/…/name.wat into src/generated/wat/name.ts, which exports `wasm` in base64.
 * A module whose memory carries the mark also exports `sharedWasm`, for memory that threads share.
 */
export default async function assembleWat() {
  const constant = await loadConstants();
  mkdirSync(OUTPUT, { recursive: true });
  const assemble = (text) => JSON.stringify(Buffer.from(compile(text)).toString("base64"));
  for (const file of readdirSync("src", { recursive: true }).filter((name) => name.endsWith(".wat"))) {
    const text = readFileSync(join("src", file), "utf8").replace(/@([A-Z_]+)(?:\.(\w+))?/g, constant);
    const lines = [`export const wasm: string = ${assemble(text)};`];
    if (text.includes(SHARED_MARK)) {
      lines.push(`export const sharedWasm: string = ${assemble(text.replace(SHARED_MARK, "shared"))};`);
    }
    writeFileSync(join(OUTPUT, `${basename(file, ".wat")}.ts`), `${lines.join("\n")}\n`);
  }
}
