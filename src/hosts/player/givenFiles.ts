// Turns the answers of a user's `readFile` into blobs for the workers.
import { isFileContent } from "../../api/givenFiles.js";
import type { PlayerOptions } from "./types.js";

const missing = (): Error => Object.assign(new Error("there is no such file"), { code: "ENOENT" });

export async function blobOf(path: string, readFile: PlayerOptions["readFile"]): Promise<Blob> {
  if (readFile === undefined) throw new Error("a browser has no files, unless `readFile` gives them");
  const answer = await readFile(path);
  if (answer === undefined || answer === null) throw missing();
  if (answer instanceof Response) {
    if (answer.ok) return answer.blob();
    throw answer.status === 404 ? missing() : new Error(`the server answered ${answer.status}`);
  }
  if (answer instanceof Blob) return answer;
  if (!isFileContent(answer)) throw new Error("`readFile` gave neither bytes nor text");
  return new Blob([answer instanceof Uint8Array ? answer.slice() : answer]);
}
