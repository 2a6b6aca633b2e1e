// Delay lines in lanes: across voices, and two cycles at a time.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { delaySong, randomDelaySong } from "../support/delaySongs.js";
import { expectAgreement, laneUseOf, optimisedTest } from "../support/kernels.js";
import { runs, SCALED_TIMEOUT } from "../support/scale.js";

const CHORD = "select test  pitch [ [ C1 D1 E1 ] ] n 35  select test  pitch [ [ C2 D2 E2 F2 G2 ] ] n 64";
const WRAP = "at += 1; if (at >= n) at = 0;";

describe.each([
  ["dsp", "pairs"],
  ["instrument", "voices"],
] as const)("in a %s", (kind, lanes) => {
  test.each([
    "output c[i]; c[i] = x + k * c[i];",
    "b[bt] = min(c[i], 1) - b[bt] / 2; c[i] = x; output b[bt], -c[i];",
    `y += (a[at] - y) * k; a[at] = x + y / 2; output y; ${WRAP}`,
    `if (at < 3) b[bt] = x; output b[bt] + a[at]; a[at] = x; ${WRAP}`,
    "y = variable_delay(x + y / 2, (20.1 + 15 * sin(lifetime / 50)) / sample_rate, 0.001); output y;",
    "output table_oscillator(table, n * 9) * adsr();",
  ])("lanes run all of `%s`", async (body) => {
    const song = delaySong(kind, body, { rows: CHORD });
    expect(await laneUseOf(song)).toMatchObject({ [lanes]: true, givesUp: false });
    expect(await expectAgreement(song)).toBeUndefined();
  });

  test.each([
    ["a line that grows", "a[lifetime] = x; output a[floor(lifetime / 2)];"],
    ["a write past the end, in an arm", `if (at < 3) b[at + 38] = x; output b[0]; ${WRAP}`],
    ["a read of what its cycle wrote", `a[at] = x; output a[floor(phase * 30)]; ${WRAP}`],
  ])("the scalar kernel takes over for %s", async (_, body) => {
    const song = delaySong(kind, body, { rows: CHORD });
    expect(await laneUseOf(song)).toMatchObject({ [lanes]: true, givesUp: true });
    expect(await expectAgreement(song)).toBeUndefined();
  });

  test("random lines agree with the evaluator", SCALED_TIMEOUT, async () => {
    const agrees = async (song: string) => void (await expectAgreement(song));
    await fc.assert(fc.asyncProperty(randomDelaySong(kind), agrees), { numRuns: runs(50) });
  });

  test("and they reach lanes that run, lanes that give up, and faults", { timeout: 100_000 }, async () => {
    const outcomes = new Set<string>();
    for (const song of fc.sample(randomDelaySong(kind), 200)) {
      const use = await laneUseOf(song);
      if (use[lanes]) outcomes.add(use.faults ? "fault" : `gives up: ${use.givesUp}`);
      if (outcomes.size === 3) break;
    }
    expect([...outcomes].sort()).toEqual(["fault", "gives up: false", "gives up: true"]);
  });
});

describe("voices run in stretches", () => {
  const rows = `${CHORD} offset 1/9`;
  const stretchesOf = async (song: string) => (await optimisedTest(song)).voices?.stretches;

  test.each([
    [`output a[at]; a[at] = x; ${WRAP}`, ""],
    [`${WRAP} output a[at] + at; a[at] = x;`, "at = 7;"],
    ["output a[at]; a[at] = x; at = if (at + 1 < n) at + 1 else 0;", "n -= 0.5;"],
    ["output a[at]; a[at] = x; at = (at + 1) % m;", "m = round(n);"],
    [`output a[at]; a[at] = x; ${WRAP}`, "n -= 100;"],
    [`if (at < 20) b[at] = x; output b[30]; ${WRAP}`, ""],
  ])("between the wraps of `%s` after `%s`", async (body, init) => {
    const song = delaySong("instrument", body, { rows: CHORD, init });
    expect((await stretchesOf(song))?.counters.length).toBe(1);
    expect(await laneUseOf(song)).toMatchObject({ givesUp: false });
    expect(await expectAgreement(delaySong("instrument", body, { rows, init }))).toBeUndefined();
  });

  test.each(["at = -1;", "n = 0 / (n - n);"])("but not a counter that starts with `%s`", async (init) => {
    const body = `${WRAP} if (at < 30) a[at] = x; output a[2] + at / 99;`;
    await expectAgreement(delaySong("instrument", body, { rows, init }));
  });

  test.each(["<", "<=", ">", ">="])("to the very cycle where `%s` changes its answer", async (operator) => {
    const tests = ["lifetime # n", "lifetime # n * 2.25", "at # 9", "i # n / 3"].map(
      (each, index) => `(if (${each.replace("#", operator)}) ${index + 1} else 0)`,
    );
    const body = `output a[at] + c[i] + ${tests.join(" + ")}; a[at] = x; c[i] = x; ${WRAP}`;
    expect(await expectAgreement(delaySong("instrument", body, { rows }))).toBeUndefined();
  });
});

test("a fault in one voice leaves the others in its lanes where they were", async () => {
  const song = delaySong("instrument", `a[at] = x; output a[at + 1]; ${WRAP}`, { rows: CHORD });
  expect(await expectAgreement(song)).toContain("0:00.001");
});

test.each(["dsp", "instrument"] as const)("a write before a line's start faults in a %s", async (kind) => {
  const song = delaySong(kind, `output x; a[at - 1] = x; ${WRAP}`, { init: "at = 1;", rows: CHORD });
  expect(await expectAgreement(song)).toContain("no entry -1");
});

test.each([
  ["1e300", true],
  ["1e30", false],
])("rings that are written at once give out %s, or report it", async (size, faults) => {
  const body = `output x, c[i]; c[i] = if (lifetime == 100) ${size} else x;`;
  const song = delaySong("dsp", body);
  expect((await optimisedTest(song)).pairs?.sampleSite).toBeDefined();
  expect((await expectAgreement(song)) !== undefined).toBe(faults);
});

test.each([0, 1])("a sample that is too large is reported at its own time, at %d in a pair", async (lane) => {
  const song = delaySong("dsp", "output x, c[i] * 1e300; c[i] = x;")
    .replace("lifetime % 17 / 9 - 1", `if (lifetime >= ${10 + lane}) 1 else 0`)
    .replace("41343.75", "60");
  // At 8 samples a millisecond, cycles 43 and 44 round to different times.
  expect(await expectAgreement(song, { sampleRate: 8000 })).toContain(`0:00.00${5 + lane}`);
});
