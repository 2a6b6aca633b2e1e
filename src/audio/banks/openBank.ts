// A bank that a song plays, and those of its samples that have been decoded.
import { type Bank, type BankSample, inSample, type Preset, type SampleData } from "./bank.js";
import { Preview, type Sounding } from "./performer.js";

/** All that one note sounds. It never changes once its score is made. */
export interface NoteVoices {
  readonly bank: OpenBank;
  readonly key: number;
  readonly soundings: readonly Sounding[];
}

const sizeOf = ({ channels }: SampleData): number => channels.length * channels[0].length;

export class OpenBank {
  decodedSamples: number = 0;
  private readonly previews: Map<Preset, Preview> = new Map();
  private readonly byNumber: ReadonlyMap<string, Preset>;
  private readonly decoded: Map<BankSample, SampleData> = new Map();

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

  /** Gives the sample's size, all channels added up. Rejects with an `AudioFileError`. */
  async load(sample: BankSample, mostSamples: number): Promise<number> {
    const known = this.decoded.get(sample);
    if (known !== undefined && sizeOf(known) <= mostSamples) return sizeOf(known);
    try {
      const data = await sample.load(mostSamples);
      this.decodedSamples += sizeOf(data);
      this.decoded.set(sample, data);
      return sizeOf(data);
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
