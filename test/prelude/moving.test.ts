// Every parameter of every instrument and effect, while it slides across its range.
import { describe, expect, test } from "vitest";
import { some } from "../support/scale.js";
import { largestDifference } from "../support/signals.js";
import { amplitudeAt, during, entries, largestStep, peak, RATE, render, song, through } from "./measure.js";

const SECONDS = 0.25;
/** A time is kept under this, so that each try has rung out before the next begins. */
const LONGEST = 0.5;
const SLOT = 2;

/** What else an entry needs for its parameters to count, and narrower ranges where it would ring for minutes. */
const SHORT_ECHO = { fixed: { interval: 0.05 }, interval: [0.01, 0.1], time: [0.01, 0.1], feedback: [0, 0.7] };
const SETTINGS = {
  supersaw: { fixed: { sweep: -2 } },
  wavetable: { fixed: { sweep: -2 } },
  sub_bass: { fixed: { sustain: 0.5 } },
  sampler: {
    fixed: { looped: true, root: "A2", loop_start: 0.053, loop_end: 0.17 },
    ...{ start: [0, 0.1], loop_start: [0.03, 0.1], loop_end: [0.11, 0.9], loop_fade: [0.005, 0.02] },
  },
  // The recording is too short for longer grains.
  granular: { fixed: { root: "A2", scatter: 0, width: 0 }, size: [0.02, 0.1] },
  convolver: { fixed: { response: "[ 0.5 0.25 ]" } },
  echo: SHORT_ECHO,
  ping_pong: SHORT_ECHO,
  tempo_echo: SHORT_ECHO,
  equaliser: { fixed: { low: 6, mid: 6, high: 6 } },
  // Its steps are what it is for.
  bit_crusher: { bits: [4, 8] },
  // It clips what passes a ceiling that has fallen within its lookahead, so this one falls no faster than a fade.
  limiter: { ceiling: [-20, -17] },
};

function spanOf(entry, { name, unit, range: [low, high] }) {
  return SETTINGS[entry.name]?.[name] ?? [low, unit === "seconds" ? Math.min(high, LONGEST) : high];
}

/** Renders each setting in a slot of its own, and gives the sound of each. */
async function tries(entry, settings) {
  const short = entry.parameters.filter((each) => each.unit === "seconds" && Number(each.default) > LONGEST);
  const usual = { ...Object.fromEntries(short.map(({ name }) => [name, LONGEST])), ...SETTINGS[entry.name]?.fixed };
  if (entry.parameters.some(({ name }) => name === "by")) usual.by = "0.3 * sin(2 * pi * (0~100))";
  const calls = settings.map((setting) => {
    const given = Object.entries({ ...usual, ...setting }).map(([name, value]) => `${name} = ${value}`);
    return `${entry.name}(${given.join(", ")})`;
  });
  const pitch = /Drums|Cymbals/.test(entry.topic) ? "C0" : "A2";
  const slots = calls.map((call) => (entry.kind === "dsp" ? `routed(effect = ${call})` : call));
  const rows = entry.kind === "dsp" ? "" : `pitch ${pitch} wave [ recording ]`;
  const source = `${song(`select { ${slots.join(", rest, ")}, rest } ${rows}`, `[ ${SECONDS} ${SLOT - SECONDS} ]`)}
    const recording = harmonic_table([ 1 1/2 ], 200) * 100;
    instrument source { level = 0.2 * sin(pi * lifetime / length) ^ 2; output level * sine(220), level * sine(331); }
    block routed { init: param effect = fader; route -> effect; matrix ${SECONDS} { select [ source ] } } ${entry.source ?? ""}`;
  const [samples] = await render(source, { sampleRate: RATE });
  return settings.map((_, slot) => {
    const sound = samples.subarray(slot * SLOT * RATE, (slot + 1) * SLOT * RATE);
    return sound.subarray(0, sound.findLastIndex((sample) => sample !== 0) + 1);
  });
}

/** The largest third difference. It is next to nothing for a smooth sound, and twice the size of any step. */
function roughness(x) {
  let most = 0;
  for (let n = 3; n < x.length; n++) most = Math.max(most, Math.abs(x[n] - 3 * x[n - 1] + 3 * x[n - 2] - x[n - 3]));
  return most;
}

/** What is wrong with each parameter when it slides up and down, against the same entry with the parameter still. */
async function faultsOf(entry) {
  const ranged = entry.parameters.filter(({ range }) => range);
  const settings = ranged.flatMap((parameter) => {
    const [low, high] = spanOf(entry, parameter);
    const jumps = `${low} + ${high - low} * (floor(0~5) % 2)`;
    const values = [low, (low + high) / 2, high, `(${low})~(${high})`, `(${high})~(${low})`, jumps];
    return values.map((value) => ({ [parameter.name]: value }));
  });
  const sounds = await tries(entry, settings);
  return ranged.flatMap(({ name, description }, index) => {
    const [low, middle, high, up, down, jumping] = sounds.slice(6 * index, 6 * index + 6);
    const still = (measure) => Math.max(...[low, middle, high].map(measure));
    const moving = (measure) => Math.max(...[up, down].map(measure));
    const ending = (sound) => peak(sound.subarray(-2));
    const isSame = (a, b) => largestDifference(a.subarray(0, b.length), b.subarray(0, a.length)) < 1e-6;
    const isIgnored = isSame(up, low) && isSame(down, high);
    const faults = {
      "blows up": moving(peak) > 2 * still(peak),
      // A filter that jumps across its whole range gives out what it had stored.
      "blows up in a jump": peak(jumping) > 8 * still(peak),
      "clicks or zips": moving(roughness) > 2 * still(roughness) + 0.002 * still(peak),
      "is cut short": moving(ending) > 2 * still(ending) + 0.001 * still(peak),
      "is not followed": isIgnored && !isSame(low, high) && !description.includes("It is read only at the start."),
      "is followed": !isIgnored && description.includes("It is read only at the start."),
    };
    return Object.keys(faults).flatMap((fault) => (faults[fault] ? `${name} ${fault}` : []));
  });
}

const classes = entries.filter(
  ({ kind, parameters }) => (kind === "instrument" || kind === "dsp") && parameters.some(({ range }) => range),
);

test.each(some(classes))("$name sounds right while each parameter slides", async (entry) => {
  expect(await faultsOf(entry)).toEqual([]);
});

describe("the measures find", () => {
  const parameters = [{ name: "level", unit: "fraction", range: [0.1, 1], description: "" }];

  test.each([
    ["clicks or zips", "run: output input * sample_hold(level, sample_rate / 64);"],
    ["blows up", "first = level; run: output input * (1 + 6 * abs(level - first));"],
    ["is cut short", "tail level; run: output 0.1 * adsr(0.01, 1, 1, level);"],
    ["is not followed", "first = level; run: output input * first;"],
  ])("an effect that %s", async (fault, body) => {
    const source = `dsp faulty { init: param level = 1; ${body} }`;
    expect(await faultsOf({ name: "faulty", kind: "dsp", parameters, source })).toContain(`level ${fault}`);
  });
});

test("a reverb whose decay collapses doesn't give out what it had stored in one burst", async () => {
  const route = "reverb(decay = 30 - 29.8 * floor(0~1.5), mix = 1)";
  const [samples] = await through(route, "if (position < 1) 0.1 * white_noise() else 0", { seconds: 3 });
  expect(peak(during(samples, 2, 3))).toBeLessThan(1.5 * peak(during(samples, 1.5, 2)));
});

test("a limiter holds its ceiling while its boost jumps", async () => {
  const [samples] = await through("limiter(ceiling = -6, boost = 24 * floor(0~2))", "0.4 * sine(220)");
  expect(peak(samples)).toBeLessThan(10 ** (-6 / 20) + 1e-6);
});

test.each(["A2", "A3"])("a sampler's loop can scan a wave, both ways, at %s", async (pitch) => {
  const scan = "0.1 + 0.7 * sin(pi * (0~1))";
  const voice = `sampler(root = A2, looped = true, loop_start = ${scan}, loop_end = 0.1 + ${scan})`;
  // A ramp shows where the playhead is.
  const [samples] = await render(song(`select ${voice} pitch ${pitch} wave { spread(0, 1, 22050) }`, 2));
  expect(largestStep(samples)).toBeLessThan(0.002);
  for (const time of [0.7, 1, 1.5]) {
    expect(Math.abs(samples[Math.round(time * RATE)] - 0.15 - 0.7 * Math.sin((Math.PI * time) / 2))).toBeLessThan(0.15);
  }
});

describe("while the tempo slides from 240 to 120", () => {
  const slowing = (route, signal) =>
    render(
      `instrument source { output ${signal}; } block main { route -> ${route}; matrix 2 { tempo 240~120 select source } }`,
    );
  const secondsAt = (position) => -4 * Math.log(1 - position / 4);

  test("pump dips on each beat", async () => {
    const [samples] = await slowing("pump(depth = 1)", "1");
    for (let beat = 1; beat < 8; beat++) {
      const time = secondsAt(beat / 4);
      expect(samples[Math.round((time - 0.001) * RATE)], `before beat ${beat}`).toBeGreaterThan(0.99);
      expect(samples[Math.round((time + 0.015) * RATE)], `after beat ${beat}`).toBeLessThan(0.05);
    }
  });

  test("tempo_echo repeats a beat later, at the same pitch", async () => {
    const blip = "if (position > 1 and position < 1.1) sine(1000) * sin(10 * pi * (position - 1)) ^ 2 else 0";
    const [samples] = await slowing("tempo_echo(interval = 1/4, feedback = 0, mix = 1)", blip);
    const energy = samples.reduce((sum, x) => sum + x * x, 0);
    const middle = samples.reduce((sum, x, n) => sum + n * x * x, 0) / energy / RATE;
    // `echo` would be 102 ms early.
    expect(Math.abs(middle - secondsAt(1.3))).toBeLessThan(0.005);
    const repeat = during(samples, middle - 0.1, middle + 0.1);
    expect(amplitudeAt(repeat, 1000)).toBeGreaterThan(3 * amplitudeAt(repeat, 920));
  });
});
