// `exportAudio`: from a piece to finished files.
import { type Bytes, joinBytes, NO_BYTES } from "../audio/bytes.js";
import type { ByteSink } from "../audio/meteredEncoder.js";
import { checkEncoding } from "../audio/write.js";
import type { Encoding } from "../audio/writers/encoder.js";
import { diagnoseFile } from "../diagnostics/diagnostic.js";
import { deliver, fileTarget, type Target } from "./delivery.js";
import { warningsAboutFile } from "./fileWarnings.js";
import type { AudioOptions } from "./options.js";
import type { AudioFile, AudioResult } from "./results.js";
import type { Take } from "./take.js";

class MemorySink implements ByteSink {
  bytes: Bytes = NO_BYTES;
  private readonly parts: Uint8Array[] = [];

  write(bytes: Uint8Array): void {
    this.parts.push(bytes.slice());
  }

  close(header: Uint8Array = NO_BYTES): void {
    this.bytes = joinBytes(this.parts.splice(0));
    this.bytes.set(header);
  }
}

export async function exportTake(take: Take, options: AudioOptions): Promise<AudioResult> {
  const { report, score, seed } = take.piece;
  const { format = "wav", bitDepth = 16, bitRate, ditherSeed, tags } = options;
  const encoding: Encoding = { format, bitDepth, bitRate, ditherSeed, tags };
  checkEncoding({ ...encoding, ...take.shape, channels: score.channels });

  const names = take.tracks?.names ?? [];
  const files = new Map<string | undefined, AudioFile>();
  function targetOf(track?: string): Target {
    const memory = new MemorySink();
    return fileTarget(options.openFile?.(track) ?? memory, encoding, (written) => {
      const { sampleRate, channels, length, loopPoints, peak, truePeak, loudness } = written;
      files.set(track, { bytes: memory.bytes, sampleRate, channels, length, loopPoints, peak, truePeak, loudness });
      const place = track === undefined ? score.world.program.sources[0].path : `${track}.${format}`;
      report.add(warningsAboutFile(written, encoding, take).map((message) => diagnoseFile(message, place)));
    });
  }
  await deliver(
    take,
    [targetOf()],
    names.map((name) => targetOf(name)),
  );
  const fileOf = (track?: string): AudioFile => files.get(track) as AudioFile;
  const tracks = take.tracks && names.map((name) => ({ name, ...fileOf(name) }));
  return { ...fileOf(), tracks, seed, diagnostics: report.diagnostics, files: report.files };
}
