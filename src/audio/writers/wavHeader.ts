import { joinBytes, littleEndian, NO_BYTES, utf8 } from "../bytes.js";
import type { LoopPoints } from "../readers/sound.js";
import { listTags, type TagName, type Tags } from "../tags.js";
import { LOOP_ROOT_KEY } from "./encoder.js";
import { id3Tag } from "./id3.js";

export interface WavShape {
  readonly sampleRate: number;
  readonly channels: number;
  /** In frames. */
  readonly length: number;
  /** Bytes to a sample. */
  readonly width: number;
  readonly float: boolean;
  readonly tags?: Tags;
  readonly loopPoints?: LoopPoints;
}

const LARGEST_SIZE = 0xffffffff;

const INFO_IDS: Readonly<Record<TagName, string>> = {
  title: "INAM",
  artist: "IART",
  album: "IPRD",
  date: "ICRD",
  genre: "IGNR",
  track: "ITRK",
  comment: "ICMT",
};

function chunk(id: string, fields: (Uint8Array | string)[]): Uint8Array {
  const body = joinBytes(fields);
  return joinBytes([id, littleEndian(body.length, 4), body, new Uint8Array(body.length % 2)]);
}

/** An INFO list states no encoding. Most programs try UTF-8 there; the others get text beyond ASCII from ID3. */
function tagChunks(tags: Tags | undefined): Uint8Array {
  const listed = listTags(tags);
  if (listed.length === 0) return NO_BYTES;
  const info = chunk("LIST", ["INFO", ...listed.map(([name, text]) => chunk(INFO_IDS[name], [utf8(text), "\0"]))]);
  const isAscii = listed.every(([, text]) => utf8(text).length === text.length);
  return isAscii ? info : joinBytes([info, chunk("id3 ", [id3Tag(tags)])]);
}

/** What follows the samples. A loop goes there, so that programs that expect the plain header still find them. */
export function wavTrailer({ sampleRate, channels, length, width, loopPoints }: WavShape): Uint8Array {
  const padding = new Uint8Array((length * channels * width) % 2);
  if (loopPoints === undefined) return padding;
  const nanoseconds = Math.round(1e9 / sampleRate);
  // A maker and a product; the root and its fraction; a time code and its format; one loop and no more data.
  const sampler = [0, 0, nanoseconds, LOOP_ROOT_KEY, 0, 0, 0, 1, 0];
  // An id; forwards; the first and the last sample; no fraction; for ever.
  const loop = [0, 0, loopPoints.start, loopPoints.end - 1, 0, 0];
  const words = [...sampler, ...loop].map((word) => littleEndian(word, 4));
  return joinBytes([padding, chunk("smpl", words)]);
}

/** Everything before the samples: RIFF, or RF64 (EBU Tech 3306) if the file is too large for that. */
export function wavHeader(shape: WavShape): Uint8Array {
  const { sampleRate, channels, length, width, float } = shape;
  const blockBytes = channels * width;
  const format = chunk("fmt ", [
    littleEndian(float ? 3 : 1, 2),
    littleEndian(channels, 2),
    littleEndian(sampleRate, 4),
    littleEndian(sampleRate * blockBytes, 4),
    littleEndian(blockBytes, 2),
    littleEndian(8 * width, 2),
    // Every format but integer PCM states the size of its extension.
    float ? Uint8Array.of(0, 0) : NO_BYTES,
  ]);
  const fact = float ? chunk("fact", [littleEndian(Math.min(length, LARGEST_SIZE), 4)]) : NO_BYTES;
  const dataBytes = length * blockBytes;
  const chunks = joinBytes([format, fact, tagChunks(shape.tags)]);
  const formBytes = 4 + chunks.length + 8 + dataBytes + wavTrailer(shape).length;
  if (formBytes < LARGEST_SIZE) {
    return joinBytes(["RIFF", littleEndian(formBytes, 4), "WAVE", chunks, "data", littleEndian(dataBytes, 4)]);
  }
  const sizesChunkBytes = 36;
  const sizes = [formBytes + sizesChunkBytes, dataBytes, length].map((size) => littleEndian(size, 8));
  const unknown = littleEndian(LARGEST_SIZE, 4);
  return joinBytes(["RF64", unknown, "WAVE", chunk("ds64", [...sizes, littleEndian(0, 4)]), chunks, "data", unknown]);
}
