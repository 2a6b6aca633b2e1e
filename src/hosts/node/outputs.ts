// The files that one command writes. They take their places together, once all are whole.
import { existsSync, mkdirSync, rmdirSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { unwritable, wouldOverwriteInput } from "../../api/messages.js";
import { DimhcsError, diagnoseFile } from "../../diagnostics/diagnostic.js";
import { unlessFinished } from "./cleanUp.js";
import { findFile } from "./host.js";
import { isStandardOutput, isStream, type OutputFile, openOutput, targetOf } from "./outputFile.js";
import { ReaderLeft } from "./stdio.js";
import { errorCode, reasonFor } from "./systemError.js";

export type Writer = Pick<OutputFile, "write" | "close">;

/** Turns the system's error into a diagnostic about `path`. */
export function writing<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    throw new DimhcsError([diagnoseFile(unwritable(reasonFor(error)), isStandardOutput(path) ? "<stdout>" : path)]);
  }
}

function identityOf(path: string): string | undefined {
  const found = findFile(path);
  return found.kind === "file" ? found.identity : undefined;
}

export class Outputs {
  private readonly files: { readonly path: string; readonly file: OutputFile }[] = [];
  private readonly unread: Set<OutputFile> = new Set();
  private readonly targets: Set<string> = new Set();
  private readonly newFolders: string[] = [];
  private finish: (() => void) | undefined;

  /** No output may be one of `inputs`, by any name. */
  constructor(private readonly inputs: readonly string[]) {}

  /** `-` is standard output. Throws a DimhcsError, as do the writer's methods. */
  open(path: string): Writer {
    if (!isStream(path)) this.claim(path);
    const file = writing(path, () => openOutput(path));
    this.files.push({ path, file });
    return {
      write: (bytes) => writing(path, () => this.write(file, bytes)),
      close: (header) => writing(path, () => file.close(header)),
    };
  }

  add(path: string, content: string | Uint8Array): void {
    const writer = this.open(path);
    writer.write(typeof content === "string" ? Buffer.from(content) : content);
    writer.close();
  }

  /** Makes a folder and those above it, which go again if the outputs are discarded. */
  addFolder(path: string): void {
    writing(path, () => {
      if (!existsSync(path) && dirname(path) !== path) this.addFolder(dirname(path));
      if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return;
      this.finish ??= unlessFinished(() => this.discard());
      mkdirSync(path);
      this.newFolders.unshift(path);
    });
  }

  commit(): void {
    for (const { path, file } of this.files) writing(path, () => file.commit());
    this.newFolders.length = 0;
  }

  /** Does no harm after `commit`. */
  discard(): void {
    for (const { file } of this.files) file.discard();
    try {
      for (const folder of this.newFolders.splice(0)) rmdirSync(folder);
    } catch {
      // Someone else has put a file there, so the folder stays.
    }
    this.finish?.();
  }

  /** A pipe's reader that leaves ends the work only if nobody else is waiting for it. */
  private write(file: OutputFile, bytes: Uint8Array): void | Promise<void> {
    try {
      if (!this.unread.has(file)) return file.write(bytes);
    } catch (error) {
      if (!(error instanceof ReaderLeft) || this.unread.add(file).size === this.files.length) throw error;
    }
  }

  private claim(path: string): void {
    const identity = identityOf(path);
    const input = identity && this.inputs.find((each) => identityOf(each) === identity);
    if (input) throw new DimhcsError([diagnoseFile(wouldOverwriteInput(input), path)]);
    const target = resolve(writing(path, () => targetOf(path)));
    if (this.targets.has(target)) throw new DimhcsError([diagnoseFile(unwritable("two outputs have its name"), path)]);
    this.targets.add(target);
  }
}

/** Commits what `produce` writes, or on any error leaves the disk as it was. */
export async function writeFiles<Result>(
  inputs: readonly string[],
  produce: (outputs: Outputs) => Result | Promise<Result>,
): Promise<Result> {
  const outputs = new Outputs(inputs);
  try {
    const result = await produce(outputs);
    outputs.commit();
    return result;
  } finally {
    outputs.discard();
  }
}

/** Writes one file, whole or not at all, unless it is one of `inputs`. */
export function writeWholeFile(
  path: string,
  content: string | Uint8Array,
  inputs: readonly string[] = [],
): Promise<void> {
  return writeFiles(inputs, (outputs) => outputs.add(path, content));
}
