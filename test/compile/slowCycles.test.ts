// A kernel that turns slow comes back to its caller, which alone can notice a signal.
import { expect, test } from "vitest";
import { callsOfTest, expectAgreement } from "../support/kernels.js";
import { scoreOf } from "../support/render.js";

const song = (body: string, pitches = "A3") => `
  function branching(n) = if (n < 1) 1 else branching(n - 1) + branching(n - 1);
  instrument test { init: x = 0; line = [ 0 ] * 40; run: ${body} }
  block main { tempo 6000; matrix 1 { select test  pitch [ [ ${pitches} ] ] } }`;

const LOOP = "for (i = 1 to (if (isSlow) 6e5 else 1)) x = x / 2 + i;";

async function returnsOf(body: string, pitches: string, slowCycles: number) {
  const text = song(`isSlow = lifetime >= 100 and lifetime < 100 + ${slowCycles}; ${body}`, pitches);
  return (await callsOfTest(await scoreOf(text))).calls;
}

test.each([
  ["a loop", `${LOOP} output x / 1e8;`, "A3"],
  ["a loop in lanes across time", `x = 0; ${LOOP} output x / 1e8;`, "A3"],
  ["a loop in lanes across voices", `${LOOP} output x / 1e8;`, "A3 C4"],
  ["a recursion", "output branching(if (isSlow) 19 else 1) / 1e8;", "A3"],
  ["a long list", "xs = [ lifetime ] * (if (isSlow) 6e5 else 1); output xs[0] / 1e8;", "A3"],
])("a kernel returns after each cycle that is slow through %s", async (_, body, pitches) => {
  expect([await returnsOf(body, pitches, 0), await returnsOf(body, pitches, 5)]).toEqual([1, 6]);
});

test.each([
  ["alone", "A3", ""],
  ["in lanes across voices", "A3 C4 E4", ""],
  ["in lanes across time", "A3", "x = 0;"],
  ["round a delay line", "A3", "x += line[lifetime % 40]; line[lifetime % 40] = x / 9;"],
])("a kernel that returns early goes on where it was: %s", async (_, pitches, first) => {
  const loop = "for (i = 1 to (if (lifetime == 70) 6e5 else if (lifetime == 72) 2e4 else 2)) x = x / 2 + i;";
  await expectAgreement(song(`${first} ${loop} output (x + lifetime) / 1e4;`, pitches));
});
