import { NO_BYTES } from "../../../audio/bytes.js";
import type { ByteSink } from "../../../audio/meteredEncoder.js";

const PARTS_IN_BLOB: number = 32;

/** Gathers a file in blobs, which the browser may keep on disk. */
export class BlobSink implements ByteSink {
  /** Whole once it is closed. */
  blob: Blob = new Blob();
  private readonly blobs: Blob[] = [];
  private readonly parts: BlobPart[] = [];

  write(bytes: Uint8Array): void {
    if (this.parts.push(bytes.slice()) === PARTS_IN_BLOB) this.blobs.push(new Blob(this.parts.splice(0)));
  }

  close(header: Uint8Array = NO_BYTES): void {
    this.blob = new Blob([header.slice(), new Blob([...this.blobs, ...this.parts]).slice(header.length)]);
  }
}
