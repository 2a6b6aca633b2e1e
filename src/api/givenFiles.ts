import { Hash } from "../compile/hash.js";
import type { FileProblem, Files, FoundFile } from "./host.js";
import type { FileContent, ReadFile } from "./options.js";

export function asTextOrBytes(content: FileContent): string | Uint8Array {
  if (typeof content === "string") return content;
  if (ArrayBuffer.isView(content)) return new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
  return new Uint8Array(content);
}

export function isFileContent(value: unknown): value is FileContent {
  return typeof value === "string" || ArrayBuffer.isView(value) || value instanceof ArrayBuffer;
}

async function ask(readFile: ReadFile, path: string): Promise<FoundFile | FileProblem> {
  try {
    const answer: unknown = await readFile(path);
    if (answer === undefined || answer === null) return { kind: "missing" };
    if (!isFileContent(answer)) return { kind: "unreadable", reason: "`readFile` gave neither bytes nor text" };
    const content = asTextOrBytes(answer);
    return {
      kind: "file",
      identity: path,
      read: (most) => (content.length > most ? { kind: "tooLarge" } : content),
      version: () =>
        `${(typeof content === "string" ? new Hash().addText(content) : new Hash().addBytes(content)).key}`,
    };
  } catch (error) {
    if (error instanceof Error && "code" in error && error.code === "ENOENT") return { kind: "missing" };
    return { kind: "unreadable", reason: error instanceof Error ? error.message : String(error) };
  }
}

/** The files that a caller's `readFile` gives. It is asked once for each path. */
export function givenFiles(readFile: ReadFile): Files {
  const answers = new Map<string, Promise<FoundFile | FileProblem>>();
  return {
    find(path: string): Promise<FoundFile | FileProblem> {
      const answer = answers.get(path) ?? ask(readFile, path);
      answers.set(path, answer);
      return answer;
    },
  };
}
