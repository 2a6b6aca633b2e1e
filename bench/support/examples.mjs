import { cpSync, readdirSync } from "node:fs";
import { inScratchFolder } from "./command.mjs";

const EXAMPLES = new URL("../../examples/", import.meta.url);

/** Measures each example, in a copy of their folder. Gives whether every target held. */
export function forEachExample(measure) {
  return inScratchFolder({}, async (folder) => {
    cpSync(EXAMPLES, folder, { recursive: true });
    const names = readdirSync(folder).filter((name) => name.endsWith(".dim"));
    const held = [];
    for (const name of names.sort()) held.push(await measure(folder, name));
    return held.length > 0 && held.every(Boolean);
  });
}
