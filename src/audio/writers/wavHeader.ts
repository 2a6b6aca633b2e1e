import { joinBytes, littleEndian, NO_BYTES } from "../bytes.js";

export interface WavShape {
  readonly sampleRate: number;
  readonly channels: number;
  /** In frames. */
  readonly length: number;
  /** Bytes to a sample. */
  readonly width: number;
  readonly float: boolean;
}

const LARGEST_SIZE = 0xffffffff;

function chunk(id: string, fields: Uint8Array[]): Uint8Array {
  const body = joinBytes(fields);
  return joinBytes([id, littleEndian(body.length, 4), body]);
}

/** Everything before the samples: RIFF, or RF64 (EBU Tech 3306) if the file is too large for that. */
export function wavHeader({ sampleRate, channels, length, width, float }: WavShape): Uint8Array {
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
  const formBytes = 4 + format.length + fact.length + 8 + dataBytes + (dataBytes % 2);
  if (formBytes < LARGEST_SIZE) {
    return joinBytes(["RIFF", littleEndian(formBytes, 4), "WAVE", format, fact, "data", littleEndian(dataBytes, 4)]);
  }
  const sizesChunkBytes = 36;
  const sizes = [formBytes + sizesChunkBytes, dataBytes, length].map((size) => littleEndian(size, 8));
  const unknown = littleEndian(LARGEST_SIZE, 4);
  return joinBytes([
    "RF64",
    unknown,
    "WAVE",
    chunk("ds64", [...sizes, littleEndian(0, 4)]),
    format,
    fact,
    "data",
    unknown,
  ]);
}
