// What a SoundFont's generators mean. Their numbers, units and ranges are those of section 8.1 of the standard.
import {
  clamp,
  type Envelope,
  isIn,
  type ModulationTarget,
  type Modulator,
  OPEN_CUTOFF,
  type Range,
  type Strike,
  type Voice,
  type Zone,
} from "../bank.js";
import { type Curve, standardCurve } from "../curves.js";
import { type FontModulator, STANDARD_MODULATORS, settle } from "./modulators.js";
import type { FontSample } from "./sample.js";

/** A zone of a preset or of an instrument, as the file has it. */
export interface Layer {
  readonly generators: ReadonlyMap<number, number>;
  readonly modulators: ReadonlyMap<number, FontModulator>;
}

export const GENERATOR = {
  ...{ start: 0, end: 1, loopStart: 2, loopEnd: 3, farStart: 4, farEnd: 12, farLoopStart: 45, farLoopEnd: 50 },
  ...{ lfoToPitch: 5, vibratoToPitch: 6, envelopeToPitch: 7, lfoToCutoff: 10, envelopeToCutoff: 11, lfoToVolume: 13 },
  ...{ cutoff: 8, resonance: 9, chorus: 15, reverb: 16, pan: 17, attenuation: 48 },
  ...{ lfoDelay: 21, lfoFrequency: 22, vibratoDelay: 23, vibratoFrequency: 24 },
  /** Each is followed by attack, hold, decay, sustain, release, and the key's effect on hold and on decay. */
  ...{ envelopeDelay: 25, volumeDelay: 33 },
  ...{ instrument: 41, keys: 43, velocities: 44, key: 46, velocity: 47, sample: 53, looping: 54 },
  ...{ coarseTune: 51, fineTune: 52, centsPerKey: 56, exclusiveClass: 57, rootKey: 58, count: 59 },
} as const;
const G = GENERATOR;

/** The shortest time, in the standard's "timecents". As a delay or a hold it means none. */
const INSTANT = -12_000;
/** 16 ms, so that a note never ends with a click. */
const SHORTEST_RELEASE = -7200;

/** By generator. Each voice takes a copy, and a typed array is slow to make. */
type Values = number[];

const DEFAULTS: Values = new Array<number>(G.count).fill(0);
for (const first of [G.envelopeDelay, G.volumeDelay])
  for (const step of [0, 1, 2, 3, 5]) DEFAULTS[first + step] = INSTANT;
for (const generator of [G.lfoDelay, G.vibratoDelay]) DEFAULTS[generator] = INSTANT;
for (const generator of [G.key, G.velocity, G.rootKey]) DEFAULTS[generator] = -1;
DEFAULTS[G.cutoff] = OPEN_CUTOFF;
DEFAULTS[G.centsPerKey] = 100;

const NOT_FOR_PRESETS: ReadonlySet<number> = new Set([
  ...[G.start, G.end, G.loopStart, G.loopEnd, G.farStart, G.farEnd, G.farLoopStart, G.farLoopEnd],
  ...[G.key, G.velocity, G.looping, G.exclusiveClass, G.rootKey],
]);

/** The first sound cards attenuated by this share of what a bank asked for, and all banks since rely on it. */
const ATTENUATION_SHARE = 0.4;
const CONVEX: Curve = standardCurve("convex");
const CHOKE_SECONDS = 0.05;
const LOOPINGS: readonly Voice["looping"][] = ["never", "always", "never", "whileHeld"];

/** The generators that can move during a note, each with the factor from its unit to the voice's. */
const MOVING_TARGETS: ReadonlyMap<number, readonly [ModulationTarget, number]> = new Map([
  [G.fineTune, [{ of: "voice", field: "pitch" }, 1]],
  [G.coarseTune, [{ of: "voice", field: "pitch" }, 100]],
  [G.attenuation, [{ of: "voice", field: "attenuation" }, 0.1]],
  [G.pan, [{ of: "voice", field: "pan" }, 0.002]],
  [G.cutoff, [{ of: "voice", field: "cutoff" }, 1]],
  [G.resonance, [{ of: "voice", field: "resonance" }, 0.1]],
  [G.envelopeToPitch, [{ of: "envelope", index: 0, field: "toPitch" }, 1]],
  [G.envelopeToCutoff, [{ of: "envelope", index: 0, field: "toCutoff" }, 1]],
  [G.lfoToPitch, [{ of: "lfo", index: 0, field: "toPitch" }, 1]],
  [G.lfoToCutoff, [{ of: "lfo", index: 0, field: "toCutoff" }, 1]],
  [G.lfoToVolume, [{ of: "lfo", index: 0, field: "toVolume" }, 0.1]],
  [G.lfoFrequency, [{ of: "lfo", index: 0, field: "frequency" }, 1]],
  [G.vibratoToPitch, [{ of: "lfo", index: 1, field: "toPitch" }, 1]],
  [G.vibratoFrequency, [{ of: "lfo", index: 1, field: "frequency" }, 1]],
]);

/** An instrument's generators replace the defaults, and a preset's add to them. */
function generatorsOf(outer: Layer, inner: Layer): Values {
  const values = DEFAULTS.slice();
  for (const [generator, value] of inner.generators) values[generator] = value;
  for (const [generator, value] of outer.generators) if (!NOT_FOR_PRESETS.has(generator)) values[generator] += value;
  values[G.attenuation] *= ATTENUATION_SHARE;
  return values;
}

/** Moving modulators that are the same for every note, as most are. Voices share them. */
const unaffected: WeakMap<FontModulator, Modulator> = new WeakMap();

/** Adds to `values` what stands still, and gives the modulators that move. */
function modulate(values: Values, all: readonly FontModulator[], strike: Strike): Modulator[] {
  const moving: Modulator[] = [];
  for (const modulator of all) {
    const known = unaffected.get(modulator);
    if (known !== undefined) {
      moving.push(known);
      continue;
    }
    const target = MOVING_TARGETS.get(modulator.target);
    const { amount, sources, readsStrike } = settle(modulator, strike, target !== undefined);
    if (amount === 0) continue;
    if (target === undefined || sources.length === 0) values[modulator.target] += amount;
    else {
      const settled = { target: target[0], amount: amount * target[1], sources };
      if (!readsStrike) unaffected.set(modulator, settled);
      moving.push(settled);
    }
  }
  return moving;
}

const seconds = (timecents: number, least: number = INSTANT): number => 2 ** (clamp(timecents, least, 8000) / 1200);
const wait = (timecents: number): number => (timecents <= INSTANT ? 0 : seconds(Math.min(timecents, 5000)));

function envelopeAt(values: Values, first: number, key: number, delay: number): Envelope {
  return {
    delay,
    start: 0,
    attack: seconds(values[first + 1]),
    hold: wait(values[first + 2] + (60 - key) * values[first + 6]),
    decay: seconds(values[first + 3] + (60 - key) * values[first + 7]),
    sustain: clamp(1 - values[first + 4] / 1000, 0, 1),
    release: seconds(values[first + 5], first === G.volumeDelay ? SHORTEST_RELEASE : INSTANT),
  };
}

function voiceOf(fixed: Values, all: readonly FontModulator[], sample: FontSample, struck: Strike): Voice {
  const key = fixed[G.key] >= 0 ? fixed[G.key] : struck.key;
  const velocity = fixed[G.velocity] > 0 ? fixed[G.velocity] : struck.velocity;
  const values = fixed.slice();
  const isAsStruck = key === struck.key && velocity === struck.velocity;
  const modulators = modulate(values, all, isAsStruck ? struck : { ...struck, key, velocity });
  const offset = (near: number, far: number): number => Math.round(values[near]) + 32_768 * Math.round(values[far]);
  const root = isIn(fixed[G.rootKey], [0, 127]) ? fixed[G.rootKey] : sample.rootKey;
  // The sample waits for the volume envelope's delay. The other sources count from the note's start.
  const delay = wait(values[G.volumeDelay]);
  return {
    sample,
    start: offset(G.start, G.farStart),
    end: sample.outline().length + offset(G.end, G.farEnd),
    looping: LOOPINGS[fixed[G.looping] & 3],
    loop: {
      start: sample.loop.start + offset(G.loopStart, G.farLoopStart),
      end: sample.loop.end + offset(G.loopEnd, G.farLoopEnd),
    },
    delay,
    pitch: (key - root) * values[G.centsPerKey] + 100 * values[G.coarseTune] + values[G.fineTune] + sample.correction,
    attenuation: values[G.attenuation] / 10,
    leastAttenuation: 0,
    gain: 1,
    pan: values[G.pan] / 500,
    width: 1,
    filter: "lowpass",
    cutoff: values[G.cutoff],
    resonance: values[G.resonance] / 10,
    evensResonance: true,
    volumeEnvelope: envelopeAt(values, G.volumeDelay, key, 0),
    envelopes: [
      Object.assign(envelopeAt(values, G.envelopeDelay, key, wait(values[G.envelopeDelay]) - delay), {
        attackCurve: CONVEX,
        toPitch: values[G.envelopeToPitch],
        toCutoff: values[G.envelopeToCutoff],
        toVolume: 0,
      }),
    ],
    lfos: [
      {
        delay: wait(values[G.lfoDelay]) - delay,
        fade: 0,
        frequency: values[G.lfoFrequency],
        toPitch: values[G.lfoToPitch],
        toCutoff: values[G.lfoToCutoff],
        toVolume: values[G.lfoToVolume] / 10,
      },
      {
        delay: wait(values[G.vibratoDelay]) - delay,
        fade: 0,
        frequency: values[G.vibratoFrequency],
        toPitch: values[G.vibratoToPitch],
        toCutoff: 0,
        toVolume: 0,
      },
    ],
    modulators,
  };
}

/** `outer` is the preset's zone and `inner` the instrument's. */
export function soundFontZone(keys: Range, velocities: Range, outer: Layer, inner: Layer, sample: FontSample): Zone {
  const group = inner.generators.get(G.exclusiveClass) ?? 0;
  const send = (effect: number): number =>
    clamp(((inner.generators.get(effect) ?? 0) + (outer.generators.get(effect) ?? 0)) / 1000, 0, 1);
  let fixed: Values | undefined;
  let all: readonly FontModulator[] | undefined;
  return {
    keys,
    velocities,
    choke: group === 0 ? undefined : { group, by: group, seconds: CHOKE_SECONDS },
    sends: { reverb: send(G.reverb), chorus: send(G.chorus) },
    voice(strike: Strike): Voice {
      fixed ??= generatorsOf(outer, inner);
      // An instrument's modulators replace the standard ones, and a preset's add to them.
      all ??= [...new Map([...STANDARD_MODULATORS, ...inner.modulators]).values(), ...outer.modulators.values()].filter(
        ({ target, amount }) => target < G.count && amount !== 0,
      );
      return voiceOf(fixed, all, sample, strike);
    },
  };
}
