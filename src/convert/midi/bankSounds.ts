// A file's banks and programs, played by the presets of a SoundFont.
import type { Sends } from "../../audio/banks/bank.js";
import { formatPitch } from "../../syntax/pitch.js";
import type { BankChoice, BankPreset } from "../request.js";
import { BLANK, type Body, command, comment, literal } from "../writer/code.js";
import { oneLine } from "../writer/foreignText.js";
import type { Names } from "../writer/names.js";
import type { Voice } from "./bars.js";
import { type Buses, EFFECTS, type Effect } from "./buses.js";
import type { MidiNote } from "./channel.js";
import { drumName } from "./generalMidi.js";
import { groupedBy, rounded, row } from "./rows.js";
import type { Sounds } from "./sounds.js";
import { DRUM_BANK, LOWEST_C } from "./standard.js";

/** Sends that differ by no more than this are the part's, at their mean. */
const EVEN_SENDS = 0.1;
const VELOCITIES: readonly number[] = Array.from({ length: 128 }, (_, velocity) => rounded(velocity / 127, 3));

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
  private readonly instruments: Map<BankPreset, string> = new Map();
  /** By key. */
  private readonly drumNames: Map<number, string> = new Map();
  private readonly voices: Map<string, Voice> = new Map();
  private readonly chosen: Map<number, BankPreset> = new Map();
  private readonly sends: Map<MidiNote, Sends> = new Map();
  /** The effects to which a preset's notes send different shares, as a kit's drums may. */
  private readonly uneven: Map<BankPreset, readonly Effect[]> = new Map();

  constructor(
    private readonly bank: BankChoice,
    notes: readonly MidiNote[],
    private readonly names: Names,
    private readonly buses: Buses,
  ) {
    this.player = names.fresh("soundfont");
    for (const [preset, own] of groupedBy(notes, (note) => this.presetOf(note))) {
      const all: Sends[] = [];
      for (const alike of groupedBy(own, ({ key, velocity }) => key * 128 + velocity).values()) {
        const sends = preset.sendsOf(alike[0].key, alike[0].velocity);
        if (sends === undefined) continue;
        all.push(sends);
        for (const note of alike) this.sends.set(note, sends);
      }
      const isUneven = (effect: Effect): boolean =>
        all.some((sends) => Math.abs(sends[effect] - all[0][effect]) > EVEN_SENDS);
      this.uneven.set(preset, EFFECTS.filter(isUneven));
    }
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

  private instrumentOf(preset: BankPreset): string {
    const known = this.instruments.get(preset);
    if (known !== undefined) return known;
    const title = preset.name.toLowerCase() + (preset.bank === DRUM_BANK && !/kit/i.test(preset.name) ? " kit" : "");
    return this.instruments.set(preset, this.names.fresh(title)).get(preset) as string;
  }

  voiceOf(note: MidiNote): Voice {
    const preset = this.presetOf(note);
    const instrument = this.instrumentOf(preset);
    if (!note.isDrum && this.uneven.get(preset)?.length === 0) return this.voiceNamed(instrument, undefined, []);
    if (note.isDrum && !this.drumNames.has(note.key))
      this.drumNames.set(note.key, this.names.fresh(drumName(note.key)));
    const key = note.isDrum ? this.drumNames.get(note.key) : undefined;
    const sends = (this.uneven.get(preset) ?? [])
      .map((effect) => [effect, rounded(this.sends.get(note)?.[effect] ?? 0, 2)] as const)
      .filter(([, share]) => share > 0);
    return this.voiceNamed(instrument, key, sends);
  }

  private voiceNamed(
    instrument: string,
    key: string | undefined,
    sends: readonly (readonly [Effect, number])[],
  ): Voice {
    const name = key === undefined && sends.length === 0 ? instrument : `${instrument} ${key} ${sends}`;
    if (!this.voices.has(name)) {
      const rows = Object.fromEntries(sends.map(([effect, share]) => [this.buses.rowFor(effect), row([`${share}`])]));
      this.voices.set(name, { instrument, key, rows });
    }
    return this.voices.get(name) as Voice;
  }

  velocityOf({ velocity }: MidiNote): number {
    return VELOCITIES[velocity];
  }

  ownSendOf(note: MidiNote, effect: Effect): number {
    return this.uneven.get(this.presetOf(note))?.includes(effect) ? 0 : (this.sends.get(note)?.[effect] ?? 0);
  }

  definitions(): Body {
    const instruments = [...this.instruments].flatMap(([{ bank, number, name }, instrument]) => [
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
