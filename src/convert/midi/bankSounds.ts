// A file's banks and programs, played by the presets of a SoundFont.
import { formatPitch } from "../../syntax/pitch.js";
import type { BankChoice, BankPreset } from "../request.js";
import { BLANK, type Body, command, comment, literal } from "../writer/code.js";
import { oneLine } from "../writer/foreignText.js";
import type { Names } from "../writer/names.js";
import type { Voice } from "./bars.js";
import type { MidiNote } from "./channel.js";
import { drumName } from "./generalMidi.js";
import { rounded } from "./rows.js";
import type { Effect, Sounds } from "./sounds.js";
import { DRUM_BANK, LOWEST_C } from "./standard.js";

/** A bank with no kit would play drums as a piano. But given a file of only drums, it is meant for them. */
export function playableBy(
  { presets }: BankChoice,
  notes: readonly MidiNote[],
  leftOut: Set<string>,
): readonly MidiNote[] {
  const pitched = notes.filter(({ isDrum }) => !isDrum);
  if (pitched.length === 0 || pitched.length === notes.length || presets.some(({ bank }) => bank === DRUM_BANK))
    return notes;
  leftOut.add("drums (the bank has no kit)");
  return pitched;
}

export class BankSounds implements Sounds {
  readonly isBank: boolean = true;
  readonly room: number = 1;
  /** What the file asks for and the bank lacks, with the preset that plays it instead. */
  readonly replaced: Map<string, string> = new Map();
  private readonly player: string;
  private readonly instruments: Map<BankPreset, Voice> = new Map();
  /** By key. */
  private readonly drumNames: Map<number, string> = new Map();
  private readonly drums: Map<string, Voice> = new Map();
  private readonly chosen: Map<number, BankPreset> = new Map();

  constructor(
    private readonly bank: BankChoice,
    private readonly names: Names,
  ) {
    this.player = names.fresh("soundfont");
  }

  /** As synthesisers do, it falls back on the program's usual sound, and then on the first. */
  private presetOf({ isDrum, bank: variation, program }: MidiNote): BankPreset {
    const [bank, usual] = isDrum ? [DRUM_BANK, DRUM_BANK] : [variation, 0];
    const known = this.chosen.get(bank * 128 + program);
    if (known) return known;
    const { presets } = this.bank;
    const find = (wanted: number): BankPreset | undefined =>
      presets.find((own) => own.bank === wanted && own.number === program);
    const preset = find(bank) ?? find(usual) ?? presets.find((own) => own.bank === usual) ?? presets[0];
    // A bank of one sound is meant for everything, and a variation is close to its usual sound.
    if (preset.number !== program && presets.length > 1)
      this.replaced.set(`${isDrum ? "drum kit" : "program"} ${program + 1}`, preset.name);
    this.chosen.set(bank * 128 + program, preset);
    return preset;
  }

  voiceOf(note: MidiNote): Voice {
    const preset = this.presetOf(note);
    const title = preset.name.toLowerCase() + (preset.bank === DRUM_BANK && !/kit/i.test(preset.name) ? " kit" : "");
    const voice = this.instruments.get(preset) ?? { instrument: this.names.fresh(title) };
    this.instruments.set(preset, voice);
    if (!note.isDrum) return voice;
    const key = this.drumNames.get(note.key) ?? this.names.fresh(drumName(note.key));
    const drum = this.drums.get(`${voice.instrument} ${key}`) ?? { ...voice, key };
    this.drumNames.set(note.key, key);
    this.drums.set(`${voice.instrument} ${key}`, drum);
    return drum;
  }

  velocityOf({ velocity }: MidiNote): number {
    return rounded(velocity / 127, 3);
  }

  ownSendOf(note: MidiNote, effect: Effect): number {
    return this.presetOf(note).sends()[effect];
  }

  definitions(): Body {
    const instruments = [...this.instruments].flatMap(([{ bank, number, name }, { instrument }]) => [
      command(`const ${instrument} =`, literal(`${this.player}(${bank ? `bank = ${bank}, ` : ""}preset = ${number})`)),
      comment(oneLine(name), true),
    ]);
    const keys = [...this.drumNames].sort(([a], [b]) => a - b);
    return [
      comment("The sounds. `dimhcs doc` with the file's name lists its other presets."),
      { kind: "line", text: `instrument ${this.player} : multisampler { addwave default "${this.bank.path}"; }` },
      BLANK,
      ...instruments,
      ...(keys.length > 0 ? [BLANK, comment("The drums' keys.")] : []),
      ...keys.map(([key, name]) => command(`const ${name} =`, literal(formatPitch(key - LOWEST_C)))),
    ];
  }
}
