import { textAt } from "../bytes.js";

const CONVERT = "which can't be read; convert it to WAV or FLAC";

/** Patterns for a file's first bytes, one character to a byte. */
const OTHER_SOUND: readonly (readonly [RegExp, string])[] = [
  [/^.{4}ftyp/s, "an MP4 or M4A file (AAC or Apple Lossless)"],
  [/^caff/, "a Core Audio (CAF) file"],
  [/^\.snd/, "a Sun/NeXT (AU) file"],
  [/^riff\.\x91/, "a Sony Wave64 file"],
  [/^wvpk/, "a WavPack file"],
  [/^MAC [^ -~]/, "a Monkey's Audio file"],
  [/^0&\xb2u/, "a Windows Media file"],
  [/^.E\xdf\xa3/s, "a Matroska or WebM file"],
  [/^RIFF.{4}AVI /s, "an AVI file"],
  [/^RIFF.{4}sfbk/s, "a SoundFont"],
  [/^FORM.{4}(8SVX|16SV)/s, "an Amiga IFF sound file"],
  [/^Creative Voice File/, "a Creative Voice (VOC) file"],
  [/^#!AMR/, "an AMR file"],
  [/^(DSD |FRM8)/, "a DSD file"],
  [/^\xff[\xf0\xf1\xf8\xf9]/, "an AAC file"],
  [/^\xff[\xf4\xf5\xfc\xfd]/, "an MPEG layer 2 (MP2) file"],
];

const NOT_SOUND: readonly (readonly [RegExp, string])[] = [
  [/^MThd|^RIFF.{4}RMID/s, "a MIDI file, which holds notes"],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer (fetch the file with `git lfs pull`)"],
  [/^(\xef\xbb\xbf)?\s*<(!doctype html|html|head|body)/i, "a web page"],
  [/^PK[^ -~]{2}/, "a ZIP archive"],
  [/^%PDF/, "a PDF document"],
  [/^(\x89PNG|\xff\xd8\xff|GIF8|RIFF.{4}WEBP)/s, "a picture"],
  [/^[\t\n\r -~\x80-\xfe]+$/, "text"],
];

/** Says what a file is, if it is of a well-known kind that we don't read. */
export function describeForeign(bytes: Uint8Array): string | undefined {
  const start = textAt(bytes, 0, 256);
  const sound = OTHER_SOUND.find(([pattern]) => pattern.test(start));
  if (sound) return `this is ${sound[1]}, ${CONVERT}`;
  const other = NOT_SOUND.find(([pattern]) => pattern.test(start));
  return other && `this is ${other[1]}, not a sound file`;
}
