import { describe, expect, it } from "vitest";
import { browserHost } from "../../../src/api/browserHost.js";
import { loadSong } from "../../../src/api/piece.js";
import { Report } from "../../../src/api/report.js";
import { SEGMENT_LENGTH } from "../../../src/hosts/live/jobs.js";
import { SongRenderer } from "../../../src/hosts/live/worker/songRenderer.js";
import { largestDifference, signal } from "../../support/signals.js";

const REQUEST = { path: "song.dim", text: "", filesVersion: 0, seed: 0, settings: [], solo: [], mute: [] };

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

describe("the page's renderer", () => {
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
