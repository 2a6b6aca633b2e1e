// An encoder and a meter that hear the same chunks. This is the part of writing a file that another thread can do.
import { Meter, type MeterResult } from "./meter.js";
import { createEncoder } from "./write.js";
import { type EncodingOptions, isLossy } from "./writers/encoder.js";

export interface ByteSink {
  /** `bytes` are borrowed. A promise holds the render back until the sink is ready for more. */
  write(bytes: Uint8Array): void | Promise<void>;
  /** `header` goes over the start, where the sink can seek. */
  close(header?: Uint8Array): void;
}

export interface MeteredEncoder<Result extends MeterResult = MeterResult> {
  /** The chunk is borrowed. The next must wait for a promise. */
  write(chunk: readonly Float32Array[]): void | Promise<void>;
  /** Closes the sink. */
  finish(): Promise<Result>;
}

export type OpenEncoder = (sink: ByteSink, options: EncodingOptions) => Promise<MeteredEncoder>;

export interface EncoderThread {
  /** For any number of files, of one or two channels. */
  readonly open: OpenEncoder;
  stop(): void;
}

export async function openMeteredEncoder(sink: ByteSink, options: EncodingOptions): Promise<MeteredEncoder> {
  const encoder = await createEncoder(options);
  // A lossy file's true peak is that of its decoded sound.
  const meter = new Meter(options.sampleRate, options.channels, { truePeak: !isLossy(options.format) });
  return {
    write(chunk) {
      meter.add(chunk);
      return sink.write(encoder.encode(chunk));
    },
    async finish() {
      const { bytes, header } = encoder.finish();
      await sink.write(bytes);
      sink.close(header);
      return meter.result();
    },
  };
}
