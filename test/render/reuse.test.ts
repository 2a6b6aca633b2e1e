import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { Hash } from "../../src/compile/hash.js";
import { KernelCache } from "../../src/compile/kernelCache.js";
import { prepareComposition, renderComposition } from "../../src/index.js";
import { EditCache, Keeper } from "../../src/render/cache/editCache.js";
import { computedBy, expectSameBytes, kernelRender } from "../support/kernels.js";
import { scoreOf } from "../support/render.js";
import { runs } from "../support/scale.js";
import { block, CLASSES, changed, choicesOf, main, SETTINGS, settings } from "../support/variedSongs.js";

const sampleRate = 8192;

afterEach(() => vi.restoreAllMocks());

describe("a block that is repeated with one thing changed", () => {
  const kernelCache = new KernelCache();

  test.each(SETTINGS.flatMap((name) => choicesOf(name).map((text) => [name, text])))(
    "is not taken for the others: %s, from %s",
    (name, from) =>
      fc.assert(
        fc.asyncProperty(settings, async (drawn) => {
          // An effect that reads a side-chain would keep the block from being reused at all.
          const given = { ...drawn, effect: "lag", [name]: from };
          const text = [CLASSES, block("a", given), block("b", changed(given, name)), main(["a", "a", "b"])];
          const score = await scoreOf(text.join("\n"), { sampleRate });
          const plain = await kernelRender(score, { kernelCache, reuse: false });
          expectSameBytes(await kernelRender(score, { kernelCache }), plain);
        }),
        { numRuns: 1, endOnFailure: true },
      ),
  );

  test("while the others are computed once, and still send outwards", async () => {
    const [given] = fc.sample(settings, 1);
    const text = [CLASSES, block("a", { ...given, effect: "lag" }), main(Array(9).fill("a"))];
    const score = await scoreOf(text.join("\n"), { sampleRate });
    const count = async (reuse) =>
      (await computedBy(() => kernelRender(score, { reuse }))).filter((name) => name === "lag").length;
    // Two routes and the bus, each for both channels.
    expect([await count(false), await count(true)]).toEqual([2 * (9 * 2 + 1), 2 * (2 + 1)]);
  });
});

describe("a prepared song", () => {
  const songOf = (a, b, order) => [CLASSES, block("a", a), block("b", b), main(order)].join("\n");
  const edit = fc.record({
    name: fc.constantFrom(...SETTINGS),
    order: fc.array(fc.constantFrom("a", "b", "."), { minLength: 1, maxLength: 3 }),
    options: fc.constantFrom({}, {}, {}, { from: 0.2 }, { to: 0.3 }, { mute: "thump" }, { mute: "hall" }),
  });

  test("gives a fresh render's bytes after any edits", () =>
    fc.assert(
      fc.asyncProperty(settings, fc.array(edit, { minLength: 6, maxLength: 6 }), async (first, edits) => {
        let given = first;
        let prepared = await prepareComposition(songOf(first, first, ["a", "b"]), { sampleRate });
        await prepared.render();
        for (const { name, order, options } of edits) {
          given = changed(given, name);
          const text = songOf(first, given, ["b", ...order, "a"]);
          prepared = await prepared.edit(text);
          const fresh = await renderComposition(text, { sampleRate, ...options });
          expectSameBytes((await prepared.render(options)).channelData, fresh.channelData);
        }
      }),
      { numRuns: runs(3) },
    ));

  const band = ({ pitch = "C3", key = 1, code = "/ 9", lead = "" }) => `
    instrument lead { output sin(lifetime * selected_pitch:frequency / 999) ${code}; }
    instrument hiss { output ?(-0.1, 0.1); }
    instrument thump { output selected_velocity; }
    dsp lag { init: y = 0; run: y += (input - y) / 9; output y; }
    dsp dip { init: param by = 0; run: output input * (1 - by); }
    dsp master { output input / 2; }
    block tune { route -> lag; matrix 1/2 { select lead pitch [ A2 ${pitch} ] } }
    block air { route -> dip(by = sidechain:key); matrix 1 { select hiss } }
    block main { tempo 240; route -> master; sidechain key;
      matrix 1 { select [ ${lead} tune ] select [ air ] select thump velocity ${key} gain 0 -> key 1 } }`;

  test.each([
    [{}, []],
    [{ pitch: "D3" }, ["lag", "lead", "master"]],
    [{ code: "/ 8" }, ["lag", "lead", "lead", "master"]],
    [{ key: 0.5 }, ["dip", "master", "thump"]],
    [{ lead: "." }, ["master"]],
  ])("computes only what the edit %o changed, and what hears that", async (change, computed) => {
    const prepared = await prepareComposition(band({}), { sampleRate });
    await prepared.render();
    const edited = await prepared.edit(band(change));
    expect(await computedBy(() => edited.render())).toEqual(computed);
    expectSameBytes(
      (await edited.render()).channelData,
      (await renderComposition(band(change), { sampleRate })).channelData,
    );
  });

  test("draws anew for another seed, and compiles nothing", async () => {
    const text =
      "block main { tempo 240; matrix 1/8 { select [ snare pluck ] velocity ?(0.5, 1) brightness ?(0.2, 0.8) } }";
    const prepared = await prepareComposition(text, { sampleRate });
    await prepared.render();
    const compiles = vi.spyOn(WebAssembly, "Module");
    const renders = [];
    for (let seed = 1; seed <= 10; seed++) renders.push(await prepared.render({ seed }));
    expect(compiles).not.toHaveBeenCalled();
    vi.restoreAllMocks();
    expectSameBytes(renders[9].channelData, (await renderComposition(text, { sampleRate, seed: 10 })).channelData);
  });

  test("serves another rate and a class of the prelude that the song doesn't use, each with its own report", async () => {
    const text = 'block main { init: param voice = kick; print "bar"; tempo 240; matrix 1/8 { select voice } }';
    const prepared = await prepareComposition(text);
    for (const options of [{}, { sampleRate }, { set: { voice: "tom" } }, { instrument: "organ", samples: 99 }]) {
      const [result, fresh] = [await prepared.render(options), await renderComposition(text, options)];
      expectSameBytes(result.channelData, fresh.channelData);
      expect(result.diagnostics).toEqual(fresh.diagnostics);
    }
    await expect(prepared.edit("block main {")).rejects.toThrow(/song.dim:1/);
  });
});

test("the edit cache keeps to its size, and makes no room at the cost of what a render has asked for", () => {
  const cache = new EditCache(30_000);
  const render = (sounds) => {
    const keeper = new Keeper(cache, true);
    const missing = sounds.filter((sound) => keeper.find(new Hash().add(sound)) === undefined);
    const reserved = missing.map((sound) => keeper.reserve(new Hash().add(sound), 1000, 1));
    for (const sound of reserved) if (sound) keeper.complete(sound);
    expect(cache.bytes).toBeLessThanOrEqual(30_000);
    return missing;
  };
  expect([render([1, 2, 3, 4]), render([1, 2, 3, 4]), render([5, 1, 2]), render([1, 2, 3, 5])]).toEqual([
    [1, 2, 3, 4],
    [4],
    [5],
    [3],
  ]);
  for (let count = 0; count < 5; count++) render([1]);
  expect(cache.sounds.size).toBe(1);
});

test("a cache too small for both keeps a long route's notes rather than the route", async () => {
  const text = (last) => `instrument i { output selected_pitch:frequency / 9999; } dsp d { output input; }
    block tune { route -> d; matrix 1 { select i pitch [ C3 D3 E3 F3 G3 A3 B3 ${last} ] } }
    block main { tempo 240; matrix 8 { select tune } }`;
  // The notes take 2 MB, and so does the route.
  const prepared = await prepareComposition(text("C4"), { sampleRate: 32_768, cacheMegabytes: 3 });
  await prepared.render();
  const edited = await prepared.edit(text("D4"));
  expect(await computedBy(() => edited.render())).toEqual(["d", "i"]);
});

test("another tempo compiles only the reverb, and not the instrument that it hears", async () => {
  // Both are heirs with code of their own, and so have no stock kernels.
  const text = `instrument own : flute { init: unused = 0; } dsp room : reverb { init: unused = 0; }
    block main { init: param bpm = 120; tempo bpm; route -> room(decay = 0.2); matrix 1/4 { select own } }`;
  const prepared = await prepareComposition(text, { sampleRate });
  await prepared.render({ set: { bpm: 110 } });
  const compiles = vi.spyOn(WebAssembly, "Module");
  await prepared.render({ set: { bpm: 55 } });
  expect(compiles).toHaveBeenCalledTimes(1);
});
