import { readFileSync, writeFileSync } from "node:fs";

const CODE = "node_modules/opusscript/build/opusscript_native_wasm.wasm";

/** opusscript looks for its WebAssembly beside its script, where no bundle has it. So it is handed a copy. */
export default function embedOpusEncoder() {
  writeFileSync("src/generated/opusscript.ts", `export const wasm: string = "${readFileSync(CODE, "base64")}";\n`);
}
