// A song's includes and samples, as a worker gets them from the page. They come as blobs, which cross threads without
// a copy, and of which a part can be read alone.
import type { FileProblem, Files, FoundFile } from "../../../api/host.js";
import type { PageService } from "../jobs.js";
import { messageOf } from "../remote.js";

/** Only workers have it, so the types of the page leave it out. */
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

export interface PageRemote {
  call(method: "readFile", ...values: Parameters<PageService["readFile"]>): Promise<Blob>;
}

export function foundFile(path: string, blob: Blob): FoundFile {
  const read = (start: number, length: number): Uint8Array =>
    new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob.slice(start, start + length)));
  const { size } = blob;
  return {
    kind: "file",
    identity: path,
    read: (most) => (size > most ? { kind: "tooLarge" } : read(0, size)),
    ranges: { size, read },
  };
}

export function pageFiles(page: PageRemote, filesVersion: number): Files {
  return {
    async find(path: string): Promise<FoundFile | FileProblem> {
      try {
        return foundFile(path, await page.call("readFile", path, filesVersion));
      } catch (error) {
        const isMissing = error instanceof Error && "code" in error && error.code === "ENOENT";
        return isMissing ? { kind: "missing" } : { kind: "unreadable", reason: messageOf(error) };
      }
    },
  };
}
