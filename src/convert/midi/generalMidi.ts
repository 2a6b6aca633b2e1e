// Which of the prelude's instruments stands in for each of General MIDI's sounds.

export interface Sound {
  /** The name of the constant that the user can change. */
  readonly name: string;
  /** A DIMHCS expression. */
  readonly instrument: string;
}

type Entry = readonly [first: number, name: string, instrument: string];

const BOWED = "string_pad(attack = 0.04, release = 0.25, motion = 0.2)";
const BRASS = "synth(cutoff = 1400, sweep = 1, attack = 0.03, release = 0.1, detune = 3)";
const REED = "synth(shape = 0.7, cutoff = 1800, sweep = 0, attack = 0.025, release = 0.08, detune = 0)";
const PIPE = "organ(drawbars = [ 0 0 8 4 2 0 0 0 0 ], attack = 0.04)";
const STRUCK = "fm_piano(brightness = 0.15, tine = 0.9, decay = 2, release = 0.8)";

/** Each runs up to the next. Programs count from 0. */
const PROGRAMS: readonly Entry[] = [
  [0, "piano", "fm_piano"],
  [6, "harpsichord", "pluck(brightness = 0.9, pick_position = 0.08)"],
  [8, "mallets", STRUCK],
  [16, "drawbar_organ", "organ"],
  [19, "pipe_organ", "organ(drawbars = [ 5 0 8 7 4 6 0 3 4 ], attack = 0.03, release = 0.3)"],
  [21, "accordion", REED],
  [24, "guitar", "pluck"],
  [29, "driven_guitar", "synth(shape = 0.4, cutoff = 2200, sweep = 1)"],
  [32, "bass", "pluck(brightness = 0.3, release = 0.1)"],
  [38, "synth_bass", "acid_bass"],
  [40, "solo_strings", BOWED],
  [45, "pizzicato", "pluck(brightness = 0.3, decay = 0.8)"],
  [46, "harp", "pluck(brightness = 0.3, pick_position = 0.4, release = 1.5)"],
  [47, "timpani", "fm_piano(brightness = 0.3, tine = 0, decay = 1, release = 1)"],
  [48, "strings", "string_pad(attack = 0.08, release = 0.4)"],
  [52, "choir", "string_pad(cutoff = 900, attack = 0.1, release = 0.4)"],
  [55, "orchestra_hit", "synth(sustain = 0, decay = 0.4)"],
  [56, "brass", BRASS],
  [64, "reeds", REED],
  [72, "flute", PIPE],
  [80, "lead", "synth"],
  [88, "pad", "string_pad"],
  [104, "folk_strings", "pluck(brightness = 0.8)"],
  [108, "kalimba", STRUCK],
  [109, "folk_reeds", REED],
  [110, "fiddle", BOWED],
  [111, "folk_reeds", REED],
  [112, "tuned_percussion", "fm_piano(tine = 1, decay = 0.6)"],
  [120, "sound_effect", "synth(cutoff = 600, sustain = 0.2)"],
];

const CRASH = "cymbal";
const RIDE = "cymbal(decay = 1.5, wash = 0.15)";
const SHAKER = "closed_hat(brightness = 1)";
const CLICK = "tom(frequency = 600, decay = 0.06, punch = 0.1)";
const handDrum = (hertz: number): string => `tom(frequency = ${hertz}, decay = 0.25, punch = 0.2)`;
const bell = (hertz: number): string => `snare(frequency = ${hertz}, snap = 0)`;

/** By key. */
const DRUMS: readonly Entry[] = [
  [0, "click", CLICK],
  [35, "bass_drum", "kick"],
  [37, "side_stick", "snare(frequency = 420, decay = 0.07)"],
  [38, "snare_drum", "snare"],
  [39, "hand_clap", "clap"],
  [40, "electric_snare", "snare(snap = 0.7)"],
  [41, "low_floor_tom", "tom(frequency = 70)"],
  [42, "hi_hat", "closed_hat"],
  [43, "high_floor_tom", "tom(frequency = 85)"],
  [44, "pedal_hi_hat", "closed_hat(brightness = 0.2)"],
  [45, "low_tom", "tom"],
  [46, "open_hi_hat", "open_hat"],
  [47, "low_mid_tom", "tom(frequency = 120)"],
  [48, "high_mid_tom", "tom(frequency = 145)"],
  [49, "crash", CRASH],
  [50, "high_tom", "tom(frequency = 175)"],
  [51, "ride", RIDE],
  [52, "china", "cymbal(brightness = 0.1)"],
  [53, "ride_bell", "cymbal(decay = 1.5, wash = 0)"],
  [54, "tambourine", "open_hat(decay = 0.25, brightness = 0.9)"],
  [55, "splash", "cymbal(decay = 1, brightness = 0.8)"],
  [56, "cowbell", bell(480)],
  [57, "crash", CRASH],
  [58, "vibraslap", "clap(decay = 0.9)"],
  [59, "ride", RIDE],
  [60, "high_bongo", handDrum(400)],
  [61, "low_bongo", handDrum(300)],
  [62, "high_conga", handDrum(260)],
  [64, "low_conga", handDrum(190)],
  [65, "high_timbale", handDrum(350)],
  [66, "low_timbale", handDrum(240)],
  [67, "high_agogo", bell(500)],
  [68, "low_agogo", bell(375)],
  [69, "shaker", SHAKER],
  [71, "whistle", "open_hat(decay = 0.3, brightness = 0)"],
  [73, "guiro", "clap(frequency = 2500, decay = 0.15)"],
  [75, "click", CLICK],
  [78, "cuica", "tom(frequency = 330, decay = 0.3, punch = 1)"],
  [80, "triangle_bell", "cymbal(decay = 1, brightness = 1, wash = 0)"],
  [82, "shaker", SHAKER],
  [85, "click", CLICK],
  [86, "surdo", "tom(frequency = 60)"],
  [88, "click", CLICK],
];

function soundIn(entries: readonly Entry[], number: number): Sound {
  const [, name, instrument] = entries.findLast(([first]) => first <= number) ?? entries[0];
  return { name, instrument };
}

export function soundOfProgram(program: number): Sound {
  return soundIn(PROGRAMS, program);
}

export function soundOfDrum(key: number): Sound {
  return soundIn(DRUMS, key);
}

/** The program that is imported as exactly this instrument of the prelude. */
export function programOf(instrument: string): number | undefined {
  return PROGRAMS.find((entry) => entry[2] === instrument)?.[0];
}

export function drumKeyOf(instrument: string): number | undefined {
  // Of General MIDI's two bass drums, the second is the usual one.
  return instrument === "kick" ? 36 : DRUMS.find((entry) => entry[2] === instrument)?.[0];
}

/** The closed, pedal and open hi-hats are one pair of cymbals, so each stops the others. */
export function isHiHat(key: number): boolean {
  return key === 42 || key === 44 || key === 46;
}

/** The prelude's instruments that stand in for some sound. */
export const STAND_INS: readonly string[] = [...PROGRAMS, ...DRUMS].map((entry) => entry[2].replace(/\(.*/, ""));
