// ID3 version 2.4, the tags of MP3 and AIFF, and those of WAV that have a known encoding.
import { joinBytes, NO_BYTES, utf8 } from "../bytes.js";
import { listTags, type TagName, type Tags } from "../tags.js";

const FRAME_IDS: Readonly<Record<TagName, string>> = {
  title: "TIT2",
  artist: "TPE1",
  album: "TALB",
  date: "TDRC",
  genre: "TCON",
  track: "TRCK",
  comment: "COMM",
};
const UTF_8 = "\x03";
/** What a comment has before its text: the code of an unknown language, and an empty description. */
const COMMENT_START = "XXX\0";

/** Seven bits to a byte, so that no size looks like the start of an MP3 frame. */
function safeSize(size: number): Uint8Array {
  return Uint8Array.from([21, 14, 7, 0], (shift) => (size >> shift) & 127);
}

/** Nothing, if there are no tags. */
export function id3Tag(tags: Tags | undefined): Uint8Array {
  const frames = joinBytes(
    listTags(tags).flatMap(([name, text]) => {
      const body = joinBytes([UTF_8, name === "comment" ? COMMENT_START : "", utf8(text)]);
      return [FRAME_IDS[name], safeSize(body.length), "\0\0", body];
    }),
  );
  return frames.length > 0 ? joinBytes(["ID3\x04\0\0", safeSize(frames.length), frames]) : NO_BYTES;
}
