// One place that bytes are written to. A regular file appears whole or not at all.
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { NO_BYTES } from "../../audio/bytes.js";
import { BackgroundWriter, writeAt } from "./backgroundWriter.js";
import { unlessFinished } from "./cleanUp.js";
import { STDOUT, sleep, writeAll } from "./stdio.js";
import { errorCode } from "./systemError.js";

/** Its methods throw the system's own errors. */
export interface OutputFile {
  /** Keeps no hold on `bytes`. To wait for a promise saves time, but need not be done. */
  write(bytes: Uint8Array): void | Promise<void>;
  /** Nothing more will be written. `header` goes over the start, where the file can seek. */
  close(header?: Uint8Array): void;
  /** Puts the closed file in its place. */
  commit(): void;
  /** Removes all trace of a file that hasn't been committed. */
  discard(): void;
}

/**
 * Large writes cost half as much as a chunk's worth each. And until the first, nothing is on disk and no signal is
 * caught, so a song that is slow from its start can be stopped at once.
 */
const BATCH_BYTES = 2 ** 20;

export function isStandardOutput(path: string): boolean {
  return path === "-" || path === "/dev/stdout";
}

/** Whether the path is standard output, a device or a pipe. */
export function isStream(path: string): boolean {
  try {
    const stats = isStandardOutput(path) ? undefined : fs.statSync(path);
    return stats === undefined || !(stats.isFile() || stats.isDirectory());
  } catch {
    return false;
  }
}

/** Where a write to `path` lands, though that file may not exist yet. */
export function targetOf(path: string): string {
  if (fs.statSync(path, { throwIfNoEntry: false })) return fs.realpathSync.native(path);
  if (!fs.lstatSync(path, { throwIfNoEntry: false })) return path;
  return targetOf(resolve(fs.realpathSync.native(dirname(path)), fs.readlinkSync(path)));
}

const LOCKED_CODES: readonly (string | undefined)[] = ["EPERM", "EACCES", "EBUSY"];
const MOST_LOCKED_MILLISECONDS: number = process.platform === "win32" ? 10_000 : 1000;

/** On Windows and on its network disks, a virus scanner or an indexer locks a new file for a moment. */
function renamePatiently(from: string, to: string): void {
  for (let waited = 0, wait = 10; ; waited += wait, wait = Math.min(100, wait + 10)) {
    try {
      fs.renameSync(from, to);
      return;
    } catch (error) {
      if (!LOCKED_CODES.includes(errorCode(error)) || waited >= MOST_LOCKED_MILLISECONDS) throw error;
      sleep(wait);
    }
  }
}

/**
 * The system takes long to free a large file, and does so when the last hold on it ends. Gives what ends this one, on
 * another thread. Windows can't replace a file that is open.
 */
function holdOpen(path: string): (() => void) | undefined {
  try {
    const descriptor = process.platform === "win32" ? undefined : fs.openSync(path, "r");
    return descriptor === undefined ? undefined : () => fs.close(descriptor, () => {});
  } catch {
    return undefined;
  }
}

/** Takes the bytes as they come, having no earlier content to keep. */
class StreamOutput implements OutputFile {
  private descriptor: number | undefined;

  constructor(private readonly path: string) {}

  write(bytes: Uint8Array): void {
    this.descriptor ??= isStandardOutput(this.path) ? STDOUT : fs.openSync(this.path, "w");
    writeAll(this.descriptor, bytes);
  }

  close(): void {
    if (this.descriptor !== undefined && this.descriptor !== STDOUT) fs.closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  commit(): void {
    this.close();
  }

  discard(): void {
    this.close();
  }
}

function isZeros(bytes: Uint8Array): boolean {
  return bytes[0] === 0 && Buffer.compare(bytes.subarray(1), bytes.subarray(0, -1)) === 0;
}

/** Grows under a hidden name beside its target, then takes the target's name in one step. */
class AtomicOutput implements OutputFile {
  private readonly target: string;
  private readonly hiddenPath: string;
  private readonly earlierMode: number | undefined;
  private batch: Uint8Array = NO_BYTES;
  /** The batch before, which may still be being written. */
  private otherBatch: Uint8Array = NO_BYTES;
  private batched: number = 0;
  private flushed: number = 0;
  private writer: BackgroundWriter | undefined;
  private finish: (() => void) | undefined;

  constructor(path: string) {
    this.target = targetOf(path);
    this.hiddenPath = join(dirname(this.target), `.dimhcs-${process.pid}-${Math.random().toString(36).slice(2)}.part`);
    this.earlierMode = fs.statSync(this.target, { throwIfNoEntry: false })?.mode;
    // Fails now, and not after the render, for a folder or a file that is read-only.
    if (this.earlierMode !== undefined) fs.closeSync(fs.openSync(this.target, "r+"));
    fs.accessSync(dirname(this.target), fs.constants.W_OK);
  }

  write(bytes: Uint8Array): void | Promise<void> {
    for (let done = 0; done < bytes.length; ) {
      if (this.batch === NO_BYTES) this.batch = Buffer.allocUnsafeSlow(BATCH_BYTES);
      const part = bytes.subarray(done, done + BATCH_BYTES - this.batched);
      this.batch.set(part, this.batched);
      this.batched += part.length;
      done += part.length;
      if (this.batched === BATCH_BYTES) this.flush();
    }
    // The end of a write is heard of only when the event loop turns.
    return this.batched > BATCH_BYTES / 2 ? this.writer?.busy : undefined;
  }

  close(header?: Uint8Array): void {
    const writer = this.flush();
    [this.batch, this.otherBatch] = [NO_BYTES, NO_BYTES];
    if (header !== undefined) writeAt(writer.descriptor, header, 0);
    this.writer = undefined;
    writer.close();
  }

  commit(): void {
    const letGo = this.earlierMode === undefined ? undefined : holdOpen(this.target);
    try {
      renamePatiently(this.hiddenPath, this.target);
    } finally {
      letGo?.();
    }
    this.finish?.();
    this.finish = undefined;
  }

  discard(): void {
    if (this.finish === undefined) return;
    this.writer?.close();
    this.writer = undefined;
    if (fs.existsSync(this.hiddenPath)) fs.unlinkSync(this.hiddenPath);
    this.finish();
    this.finish = undefined;
  }

  private flush(): BackgroundWriter {
    const writer = this.open();
    const bytes = this.batch.subarray(0, this.batched);
    writer.confirm();
    // A track of a multitrack is mostly silence. Left as a hole, that takes neither time nor disk.
    if (isZeros(bytes)) writeAt(writer.descriptor, bytes.subarray(-1), this.flushed + bytes.length - 1);
    // The first batch must be there before a header goes over it.
    else if (writer.busy || this.flushed === 0 || bytes.length < BATCH_BYTES)
      writeAt(writer.descriptor, bytes, this.flushed);
    else {
      writer.start(bytes, this.flushed);
      [this.batch, this.otherBatch] = [this.otherBatch, this.batch];
    }
    this.flushed += bytes.length;
    this.batched = 0;
    return writer;
  }

  private open(): BackgroundWriter {
    if (this.writer !== undefined) return this.writer;
    this.finish = unlessFinished(() => this.discard());
    const descriptor = fs.openSync(this.hiddenPath, "wx");
    this.writer = new BackgroundWriter(descriptor);
    if (this.earlierMode !== undefined && fs.fstatSync(descriptor).mode !== this.earlierMode) {
      fs.fchmodSync(descriptor, this.earlierMode);
    }
    return this.writer;
  }
}

export function openOutput(path: string): OutputFile {
  return isStream(path) ? new StreamOutput(path) : new AtomicOutput(path);
}
