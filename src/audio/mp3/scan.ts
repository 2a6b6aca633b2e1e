import { frameHeaderAt } from "./frame.js";

/** One header turns up by chance in any large file. This many in a row, each where the last frame ends, don't. */
const CONVINCING_RUN = 3;

function startsRun(bytes: Uint8Array, start: number): boolean {
  const sampleRate = frameHeaderAt(bytes, start)?.sampleRate;
  for (let at = start, count = 0; count < CONVINCING_RUN; count++) {
    const header = frameHeaderAt(bytes, at);
    // A very short file is convincing if it is nothing but frames.
    if (!header || header.sampleRate !== sampleRate) return start === 0 && count > 0 && at + 4 > bytes.length;
    at += header.bytes;
  }
  return true;
}

/** Where the first run of layer 3 frames starts, from `from` up to but not including `before`. */
export function findFrames(bytes: Uint8Array, from: number, before: number): number | undefined {
  const searched = bytes.subarray(0, before);
  for (let at = searched.indexOf(0xff, from); at >= 0; at = searched.indexOf(0xff, at + 1)) {
    if (startsRun(bytes, at)) return at;
  }
  return undefined;
}
