// From flags and a file's name to an encoder's options, and from chunks to bytes.

import type { Chunks } from "../../api/chunks.js";
import { unwritable } from "../../api/messages.js";
import { DEFAULTS, type RenderOptions } from "../../api/options.js";
import { Meter, type MeterResult } from "../../audio/meter.js";
import {
  AudioFileError,
  type AudioFormat,
  checkEncoding,
  createEncoder,
  type EncodingOptions,
} from "../../audio/write.js";
import { DimhcsError, diagnoseFile } from "../../diagnostics/diagnostic.js";
import type { StreamResult } from "../../index.js";
import { type Flags, textFlag, UsageError } from "./command.js";

export type Encoding = Pick<EncodingOptions, "format" | "bitDepth" | "bitRate" | "ditherSeed">;

export interface ByteSink {
  /** `bytes` are borrowed. A promise holds the render back until the sink is ready for more. */
  write(bytes: Uint8Array): void | Promise<void>;
  close(header?: Uint8Array): void;
}

const BIT_DEPTHS = [16, 24, 32, "float"] as const;

/** Throws a UsageError for what the format could hold of no song. */
export function encodingOf(format: AudioFormat, flags: Flags, options: RenderOptions): Encoding {
  const [depth = "16", rate] = [textFlag(flags, "bitDepth"), textFlag(flags, "bitRate")];
  const bitDepth = BIT_DEPTHS.find((each) => String(each) === depth);
  if (bitDepth === undefined) throw new UsageError(`--bit-depth takes 16, 24, 32 or float, not "${depth}"`);
  if (rate !== undefined && !/^\d+k?$/i.test(rate))
    throw new UsageError(`--bit-rate takes kbit/s, such as 192, not "${rate}"`);
  const bitRate = rate === undefined || format !== "mp3" ? undefined : Number.parseInt(rate, 10);
  const encoding = {
    format,
    bitDepth,
    bitRate,
    ditherSeed: flags.dither ? Number(options.seed ?? DEFAULTS.seed) : undefined,
  };
  try {
    checkEncoding({ ...encoding, sampleRate: options.sampleRate ?? DEFAULTS.sampleRate, channels: 1, length: 1 });
  } catch (error) {
    throw error instanceof AudioFileError ? new UsageError(error.message) : error;
  }
  return encoding;
}

/** Throws a DimhcsError about `path` if the format can't hold this sound. */
export function fitEncoding(encoding: Encoding, stream: StreamResult, path: string): EncodingOptions {
  const options = { ...encoding, sampleRate: stream.sampleRate, channels: stream.channels, length: stream.length };
  try {
    checkEncoding(options);
  } catch (error) {
    throw error instanceof AudioFileError ? new DimhcsError([diagnoseFile(unwritable(error.message), path)]) : error;
  }
  return options;
}

/** Encodes the chunks into the sink, and measures them on the way. */
export async function encodeInto(sink: ByteSink, chunks: Chunks, options: EncodingOptions): Promise<MeterResult> {
  const encoder = await createEncoder(options);
  const meter = new Meter(options.sampleRate, options.channels);
  for await (const chunk of chunks) {
    meter.add(chunk);
    const ready = sink.write(encoder.encode(chunk));
    if (ready) await ready;
  }
  const { bytes, header } = encoder.finish();
  await sink.write(bytes);
  sink.close(header);
  return meter.result();
}
