import { closeSync, openSync } from "node:fs";
import type { FileProblem, FoundFile } from "../../api/host.js";
import { fileProblem } from "../../api/messages.js";
import { locate } from "../../api/paths.js";
import { DimhcsError, diagnoseFile } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../limits.js";
import { nodeHost } from "./host.js";
import { readAll, STDIN } from "./stdio.js";
import { reasonFor } from "./systemError.js";

export interface Input {
  /** For diagnostics, and to find other files from. */
  readonly path: string;
  /** A path that reaches it on disk, which no output may overwrite. */
  readonly file: string;
  readonly content: Uint8Array;
}

function readDescriptor(open: () => number): Uint8Array | FileProblem {
  try {
    const descriptor = open();
    const content = readAll(descriptor, LIMITS.sourceBytes);
    if (descriptor !== STDIN) closeSync(descriptor);
    return content ?? { kind: "tooLarge" };
  } catch (error) {
    return { kind: "unreadable", reason: reasonFor(error) };
  }
}

/** Unlike a file that a song names, one that the user names may be a pipe, as in `<(command)`. */
function contentOf(path: string, found: FoundFile | FileProblem): Uint8Array | FileProblem {
  const canBeRead = found.kind === "file" || (found.kind === "notAFile" && found.what === "a pipe");
  return canBeRead ? readDescriptor(() => openSync(path, "r")) : found;
}

/** Reads a file named on the command line, where `-` is standard input. Throws a DimhcsError. */
export async function readInput(written: string): Promise<Input> {
  const isStandardInput = written === "-" || written === "/dev/stdin";
  const located = isStandardInput ? undefined : await locate(nodeHost.files, "", written);
  const path = located?.path ?? "<stdin>";
  const content = located ? contentOf(path, located.found) : readDescriptor(() => STDIN);
  if (content instanceof Uint8Array) return { path, file: located?.path ?? "/dev/stdin", content };
  const sought = { written, path: written, near: located?.near, mostBytes: LIMITS.sourceBytes };
  throw new DimhcsError([diagnoseFile(fileProblem(content, sought), path)]);
}
