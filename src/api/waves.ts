import type { WaveFile } from "../analysis/program.js";
import { AudioFileError, type DecodedAudio, readAudio } from "../audio/read.js";
import { resample, resampledLength } from "../audio/resample.js";
import { foldDown } from "../audio/speakers.js";
import { DimhcsError, diagnose, type Message } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../limits.js";
import { bankRemark } from "../runtime/messages/recorded.js";
import { Wave } from "../runtime/values.js";
import { KEY_OF_C0 } from "../runtime/waveFacts.js";
import type { Checkpoint } from "./checkpoint.js";
import { soundAsText, unreadableSound, wavesTooLong, waveWarning } from "./messages.js";
import type { Report } from "./report.js";
import type { OpenFile, SongFiles } from "./songFiles.js";

export function isBankPath(path: string): boolean {
  return /\.sf[23z]$/i.test(path);
}

/** Loads samples at one rate. A file is read once, by however many names and statements it is reached. */
export class WaveLoader {
  private readonly byIdentity: Map<string, Wave | undefined> = new Map();
  private samplesLeft: number = LIMITS.waveSamples;
  private originalSamplesLeft: number = LIMITS.originalSamples;

  constructor(
    private readonly sampleRate: number,
    private readonly files: SongFiles,
    private readonly report: Report,
  ) {}

  /** A file's fault goes into the report, and the other files are still tried. */
  async loadAll(waveFiles: readonly WaveFile[], checkpoint: Checkpoint): Promise<Map<WaveFile, Wave>> {
    const waves = new Map<WaveFile, Wave>();
    const mostDiagnostics = this.report.diagnostics.length + LIMITS.diagnostics;
    for (const file of waveFiles) {
      try {
        const wave = await this.load(file);
        if (wave !== undefined) waves.set(file, wave);
      } catch (error) {
        if (!(error instanceof DimhcsError)) throw error;
        this.report.add(error.diagnostics);
        if (this.report.diagnostics.length >= mostDiagnostics) break;
      }
      await checkpoint();
    }
    return waves;
  }

  /** Nothing, for a file whose fault has been reported already. */
  private async load(file: WaveFile): Promise<Wave | undefined> {
    const opened = await this.files.open(file.path, file.span, LIMITS.waveFileBytes);
    const { identity, path, read } = opened;
    if (!this.byIdentity.has(identity)) {
      this.byIdentity.set(identity, undefined);
      const wave = isBankPath(path)
        ? await this.openBank(opened, file)
        : this.convert(await this.decode(read(), file), file);
      this.byIdentity.set(identity, wave);
    }
    return this.byIdentity.get(identity);
  }

  private async openBank(opened: OpenFile, { path, span }: WaveFile): Promise<Wave> {
    const bank = await (await import("./banks.js")).openBank(opened, path, span, this.files);
    this.report.add(bank.bank.warnings.map((text) => diagnose(bankRemark(path, text), span)));
    return new Wave([new Float32Array(0)], undefined, { bank });
  }

  private async decode(content: Uint8Array | string, file: WaveFile): Promise<DecodedAudio> {
    if (typeof content === "string") throw faultAt(file, soundAsText(file.path));
    try {
      const sound = await readAudio(content, { maxSamples: LIMITS.waveSamples });
      this.report.add(sound.warnings.map((warning) => diagnose(waveWarning(file.path, warning), file.span)));
      return { ...sound, channels: foldDown(sound.channels, sound.speakers) };
    } catch (error) {
      throw error instanceof AudioFileError ? faultAt(file, unreadableSound(file.path, error.message)) : error;
    }
  }

  private convert({ channels, sampleRate, root, loop }: DecodedAudio, file: WaveFile): Wave {
    const samples = channels.length * resampledLength(channels[0].length, sampleRate, this.sampleRate);
    if (samples > this.samplesLeft) throw faultAt(file, wavesTooLong(file.path));
    this.samplesLeft -= samples;
    const converted = channels.map((channel) => resample(channel, sampleRate, this.sampleRate));
    const originalSamples = channels.length * channels[0].length;
    const stated = { path: file.path, sampleRate, root: root === undefined ? undefined : root - KEY_OF_C0, loop };
    const [start, end] = [loop?.start ?? 0, loop?.end ?? 0].map((point) => (point * this.sampleRate) / sampleRate);
    const facts = { ...stated, loop: loop && { ...loop, start, end } };
    // A loop stays in tune only at its own rate, so a file that has one is always kept.
    const isKept =
      sampleRate !== this.sampleRate && (loop !== undefined || originalSamples <= this.originalSamplesLeft);
    if (!isKept) return new Wave(converted, undefined, facts);
    this.originalSamplesLeft -= originalSamples;
    return new Wave(converted, { wave: new Wave(channels, undefined, stated), sampleRate }, facts);
  }
}

function faultAt(file: WaveFile, message: Message): DimhcsError {
  return new DimhcsError([diagnose(message, file.span)]);
}
