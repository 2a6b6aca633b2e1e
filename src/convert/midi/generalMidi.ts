// Which of the prelude's instruments stands in for each of General MIDI's sounds.

export interface Sound {
  /** The name of the constant that the user can change. It is not the name of any stand-in. */
  readonly name: string;
  /** A DIMHCS expression. */
  readonly instrument: string;
}

type Entry = readonly [first: number, name: string, instrument: string];

const doubleReed = (formant: number): string => `reed(shape = 1, formant = ${formant})`;
const saxophone = (formant: number): string => `reed(shape = 1, formant = ${formant}, vibrato = 8)`;
const brass = (formant: number, brightness: number): string =>
  `reed(shape = 1, formant = ${formant}, brightness = ${brightness})`;
const VIOLIN = "bowed_string";

/** Each runs up to the next. Programs count from 0. */
const PROGRAMS: readonly Entry[] = [
  [0, "grand_piano", "piano"],
  [1, "bright_piano", "piano(brightness = 0.75)"],
  [3, "honky_tonk", "piano(detune = 15)"],
  [4, "electric_piano", "fm_piano"],
  [6, "harpsichord", "pluck(brightness = 0.9, pick_position = 0.08)"],
  [8, "celesta", "vibraphone(hardness = 0.3, motor = 0, decay = 3)"],
  [9, "orchestra_bells", "glockenspiel"],
  [10, "music_box", "glockenspiel(hardness = 0.6)"],
  [11, "vibes", "vibraphone"],
  [12, "concert_marimba", "marimba"],
  [13, "concert_xylophone", "xylophone"],
  [14, "tubular_bells", "glockenspiel(hardness = 0.8, decay = 9)"],
  [15, "dulcimer", "pluck(brightness = 0.7, release = 1.5)"],
  [16, "drawbar_organ", "organ"],
  [19, "pipe_organ", "organ(drawbars = [ 5 0 8 7 4 6 0 3 4 ], attack = 0.03, release = 0.3)"],
  [20, "accordion", doubleReed(2000)],
  [24, "guitar", "pluck"],
  [29, "driven_guitar", "synth(shape = 0.4, cutoff = 2200, sweep = 1)"],
  [32, "bass", "pluck(brightness = 0.3, release = 0.1)"],
  [38, "synth_bass", "acid_bass"],
  [39, "deep_bass", "sub_bass(warmth = 0.6)"],
  [40, "violin", VIOLIN],
  [41, "viola", "bowed_string(size = 0.2)"],
  [42, "cello", "bowed_string(size = 0.7)"],
  [43, "double_bass", "bowed_string(size = 1)"],
  [44, "tremolo_strings", "string_pad(attack = 0.04, release = 0.25)"],
  [45, "pizzicato", "pluck(brightness = 0.3, decay = 0.8)"],
  [46, "harp", "pluck(brightness = 0.3, pick_position = 0.4, release = 1.5)"],
  [47, "timpani", "fm_piano(brightness = 0.3, tine = 0, decay = 1, release = 1)"],
  [48, "strings", "string_pad(attack = 0.08, release = 0.4)"],
  [50, "synth_strings", "supersaw(attack = 0.2, cutoff = 3000)"],
  [52, "choir", "string_pad(cutoff = 900, attack = 0.1, release = 0.4)"],
  [55, "orchestra_hit", "synth(sustain = 0.3, decay = 1.2)"],
  [56, "trumpet", brass(1400, 0.8)],
  [57, "trombone", brass(600, 0.6)],
  [58, "tuba", brass(250, 0.2)],
  [59, "muted_trumpet", brass(2200, 0.7)],
  [60, "horn", brass(450, 0.2)],
  [61, "brass", "synth(cutoff = 1400, sweep = 1, attack = 0.03, release = 0.1, detune = 3)"],
  [64, "soprano_sax", saxophone(1100)],
  [65, "alto_sax", saxophone(850)],
  [66, "tenor_sax", saxophone(650)],
  [67, "baritone_sax", saxophone(500)],
  [68, "oboe", doubleReed(1300)],
  [69, "english_horn", doubleReed(950)],
  [70, "bassoon", doubleReed(450)],
  [71, "clarinet", "reed"],
  [72, "piccolo", "flute(brightness = 0.4)"],
  [73, "concert_flute", "flute"],
  [74, "recorder", "flute(brightness = 0.3, breath = 0.1, vibrato = 0)"],
  [75, "pan_flute", "flute(breath = 0.9)"],
  [78, "ocarina", "flute(brightness = 0.05, breath = 0.05)"],
  [80, "lead", "synth"],
  [81, "saw_lead", "supersaw"],
  [82, "lead", "synth"],
  [88, "pad", "string_pad"],
  [90, "polysynth", "supersaw(cutoff = 4000)"],
  [91, "pad", "string_pad"],
  [104, "folk_strings", "pluck(brightness = 0.8)"],
  [108, "kalimba", "marimba(hardness = 0.7)"],
  [109, "folk_reeds", doubleReed(1800)],
  [110, "violin", VIOLIN],
  [111, "folk_reeds", doubleReed(1800)],
  [112, "tinkle_bell", "glockenspiel(decay = 2)"],
  [113, "agogo", "xylophone(decay = 0.3)"],
  [114, "steel_drums", "marimba(hardness = 0.8)"],
  [115, "woodblock", "xylophone(decay = 0.15)"],
  [116, "tuned_drums", "fm_piano(tine = 1, decay = 0.6)"],
  [120, "sound_effect", "synth(cutoff = 600, sustain = 0.2)"],
];

const CLICK = "rim(frequency = 1000, decay = 0.1)";
const handDrum = (hertz: number): string => `tom(frequency = ${hertz}, decay = 0.25, punch = 0.2)`;
const bell = (hertz: number): string => `rim(frequency = ${hertz}, decay = 0.25)`;

/** By key: General MIDI's, and the few that GS adds above them. */
const DRUMS: readonly Entry[] = [
  [0, "click", CLICK],
  [35, "low_bass_drum", "kick"],
  [36, "bass_drum", "kick"],
  [37, "side_stick", "rim"],
  [38, "snare_drum", "snare"],
  [39, "hand_clap", "clap"],
  [40, "electric_snare", "snare(snap = 0.7)"],
  [41, "low_floor_tom", "tom(frequency = 70)"],
  [42, "hi_hat", "metal_hat"],
  [43, "high_floor_tom", "tom(frequency = 85)"],
  [44, "pedal_hi_hat", "metal_hat(decay = 0.15, brightness = 0.2)"],
  [45, "low_tom", "tom"],
  [46, "open_hi_hat", "open_metal_hat"],
  [47, "low_mid_tom", "tom(frequency = 120)"],
  [48, "high_mid_tom", "tom(frequency = 145)"],
  [49, "crash_cymbal", "crash"],
  [50, "high_tom", "tom(frequency = 175)"],
  [51, "ride_cymbal", "ride"],
  [52, "china", "crash(decay = 2.5, brightness = 0.1)"],
  [53, "ride_bell", "ride(bell = 1)"],
  [54, "tambourine", "metal_hat(decay = 0.4, brightness = 1)"],
  [55, "splash", "crash(decay = 1.5, brightness = 0.8)"],
  [56, "cowbell", bell(480)],
  [57, "second_crash", "crash(brightness = 0.7)"],
  [58, "vibraslap", "clap(decay = 0.9)"],
  [59, "second_ride", "ride(brightness = 0.7)"],
  [60, "high_bongo", handDrum(400)],
  [61, "low_bongo", handDrum(300)],
  [62, "muted_conga", "tom(frequency = 260, decay = 0.1, punch = 0.2)"],
  [63, "high_conga", handDrum(260)],
  [64, "low_conga", handDrum(190)],
  [65, "high_timbale", handDrum(350)],
  [66, "low_timbale", handDrum(240)],
  [67, "high_agogo", bell(500)],
  [68, "low_agogo", bell(375)],
  [69, "cabasa", "shaker(attack = 0.03, brightness = 0.9)"],
  [70, "maracas", "shaker(attack = 0.008, decay = 0.07)"],
  [71, "whistle", "open_hat(decay = 0.3, brightness = 0)"],
  [73, "guiro", "clap(frequency = 2500, decay = 0.15)"],
  [75, "claves", CLICK],
  [76, "high_wood_block", "rim(frequency = 750)"],
  [77, "low_wood_block", "rim(frequency = 560)"],
  [78, "cuica", "tom(frequency = 330, decay = 0.3, punch = 1)"],
  [80, "muted_triangle", "cymbal(decay = 0.2, brightness = 1, wash = 0)"],
  [81, "open_triangle", "cymbal(decay = 1, brightness = 1, wash = 0)"],
  [82, "egg_shaker", "shaker"],
  [83, "jingle_bells", "metal_hat(decay = 0.8, brightness = 1)"],
  [85, "castanets", CLICK],
  [86, "surdo", "tom(frequency = 60)"],
  [88, "click", CLICK],
];

/** Where the tables have an instrument more than once, or only with arguments, or not at all. */
const EXPORTED_PROGRAMS: ReadonlyMap<string, number> = new Map([["sub_bass", 39]]);
const EXPORTED_KEYS: ReadonlyMap<string, number> = new Map([
  ["kick", 36],
  ["closed_hat", 42],
  ["open_hat", 46],
  ["cymbal", 49],
]);

/** The prelude's instruments that stand in for some sound. */
export const STAND_INS: readonly string[] = [
  ...[...PROGRAMS, ...DRUMS].map((entry) => entry[2].replace(/\(.*/, "")),
  ...EXPORTED_KEYS.keys(),
];

function soundIn(entries: readonly Entry[], number: number): Sound {
  const [, name, instrument] = entries.findLast(([first]) => first <= number) ?? entries[0];
  return { name, instrument };
}

export function soundOfProgram(program: number): Sound {
  return soundIn(PROGRAMS, program);
}

/** A track that is named after one of the prelude's drums, as an exported one is, gets that drum back. */
export function soundOfDrum(key: number, trackName: string = ""): Sound {
  const sound = soundIn(DRUMS, key);
  return EXPORTED_KEYS.get(trackName) === key ? { ...sound, instrument: trackName } : sound;
}

export function drumName(key: number): string {
  return DRUMS.find(([first]) => first === key)?.[1] ?? `key_${key}`;
}

/** The closed, pedal and open hi-hats are one pair of cymbals, so each stops the others. */
export function isHiHat(key: number): boolean {
  return key === 42 || key === 44 || key === 46;
}

/** The program that is imported as this instrument of the prelude. */
export function programOf(instrument: string): number | undefined {
  return EXPORTED_PROGRAMS.get(instrument) ?? PROGRAMS.find((entry) => entry[2] === instrument)?.[0];
}

export function drumKeyOf(instrument: string): number | undefined {
  return EXPORTED_KEYS.get(instrument) ?? DRUMS.find((entry) => entry[2] === instrument)?.[0];
}
