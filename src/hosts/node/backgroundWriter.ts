// Writes a large file's batches on one of Node's own threads, one at a time, while the next is being filled.
import * as fs from "node:fs";

interface Batch {
  readonly bytes: Uint8Array;
  readonly position: number;
}

export function writeAt(descriptor: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length; )
    done += fs.writeSync(descriptor, bytes, done, bytes.length - done, position + done);
}

export class BackgroundWriter {
  /** Present while a write is under way. It never rejects. */
  busy: Promise<void> | undefined;
  /** Not yet known to have been written whole. */
  private unconfirmed: Batch | undefined;

  constructor(readonly descriptor: number) {}

  /** It must not be busy, and holds on to `bytes` for as long as it then is. */
  start(bytes: Uint8Array, position: number): void {
    this.unconfirmed = { bytes, position };
    this.busy = new Promise((resolve) => {
      fs.write(this.descriptor, bytes, 0, bytes.length, position, (error, written) => {
        if (error === null && written === bytes.length) this.unconfirmed = undefined;
        this.busy = undefined;
        resolve();
      });
    });
  }

  /** Writes the last batch again if it may be missing. That needs no wait, and throws what went wrong. */
  confirm(): void {
    if (this.unconfirmed !== undefined) writeAt(this.descriptor, this.unconfirmed.bytes, this.unconfirmed.position);
    this.unconfirmed = undefined;
  }

  /** A descriptor's number is used again, so it must outlast a write that is under way. */
  close(): void {
    if (this.busy === undefined) fs.closeSync(this.descriptor);
    else this.busy.then(() => fs.close(this.descriptor, () => {}));
  }
}
