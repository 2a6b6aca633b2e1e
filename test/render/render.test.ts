import { describe, expect, test } from "vitest";
import { Hash } from "../../src/compile/hash.js";
import { createNodeThreads, nodeThreads } from "../../src/hosts/node/threads.js";
import { SoundCache } from "../../src/render/cache/soundCache.js";
import type { Store } from "../../src/render/engine/store.js";
import { expectClose, expectSameBytes, kernelRender, outcomeOf } from "../support/kernels.js";
import { loneNote, referenceRender, scoreOf } from "../support/render.js";

/** Repeated notes and routed blocks at odd times, some random, some stereo, through nested routes. */
const piece = (passes: number) => `
  instrument tone { output sin(lifetime * selected_pitch:frequency / 7000) * (1 - lifetime / length) / 9; }
  instrument twang { init: param bite = 0.1; tail 0.05; y = 1; v = 0; run: v -= y * bite / 50; y += v; y *= 0.999; output y / 9, v; }
  instrument hiss { output ?(-0.05, 0.05); }
  dsp lag { init: tail 0.01; y = 0; run: y += (input - y) / 5; output y; }
  dsp wobble { init: line = [ 0 ] * 301; run: at = lifetime % 301; output input * cos(lifetime / 900) + line[at], input_left; line[at] = output / 2; }
  block riff { route -> lag; matrix 1/12 { select [ twang twang - twang ] bite [ 0.1 0.2 0.3 ] select [ tone ] pitch [ [ C3 E3 G3 ] D3 ] pan [ -0.4 1 ] } }
  block bar { route -> wobble -> lag; matrix 1/3 { select [ riff riff ] gain [ 1 0.5 ] offset [ -1/50 0 ] } }
  block free { route -> lag; matrix 1/8 { select [ hiss tone twang ] } }
  block main { tempo 173; matrix 2/3 { select [ bar ] * ${passes} select [ free riff ] * ${passes / 2} select [ tone ] * ${passes} } }`;

test("buses, levels, tails and reuse give the reference mix", async () => {
  const score = await scoreOf(piece(4));
  const rendered = await kernelRender(score);
  for (const [channel, expected] of referenceRender(score).entries()) expectClose(rendered[channel], expected);
});

test("threads, lanes and reuse change no byte", async () => {
  const score = await scoreOf(piece(120));
  const plain = await kernelRender(score, { reuse: false });
  expectSameBytes(await kernelRender(score, { eager: true }), plain);
  for (const reuse of [true, false])
    expectSameBytes(await kernelRender(score, { eager: true, threads: 3, reuse }, nodeThreads), plain);
});

test.each(["", "gain [ 0.5 ] pan [ 0.3 ]", "select [ . i ] * 3"])(
  "recordings that take turns change no byte, the sign of 0 included: %s",
  async (more) => {
    const score = await scoreOf(`instrument i { output -(lifetime % 3) / 9; }
      block main { tempo 120; matrix 1/3 { select [ i ] * 9 ${more} } }`);
    expectSameBytes(await kernelRender(score), await kernelRender(score, { reuse: false }));
  },
);

test("a range is that slice of the whole", async () => {
  const score = await scoreOf(piece(10));
  const whole = await kernelRender(score);
  for (const [from, to] of [
    [1, 2],
    [16_384, 32_768],
    [100_001, 230_003],
    [score.length - 9, score.length],
  ]) {
    const part = await kernelRender(score, { from, to });
    for (const [channel, samples] of whole.entries()) expectClose(part[channel], samples.slice(from, to));
  }
});

test("a range skips the notes that have ended, unless a running DSP heard them", async () => {
  const computed = async (route: string) => {
    const lines: string[] = [];
    const song = `instrument i { init: print selected_velocity; } dsp d { output input; }
      block main { tempo 240; ${route} matrix 1 { select [ i ] velocity [ 1 2 3 ] } }`;
    await kernelRender(await scoreOf(song, { print: (line) => lines.push(line) }), { from: 50_000, to: 60_000 });
    return lines;
  };
  expect(await computed("")).toEqual(["2"]);
  expect(await computed("route -> d;")).toEqual(["1", "2"]);
});

test("a sketch gives a DSP its true lifetime, without the past", async () => {
  const score = await scoreOf(`instrument i { } dsp d { init: n = 0; run: n += 1; output lifetime, n; }
    block main { tempo 60; route -> d; matrix 1 { select [ i ] } }`);
  const [lifetimes, cycles] = await kernelRender(score, { from: 100_000, to: 100_001, lookBack: 10 });
  expect([lifetimes[0], cycles[0]]).toEqual([100_000, 11]);
});

test("lines are printed in the order of time", async () => {
  const lines: string[] = [];
  const song = `instrument i { if (lifetime % 9000 == 0) print selected_velocity, lifetime, { [ C3 ], [ ] }; }
    block main { tempo 480; matrix 1 { select [ i ] velocity [ 1 ] select [ i ] velocity [ 2 ] } }`;
  await kernelRender(await scoreOf(song, { print: (line) => lines.push(line) }));
  expect(lines).toEqual([0, 9000, 18_000].flatMap((cycle) => [1, 2].map((note) => `${note} ${cycle} [ [ C3 ] [ ] ]`)));
});

describe("faults", () => {
  test("the earliest is reported, whichever is computed first", async () => {
    const score = await scoreOf(`instrument late { init: n = 0; run: n += 1; output 1 / (n - selected_velocity); }
      dsp early { output 1 / (lifetime - 882000); }
      block main { tempo 6; route -> early; matrix 1 { select [ late ] velocity [ 882100 ] select [ late ] velocity [ 882050 ] } }`);
    for (const threads of [1, 2]) {
      expect(await outcomeOf(() => kernelRender(score, { eager: true, threads }, nodeThreads))).toBe(
        "song.dim:2:19: error: this sample is infinite (in dsp `early`, at 0:20.000)",
      );
    }
  });

  test("lanes that run past a note's end cause none", async () => {
    const song = "instrument i { init: xs = [ 1 ] * 11; run: output xs[lifetime] / (length - lifetime); }";
    const [samples] = await kernelRender(await scoreOf(song, { root: loneNote("i", 11) }));
    expectClose(
      samples,
      Array.from({ length: 11 }, (_, cycle) => 1 / (11 - cycle)),
    );
  });

  test.each([
    ["a mix past 32 bits", "output 3e38;", /mix is too large/],
    [
      "instances that need too much memory",
      "init: xs = [ 0 ] * 33000000; run: xs[lifetime] = 1;",
      /more memory than the limit/,
    ],
    ["recursion that branches without end", "output f(200);", /100 million/],
  ])("%s", async (_, body, message) => {
    const score = await scoreOf(`instrument i { ${body} } function f(n) = if (n < 1) 1 else f(n - 1) + f(n - 1);
      block main { tempo 120; matrix 1 { select [ i ] pitch [ [ C1 D1 E1 F1 G1 ] ] } }`);
    expect(await outcomeOf(() => kernelRender(score, { reuse: false }))).toMatch(message);
  });

  test("a worker that dies in the middle of a job gives an error, not a hang", async () => {
    const takesAJobAndDies = `
      require("node:worker_threads").parentPort.once("message", ({ modules: { queue, memory } }) => {
        const { take } = new WebAssembly.Instance(queue, { env: { memory } }).exports;
        while (take() === 0);
        throw new Error("out of luck");
      });`;
    const score = await scoreOf(piece(400));
    const render = () =>
      kernelRender(score, { eager: true, threads: 2, reuse: false }, createNodeThreads(takesAJobAndDies));
    expect(await outcomeOf(render)).toMatch(/a render thread stopped: out of luck/);
  });
});

test("lists that a cycle drops are used again", async () => {
  // Together these lists are four times the limit on memory.
  const song =
    "instrument i { xs = { [ 0 ] * 50000, [ 1 ] }; ys = xs; ys[0][0] = lifetime; output ys[0][0] - xs[0][0]; }";
  const [samples] = await kernelRender(await scoreOf(song, { root: loneNote("i", 4000) }));
  expect(samples[3999]).toBe(3999);
});

test("the cache stays in its bounds, and never drops a sound that is playing", () => {
  const blocks: number[] = [];
  const cache = new SoundCache({ allocate: (bytes: number) => blocks.push(bytes) && 64 } as Store);
  const signature = (index: number) => new Hash().add(index);
  const playing = cache.record(signature(-1), 0, 100_000, 1);
  if (playing === undefined) throw new Error("the first sound has no room");
  playing.usedUntil = Number.POSITIVE_INFINITY;
  let recorded = 0;
  for (let index = 0; index < 500; index++) {
    cache.finishedUntil = index * 1e6;
    const recording = cache.record(signature(index), index * 1e6, index * 1e6 + 50_000 + index * 99, 2);
    if (recording === undefined) continue;
    recorded++;
    expect(recording.left).toBeGreaterThanOrEqual(playing.left + playing.bytes);
    expect(recording.left + recording.bytes).toBeLessThanOrEqual(64 + blocks[0]);
  }
  expect(recorded).toBeGreaterThan(450);
  expect([blocks.length, cache.find(signature(-1)), cache.find(signature(0))]).toEqual([1, playing, undefined]);
});
