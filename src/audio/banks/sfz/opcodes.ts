// Which opcodes count, how they may be spelled, and how their values are written.
import { clamp } from "../bank.js";
import type { Opcode } from "./text.js";

const SYNONYMS: Readonly<Record<string, string>> = {
  ...{ loopmode: "loop_mode", loopstart: "loop_start", loopend: "loop_end", offby: "off_by", filtype: "fil_type" },
  ...{ pitch: "tune", gain: "volume", bendup: "bend_up", benddown: "bend_down", polyphony_group: "group" },
  ...{ cutoff_random: "fil_random", gain_random: "amp_random", tune_random: "pitch_random" },
};
/** The numbers that later players give to the wheel and to pressure are those of bank.ts. */
const PRESSURE_SUFFIX = /_?chanaft$/;

/** One spelling for each: `gain_cc1` and `volume_oncc1` are the same, as are `ampeg_attackcc1` and `ampeg_attack_oncc1`. */
export function spelling(written: string): string {
  const synonym = (name: string): string => (Object.hasOwn(SYNONYMS, name) ? SYNONYMS[name] : name);
  if (/^(lo|hi)chanaft$/.test(written)) return `${written.slice(0, 2)}cc129`;
  const name = written.replace(PRESSURE_SUFFIX, "_oncc129").replace(/(?<=cc|_|^v)0+(?=\d+$)/, "");
  const controlled = /^(.+?)(?:_?(curve|smooth)|_on|_)?cc(\d+)$/.exec(name);
  if (controlled === null || /^(.*_)?(lo|hi|set|label)(_?hd)?$/.test(controlled[1])) return synonym(name);
  return `${synonym(controlled[1])}_${controlled[2] ?? "on"}cc${controlled[3]}`;
}

const CONTROLLED = "(_(on|curve|smooth)cc\\d+)?";
const STAGE = "(delay|attack|hold|decay|sustain|release|depth)";
const WORDS: Readonly<Record<string, RegExp>> = {
  loop_mode: /^(no_loop|one_shot|loop_continuous|loop_sustain)$/,
  trigger: /^(attack|release|release_key|first|legato)$/,
  off_mode: /^(fast|normal|time)$/,
  fil_type: /^((lp|hp|bp|br)f_[1246]p(_sv)?)$/,
  ...{ xf_keycurve: /^(gain|power)$/, xf_velcurve: /^(gain|power)$/, xf_cccurve: /^(gain|power)$/ },
};
const KEYS =
  /^((lo|hi)?key|(pitch|amp|fil)_keycenter|xf(in|out)_(lo|hi)key|sw_(lokey|hikey|last|lolast|hilast|default|previous))$/;
const NUMBERS = new RegExp(
  `^(${[
    "(lo|hi)(vel|rand|chan|cc\\d+)|on_(lo|hi)cc\\d+|seq_(length|position)|group|off_(by|time)|(note_)?polyphony",
    "end|loop_(start|end)|(offset|delay|amp|pitch|fil)_random|transpose|bend_(up|down)|rt_decay|amp_velcurve_\\d+",
    "(amp|pitch|fil)_(key|vel)track|(global|master|group)_(volume|amplitude|tune)|xf(in|out)_(lo|hi)(vel|cc\\d+)",
    `(offset|delay|volume|amplitude|pan|width|tune|cutoff|resonance|amp_veltrack)${CONTROLLED}`,
    `(amp|pitch|fil)eg_(vel2${STAGE}|(start|${STAGE})${CONTROLLED})`,
    `(amp|pitch|fil)lfo_(delay|fade|freq|depth)${CONTROLLED}`,
    "set_(hd)?cc\\d+|(note|octave)_offset|curve_index|v\\d+",
  ].join("|")})$`,
);
/** These are for a player's screen, or for what it keeps in memory. */
const WITHOUT_SOUND = /(^|_)label(_|$)|^hint_|^(image|sample_quality)$/;

const SEMITONES: Readonly<Record<string, number>> = { c: 0, d: 2, e: 4, f: 5, g: 7, a: 9, b: 11 };
const LARGEST = 2 ** 32;

/** Players read a number up to the first character that can't belong to it. */
function numberIn(text: string): number | undefined {
  const value = Number.parseFloat(text);
  return Number.isNaN(value) ? undefined : clamp(value, -LARGEST, LARGEST);
}

/** `c4` is key 60. */
function keyIn(text: string): number | undefined {
  const [, letter, sign, octave] = /^([a-g])([#♯b♭]?)(-?\d)\b/.exec(text.toLowerCase()) ?? [];
  if (letter === undefined) return numberIn(text);
  return SEMITONES[letter] + (sign === "" ? 0 : "#♯".includes(sign) ? 1 : -1) + 12 * (Number(octave) + 1);
}

export type Setting = number | string;

/** Reads values, and keeps what there is to say about them. */
export class OpcodeReader {
  /** With their numbers as `N`. */
  readonly ignored: Set<string> = new Set();
  firstBad: Opcode | undefined;
  /** What `note_offset` and `octave_offset` add to every key. */
  keyShift: number = 0;
  private readonly spellings: Map<string, string> = new Map();

  /** Under their one spelling. Of two with one name, the later counts. */
  read(opcodes: readonly Opcode[]): Map<string, Setting> {
    const settings = new Map<string, Setting>();
    for (const opcode of opcodes) {
      if (!this.spellings.has(opcode.name)) this.spellings.set(opcode.name, spelling(opcode.name));
      const name = this.spellings.get(opcode.name) as string;
      const value = this.valueOf(name, opcode);
      if (value === undefined) continue;
      for (const each of name === "key" ? ["lokey", "hikey", "pitch_keycenter"] : [name]) settings.set(each, value);
    }
    return settings;
  }

  private valueOf(name: string, opcode: Opcode): Setting | undefined {
    const { value } = opcode;
    if (name === "sample" || name === "default_path") return value.replace(/^"(.*)"$/, "$1");
    const word = value.toLowerCase().split(/\s/)[0];
    if (name === "pitch_keycenter" && word === "sample") return word;
    let read: Setting | undefined;
    if (Object.hasOwn(WORDS, name)) read = WORDS[name].test(word) ? word : undefined;
    else if (NUMBERS.test(name)) read = numberIn(value);
    else if (KEYS.test(name)) {
      const key = keyIn(value);
      // A key of -1 switches a region off.
      read = key === undefined || key < 0 ? key : Math.round(key) + this.keyShift;
    } else {
      if (!WITHOUT_SOUND.test(name)) this.ignored.add(opcode.name.replace(/\d+/g, "N"));
      return undefined;
    }
    if (read === undefined) this.firstBad ??= opcode;
    return read;
  }
}

/** The settings of a region, and behind them those of its group, its master and the global header. */
export class Region {
  private readonly families: Map<string, readonly number[]> = new Map();

  constructor(private readonly layers: readonly ReadonlyMap<string, Setting>[]) {}

  get(name: string): Setting | undefined {
    for (const layer of this.layers) if (layer.has(name)) return layer.get(name);
    return undefined;
  }

  find(name: string): number | undefined {
    const value = this.get(name);
    return typeof value === "number" ? value : undefined;
  }

  number(name: string, otherwise: number = 0): number {
    return this.find(name) ?? otherwise;
  }

  /** The numbers that follow this start in the names of its opcodes, rising. */
  numbered(start: string): readonly number[] {
    if (this.families.size === 0) {
      for (const name of new Set(this.layers.flatMap((layer) => [...layer.keys()]))) {
        const [, family, number] = /^(.*\D)(\d{1,3})$/.exec(name) ?? [];
        if (family !== undefined) this.families.set(family, [...(this.families.get(family) ?? []), Number(number)]);
      }
      this.families.set("", []);
    }
    return this.families.get(start)?.toSorted((a, b) => a - b) ?? [];
  }
}
