import { type BigIntStats, closeSync, openSync, readdirSync, readFileSync, readSync, statSync } from "node:fs";
import type { FileProblem, FoundFile, Host } from "../../api/host.js";
import type { ByteSource } from "../../audio/banks/byteSource.js";
import { AudioFileError } from "../../audio/error.js";
import { openScratch } from "./scratch.js";
import { errorCode, reasonFor } from "./systemError.js";
import { nodeThreads } from "./threads.js";

/** The same for every name of one file. Some network disks number no files, and leave only the name. */
export function identityOf(path: string, { dev, ino }: BigIntStats): string {
  return ino === 0n ? path : `${dev}:${ino}`;
}

/** A disk's clock may be this coarse, so a file as young as this can change again and keep its times. */
const CLOCK_MILLISECONDS = 2000;

function versionOf({ size, mtimeNs, ctimeNs, mtimeMs }: BigIntStats): string | undefined {
  return Math.abs(Date.now() - Number(mtimeMs)) < CLOCK_MILLISECONDS ? undefined : `${size} ${mtimeNs} ${ctimeNs}`;
}

function problemOf(error: unknown): FileProblem {
  const isMissing = ["ENOENT", "ENOTDIR", "ERR_INVALID_ARG_VALUE"].includes(errorCode(error) ?? "");
  return isMissing ? { kind: "missing" } : { kind: "unreadable", reason: reasonFor(error) };
}

function read(path: string): Uint8Array | FileProblem {
  try {
    return readFileSync(path);
  } catch (error) {
    return problemOf(error);
  }
}

/** The file is opened for each read, so that nothing is left to close. */
function rangesOf(path: string, size: number): ByteSource {
  const read = (start: number, length: number): Uint8Array => {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, size - start)));
    let file: number | undefined;
    try {
      file = openSync(path, "r");
      return bytes.subarray(0, readSync(file, bytes, 0, bytes.length, start));
    } catch (error) {
      throw new AudioFileError(reasonFor(error));
    } finally {
      if (file !== undefined) closeSync(file);
    }
  };
  return { size, read };
}

export function findFile(path: string): FoundFile | FileProblem {
  try {
    const stats = statSync(path, { bigint: true });
    if (stats.isFile()) {
      const identity = identityOf(path, stats);
      const ranges = rangesOf(path, Number(stats.size));
      const version = versionOf(stats);
      return {
        kind: "file",
        identity,
        ranges,
        version: () => version,
        read: (most) => (stats.size > most ? { kind: "tooLarge" } : read(path)),
      };
    }
    return { kind: "notAFile", what: stats.isDirectory() ? "a folder" : stats.isFIFO() ? "a pipe" : "a device" };
  } catch (error) {
    return problemOf(error);
  }
}

function list(folder: string): string[] {
  try {
    return readdirSync(folder || ".").sort();
  } catch {
    return [];
  }
}

export const nodeHost: Host = {
  files: { find: async (path) => findFile(path), list },
  threads: nodeThreads,
  startEncoderThread: async () => (await import("./encoderThread.js")).startEncoderThread(),
  openScratch,
  pause: () => new Promise((resolve) => setImmediate(resolve)),
};
