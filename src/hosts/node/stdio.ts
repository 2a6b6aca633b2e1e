// Standard input, output and error, without Node's streams: they take longer to load than a bar takes to render.
import { fstatSync, readSync, statSync, writeSync } from "node:fs";
import { errorCode } from "./systemError.js";

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

/** Whoever was reading the output has stopped, as `head` does. That is no fault. */
export class ReaderLeft extends Error {}

/** The second is a socket's, when its reader leaves bytes unread. Programs often give a child sockets for pipes. */
const READER_LEFT_CODES: readonly (string | undefined)[] = ["EPIPE", "ECONNRESET"];

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Tries again where a pipe that another program has made non-blocking isn't ready. */
function patiently(attempt: () => number): number {
  for (;;) {
    try {
      return attempt();
    } catch (error) {
      if (errorCode(error) === "EOF") return 0;
      if (READER_LEFT_CODES.includes(errorCode(error))) throw new ReaderLeft();
      if (errorCode(error) !== "EAGAIN") throw error;
      sleep(2);
    }
  }
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) done += patiently(() => writeSync(descriptor, bytes, done));
}

/** Reads to the end, or gives nothing if there is more than `mostBytes`. */
export function readAll(descriptor: number, mostBytes: number): Uint8Array | undefined {
  const parts: Uint8Array[] = [];
  const buffer = Buffer.allocUnsafeSlow(65_536);
  for (let total = 0; total <= mostBytes; ) {
    const count = patiently(() => readSync(descriptor, buffer));
    if (count === 0) return Buffer.concat(parts);
    parts.push(Buffer.from(buffer.subarray(0, count)));
    total += count;
  }
  return undefined;
}

const terminals: (boolean | undefined)[] = [];

function probeTerminal(descriptor: typeof STDOUT | typeof STDERR): boolean {
  try {
    const stats = fstatSync(descriptor);
    if (!stats.isCharacterDevice()) return false;
    if (process.platform !== "win32" && stats.rdev === statSync("/dev/null").rdev) return false;
    return streamOf(descriptor).isTTY === true;
  } catch {
    return false;
  }
}

function streamOf(descriptor: typeof STDOUT | typeof STDERR): NodeJS.WriteStream {
  return descriptor === STDOUT ? process.stdout : process.stderr;
}

export function isTerminal(descriptor: typeof STDOUT | typeof STDERR): boolean {
  terminals[descriptor] ??= probeTerminal(descriptor);
  return terminals[descriptor];
}

export function usesColour(descriptor: typeof STDOUT | typeof STDERR): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  if (FORCE_COLOR) return FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
  return TERM !== "dumb" && isTerminal(descriptor);
}

function writeText(descriptor: typeof STDOUT | typeof STDERR, text: string): void {
  // Only Node's own stream gets all of Unicode onto a Windows console.
  if (isTerminal(descriptor)) streamOf(descriptor).write(text);
  else writeAll(descriptor, Buffer.from(text));
}

export function writeOut(text: string): void {
  writeText(STDOUT, text);
}

const BATCH_CHARACTERS = 65_536;

export function writeInBatches(lines: Iterable<string>): void {
  let batch = "";
  for (const line of lines) {
    batch += line;
    if (batch.length < BATCH_CHARACTERS) continue;
    writeOut(batch);
    batch = "";
  }
  writeOut(batch);
}

export function writeError(text: string): void {
  try {
    writeText(STDERR, text);
  } catch {
    // There is nowhere left to complain, and the work itself can go on.
  }
}
