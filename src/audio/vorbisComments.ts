// The list of NAME=text comments that FLAC, Vorbis and Opus share: a vendor's name, a count, then counted strings.
import { viewOf } from "./bytes.js";

/** Longer ones hold pictures, which nothing here needs. */
const LONGEST_READ = 1024;

/** By name in upper case. Reads as far as the bytes make sense. */
export function readComments(bytes: Uint8Array): Map<string, string> {
  const comments = new Map<string, string>();
  if (bytes.length < 4) return comments;
  const view = viewOf(bytes);
  const decoder = new TextDecoder();
  for (let at = 8 + view.getUint32(0, true); at + 4 <= bytes.length; ) {
    const size = view.getUint32(at, true);
    const text = size > 0 && size <= LONGEST_READ ? decoder.decode(bytes.slice(at + 4, at + 4 + size)) : "";
    const equals = text.indexOf("=");
    if (equals > 0) comments.set(text.slice(0, equals).toUpperCase(), text.slice(equals + 1));
    at += 4 + size;
  }
  return comments;
}
