// From chunks of sound to a file's bytes, measured on the way.
import { Meter, type MeterResult } from "./meter.js";
import type { StreamShape } from "./streamResampler.js";
import { createMonitoredEncoder } from "./write.js";
import type { Encoder, EncodingOptions } from "./writers/encoder.js";

export interface ByteSink {
  /** `bytes` are borrowed. A promise holds the render back until the sink is ready for more. */
  write(bytes: Uint8Array): void | Promise<void>;
  /** `header` goes over the start, where the sink can seek. */
  close(header?: Uint8Array): void;
}

/** Of the sound that was encoded, except that a lossy file's true peak and loudness are those of its decoded sound. */
export interface Measured extends MeterResult {
  /** The sample peak of a lossy file, once decoded. */
  readonly decodedPeak?: number;
}

/** Encodes a sound whose chunks are handed to it. */
export class SoundWriter {
  private constructor(
    private readonly sink: ByteSink,
    private readonly encoder: Encoder,
    private readonly meter: Meter,
    private readonly decodedMeter: Meter | undefined,
  ) {}

  /** `meterFor` makes the meter that hears a lossy file. */
  static async open(sink: ByteSink, options: EncodingOptions, meterFor: MeterMaker = plainMeter): Promise<SoundWriter> {
    const { encoder, decoded } = await createMonitoredEncoder(options, (chunk) => decodedMeter?.add(chunk));
    const decodedMeter: Meter | undefined = decoded && meterFor(decoded);
    const meter = new Meter(options.sampleRate, options.channels, { truePeak: decodedMeter === undefined });
    return new SoundWriter(sink, encoder, meter, decodedMeter);
  }

  write(chunk: readonly Float32Array[]): void | Promise<void> {
    this.meter.add(chunk);
    return this.sink.write(this.encoder.encode(chunk));
  }

  async finish(): Promise<Measured> {
    const { bytes, header } = this.encoder.finish();
    await this.sink.write(bytes);
    this.sink.close(header);
    const [measured, decoded] = [this.meter.result(), this.decodedMeter?.result()];
    // A decoder gives denormals for silence.
    if (decoded === undefined || measured.peak === 0) return measured;
    return { ...measured, truePeak: decoded.truePeak, loudness: decoded.loudness, decodedPeak: decoded.peak };
  }
}

type MeterMaker = (decoded: StreamShape) => Meter;

function plainMeter({ sampleRate, channels }: StreamShape): Meter {
  return new Meter(sampleRate, channels);
}

export async function encodeSound(
  sink: ByteSink,
  chunks: AsyncIterable<readonly Float32Array[]>,
  options: EncodingOptions,
  meterFor?: MeterMaker,
): Promise<Measured> {
  const writer = await SoundWriter.open(sink, options, meterFor);
  for await (const chunk of chunks) {
    const ready = writer.write(chunk);
    if (ready) await ready;
  }
  return writer.finish();
}
