// The prelude's texts and syntax trees are half of the command's bytes, and a song needs few of them.
// So the command keeps them in a file beside it, and reads each one when it is asked for.
import { load } from "../generate/load.mjs";
import { replaceModule } from "./patch.mjs";

const FILE_NAME = "prelude.txt";

const reader = (offsets) => `
import { openSync, readSync } from "node:fs";

const OFFSETS = ${JSON.stringify(offsets)};
let descriptor;

export function preludeText(index) {
  descriptor ??= openSync(new URL("${FILE_NAME}", import.meta.url), "r");
  const bytes = Buffer.allocUnsafe(OFFSETS[index + 1] - OFFSETS[index]);
  readSync(descriptor, bytes, 0, bytes.length, OFFSETS[index]);
  return bytes.toString();
}
`;

/** Gives the file, and an esbuild plugin that puts its reader in the place of src/generated/preludeTexts.ts. */
export async function preludeTextsOnDisk() {
  const { preludeText, TEXT_COUNT } = await load("src/generated/preludeTexts.ts");
  const texts = Array.from({ length: TEXT_COUNT }, (_, index) => preludeText(index));
  const offsets = [0];
  for (const text of texts) offsets.push(offsets.at(-1) + Buffer.byteLength(text));
  const setup = (builder) =>
    replaceModule(builder, { filter: /generated.preludeTexts\.ts$/ }, () => ({ contents: reader(offsets) }));
  return { name: FILE_NAME, text: texts.join(""), plugin: { name: "prelude-texts-on-disk", setup } };
}
