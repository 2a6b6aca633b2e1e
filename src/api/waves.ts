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
import { isBankPath } from "./paths.js";
import type { Report } from "./report.js";
import type { FileVersion, SongFiles } from "./songFiles.js";
import type { LoadedWave, WaveCache } from "./waveCache.js";

/** Loads samples at one rate. A file is read once, by however many names and statements it is reached. */
export class WaveLoader {
  private readonly byIdentity: Map<string, Wave | undefined> = new Map();
  private readonly loaded: Map<string, LoadedWave> = new Map();
  private samplesLeft: number = LIMITS.waveSamples;
  private originalSamplesLeft: number = LIMITS.originalSamples;

  constructor(
    private readonly sampleRate: number,
    private readonly files: SongFiles,
    private readonly report: Report,
    private readonly cache?: WaveCache,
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
    this.cache?.keepOnly(this.loaded);
    return waves;
  }

  /** Nothing, for a file whose fault has been reported already. */
  private async load(file: WaveFile): Promise<Wave | undefined> {
    const opened = await this.files.open(file.path, file.span, LIMITS.waveFileBytes);
    const { identity } = opened;
    if (this.byIdentity.has(identity)) return this.byIdentity.get(identity);
    this.byIdentity.set(identity, undefined);
    const key = JSON.stringify([this.sampleRate, opened.path, file.path]);
    const kept = await this.cache?.find(key, this.files);
    const loaded = kept !== undefined && this.fits(kept.wave) ? kept : await this.read(file);
    this.samplesLeft -= sizeOf(loaded.wave);
    this.originalSamplesLeft -= sizeOf(loaded.wave.original?.wave);
    this.report.add(loaded.warnings.map((warning) => diagnose(warning, file.span)));
    this.loaded.set(key, loaded);
    this.byIdentity.set(identity, loaded.wave);
    return loaded.wave;
  }

  /** Whether loading it now would give the same wave, after the others have taken their room. */
  private fits(wave: Wave): boolean {
    const { original, facts } = wave;
    const hasLostOriginal = original === undefined && (facts.sampleRate ?? this.sampleRate) !== this.sampleRate;
    return !hasLostOriginal && sizeOf(wave) <= this.samplesLeft && sizeOf(original?.wave) <= this.originalSamplesLeft;
  }

  private async read(file: WaveFile): Promise<LoadedWave> {
    const { path, span } = file;
    const files: FileVersion[] = [];
    this.files.log = this.cache && files;
    try {
      const opened = await this.files.open(path, span, LIMITS.waveFileBytes);
      if (!isBankPath(opened.path)) {
        const sound = await this.decode(opened.read(), file);
        return {
          wave: this.convert(sound, file),
          warnings: sound.warnings.map((text) => waveWarning(path, text)),
          files,
        };
      }
      const bank = await (await import("./banks.js")).openBank(opened, path, span, this.files);
      const warnings = bank.bank.warnings.map((text) => bankRemark(path, text));
      return { wave: new Wave([new Float32Array(0)], undefined, { bank }), warnings, files };
    } finally {
      this.files.log = undefined;
    }
  }

  private async decode(content: Uint8Array | string, file: WaveFile): Promise<DecodedAudio> {
    if (typeof content === "string") throw faultAt(file, soundAsText(file.path));
    try {
      const sound = await readAudio(content, { maxSamples: LIMITS.waveSamples });
      return { ...sound, channels: foldDown(sound.channels, sound.speakers) };
    } catch (error) {
      throw error instanceof AudioFileError ? faultAt(file, unreadableSound(file.path, error.message)) : error;
    }
  }

  private convert({ channels, sampleRate, root, loop }: DecodedAudio, file: WaveFile): Wave {
    const samples = channels.length * resampledLength(channels[0].length, sampleRate, this.sampleRate);
    if (samples > this.samplesLeft) throw faultAt(file, wavesTooLong(file.path));
    const converted = channels.map((channel) => resample(channel, sampleRate, this.sampleRate));
    const originalSamples = channels.length * channels[0].length;
    const stated = { path: file.path, sampleRate, root: root === undefined ? undefined : root - KEY_OF_C0, loop };
    const [start, end] = [loop?.start ?? 0, loop?.end ?? 0].map((point) => (point * this.sampleRate) / sampleRate);
    const facts = { ...stated, loop: loop && { ...loop, start, end } };
    // A loop stays in tune only at its own rate, so a file that has one is always kept.
    const isKept =
      sampleRate !== this.sampleRate && (loop !== undefined || originalSamples <= this.originalSamplesLeft);
    if (!isKept) return new Wave(converted, undefined, facts);
    return new Wave(converted, { wave: new Wave(channels, undefined, stated), sampleRate }, facts);
  }
}

function sizeOf(wave: Wave | undefined): number {
  return wave === undefined ? 0 : wave.channels.length * wave.length;
}

function faultAt(file: WaveFile, message: Message): DimhcsError {
  return new DimhcsError([diagnose(message, file.span)]);
}
