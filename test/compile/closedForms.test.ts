// State that only decays or counts, and the factors around what is approximated.
import fc from "fast-check";
import { expect, test } from "vitest";
import { liveBeside } from "../../src/compile/ir/liveness.js";
import { expectAgreement, expectClose, optimisedTest, playNote } from "../support/kernels.js";
import { steppedSong } from "../support/numericSongs.js";
import { loneNote } from "../support/render.js";
import { runs, SCALED_TIMEOUT } from "../support/scale.js";

const SAMPLES = 20_001;
const optimised = (body: string) => optimisedTest(`instrument test { ${body} }`, { root: loneNote("test", SAMPLES) });
const series = (sample: (n: number) => number) => Array.from({ length: SAMPLES }, (_, n) => sample(n));

test.each([
  ["output x * sin(lifetime); x *= 0.9999;", true, (n: number) => 0.9999 ** n * Math.sin(n)],
  ["x = 0.999 * x; output x;", true, (n: number) => 0.999 ** (n + 1)],
  ["output x * cos(y); x -= 1 / length; y += 0.01;", true, (n: number) => (1 - n / SAMPLES) * Math.cos(n / 100)],
  ["output x * sin(lifetime); x *= -0.9999;", false, (n: number) => (-0.9999) ** n * Math.sin(n)],
  ["output x * sin(lifetime); x = 1.5 - x;", false, (n: number) => (n % 2 ? 0.5 : 1) * Math.sin(n)],
  ["output floor(x * 4) * sin(lifetime); x *= 0.5;", false, (n: number) => Math.floor(4 / 2 ** n) * Math.sin(n)],
  ["output sin(y); y += 1e5;", false, (n: number) => Math.sin(n * 1e5)],
])("`%s` goes across time: %s", async (run, isClosed, sample) => {
  const body = `init: x = 1; y = 0; run: ${run}`;
  expect((await optimised(body)).goesAcrossTime).toBe(isClosed);
  expectClose(await playNote(body, SAMPLES), series(sample), 2e-7);
});

test.each([
  ["pitch [ A3 C4 ] by [ 1 ]", "pitch", "[ test test ]", true],
  ["pitch [ A3 C4 ] by [ 1 ]", "pitch", "[ test - ]", false],
  ["pitch [ A3 A3 ] by [ 1 2 ]", "by", "[ test - ]", false],
])("with `%s`, a step by the %s in %s is closed: %s", async (rows, source, notes, isClosed) => {
  const step = source === "by" ? "by / 100" : "selected_pitch:frequency / 9000";
  const song = `instrument test { init: param by = 1; phase = 0; run: phase += ${step}; output sin(phase); }
    block main { tempo 41343.75; matrix 1 { select ${notes} ${rows} } }`;
  expect((await optimisedTest(song)).goesAcrossTime).toBe(isClosed);
  expect(await expectAgreement(song)).toBeUndefined();
});

test.each([
  ["0.3 * sin(lifetime / 9) * selected_velocity / 7", 0, (n: number) => (0.3 * Math.sin(n / 9)) / 7],
  ["exp(-lifetime / 9000) * cos(lifetime) / 3", 1, (n: number) => (Math.exp(-n / 9000) * Math.cos(n)) / 3],
  [
    "(sin(lifetime) - 0.5 * sin(lifetime / 3) + 1) * 0.2",
    0,
    (n: number) => (Math.sin(n) - Math.sin(n / 3) / 2 + 1) / 5,
  ],
  // The short sine has six, and `lifetime` one.
  ["sin(lifetime * 0.1 + 3 * sin(lifetime / 7)) / 4", 7, (n: number) => Math.sin(n / 10 + 3 * Math.sin(n / 7)) / 4],
])("steady factors cost nothing in %s", async (sample, products, exact) => {
  const { later, rotors, ramps } = await optimised(`output ${sample};`);
  const live = liveBeside(later, new Set([...rotors, ...ramps].map(({ value }) => value)));
  expect([...live].filter(({ operation, varies }) => varies && operation === "multiply").length).toBe(products);
  expectClose(await playNote(`output ${sample};`, SAMPLES), series(exact), 2e-7);
});

test("random songs with such state agree with the evaluator", SCALED_TIMEOUT, async () => {
  const agrees = async (song: string) => void (await expectAgreement(song));
  await fc.assert(fc.asyncProperty(steppedSong(), agrees), { numRuns: runs(50) });
  const kinds = new Set<boolean>();
  for (const song of fc.sample(steppedSong(), 30)) kinds.add((await optimisedTest(song)).goesAcrossTime);
  expect(kinds.size).toBe(2);
});
