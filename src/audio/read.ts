import { textAt } from "./bytes.js";
import { AudioFileError } from "./error.js";
import { findFrames } from "./mp3/scan.js";
import { readAiff } from "./readers/aiff.js";
import { describeForeign } from "./readers/foreign.js";
import { withLoopInside } from "./readers/samplerInfo.js";
import { readSmp } from "./readers/smp.js";
import type { DecodedAudio, LoopPoints, ReadLimits, SoundLoop } from "./readers/sound.js";
import { readWav } from "./readers/wav.js";
import { SMP_MAGIC } from "./smpLayout.js";

export { AudioFileError, type DecodedAudio, type LoopPoints, type ReadLimits, type SoundLoop };

/** An MP3 or FLAC file that was cut from a stream, or badly tagged, has its first whole frame within this many bytes. */
const SEARCH_BYTES = 65536;

/** Taggers put ID3v2 tags before MP3 files, and before other kinds too. */
function withoutId3Tags(file: Uint8Array): Uint8Array {
  let bytes = file;
  while (bytes.length >= 10 && textAt(bytes, 0, 3) === "ID3" && bytes[3] < 10) {
    const size = bytes.subarray(6, 10).reduce((sum, byte) => sum * 128 + (byte & 127), 0);
    const footer = bytes[5] & 0x10 ? 10 : 0;
    bytes = bytes.subarray(10 + size + footer);
  }
  return bytes;
}

async function decode(file: Uint8Array, limits: ReadLimits): Promise<DecodedAudio> {
  if (file.length === 0) throw new AudioFileError("the file is empty");
  const bytes = withoutId3Tags(file);
  if (bytes.length === 0) throw new AudioFileError("the file is cut short: it holds an ID3 tag and no sound");
  const start = textAt(bytes, 0, SMP_MAGIC.length);
  if (/^(RIFF|RIFX|RF64|BW64).{4}WAVE/s.test(start)) return readWav(bytes, limits);
  if (/^FORM.{4}AIF[FC]/s.test(start)) return readAiff(bytes, limits);
  if (start === SMP_MAGIC) return readSmp(bytes, limits);
  if (start.startsWith("fLaC")) return (await import("./flac/decode.js")).readFlac(bytes, limits);
  if (start.startsWith("OggS")) return (await import("./ogg/decode.js")).readOgg(bytes, limits);

  // Other containers can hold such frames too, so a file of a known kind isn't searched for them.
  const foreign = describeForeign(bytes);
  const searched = foreign ? 1 : SEARCH_BYTES;
  const first = findFrames(bytes, 0, searched);
  if (first !== undefined) return (await import("./mp3/decode.js")).readMp3(bytes, first, limits);
  // A FLAC frame starts as an AAC frame does.
  const flac = (await import("./flac/decode.js")).readBareFlac(bytes, searched, limits);
  if (flac !== undefined) return flac;
  throw new AudioFileError(foreign ?? "this is not a WAV, AIFF, FLAC, MP3, Ogg Vorbis, Opus or Sample Vision file");
}

/** Decodes a sound file of any supported format, recognised by its content. Rejects with an `AudioFileError`. */
export async function readAudio(file: Uint8Array, limits: ReadLimits): Promise<DecodedAudio> {
  return withLoopInside(await decode(file, limits));
}
