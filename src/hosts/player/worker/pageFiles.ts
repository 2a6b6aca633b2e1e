// A song's includes and samples, as a worker gets them from the page. They come as blobs, which cross threads without
// a copy, and of which a part can be read alone.
import type { FileProblem, Files, FoundFile } from "../../../api/host.js";
import type { ByteSource } from "../../../audio/banks/byteSource.js";
import type { PageService } from "../jobs.js";
import { messageOf } from "../remote.js";

/** Only workers have it, so the types of the page leave it out. */
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

export interface PageRemote {
  call(method: "readFile", ...values: Parameters<PageService["readFile"]>): Promise<Blob>;
}

export function blobSource(blob: Blob): ByteSource {
  const read = (start: number, length: number): Uint8Array =>
    new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob.slice(start, start + length)));
  return { size: blob.size, read };
}

function foundFile(path: string, blob: Blob, filesVersion: number): FoundFile {
  const ranges = blobSource(blob);
  return {
    kind: "file",
    identity: path,
    read: (most) => (blob.size > most ? { kind: "tooLarge" } : ranges.read(0, blob.size)),
    version: () => `${filesVersion}`,
    ranges,
  };
}

export function pageFiles(page: PageRemote, filesVersion: number): Files {
  return {
    async find(path: string): Promise<FoundFile | FileProblem> {
      try {
        return foundFile(path, await page.call("readFile", path, filesVersion), filesVersion);
      } catch (error) {
        const isMissing = error instanceof Error && "code" in error && error.code === "ENOENT";
        return isMissing ? { kind: "missing" } : { kind: "unreadable", reason: messageOf(error) };
      }
    },
  };
}
