// Stored songs depend on every draw. These are worked out from the manual's account, with none of the project's code.
import { expect, test } from "vitest";
import { kernelRender } from "../support/kernels.js";
import { notesOf, scoreOf } from "../support/render.js";

const wrap = (x: bigint) => BigInt.asUintN(32, x);

function mix(value: bigint) {
  const first = wrap((value ^ (value >> 16n)) * 0x21f0aaadn);
  const second = wrap((first ^ (first >> 15n)) * 0x735a2d97n);
  return second ^ (second >> 15n);
}

/** The draw on a cycle, under the key that these branches lead to from (0, 0). */
function drawAt(branches: number[], cycle: number) {
  let [a, b] = [0n, 0n];
  for (const index of branches) {
    const stirred = mix(wrap(a + BigInt(index + 1) * 0x9e3779b9n));
    b = mix(b ^ stirred);
    a = wrap(stirred + b);
  }
  return Number(mix(mix(wrap(BigInt(cycle) + a)) ^ b)) / 2 ** 32;
}

test("a seed's draws are those that the manual gives", async () => {
  const song = `
    function noise() = ?(0, 1);
    instrument hiss { x = ?(0, 1); for (i = 1 to 2) x = noise(); output x; }
    dsp dither { output input, ?(0, 1); }
    block main
    {
        tempo 60 * 44100; route -> dither;
        matrix 1 { select [ . ] select [ . . hiss ] velocity { ?(0, 1) } }
    }`;
  const score = await scoreOf(song, { seed: 3 * 2 ** 32 + 7 });
  const main = [7, 3];
  const note = [...main, -1, 0, 0, 1, 2, 0];
  const secondCall = [...note, 1, 1, 2, 0];
  const [left, right] = await kernelRender(score);
  const cycles = [0, 1, 2, 3];
  expect(notesOf(score)[0].velocity).toBe(drawAt([...main, 0], 0));
  expect([...left.slice(8)]).toEqual(cycles.map((cycle) => Math.fround(drawAt(secondCall, cycle))));
  expect([...right.slice(0, 4)]).toEqual(cycles.map((cycle) => Math.fround(drawAt([...main, -2, 0, 0, 0], cycle))));
});
