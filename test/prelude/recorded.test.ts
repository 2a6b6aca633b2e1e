import { describe, expect, test } from "vitest";
import { nodeHost } from "../../src/hosts/node/host.js";
import { renderComposition } from "../../src/index.js";
import { loadSamples } from "../../src/score/bankNotes.js";
import { bankSong, floatWav, playBank, scoreWithFiles, withFiles } from "../support/banks.js";
import { expectClose, expectSameBytes, kernelRender } from "../support/kernels.js";
import { notesOf, referenceRender } from "../support/render.js";
import { largestDifference, noise, signal, sine } from "../support/signals.js";
import { amplitudeAt, cents, during, frequencyNear, peak, RATE, song } from "./measure.js";

describe("multisampler", () => {
  test("plays a plain file by its root and loop, at its recorded level, and follows a slide", async () => {
    const files = { "w.wav": floatWav([sine(999, 48000 / 111, 48000)], { rate: 48000, root: 57, loop: [111, 222] }) };
    const { left } = await playBank(files, "select [ real - ] pitch [ A2~A3 A3 ]", { seconds: 0.4 });
    const late = during(left, 0.41, 0.8);
    expect(cents(frequencyNear(late, 96000 / 111), 96000 / 111)).toBeCloseTo(0, 0);
    expect(amplitudeAt(late, 96000 / 111)).toBeCloseTo(0.5, 2);
  });

  test("plays a plain file with no root at C0, sample for sample, and a loop that alternates both ways", async () => {
    const values = [0.1, 0.2, 0.3, 0.4, 0.5];
    const once = await playBank({ "w.wav": floatWav([values]) }, "select real");
    expectClose(once.left.subarray(0, 7), [...values, 0, 0]);
    const { left } = await playBank({ "w.wav": floatWav([values], { loop: [1, 5], loopType: 1 }) }, "select real");
    expectClose(left.subarray(0, 10), [...values, 0.4, 0.3, 0.2, 0.3, 0.4]);
  });

  const KIT = {
    "kit.sfz": `<global> loop_mode=loop_continuous ampeg_release=0.2 volume=-12 pitch_random=30 cutoff=3000 cutoff_oncc1=2000
      <group> hikey=60 seq_length=2 group=1 off_by=2 <region> sample=a.wav <region> sample=b.wav seq_position=2
      <group> lokey=61 hikey=70 group=2 pitch_random=0 <region> sample=b.wav <region> sample=a.wav trigger=release
      <group> lokey=100 <region> sample=unplayed.wav`,
    ...{ "a.wav": floatWav([noise(900), noise(900, 0.5, 2)]), "b.wav": floatWav([noise(700, 0.5, 3)]) },
    "unplayed.wav": floatWav([[0, Number.NaN]]),
  };
  const rows = "select real pitch [ C3 C3 A2~C3 C3 - C3 ] modulation 0~1 select other pitch [ . . D3 . D3 D3 ]";
  const source = `${bankSong(KIT, rows, 0.1)} instrument other : real { }`;

  test("gives the evaluator's sound, and the same bytes with reuse and threads", async () => {
    const score = await scoreWithFiles(source, KIT);
    const plain = await kernelRender(score, { reuse: false });
    expect(notesOf(score)).toHaveLength(8);
    expect(peak(plain[0])).toBeGreaterThan(0.1);
    for (const note of notesOf(score)) await loadSamples(note);
    for (const [side, samples] of referenceRender(score).entries()) expectClose(plain[side], samples);
    expectSameBytes(await kernelRender(score, { eager: true, threads: 2 }, nodeHost.threads), plain);
  });

  test("gives the same bytes in an heir with a run section, which it doesn't pass over", async () => {
    const render = async (run) => {
      const text = source
        .replace("other : real { }", `other : real { ${run} }`)
        .replace("select other", "select other velocity 1.5");
      return (await renderComposition(text, withFiles(KIT, { solo: "other" }))).channelData;
    };
    const plain = await render("");
    expectSameBytes(await render("if (lifetime < 0) output 1;"), plain);
    expect((await render("if (lifetime == 5) output 1;"))[0][0.2 * RATE + 5]).toBe(1);
  });

  test("takes the same turns and is choked alike in a range and under solo", async () => {
    const render = async (options) => (await renderComposition(source, withFiles(KIT, options))).channelData[0];
    const whole = await render({});
    expect(largestDifference(await render({ from: 0.35, to: 0.6 }), during(whole, 0.35, 0.6))).toBeLessThan(1e-6);
    const [only, without] = [await render({ solo: "other" }), await render({ mute: "other" })];
    expect(
      largestDifference(
        only.map((sample, at) => sample + without[at]),
        whole,
      ),
    ).toBeLessThan(1e-6);
  });

  test("decodes a sample only if a note that is rendered plays it", async () => {
    const late = "select real pitch [ C3 . . . C7 ]";
    expect(peak((await playBank(KIT, late, { to: 0.5 })).left)).toBeGreaterThan(0.01);
    await expect(playBank(KIT, late)).rejects.toThrow("in its sample `unplayed.wav`, sample 1 is not a number");
  });
});

describe("convolver", () => {
  const source = (route, length) => `${song("select [ source ]", length / RATE, route)}
    instrument source { addwave dry "dry.wav"; output dry:left[lifetime], dry:right[lifetime]; }`;

  // The lengths lie on both sides of each change in how the response is cut up.
  test.each([1, 2, 64, 65, 2048, 2049, 32768, 32769, 50000])("is exact to -100 dB for %i taps", async (taps) => {
    const response = [1, 2].map((seed) => noise(taps, 1 / Math.sqrt(taps), seed));
    const places = [0, 1, 63, 64, 700, 1023, 1024, 5000, 16383, 16384, 17000];
    const dry = [0.5, -0.3].map((level) => signal(17001, (at) => (places.includes(at) ? level * Math.cos(at) : 0)));
    const files = { "room.wav": floatWav(response), "dry.wav": floatWav(dry) };
    const { channelData } = await renderComposition(
      source('convolver(response = load("room.wav"))', 17001),
      withFiles(files),
    );
    for (const [side, samples] of channelData.entries()) {
      const expected = new Float64Array(17001 + taps - 1);
      for (const at of places)
        for (let tap = 0; tap < taps; tap++) expected[at + tap] += dry[side][at] * response[side][tap];
      expect(largestDifference(samples, expected)).toBeLessThan(1e-5 * peak(expected));
    }
  });

  test("gives the evaluator's sound, also where the sides part late", async () => {
    const dry = [noise(3000), noise(3000).fill(0.25, 1500)];
    const files = { "room.wav": floatWav([noise(2500, 0.02)]), "dry.wav": floatWav(dry) };
    const score = await scoreWithFiles(source('convolver(response = load("room.wav"), mix = 0.2~0.9)', 3000), files);
    const [expected, actual] = [referenceRender(score), await kernelRender(score)];
    for (const side of [0, 1]) expectClose(actual[side], expected[side]);
    expect(largestDifference(actual[0].subarray(0, 1500), actual[1].subarray(0, 1500))).toBe(0);
    expect(largestDifference(actual[0].subarray(3000), actual[1].subarray(3000))).toBeGreaterThan(0.01);
  });

  test("gives the same bytes a sample at a time, as an heir with a run section takes it", async () => {
    const files = {
      "room.wav": floatWav([noise(2500, 0.02)]),
      "dry.wav": floatWav([noise(9000), noise(9000).fill(0.25, 1500)]),
    };
    const render = async (name) => {
      const text = `${source(`${name}(response = load("room.wav"), mix = 0.7)`, 9000)} dsp heir : convolver { if (lifetime < 0) output 1; }`;
      return (await renderComposition(text, withFiles(files))).channelData;
    };
    expectSameBytes(await render("heir"), await render("convolver"));
  });

  test.each([22050, 48000, 96000])("is as loud at %i Hz", async (sampleRate) => {
    const files = { "room.wav": floatWav([signal(600, (at) => (at === 300 ? 0.5 : 0))]) };
    const text = `${song("select [ tone ]", 0.2, 'convolver(response = load("room.wav"))')}
      instrument tone { output sin(2 * pi * 1000 * lifetime / sample_rate); }`;
    const [left] = (await renderComposition(text, withFiles(files, { sampleRate }))).channelData;
    expect(amplitudeAt(during(left, 0.05, 0.2, sampleRate), 1000, sampleRate)).toBeCloseTo(0.5, 3);
  });
});
