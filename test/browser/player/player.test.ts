import type { Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { launchChromium } from "../../support/browsers.mjs";
import { hostFolder } from "../../support/staticHost.mjs";
import { sampleOf } from "../tab.js";
import { errorIn, expectSound, FADE, largestStep, RAMP, RATE } from "./measures.js";
import { useProject } from "./project.js";

const project = useProject();
const faults: string[] = [];
let [browser, site] = [];
let page: Page;

beforeAll(async () => {
  [browser, site] = await Promise.all([launchChromium(), hostFolder(project.root)]);
  page = await browser.newPage();
  page.on("pageerror", (error) => faults.push(error.stack));
  await page.goto(`${site.address}esbuild.html`);
  await page.click("button");
});
afterEach(() => expect([...new Set(faults.splice(0))]).toEqual([]));
afterAll(() => Promise.all([browser.close(), site.close()]));

describe("the transport", () => {
  it("plays, pauses and seeks", async () => {
    const { samples, results } = await page.evaluate(
      (song) =>
        offline(song, 8, undefined, {
          2: async (player) => [player.pause(), player.position, player.duration, player.isPlaying],
          4: (player) => player.play(),
          6: (player) => player.seek("0.5w"),
        }),
      RAMP,
    );
    expect(results[0]).toEqual([undefined, 2, 8, false]);
    expectSound(samples, 0, 2, (time) => time / 100);
    expectSound(samples, 2 + FADE, 4, () => 0);
    expectSound(samples, 4 + FADE, 6, (time) => (time - 2) / 100);
    expectSound(samples, 6 + FADE, 8, (time) => (time - 5) / 100);
    expect(largestStep(samples, 1, 8)).toBeLessThan(1e-4);
  });

  it("loops a part", async () => {
    const { samples } = await page.evaluate(
      (song) => offline(song, 3, {}, { 0: (player) => player.loop({ from: 1, to: "1w" }) }),
      RAMP,
    );
    for (const lap of [0, 1, 2]) expectSound(samples, lap + FADE, lap + 0.99, (time) => (1 + time - lap) / 100);
  });

  it("loops the whole, with tails that ring on through later passes", async () => {
    const song =
      "instrument bell { init: tail 2.5; run: output 0.1; } block main { tempo 240; matrix 1 { select bell } }";
    const { samples } = await page.evaluate((song) => offline(song, 6, { loop: true }), song);
    const ringing = (time) => [0, 1, 2, 3, 4, 5].filter((start) => start <= time && time < start + 3.5).length;
    expectSound(samples, 0, 6, (time) => 0.1 * ringing(time));
  });

  it("solos and mutes instruments, and mutes a bus", async () => {
    const song = `instrument a { output 0.1; } instrument b { output 0.2; } dsp twice { output 2 * input; }
      block main { tempo 120; bus hall -> twice; matrix 4 { select a  select b -> hall 1 } }`;
    const { samples } = await page.evaluate(
      (song) =>
        offline(
          song,
          8,
          { solo: "a" },
          {
            2: (player) => player.solo([]),
            4: (player) => player.mute("hall"),
            6: (player) => player.mute(["a", "hall"]),
          },
        ),
      song,
    );
    for (const [bar, level] of [0.1, 0.7, 0.3, 0.2].entries())
      expectSound(samples, 2 * bar + FADE, 2 * bar + 2, () => level);
  });

  it("tells of each bar and each heard note, and of the end, with their times", async () => {
    const song = `instrument a { output 0; } instrument b { output 0; }
      block main { tempo 120; meter 3/4; matrix 1/4 { select a pitch [ C3 - . . E3 . ] velocity 0.5  select b } }`;
    const { events } = await page.evaluate((song) => offline(song, 4, { mute: "b" }), song);
    const bar = { name: "bar", block: "main", seconds: 1.5, beats: 3, unit: 4 };
    const note = { name: "note", block: "main", instrument: "a", velocity: 0.5 };
    expect(events).toEqual([
      { ...bar, bar: 1, time: 0, position: 0 },
      { ...note, pitch: 36, time: 0, position: 0, seconds: 1 },
      { ...bar, bar: 2, time: 1.5, position: 1.5 },
      { ...note, pitch: 40, time: 2, position: 2, seconds: 0.5 },
      { name: "end", block: "main" },
    ]);
  });
});

describe("a parameter", () => {
  it("takes over in a crossfade, at the same place", async () => {
    const { samples, results } = await page.evaluate(
      (song) =>
        offline(
          song,
          6,
          { set: { level: 2 } },
          {
            2: async (player) => [await player.set("level", 7), await player.set("level", 5), player.parameters],
            4: (player) => player.set({ level: undefined }),
          },
        ),
      RAMP,
    );
    expect(results).toEqual([[2, 2, [{ name: "level", kind: "number", default: 1, value: 5 }]], 4]);
    const share = (time, since) => Math.min(Math.max((time - since) / FADE, 0), 1);
    expectSound(samples, 0, 6, (time) => ((2 + 3 * share(time, 2) - 4 * share(time, 4)) * time) / 100);
  });

  it("is heard with no click in a running context, when it is set on every frame too", async () => {
    const song = `instrument steady { output 1; }
      block main { init: param level = 0.1; tempo 120; matrix 60 { select steady gain level } }`;
    const { samples, first, last } = await page.evaluate(async (song) => {
      const { player, context, until } = await captured(song);
      await player.play();
      await until(context.currentTime + 1);
      const first = await player.set("level", 0.5);
      await until(first + 0.1);
      const changes = [];
      for (let frame = 1; frame <= 100; frame++) {
        changes.push(player.set("level", 0.5 + frame / 250));
        await new Promise((resolve) => setTimeout(resolve, 16));
      }
      const last = (await Promise.all(changes)).at(-1);
      const samples = await until(last + 0.3);
      player.close();
      return { samples, first, last };
    }, song);
    expectSound(samples, first - 0.2, first, () => 0.1);
    expectSound(samples, first + FADE, first + 0.1, () => 0.5);
    expectSound(samples, last + FADE, last + 0.3, () => 0.9);
    expect(largestStep(samples, first - 0.2, last + 0.3)).toBeLessThan((1.01 * 0.4) / (FADE * RATE));
    // It rose on the way, and not only at the end.
    expect(samples[Math.round(last * RATE) - 1]).toBeGreaterThan(0.5);
  });
});

describe("a queued block", () => {
  // A pad that would hold for four bars and then rings for a second, a hit on every bar, and an echo at half the level.
  const SONG = `instrument pad { init: tail 1; run: output if (lifetime < length) 0.1 else 0.04; }
    instrument hit { output 0.3; } instrument rise { output lifetime / sample_rate / 100; }
    dsp late { init: past = [ 0 ] * 24000; tail 0.5; run: at = lifetime % 24000; output input + past[at] / 2; past[at] = input; }
    block main { init: param level = 1; tempo 120; route -> late;
      matrix 4 { select pad gain level } matrix 1/4 { select [ hit . . . ] * 4 } }
    block next { init: param level = 1; param other = 1; tempo 60; matrix 1 { select rise gain level * other } }`;
  const dry = (line, level) => (time) =>
    time < 0 ? 0 : time < line ? 0.1 * level + (time % 2 < 0.5 ? 0.3 : 0) : time < line + 1 ? 0.04 * level : 0;
  const leftAt =
    (line, level = 1) =>
    (time) =>
      dry(line, level)(time) + dry(line, level)(time - 0.5) / 2;

  it("starts on the next bar line, while the old one's notes end there and ring on", async () => {
    const { samples, results, events } = await page.evaluate(
      (song) => offline(song, 7, {}, { 2.4: (player) => player.queue("next") }),
      SONG,
    );
    expect(results).toEqual([4]);
    expectSound(samples, 0, 7, (time) => leftAt(4)(time) + Math.max(time - 4, 0) / 100);
    const bars = events.filter(({ name }) => name === "bar").map(({ block, bar, time }) => [block, bar, time]);
    expect(bars.sort((a, b) => a[2] - b[2])).toEqual([
      ["main", 1, 0],
      ["main", 2, 2],
      ["next", 1, 4],
    ]);
  });

  it("takes later settings, gives way to a later call, and follows a seek", async () => {
    const { samples, times } = await page.evaluate(async (song) => {
      const { player, context, until } = await captured(song.replace("tempo 120", "tempo 30"));
      await player.play();
      await player.queue("main");
      await player.queue("next", { set: { other: 3 } });
      await player.set("level", 2);
      const sought = context.currentTime + context.baseLatency;
      await player.seek(12);
      const start = await new Promise((resolve) =>
        player.on("bar", ({ block, time }) => block === "next" && resolve(time)),
      );
      const samples = await until(start + 2);
      player.close();
      return { samples, times: [sought, start] };
    }, SONG);
    const [sought, start] = times;
    expect(start - sought).toBeCloseTo(4, 0);
    expectSound(samples, start - 1, start, () => 0.3);
    const ring = (time) => (time < 0.5 ? 0.08 + 0.1 : time < 1 ? 0.08 + 0.04 : time < 1.5 ? 0.04 : 0);
    const since = (time) => Math.round((time - start) * RATE) / RATE;
    expectSound(samples, start, start + 2, (time) => ring(since(time)) + (6 * since(time)) / 100);
  });
});

describe("a triggered note", () => {
  const SONG = `instrument horn { init: param level = 1; tail 0.5;
      run: output level * selected_velocity * if (lifetime < length) lifetime / sample_rate / 100 else selected_pitch:frequency / 1e4; }
    instrument mute { output 0; } block main { tempo 120; matrix 1 { select mute } }`;

  it("starts at once, and lasts for its seconds or until it is released", async () => {
    const { samples, results } = await page.evaluate((song) => {
      const notes = [];
      return offline(song, 44, undefined, {
        0: (player) => player.trigger("horn", { seconds: 1, velocity: 0.5, set: { level: 4 } }).then(() => 0),
        2: async (player) => {
          notes.push(await player.trigger("horn", { pitch: "A4" }));
        },
        42: () => notes[0].release(),
      });
    }, SONG);
    expect(results.filter(Boolean)).toEqual([]);
    expectSound(samples, 0, 2, (time) => (time < 1 ? time / 50 : time < 1.5 ? 0.088 : 0));
    expectSound(samples, 2, 42, (time) => (time - 2) / 100);
    expectSound(samples, 42 + FADE, 44, (time) => (time < 42.5 ? 0.088 : 0));
  });

  it("is held in a running context with no seam", async () => {
    const { samples, start, end } = await page.evaluate(async (song) => {
      const { player, context, until } = await captured(song);
      const note = await player.trigger("horn");
      await until(note.time + 9);
      await note.release();
      const end = context.currentTime + context.baseLatency;
      const samples = await until(end + 1);
      player.close();
      return { samples, start: note.time, end };
    }, SONG);
    // On a busy machine, what follows the attack may be late.
    expectSound(samples, start, start + 0.3, (time) => (time - start) / 100);
    expectSound(samples, start + 2, start + 9, (time) => (time - start) / 100);
    expectSound(samples, end + 0.7, end + 1, () => 0);
  });
});

describe("bad input", () => {
  it("rejects with diagnostics, and the music plays on", async () => {
    const { samples, results } = await page.evaluate(
      (song) =>
        offline(song, 6, undefined, {
          2: (player) =>
            Promise.all(
              [
                player.set("levle", 2),
                player.set("level", "loud"),
                player.set("level", Number.NaN),
                player.load(song.replace("select rise", "select rize")),
                player.load(song.replace("lifetime /", "sqrt(-1 - lifetime) /")),
                player.solo("rize"),
                player.queue("mane"),
                player.trigger("rise", { set: { size: 1 } }),
                player.trigger("rise", { pitch: "X9" }),
                player.seek("soon"),
                player.loop({ from: 3, to: 2 }),
              ].map((call) => call.catch(failureOf)),
            ),
          4: (player) => Promise.allSettled([player.set("levle", 2), player.set("level", 3)]).then(() => 0),
        }),
      RAMP,
    );
    const said = results[0].map(({ name, message, diagnostics }) => `${name} ${message} ${diagnostics?.at(-1).hint}`);
    const expected = [
      /^DimhcsError song.dim:2.*levle.*`level`/,
      /^DimhcsError song.dim:2.*loud/,
      /^TypeError.*`level`.*NaN/,
      /^DimhcsError song.dim:2.*rize.*`rise`/,
      /^DimhcsError song.dim:1.*NaN/,
      /^DimhcsError.*rize.*`rise`/,
      /^DimhcsError.*mane.*`main`/,
      /^DimhcsError.*size/,
      /^TypeError.*`pitch` takes/,
      /^TypeError.*soon/,
      /^RangeError/,
    ].map((pattern) => expect.stringMatching(pattern));
    expect(said).toEqual(expected);
    expectSound(samples, 0, 4, (time) => time / 100);
    expectSound(samples, 4 + FADE, 6, (time) => (3 * time) / 100);
  });

  it("goes back to the last good version when a new one fails further on", async () => {
    const { samples, events } = await page.evaluate(
      (song) =>
        offline(
          song,
          32,
          {},
          { 2: (player) => player.load(song.replace("output", "output sqrt(30 * sample_rate - lifetime) *")) },
        ),
      RAMP.replace("matrix 4", "matrix 16"),
    );
    expect(events.filter(({ name }) => name === "error")).toHaveLength(1);
    expectSound(samples, 0, 32, (time) => time / 100);
  });

  it("refuses a broken song from the start, and leaves no worker behind", async () => {
    const refusal = await page.evaluate(() =>
      createPlayer(new AudioContext(), "block main { tempo }").catch(failureOf),
    );
    expect(refusal).toMatchObject({ name: "DimhcsError", diagnostics: [{ severity: "error", line: 1, column: 20 }] });
    await expect.poll(() => page.workers().length).toBe(0);
  });
});

it("reads includes and samples through readFile, once each", async () => {
  const { samples, asked } = await page.evaluate(
    async (wave) => {
      const kit = 'instrument tone : sampler { addwave default "tone.wav"; }';
      const files = { "music/kit.dim": new Response(kit), "music/tone.wav": wave };
      const asked = [];
      const options = { path: "music/song.dim", readFile: async (path) => asked.push(path) && files[path] };
      const song = new TextEncoder().encode('include "kit.dim"; block main { tempo 120; matrix 1 { select tone } }');
      const { samples } = await offline(song, 2, options, { 0: (player) => player.prepare("tone") });
      return { samples, asked };
    },
    await sampleOf(440),
  );
  expect(asked).toEqual(["music/kit.dim", "music/tone.wav"]);
  const peak = errorIn(samples, 0.5, 1.5, () => 0);
  expect(peak).toBeGreaterThan(0.1);
  expect(errorIn(samples, 0.5, 1.5, (time) => peak * Math.sin(2 * Math.PI * 440 * time))).toBeLessThan(1e-3);
});
