// From chunks of sound to a file's bytes, measured on the way. A lossy file is decoded as it is written.
import { Meter, type MeterResult } from "./meter.js";
import type { ByteSink, MeteredEncoder, OpenEncoder } from "./meteredEncoder.js";
import type { StreamShape } from "./streamResampler.js";
import type { EncodingOptions, Monitor } from "./writers/encoder.js";

/** Of the sound that was encoded, except that a lossy file's true peak and loudness are those of its decoded sound. */
export interface Measured extends MeterResult {
  /** The sample peak of a lossy file, once decoded. */
  readonly decodedPeak?: number;
}

async function createMonitor(options: EncodingOptions): Promise<Monitor | undefined> {
  switch (options.format) {
    case "mp3":
      return (await import("./mp3/monitor.js")).mp3Monitor(options);
    case "ogg":
      return (await import("./ogg/monitors.js")).vorbisMonitor(options);
    case "opus":
      return (await import("./ogg/monitors.js")).opusMonitor(options);
    case "wav":
    case "aiff":
    case "flac":
    case "smp":
      return undefined;
  }
}

function plainMeter({ sampleRate, channels }: StreamShape): Meter {
  return new Meter(sampleRate, channels);
}

/** `meterFor` makes the meter that hears a lossy file. */
export async function openSoundWriter(
  sink: ByteSink,
  options: EncodingOptions,
  openEncoder: OpenEncoder,
  meterFor: (decoded: StreamShape) => Meter = plainMeter,
): Promise<MeteredEncoder<Measured>> {
  const monitor = await createMonitor(options);
  if (monitor === undefined) return openEncoder(sink, options);
  const meter = meterFor({ ...monitor, channels: options.channels });
  function write(bytes: Uint8Array): void | Promise<void> {
    if (bytes.length > 0) for (const chunk of monitor?.decode(bytes) ?? []) meter.add(chunk);
    return sink.write(bytes);
  }
  const encoder = await openEncoder({ write, close: (header) => sink.close(header) }, options);
  return {
    write: (chunk) => encoder.write(chunk),
    async finish() {
      const measured = await encoder.finish();
      const { truePeak, loudness, peak } = meter.result();
      // A decoder gives denormals for silence.
      return measured.peak === 0 ? measured : { ...measured, truePeak, loudness, decodedPeak: peak };
    },
  };
}
