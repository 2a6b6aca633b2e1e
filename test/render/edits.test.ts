// Pieces that are long enough to be kept in many stretches, with checkpoints of their DSPs.
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { KernelCache } from "../../src/compile/kernelCache.js";
import { nodeThreads } from "../../src/hosts/node/threads.js";
import { prepareComposition, renderComposition } from "../../src/index.js";
import { EditCache } from "../../src/render/cache/editCache.js";
import { CHUNK_SAMPLES } from "../../src/render/engine/jobs.js";
import { ChunkPlan } from "../../src/render/plan/chunkPlan.js";
import { expectSameBytes, kernelRender } from "../support/kernels.js";
import { scoreOf } from "../support/render.js";
import { runs } from "../support/scale.js";

/** At tempo 120, a whole note is then one chunk. */
const sampleRate = CHUNK_SAMPLES / 2;
const BARS = 28;

afterEach(() => vi.restoreAllMocks());

/** None of the DSPs ever forgets what it has heard, and each holds its state in another way. */
const CLASSES = `
  instrument tone { init: tail 0.3; phase = 0; run: phase += selected_pitch:frequency / sample_rate; output phase % 1 / 9; }
  instrument hiss { output ?(-0.1, 0.1) * selected_velocity; }
  dsp total { init: param rate = 0.001; tail 0.5; sum = 0; run: sum += input * rate; output input + sum % 0.1; }
  dsp line { init: line = [ 0 ] * 999; run: at = lifetime % 999; line[at] = (line[at] + input) % 0.3; output line[at]; }
  dsp rows { init: rows = { { 0, 0, 0 }, { 0, 0 }, { 0, 0 } };
    run: row = lifetime % 3; rows[row][1] = (rows[row][1] + input) % 0.3; output rows[row][1] + rows[2 - row][0]; }
  dsp swap { init: a = [ 0.1 0.2 ]; b = a; c = [ 0.3 0.4 ];
    run: if (lifetime % 50000 == 49999) { d = a; a = c; c = d; b = a; } a[0] = (a[0] + input) % 0.3; output a[0] + b[0] + c[1]; }
  dsp given { init: param shape = [ 1 2 3 ]; sum = 0; run: sum = (sum + input * shape[lifetime % shape:length]) % 0.3; output sum; }
  dsp crowd { run: sum = 0; for (k = 0 to lifetime % 3) sum += lowpass(input, 9 + k); output sum; }
  function pair(x) { init: two = [ 0 0 ]; run: two[lifetime % 2] = (two[0] + two[1] + x) % 0.1; return two[0]; }
  dsp combs { run: sum = 0; for (k = 0 to lifetime % 3) sum += pair(input); output sum; }`;

const EFFECTS = [
  "total",
  "total(rate = 0.001~0.002)",
  "total(rate = 0.001 + abs(sidechain:key) / 99)",
  "line",
  "rows -> total",
  "swap",
  "given -> given(shape = [ 3 1 ]) -> given(shape = [ 2 ]) -> given(shape = [ 4 ]) -> given(shape = [ 5 1 ])",
  "crowd",
  "combs",
  "reverb(decay = 0.5) -> limiter",
  "pump",
];

const FIRST = {
  tune: Array(BARS).fill("C3") as string[],
  inner: Array(BARS).fill("G3") as string[],
  key: Array(BARS).fill("0.5") as string[],
  master: "total",
  route: "line",
  hall: "total",
  delay: "1/3",
  gain: "1",
  slowest: "120",
  ending: "1",
};
type Version = typeof FIRST;

const songOf = ({ tune, inner, key, master, route, hall, delay, gain, slowest, ending }: Version) => `${CLASSES}
  block part { route -> ${route}; matrix 1 { select tone pitch [ ${inner.join(" ")} ] pan 0.3 -> hall 0.2 } }
  block end { matrix 1 { select hiss } }
  block main { sidechain key; bus hall -> ${hall}; ${master && `route -> ${master};`}
    matrix 1 { select tone pitch [ ${tune.join(" ")} ] }
    matrix 1 { select hiss velocity [ ${key.join(" ")} ] gain 0.1 -> key 1 }
    matrix [ ${delay} ${BARS} ${ending} ] { select [ . part end ] gain { ${gain} } }
    matrix [ 20 2 9 ] { tempo { 120, 120~${slowest}, 120 } } }`;

const bar = fc.nat(BARS - 1);
const noteEdit = (row: "tune" | "inner" | "key", ...texts: string[]) =>
  fc.tuple(bar, fc.constantFrom(...texts)).map(([at, text]) => ({ row, at, text }));
const settingEdit = (row: keyof Version, ...texts: string[]) =>
  fc.constantFrom(...texts).map((text) => ({ row, text }));
const edits = fc.oneof(
  { weight: 3, arbitrary: noteEdit("tune", "D3", "E3", ".", "-", "(C3 D3 E3)") },
  { weight: 3, arbitrary: noteEdit("inner", "D3", "A3", ".", "-", "[C3 D3 E3]") },
  noteEdit("key", "0.2", "0.9"),
  settingEdit("master", "", ...EFFECTS),
  settingEdit("delay", "1/3", "1/2", "1"),
  settingEdit("gain", "1", "0.5~1", "1 - abs(sidechain:key)", "lfo(3, 0.5, 1)"),
  settingEdit("slowest", "120", "100", "90"),
  settingEdit("ending", "1", "4"),
);

function edited(version: Version, edit: { row: keyof Version; text: string; at?: number }): Version {
  const { row, at, text } = edit;
  return { ...version, [row]: at === undefined ? text : (version[row] as string[]).with(at, text) };
}

const scoreOfVersion = (version: Version) => scoreOf(songOf(version), { sampleRate });

test("a long piece gives a fresh render's bytes after any edits, on any threads and in any room", () => {
  const kernelCache = new KernelCache();
  const effect = fc.constantFrom(...EFFECTS);
  const range = fc.constantFrom({}, {}, {}, { from: 19.25 * CHUNK_SAMPLES }, { to: 17.5 * CHUNK_SAMPLES });
  const step = fc.record({ edit: edits, range });
  return fc.assert(
    fc.asyncProperty(
      fc.record({ master: effect, route: effect, hall: effect }),
      fc.constantFrom(512, 512, 24),
      fc.constantFrom(1, 2),
      fc.array(step, { minLength: 6, maxLength: 6 }),
      async (effects, megabytes, threads, steps) => {
        const editCache = new EditCache(megabytes * 2 ** 20);
        let version = { ...FIRST, ...effects };
        await kernelRender(
          await scoreOfVersion(version),
          { kernelCache, editCache, threads, eager: true },
          nodeThreads,
        );
        for (const { edit, range } of steps) {
          version = edited(version, edit);
          const score = await scoreOfVersion(version);
          const fresh = await kernelRender(score, { kernelCache, reuse: false, ...range });
          expectSameBytes(
            await kernelRender(score, { kernelCache, editCache, threads, eager: true, ...range }, nodeThreads),
            fresh,
          );
          expect(editCache.bytes).toBeLessThanOrEqual(editCache.capacity);
        }
      },
    ),
    { numRuns: runs(10), endOnFailure: true },
  );
});

test("a render that is under way keeps the stretches that it has found, whatever later ones want memory for", async () => {
  const settings = { kernelCache: new KernelCache(), editCache: new EditCache(2 ** 29) };
  const score = await scoreOfVersion(FIRST);
  const whole = await kernelRender(score, settings);
  const other = await scoreOfVersion(edited(FIRST, { row: "tune", at: 1, text: "D3" }));
  const checkpoint = vi.fn().mockImplementationOnce(() => kernelRender(other, settings));
  expectSameBytes(await kernelRender(score, { ...settings, checkpoint }), whole);
});

test("edit after edit, a long bus's new stretches take the place of its old ones", async () => {
  const editCache = new EditCache(2 ** 29);
  const arrays = new Set();
  for (const text of ["C3", "D3", "E3", "F3"]) {
    await kernelRender(await scoreOfVersion(edited(FIRST, { row: "tune", at: 1, text })), { editCache });
    const before = arrays.size;
    for (const kept of editCache.sounds.values())
      if (kept.isFleeting) for (const each of kept.channels) arrays.add(each);
    expect(arrays.size > before).toBe(before === 0);
  }
});

describe("after an edit", () => {
  /** For each class, the chunks in which it was computed. */
  async function chunksComputed(first: Version, next: Version, options = {}) {
    const prepared = await prepareComposition(songOf(first), { sampleRate });
    await prepared.render();
    const song = await prepared.edit(songOf(next));
    const spy = vi.spyOn(ChunkPlan.prototype, "addInstance");
    const { channelData } = await song.render(options);
    const chunks: Record<string, number[]> = {};
    for (const [, { patch }, from] of spy.mock.calls)
      chunks[patch.target.name] = [...new Set(chunks[patch.target.name]).add(Math.floor(from / CHUNK_SAMPLES))];
    expectSameBytes(channelData, (await renderComposition(songOf(next), { sampleRate, ...options })).channelData);
    return chunks;
  }
  const late = (version: Version) => edited(version, { row: "tune", at: 18, text: "D3" });

  test.each(EFFECTS.filter((effect) => effect !== "combs"))("%s goes on from its last checkpoint", async (master) => {
    const version = { ...FIRST, master, hall: "fader", route: "fader", slowest: "100" };
    const { tone, ...others } = await chunksComputed(version, late(version));
    expect(tone).toEqual([18, 19]);
    expect(others[/\w+/.exec(master)[0]][0]).toBe(16);
    expect(Object.keys(others)).not.toContain("fader");
  });

  test("a DSP whose loop calls a generator with a list has no checkpoint, and runs from its start", async () => {
    const version = { ...FIRST, master: "combs" };
    expect((await chunksComputed(version, late(version))).combs[0]).toBe(0);
  });

  test("a range runs the master from the checkpoint before it, and no further than its end", async () => {
    const chunks = await chunksComputed(FIRST, late(FIRST), { from: 52, to: 56 });
    expect(chunks.total).toEqual(Array.from({ length: 12 }, (_, index) => 16 + index));
  });

  test("nothing is computed for a version that is kept", async () => {
    expect(await chunksComputed(FIRST, FIRST)).toEqual({});
  });

  test("a fault past the checkpoint is a fresh render's", async () => {
    const text = (pitch) => `instrument i { output selected_pitch:frequency / 999; }
      dsp d { init: list = [ 0 0 ]; run: list[0] += input; output list[floor(input)] / 1e9; }
      block main { tempo 120; route -> d; matrix 1 { select i pitch [ C3 ] * 20 + [ ${pitch} ] } }`;
    const prepared = await prepareComposition(text("C3"), { sampleRate });
    await prepared.render();
    const fresh = await renderComposition(text("C9"), { sampleRate }).catch((error) => error);
    await expect((await prepared.edit(text("C9"))).render()).rejects.toThrow(fresh.message);
  });
});
