import { readFileSync, writeFileSync } from "node:fs";

const CODE = "node_modules/opusscript/build/opusscript_native_wasm.wasm";

/** Only opusscript's WebAssembly is used. As a string, it works in any bundle. */
export default function embedOpusEncoder() {
  writeFileSync("src/generated/opusscript.ts", `export const wasm: string = "${readFileSync(CODE, "base64")}";\n`);
}
