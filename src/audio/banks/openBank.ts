// A bank that a song plays, and those of its samples that have been decoded.
import { type Bank, type BankSample, inSample, type Preset, type SampleData } from "./bank.js";
import { BANK_LIMITS } from "./limits.js";
import { Preview, type Sounding } from "./performer.js";

/** All that one note sounds. It never changes once its score is made. */
export interface NoteVoices {
  readonly bank: OpenBank;
  readonly key: number;
  readonly soundings: readonly Sounding[];
}

export class OpenBank {
  private readonly previews: Map<Preset, Preview> = new Map();
  private readonly byNumber: ReadonlyMap<string, Preset>;
  private readonly decoded: Map<BankSample, SampleData> = new Map();
  private samplesLeft: number = BANK_LIMITS.playedSamples;

  constructor(
    readonly bank: Bank,
    /** Its path, as the song has it. */
    readonly name: string,
  ) {
    this.byNumber = new Map(bank.presets.map((preset) => [`${preset.bank} ${preset.number}`, preset]));
  }

  preview(bank: number, number: number): Preview | undefined {
    const preset = this.byNumber.get(`${bank} ${number}`);
    if (preset !== undefined && !this.previews.has(preset)) this.previews.set(preset, new Preview(this.bank, preset));
    return preset && this.previews.get(preset);
  }

  /** Those that a missing preset may have been meant for: the same number in another bank, and its neighbours. */
  nearestPresets(bank: number, number: number, count: number): Preset[] {
    const distance = (preset: Preset): number =>
      Math.abs(preset.number - number) + (preset.bank === bank ? 0 : preset.number === number ? 0.5 : 1000);
    return this.bank.presets.toSorted((a, b) => distance(a) - distance(b)).slice(0, count);
  }

  has(sample: BankSample): boolean {
    return this.decoded.has(sample);
  }

  /** Rejects with an `AudioFileError`. */
  async load(sample: BankSample): Promise<void> {
    if (this.has(sample)) return;
    try {
      const data = await sample.load(this.samplesLeft);
      this.samplesLeft -= data.channels.length * data.channels[0].length;
      this.decoded.set(sample, data);
    } catch (error) {
      throw inSample(sample.name, error);
    }
  }

  dataOf(sample: BankSample): SampleData {
    const data = this.decoded.get(sample);
    if (data === undefined) throw new Error(`the sample ${sample.name} was not loaded`);
    return data;
  }
}
