import { expect, it, vi } from "vitest";
import { preludeEntries } from "../../src/analysis/prelude.js";
import { prebuild } from "../../src/compile/stock/prebuild.js";
import * as prebuilt from "../../src/compile/stock/prebuilt.js";
import { Tables } from "../../src/compile/tables.js";
import { MixGraph } from "../../src/render/graph/mixGraph.js";
import { KernelSet } from "../../src/render/prepare/prepare.js";
import { compileStock } from "../../src/render/prepare/stockList.js";
import { Folder } from "../support/command.js";
import { expectClose, kernelRender } from "../support/kernels.js";
import { errorOf, referenceRender, scoreOf } from "../support/render.js";

const stock = await compileStock(44100);

/** The song's own lists and functions come first in its module, and it takes a name from the prelude. */
const OWN = `
function clamp(x, low, high) { return x; }
function sum(n) { return if (n < 1) 0 else n + sum(n - 1); }
const steps = [ 0.1 0.2 0.3 ];
instrument own { output steps[lifetime % 3] * sum(lifetime % 2) + lowpass(clamp(0, 0, 0), 100); }
instrument dull : synth { init: param cutoff = 300; }`;
const song = (select: string, route: string = "fader") =>
  `${OWN} block main { tempo 120; route -> ${route}; matrix 1/64 { select [ own ] select ${select} } }`;

async function requestsOf(text: string) {
  const score = await scoreOf(text);
  const settings = { from: 0, to: score.length, reuse: true };
  return { requests: new KernelSet(new MixGraph(score, settings), settings).requests, world: score.world };
}

it("has each kernel as a song would compile it", async () => {
  const named = (kind: string) =>
    [...preludeEntries().values()]
      .filter((entry) => entry.kind === kind && !entry.isInternal)
      .map(({ name }) => name)
      .filter((name) => stock.has(`${name} at 44100`) && !/sampler|granular|default_|duck|keyed|vocoder/.test(name));
  const { requests, world } = await requestsOf(
    song(`[ dull ${named("instrument").join(" ")} ]`, [...named("dsp"), "reverb(decay = 0.3)"].join(" -> ")),
  );
  const stocked = requests.filter(({ stockName }) => stockName !== undefined);
  expect(stocked.length).toBeGreaterThan(40);
  for (const request of stocked) {
    const [compiled, kept] = [prebuild(request, new Tables(world)), stock.get(request.stockName as string)];
    expect(JSON.stringify({ ...compiled, code: 0 })).toBe(JSON.stringify({ ...kept, code: 0 }));
    expect(Buffer.from(compiled?.code ?? []).equals(kept?.code as Uint8Array), request.target.name).toBe(true);
  }
});

it.each([
  ["select kick", true],
  ["select kick(decay = 0.2)", true],
  ["select dull", true],
  ["select longer", false],
  ["select synth cutoff [ 100~900 ]", false],
  ["select organ", false],
])("`%s` has a stock kernel: %s", async (track, isStock) => {
  const longer = "instrument longer : kick { run: output 0.1; }";
  const { requests } = await requestsOf(
    `${OWN} ${longer} block main { tempo 120; matrix 1/4 { ${track} pitch [ C3 ] } }`,
  );
  const kernels = requests.filter(({ target }) => track.includes(target.name) && /^\w+$/.test(target.name));
  expect(kernels.map(({ stockName = "" }) => stock.has(stockName))).toEqual([isStock]);
});

it("gives a class that plays for long a kernel of its own", async () => {
  const { requests } = await requestsOf("block main { tempo 120; matrix 16 { select synth pitch [ C3 ] } }");
  expect(requests.map(({ stockName }) => stockName)).toEqual([undefined]);
});

const MIXED = song("{ pluck, dull, kick(decay = 0.05) }", "chorus -> reverb(decay = 0.1) -> limiter");

it("the command plays them as the evaluator does, with the bytes of the library, which compiles them", async () => {
  const folder = new Folder({ "song.dim": MIXED });
  await folder.succeed("song.dim --bit-depth float");
  const [played, score] = [await folder.samples("song.wav"), await scoreOf(MIXED)];
  expect(played).toEqual((await kernelRender(score)).map((channel) => [...channel]));
  for (const [channel, expected] of referenceRender(score).entries()) expectClose(played[channel], expected);
});

it("names the place of a fault", async () => {
  const score = await scoreOf(song("[ kick ]", "fader(level = 7000)"));
  const expected = await errorOf(kernelRender(score));
  const lookUp = vi.spyOn(prebuilt, "prebuiltKernel").mockImplementation((name) => stock.get(name));
  expect(await errorOf(kernelRender(score))).toEqual(expected);
  expect(lookUp).toHaveBeenCalled();
  lookUp.mockRestore();
});
