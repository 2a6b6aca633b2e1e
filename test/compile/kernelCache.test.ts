// Cached kernels must give what fresh ones would, however the song has changed.
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { KernelCache } from "../../src/compile/kernelCache.js";
import { expectSameBytes, kernelRender, outcomeOf } from "../support/kernels.js";
import { numericSong } from "../support/numericSongs.js";
import { type SongOptions, scoreOf } from "../support/render.js";
import { runs } from "../support/scale.js";

/** Gives how many modules the render through the cache made. */
async function expectAsFresh(kernelCache: KernelCache, song: string, options?: SongOptions) {
  const score = await scoreOf(song, options);
  const fresh = await outcomeOf(() => kernelRender(score));
  const made = vi.spyOn(WebAssembly, "Module");
  const cached = await outcomeOf(() => kernelRender(score, { kernelCache }));
  const count = made.mock.calls.length;
  made.mockRestore();
  if (typeof fresh === "string" || typeof cached === "string") expect(cached).toBe(fresh);
  else expectSameBytes(cached, fresh);
  return count;
}

const song = ({ level = "0.5", shape = "x * x", table = "1 2 3", amount = "1", tag = '"a"', before = "" }) => `${before}
  const steps = [ ${table} ];
  function bend(x) = ${shape};
  instrument lead { init: param amount = 1; run: output ${level} * bend(steps[lifetime % 3]) + atan2(amount, -1); }
  instrument hum { output 0.1 * sin(lifetime); }
  instrument named { init: param name = "a"; run: output if (name == "a") 0.1 else 0.2; }
  block main { tempo 9000; matrix 1 { select lead(amount = ${amount}) select hum select named(name = ${tag}) } }`;

test.each([
  ["a comment", { before: "// moved\n\n" }, 0],
  ["a number", { level: "0.25" }, 1],
  ["a function", { shape: "x + x" }, 1],
  ["a constant", { table: "1 2 4" }, 1],
  ["an argument", { amount: "-0" }, 1],
  ["a string", { tag: '"b"' }, 0],
])("a change to %s compiles only what it touches, and the kernel that holds a string", async (_, change, touched) => {
  const kernelCache = new KernelCache();
  expect(await expectAsFresh(kernelCache, song({ amount: "0" }))).toBe(3);
  expect(await expectAsFresh(kernelCache, song({ amount: "0", ...change }))).toBe(touched + 1);
});

test("another sample rate and another sample are noticed, and constants may lie elsewhere", async () => {
  const kernelCache = new KernelCache();
  const text = (first: string) => `const early = [ 5 6 7 ]; const late = [ 1 2 3 ];
    instrument a { output early[lifetime % 3]; }
    instrument b { output late[lifetime % 3] * 100 / sample_rate; }
    instrument c { addwave hit "hit.wav"; run: output hit[lifetime]; }
    block main { tempo 9000; matrix 1 { select [ ${first} b c ] } }`;
  const waves = (sample: number) => ({ "hit.wav": [[sample, 0.5]] });
  await expectAsFresh(kernelCache, text("a"), { waves: waves(1) });
  await expectAsFresh(kernelCache, text("a"), { waves: waves(-1), sampleRate: 48_000 });
  expect(await expectAsFresh(kernelCache, text("."), { waves: waves(0.25) })).toBe(1);
});

test("a fault in a cached kernel is reported where its text now stands", async () => {
  const kernelCache = new KernelCache();
  const text = "instrument i { output 1 / (lifetime - 5); } block main { tempo 120; matrix 1 { select i } }";
  await expectAsFresh(kernelCache, text);
  expect(await expectAsFresh(kernelCache, `\n\n${text}`)).toBe(0);
  const score = await scoreOf(`\n\n${text}`);
  expect(await outcomeOf(() => kernelRender(score, { kernelCache }))).toMatch(/song\.dim:3:/);
});

test("random songs share one cache", async () => {
  const kernelCache = new KernelCache();
  const songs = fc.oneof(numericSong({ stateless: true }), numericSong({ stateless: false }));
  const agrees = async (text: string) => {
    await expectAsFresh(kernelCache, text);
    expect(await expectAsFresh(kernelCache, `\n${text}`)).toBe(0);
  };
  await fc.assert(fc.asyncProperty(songs, agrees), { numRuns: runs(15) });
});
