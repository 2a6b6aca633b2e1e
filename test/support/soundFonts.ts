// Writes small SoundFonts.
import { joinBytes, littleEndian } from "../../src/audio/bytes.js";
import { sine } from "./signals.js";

/** The standard's names and numbers, apart from the reader's own table. */
const NUMBERS = {
  ...{ keyRange: 43, velRange: 44, startAddrsOffset: 0, endAddrsOffset: 1, vibLfoToPitch: 6, modEnvToPitch: 7 },
  ...{ initialFilterFc: 8, initialFilterQ: 9, modLfoToVolume: 13, reverbEffectsSend: 16, pan: 17, freqModLFO: 22 },
  ...{ freqVibLFO: 24, decayModEnv: 28, sustainModEnv: 29, delayVolEnv: 33, attackVolEnv: 34, holdVolEnv: 35 },
  ...{ decayVolEnv: 36, sustainVolEnv: 37, releaseVolEnv: 38, initialAttenuation: 48, coarseTune: 51, fineTune: 52 },
  ...{ sampleModes: 54, scaleTuning: 56, exclusiveClass: 57, overridingRootKey: 58, instrument: 41, sampleID: 53 },
};

const words = (...values) => joinBytes(values.map((value) => littleEndian(value & 0xffff, 2)));
const longs = (...values) => joinBytes(values.map((value) => littleEndian(value, 4)));
const chunk = (id, parts, body = joinBytes(parts)) => joinBytes([id, longs(body.length), body]);
const named = (name) => name.padEnd(20, "\0");

/** A zone has generators by name, and `modulators` as rows of five words. */
function tablesOf(owners, letter, header) {
  const [headers, bags, generators, modulators] = [[], [], [], []];
  for (const owner of [...owners, { zones: [{}] }]) {
    headers.push(named(owner.name ?? ""), header(owner, bags.length));
    for (const zone of owner.zones) {
      bags.push(words(generators.length, modulators.length));
      for (const [name, number] of Object.entries(NUMBERS)) {
        const value = zone[name];
        if (value !== undefined)
          generators.push(words(number, Array.isArray(value) ? value[0] + 256 * value[1] : value));
      }
      for (const modulator of zone.modulators ?? []) modulators.push(words(...modulator));
    }
  }
  return [
    chunk(letter === "p" ? "phdr" : "inst", headers),
    chunk(`${letter}bag`, bags),
    chunk(`${letter}mod`, [...modulators, new Uint8Array(10)]),
    chunk(`${letter}gen`, [...generators, new Uint8Array(4)]),
  ];
}

/** A sample has `values` or, for version 3, the `compressed` bytes of a file. `instruments` are lists of zones. */
export function soundFont({ samples, instruments, presets = undefined, has24Bits = false }) {
  const [high, low, headers] = [[], [], []];
  let at = 0;
  for (const { values, compressed, rate = 44100, root = 69, correction = 0, loop = [0, 0] } of samples) {
    const [length, origin] = compressed ? [compressed.length, 0] : [values.length, at];
    const place = longs(at, at + length, origin + loop[0], origin + loop[1], rate);
    headers.push(named("tone"), place, words(root + 256 * correction, 0, compressed ? 17 : 1));
    const whole = Int32Array.from(values ?? [], (value) => Math.round(value * 2 ** 23 + (has24Bits ? 0 : 128)));
    high.push(compressed ?? new Uint8Array(Int16Array.from(whole, (value) => value >> 8).buffer));
    low.push(Uint8Array.from(whole));
    at += length;
  }
  const all =
    presets ?? instruments.map((_, number) => ({ number, name: `P${number}`, zones: [{ instrument: number }] }));
  return chunk("RIFF", [
    "sfbk",
    chunk("LIST", ["INFO", chunk("ifil", [words(2, 4)])]),
    chunk("LIST", ["sdta", chunk("smpl", high), ...(has24Bits ? [chunk("sm24", low)] : [])]),
    chunk("LIST", [
      "pdta",
      ...tablesOf(all, "p", ({ number = 0, bank = 0 }, bag) => joinBytes([words(number, bank, bag), longs(0, 0, 0)])),
      ...tablesOf(
        instruments.map((zones) => ({ zones })),
        "i",
        (_, bag) => words(bag),
      ),
      chunk("shdr", [...headers, new Uint8Array(46)]),
    ]),
  ]);
}

/** A looped sine of 441 Hz at key 69. Each preset is `[bank, number, name]`, and then any generators of its own. */
export function toneFont(presets = [[0, 0, "Piano"]]) {
  return soundFont({
    samples: [{ values: sine(100, 441, 44100), loop: [0, 100] }],
    instruments: [[{ sampleModes: 1, sampleID: 0 }]],
    presets: presets.map(([bank, number, name, own]) => ({ bank, number, name, zones: [{ ...own, instrument: 0 }] })),
  });
}
