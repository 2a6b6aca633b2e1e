import { expect, test } from "vitest";
import { renderComposition } from "../../src/index.js";
import { floatWav, scoreWithFiles, withFiles } from "../support/banks.js";
import { expectAgreement, expectClose, playNote } from "../support/kernels.js";
import { loneNote, notesOf } from "../support/render.js";
import { sine } from "../support/signals.js";

const filled = (size) =>
  `re = [ 0 ]; im = [ 0 ]; for (k = 0 to ${size - 1}) { re[k] = sin(k * k); im[k] = cos(3 * k) / 2; }`;

test.each([1, 2, 4, 8, 256])(
  "`fft` of %i entries is the sum that defines it, and `inverse_fft` undoes it",
  async (size) => {
    const body = `init: ${filled(size)} z = fft(re, im); back = inverse_fft(z[0], z[1]); all = z[0] + z[1] + back[0] + back[1]; run: output all[lifetime];`;
    const each = (valueAt) => Array.from({ length: size }, (_, k) => valueAt(k));
    const [re, im] = [each((k) => Math.sin(k * k)), each((k) => Math.cos(3 * k) / 2)];
    const part = (shift) =>
      each((bin) =>
        each(
          (k) => Math.hypot(re[k], im[k]) * Math.cos(Math.atan2(im[k], re[k]) - (2 * Math.PI * bin * k) / size - shift),
        ).reduce((a, b) => a + b),
      );
    expectClose(await playNote(body, 4 * size), [...part(0), ...part(Math.PI / 2), ...re, ...im]);
    await expectAgreement(`instrument test { ${body} }`, { root: loneNote("test", 4 * size) });
  },
);

test.each([
  ["fft([ 0 ] * 1000, [ 0 ] * 1000)", "power of two, not 1,000"],
  ["fft([ 0 ] * 0, [ 0 ] * 0)", "power of two, not 0"],
  ["inverse_fft([ 1 2 ], [ 1 ])", "have 2 and 1 entries"],
  ["fft([ 1 2 3 4 ], gappy)", "entry 1 of this list was never assigned"],
])("%s is the same fault in both executors", async (call, message) => {
  const text = `instrument test { init: gappy = [ 1 ]; gappy[3] = 1; run: if (lifetime == 5) output ${call}[0][0]; }`;
  expect(await expectAgreement(text, { root: loneNote("test", 10) })).toContain(message);
});

const FILES = {
  "looped.wav": floatWav([sine(480, 400, 48000), sine(480, 800, 48000)], { rate: 48000, root: 69, loop: [100, 220] }),
  "plain.wav": floatWav([[0.5, 0.25, 0]]),
};

test.each([
  ['load("looped.wav")', [45, (100 * 441) / 480, (220 * 441) / 480]],
  ['load("looped.wav"):right', [45, (100 * 441) / 480, (220 * 441) / 480]],
  ['load("plain.wav")', [0, 0, 3]],
  ["[ 1 2 ]", [0, 0, 2]],
])("the root and loop of %s, in a constant and in a kernel", async (wave, expected) => {
  const facts = (w) => `{ ${w}:root - C0, ${w}:loop_start, ${w}:loop_end }`;
  const text = `const w = ${wave}; const known = ${facts("w")};
    instrument test { either = if (lifetime < 9) w else [ 0 ]; output (known + ${facts("either")})[lifetime]; }`;
  const { channelData } = await renderComposition(text, withFiles(FILES, { instrument: "test", samples: 6 }));
  expectClose(channelData[0], [...expected, ...expected]);
});

test("a song's own `load` and `fft` hide the built-in ones", async () => {
  expect([...(await playNote("fft = 2; output load(fft);", 1, "function load(x) = x / 8;"))]).toEqual([0.25]);
});

test("stretched and shifted waves keep their channels and root, and equal calls give one wave", async () => {
  const waves =
    'time_stretch(w, 1.5), time_stretch(load("looped.wav"), 3/2), pitch_shift(w, 3), time_stretch([ 1 2 3 ], 0.5), time_stretch([ 1 2 3 ], 0.5)';
  const text = `const w = load("looped.wav"); block main { tempo 120; matrix 1/4 { select sampler wave { ${waves} } } }`;
  const made = notesOf(await scoreWithFiles(text, FILES)).map(({ patch }) => patch.wave);
  expect(made.map(({ length, channels, facts }) => [length, channels.length, facts.root]).slice(1, 4)).toEqual([
    [662, 2, 45],
    [441, 2, 45],
    [2, 1, undefined],
  ]);
  expect(new Set(made).size).toBe(3);
});
