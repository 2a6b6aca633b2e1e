import { closeSync, openSync, readSync, unlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Scratch } from "../../audio/mastering/spool.js";
import { writeAll } from "./stdio.js";

/** For a stream that is dropped before its end. */
const abandoned: FinalizationRegistry<number> = new FinalizationRegistry(closeSync);

const bytesOf = (samples: Float32Array): Uint8Array =>
  new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);

function openNameless(): number | undefined {
  const path = join(tmpdir(), `.dimhcs-${process.pid}-${Math.random().toString(36).slice(2)}.scratch`);
  try {
    const descriptor = openSync(path, "wx+", 0o600);
    unlinkSync(path);
    return descriptor;
  } catch {
    return undefined;
  }
}

/** A temporary file that loses its name at once, so that it goes with the process, however that ends. */
export function openScratch(): Scratch | undefined {
  const descriptor = openNameless();
  if (descriptor === undefined) return undefined;
  const scratch: Scratch = {
    write(samples) {
      try {
        writeAll(descriptor, bytesOf(samples));
        return true;
      } catch {
        return false;
      }
    },
    read: (into, position) => void readSync(descriptor, bytesOf(into), 0, into.byteLength, 4 * position),
    close() {
      abandoned.unregister(scratch);
      closeSync(descriptor);
    },
  };
  abandoned.register(scratch, descriptor, scratch);
  return scratch;
}
