import { describe, expect, test } from "vitest";
import { during, largestStep, peak, RATE, RATES, render, run, song } from "./measure.js";

/** An exponential that falls 60 dB in its time, lowered to land on 0. */
const landing = (share) => (0.001 ** share - 0.001) / 0.999;
const STEP = "(if (lifetime < 0.1 * sample_rate) 0 else 1)";

describe.each(RATES)("at %i Hz", (sampleRate) => {
  // Each is an expression in a one-second note, and its values at some times.
  test.each([
    ["ramp(2, 4, 0.5)", { 0: 2, 0.25: 3, 0.5: 4, 0.9: 4 }],
    ["segments([ 0 1 0.5 1 ], [ 0.1 0.4 ])", { 0.05: 0.5, 0.1: 1, 0.3: 0.75, 0.55: 0.75, 0.9: 1 }],
    ["trapezoid(0.1, 0.4)", { 0: 0, 0.05: 0.5, 0.5: 1, 0.8: 0.5, 1.1: 0 }],
    ["attack_decay(0.1, 1.2)", { 0: 0, 0.05: 0.5, 0.1: 1, 0.4: landing(0.25), 1.31: 0 }],
    [
      "adsr(0.1, 0.4, 0.5, 0.3)",
      { 0.05: 0.5, 0.2: 0.5 + 0.5 * 0.001 ** 0.25, 0.9: 0.5, 1.1: 0.5 * landing(1 / 3), 1.3: 0 },
    ],
    ["adsr(4, 0.4, 0.9, 0.3)", { 1: 0.25, 1.1: 0.25 * landing(1 / 3), 1.3: 0 }],
    [`smooth(1 + ${STEP}, 0.2)`, { 0: 1, 0.3: 2 - Math.exp(-1), 0.5: 2 - Math.exp(-2) }],
    [`glide(1 + ${STEP}, 0.2)`, { 0: 1, 0.2: 1.5, 0.3: 2, 0.9: 2 }],
    ["sample_hold(lifetime / sample_rate, 4)", { 0.2: 0, 0.3: 0.25, 0.99: 0.75 }],
    [`follower(${STEP} - 1, 0, 0.2)`, { 0.05: 1, 0.3: Math.exp(-1) }],
    [`follower(${STEP}, 0.2, 1)`, { 0.05: 0, 0.3: 1 - Math.exp(-1) }],
  ])("%s", async (expression, values) => {
    const samples = await run(expression, { sampleRate, tail: 0.5 });
    for (const [time, value] of Object.entries(values)) {
      expect(samples[Math.round(Number(time) * sampleRate)], `at ${time} s`).toBeCloseTo(value, 3);
    }
  });
});

test("an ADSR cut short in any stage goes on from where it was", async () => {
  for (const seconds of [0.005, 0.05, 0.12, 0.6]) {
    const samples = await run("adsr(0.1, 0.2, 0.3, 0.2)", { seconds, tail: 0.3 });
    expect(largestStep(samples)).toBeLessThan(Math.log(1000) / (0.19 * RATE));
    expect(peak(during(samples, seconds + 0.201, 1))).toBe(0);
  }
});

test("a glide between pitches is even in semitones, and turns without a jump", async () => {
  const probe = "instrument probe { output glide(selected_pitch, 2) - C3; }";
  const [samples] = await render(song("select [ probe - - - ] pitch [ C3 C4 C3 - ]") + probe);
  expect(samples[2 * RATE]).toBeCloseTo(6, 2);
  expect(samples[3 * RATE]).toBeCloseTo(3, 2);
  expect(largestStep(samples)).toBeLessThan(6.1 / RATE);
});

describe("events on a condition", () => {
  const cyclesOf = (samples) => [...samples.keys()].filter((cycle) => samples[cycle] === 1);
  const fired = async (call) => cyclesOf(await run(`if (${call}) 1 else 0`, { sampleRate: 1000, seconds: 0.03 }));

  test("becomes_true fires once each time, on the first cycle too", async () => {
    expect(await fired("becomes_true(lifetime % 10 < 4)")).toEqual([0, 10, 20]);
    expect(await fired("becomes_true(lifetime % 10 > 6)")).toEqual([7, 17, 27]);
  });

  test("and not again until the condition has been false for its pause", async () => {
    const wavering = "lifetime == 2 or lifetime == 5 or lifetime == 9";
    expect(await fired(`becomes_true(${wavering}, 0.003)`)).toEqual([2, 9]);
  });

  test("a side-chain triggers an instrument on the very sample", async () => {
    const [samples] = await render(
      `instrument click { output 1; }
      instrument struck { init: param key = 0; run: output exp(-seconds_since(becomes_true(key > 0.5))); }
      block main {
        tempo 240; sidechain clicks;
        matrix 1/4 { select [ . click . click ] gain 0 -> clicks 1 select [ struck - - - ] key sidechain:clicks }
      }`,
      { sampleRate: 1000 },
    );
    expect([samples[249], cyclesOf(samples)]).toEqual([0, [250, 750]]);
    expect(samples[650]).toBeCloseTo(Math.exp(-0.4), 6);
  });
});
