import { openSong } from "../../../src/tools/editor/song.js";

/** Opens a text in which `¦` marks the cursor. */
export function marked(text: string, files: Record<string, string | Uint8Array> = {}) {
  const song = openSong(text.replace("¦", ""), { path: "song.dim", readFile: (path) => files[path] });
  return { song, offset: text.indexOf("¦") };
}
