// The list of NAME=text comments that FLAC, Vorbis and Opus share: a vendor's name, a count, then counted strings.
import { joinBytes, littleEndian, utf8, viewOf } from "./bytes.js";
import type { LoopPoints } from "./readers/sound.js";
import { listTags, type Tags } from "./tags.js";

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

export function writeComments(vendor: string, tags: Tags | undefined, loop: LoopPoints | undefined): Uint8Array {
  const comments = listTags(tags).map(
    ([name, text]) => `${name === "track" ? "TRACKNUMBER" : name.toUpperCase()}=${text}`,
  );
  if (loop) comments.push(`LOOPSTART=${loop.start}`, `LOOPLENGTH=${loop.end - loop.start}`);
  const counted = (text: string): Uint8Array => joinBytes([littleEndian(utf8(text).length, 4), utf8(text)]);
  return joinBytes([counted(vendor), littleEndian(comments.length, 4), ...comments.map(counted)]);
}
