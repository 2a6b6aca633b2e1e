// The prelude's syntax trees are half of the command's bytes, and a song needs few of them.
// So the command keeps them in a file beside it, and reads each one when it is asked for.
import { load } from "../generate/load.mjs";

const FILE_NAME = "prelude-trees.jsonl";

const reader = (offsets) => `
import { closeSync, openSync, readSync } from "node:fs";

const OFFSETS = ${JSON.stringify(offsets)};
let file;

export function treeAsJson(index) {
  file ??= new URL("${FILE_NAME}", import.meta.url);
  const bytes = Buffer.allocUnsafe(OFFSETS[index + 1] - OFFSETS[index]);
  const descriptor = openSync(file, "r");
  readSync(descriptor, bytes, 0, bytes.length, OFFSETS[index]);
  closeSync(descriptor);
  return bytes.toString();
}
`;

/** Gives the file, and an esbuild plugin that puts its reader in the place of src/generated/preludeTrees.ts. */
export async function preludeTreesOnDisk() {
  const { PRELUDE_DEFINITIONS } = await load("src/generated/prelude.ts");
  const { treeAsJson } = await load("src/generated/preludeTrees.ts");
  const lines = PRELUDE_DEFINITIONS.map((_, index) => `${treeAsJson(index)}\n`);
  const offsets = [0];
  for (const line of lines) offsets.push(offsets.at(-1) + Buffer.byteLength(line));
  const setup = (builder) =>
    builder.onLoad({ filter: /generated.preludeTrees\.ts$/ }, () => ({ contents: reader(offsets) }));
  return { name: FILE_NAME, text: lines.join(""), plugin: { name: "prelude-trees-on-disk", setup } };
}
