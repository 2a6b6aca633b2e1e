import { describe, expect, it } from "vitest";
import { browserHost } from "../../../src/api/browserHost.js";
import { loadSong } from "../../../src/api/piece.js";
import { Report } from "../../../src/api/report.js";
import { SEGMENT_LENGTH } from "../../../src/hosts/player/jobs.js";
import { SongCache } from "../../../src/hosts/player/worker/songCache.js";
import { SongRenderer } from "../../../src/hosts/player/worker/songRenderer.js";
import { largestDifference, signal } from "../../support/signals.js";

const REQUEST = { seed: 0, settings: [], solo: [], mute: [] };

/** Twenty seconds of a ramp, whose sample n is n millionths, through a DSP. */
async function rendererFor(dsp, request = {}) {
  const text = `instrument rise { output lifetime / 1e6; } dsp effect { ${dsp} }
    block main { init: param level = 1; tempo 120; route -> effect; matrix 10 { select rise gain level } }`;
  return new SongRenderer(await loadSong(browserHost, text, {}, new Report({})), { ...REQUEST, ...request });
}

function expectRamp({ index, channels }, delay = 0) {
  const ramp = signal(channels[0].length, (at) => (index * SEGMENT_LENGTH + at - delay) / 1e6);
  expect(largestDifference(channels[0], ramp)).toBeLessThan(1e-6);
}

describe("the player's renderer", () => {
  it("renders the whole piece, in order", async () => {
    const renderer = await rendererFor("output input;");
    const all = [];
    while (all.length * SEGMENT_LENGTH < 882_000) all.push(...(await renderer.exact(all.length)).segments);
    expect(all.map(({ index }) => index)).toEqual([...all.keys()]);
    expect(all.reduce((sum, { channels }) => sum + channels[0].length, 0)).toBe(882_000);
    for (const segment of all) expectRamp(segment);
  });

  it("sketches on from any place, through skips and jumps", async () => {
    const renderer = await rendererFor("output input;");
    const onwards = Array.from({ length: 30 }, (_, step) => 12 + step);
    for (const index of [...onwards, 45, 53, 2]) {
      const segment = await renderer.sketch(index);
      expect(segment.index).toBe(index);
      expectRamp(segment);
    }
  });

  it("renders exactly where a sketch would fail, and reports only a true fault", async () => {
    const echo = "init: past = [ ]; run: past[lifetime] = input; if (lifetime >= 1e5) output past[lifetime - 1e5];";
    expectRamp(await (await rendererFor(echo)).sketch(30), 1e5);
    await expect((await rendererFor("output sqrt(0.3 - input);")).sketch(30)).rejects.toThrow(/NaN.*0:06\.80/);
  });

  it("ignores settings and names that the song no longer has", async () => {
    const settings = [
      { name: "gone", initial: 1, value: 0 },
      { name: "level", initial: 2, value: 0 },
    ];
    expectRamp(await (await rendererFor("output input;", { settings, solo: ["gone"], mute: ["effect"] })).sketch(3));
  });
});

describe("a worker's versions of a song", () => {
  async function rendererIn(songs, text) {
    const song = await songs.get({ path: "song.dim", text, filesVersion: 0 }, {});
    return new SongRenderer(song, REQUEST);
  }

  async function whole(renderer) {
    const segments = [];
    while (segments.length * SEGMENT_LENGTH < renderer.piece.score.length)
      segments.push(...(await renderer.exact(0)).segments);
    return Float32Array.from(segments.flatMap(({ channels }) => [...channels[0]]));
  }

  it("share the notes that an edit left alone", async () => {
    const tune = (last) => `instrument tone { output selected_pitch:frequency / 1000; }
      block main { tempo 120; matrix 1/4 { select tone pitch [ A1 A2 A3 ${last} ] } }`;
    const songs = new SongCache(undefined, 16);
    await whole(await rendererIn(songs, tune("A2")));
    // What is played from the cache is then silent.
    for (const { channels } of songs.caches.forRenderer.editCache.sounds.values()) channels[0].fill(0);
    const samples = await whole(await rendererIn(songs, tune("A4")));
    expect([0, 1, 2, 3].map((beat) => samples[beat * 22_050 + 9])).toEqual([0, 0, 0, Math.fround(0.88)]);
  });

  it("keep nothing of a sketch that has heard a side-chain skip", async () => {
    const text = `instrument one { output 1; } dsp count { init: sum = 0; run: sum = sum + input / 1e6; output sum; }
      instrument reader { init: param heard = 0; run: output heard; }
      block main { tempo 120; sidechain clock -> count;
        matrix 4 { select one gain 0 -> clock 1 } matrix 1/4 { select [ . ] * 12 + [ reader . . . ] heard sidechain:clock } }`;
    const renderer = await rendererIn(new SongCache(undefined, 16), text);
    for (let index = 15; index < 20; index++) await renderer.sketch(index);
    expect((await whole(renderer))[270_000]).toBeCloseTo(0.27, 4);
  });
});
