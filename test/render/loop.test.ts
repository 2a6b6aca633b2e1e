import { describe, expect, test } from "vitest";
import { renderComposition } from "../../src/index.js";
import { fold, repeat } from "../../src/render/loop/loop.js";

const RATE = 8000;
const LAP = 8000;
const LOOKAHEAD = 16;

/** One second of a ringing bass and a click, played `laps` times through `route`. */
const song = (route, laps = 1) => `
  instrument ring { init: tail 1.3; run: output sin(lifetime / 9) * exp(-lifetime / 4000) * selected_velocity; }
  instrument thump { init: tail 0.4; run: output exp(-lifetime / 900); }
  dsp squash : limiter { }
  dsp later { init: tail 0.3; run: output input + delay_line(input, 0.3) / 2; }
  block bar { matrix 1/4 { select [ ring . . ring ] velocity [ 0.2 1 1 0.9 ] pan 0.3  select [ . . . thump ] gain 0 -> key 1 } }
  block main { tempo 240; sidechain key; route -> ${route}; matrix 1 { select [ bar ] * ${laps} } }`;

const render = async (source, options) =>
  (await renderComposition(source, { sampleRate: RATE, ...options })).channelData;
const worst = (a, b) => a.reduce((most, sample, at) => Math.max(most, Math.abs(sample - b[at])), 0);

describe("a loop sounds as a lap of the endless piece does", () => {
  test.each([
    ["compressor(threshold = -30, ratio = 8)", 0],
    ["later -> compressor -> later -> compressor(threshold = -30)", 0],
    ["keyed_compressor(by = sidechain:key, threshold = -30)", 0],
    ["later -> squash(ceiling = 20)", LOOKAHEAD],
  ])("through %s", async (route, delay) => {
    const [loop, endless] = [await render(song(route), { loop: true }), await render(song(route, 9))];
    expect(loop.map(({ length }) => length)).toEqual([LAP, LAP]);
    for (const [channel, samples] of loop.entries())
      expect(worst(samples, endless[channel].subarray(7 * LAP + delay))).toBeLessThan(1e-5);
  });
});

test("a limiter keeps its ceiling", async () => {
  const [left] = await render(song("limiter(boost = 18)"), { loop: true });
  expect(Math.max(...left.map(Math.abs))).toBeLessThan(10 ** (-1 / 20) + 1e-6);
});

test("a limiter that is in another state after each lap leaves no step at the seam", async () => {
  const source = `instrument level { output 1; } dsp tiring_limiter { output input * (1 - lifetime / 1e6); }
    block main { tempo 240; route -> tiring_limiter; matrix 1 { select level } }`;
  const [samples] = await render(source, { loop: true });
  expect(Math.abs(samples[0] - samples.at(-1))).toBeCloseTo(1e-6, 6);
});

test("a range is that slice of the loop, and is warned of", async () => {
  const source = song("compressor -> later");
  const whole = await renderComposition(source, { sampleRate: RATE, loop: true });
  const part = await renderComposition(source, { sampleRate: RATE, loop: true, from: 0.5 });
  expect(part.channelData[0]).toEqual(whole.channelData[0].slice(LAP / 2));
  expect([whole, part].map(({ diagnostics }) => diagnostics.map(({ code }) => code))).toEqual([[], ["part-of-loop"]]);
});

test("a loop too long to hold keeps only its overhang, and is computed when it is played", async () => {
  const length = 2 ** 24 + 10;
  const asked = [];
  const render = (from, to) => {
    asked.push([from, to]);
    return [[Float32Array.from({ length: to - from }, (_, at) => (from + at < length ? 1 : 10))]];
  };
  const loop = await fold({ channels: 1, end: length + 2, prints: false, render }, length);
  const heard = [];
  for await (const [samples] of repeat(loop, -2, 3)) heard.push(...samples);
  expect(heard).toEqual([1, 1, 11, 11, 1]);
  expect(asked).toEqual([
    [length, length + 2],
    [length - 2, length],
    [0, 3],
  ]);
});
