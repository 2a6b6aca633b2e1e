// Renders through the compiled kernels, to hold them to the evaluator.
import { expect, vi } from "vitest";
import { compileKernels, type KernelShape } from "../../src/compile/compileKernels.js";
import { KernelCache } from "../../src/compile/kernelCache.js";
import { CALL_SAMPLES } from "../../src/compile/layout.js";
import { lowerClass } from "../../src/compile/lower/lowerClass.js";
import { optimise } from "../../src/compile/optimise/optimise.js";
import { laneFormsOf } from "../../src/compile/speculate/laneForms.js";
import { Tables } from "../../src/compile/tables.js";
import { DimhcsError } from "../../src/diagnostics/diagnostic.js";
import { Pacer } from "../../src/render/engine/pacer.js";
import type { ThreadHost } from "../../src/render/engine/threads.js";
import { MixGraph } from "../../src/render/graph/mixGraph.js";
import { Instances } from "../../src/render/plan/instances.js";
import { KernelSet } from "../../src/render/prepare/prepare.js";
import { allLanes } from "../../src/render/prepare/workload.js";
import { renderScore } from "../../src/render/renderScore.js";
import type { RenderSettings } from "../../src/render/settings.js";
import type { Score } from "../../src/score/score.js";
import { loneNote, referenceRender, type SongOptions, scoreOf } from "./render.js";

const wholeOf = (score: Score) => ({ from: 0, to: score.length, reuse: true });

export async function kernelRender(score: Score, given: Partial<RenderSettings> = {}, threads?: ThreadHost) {
  const settings = { ...wholeOf(score), ...given };
  const channels = Array.from({ length: score.channels }, () => new Float32Array(settings.to - settings.from));
  let at = 0;
  for await (const chunk of renderScore(score, settings, threads)) {
    for (const [channel, samples] of chunk.entries()) channels[channel].set(samples, at);
    at += chunk[0].length;
  }
  expect(at).toBe(settings.to - settings.from);
  return channels;
}

/** One note of an instrument with this text. */
export async function playNote(body: string, samples: number, rest = "") {
  const score = await scoreOf(`instrument test { ${body} }\n${rest}`, { root: loneNote("test", samples) });
  return (await kernelRender(score, { eager: true }))[0];
}

/** Within `tolerance` of each sample, or of the peak if that is above 1. */
export function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 1e-6) {
  expect(actual.length).toBe(expected.length);
  const peak = Array.from(expected).reduce((most, sample) => Math.max(most, Math.abs(sample)), 1);
  for (let index = 0; index < expected.length; index++) {
    if (Math.abs(actual[index] - expected[index]) <= tolerance * peak) continue;
    expect.fail(`sample ${index} is ${actual[index]}, not ${expected[index]}`);
  }
}

export function expectSameBytes(actual: Float32Array[], expected: Float32Array[]) {
  const bytes = (channels: Float32Array[]) => Buffer.concat(channels.map(({ buffer }) => Buffer.from(buffer)));
  expect(bytes(actual).equals(bytes(expected))).toBe(true);
}

/** The samples, or the fault's place and message. */
export async function outcomeOf<Samples>(render: () => Samples | Promise<Samples>): Promise<Samples | string> {
  try {
    return await render();
  } catch (error) {
    if (error instanceof DimhcsError) return error.message;
    throw error;
  }
}

/** The kernels give the evaluator's samples or its fault, and the fast variants give the plain ones' bytes. */
export async function expectAgreement(text: string, options?: SongOptions) {
  const score = await scoreOf(text, options);
  const expected = await outcomeOf(() => referenceRender(score));
  const plain = await outcomeOf(() => kernelRender(score, { reuse: false }));
  const fast = await outcomeOf(() => kernelRender(score, { eager: true }));
  if (typeof expected === "string" || typeof plain === "string" || typeof fast === "string") {
    const faultOf = (outcome: unknown) => (typeof outcome === "string" ? outcome : "no fault");
    expect([faultOf(plain), faultOf(fast)]).toEqual([faultOf(expected), faultOf(expected)]);
    return faultOf(expected);
  }
  for (const [channel, samples] of expected.entries()) expectClose(plain[channel], samples);
  expectSameBytes(fast, plain);
  return undefined;
}

/** How often a render calls the kernel of the class `test` after first cycles, which is once a note unless it stops short. */
export async function callsOfTest(score: Score) {
  let shape: KernelShape | undefined;
  const kernelCache = new KernelCache();
  // The host is asked before each call of a slow kernel.
  kernelCache.compile = (requests, target) => {
    const { modules, shapes } = compileKernels(requests, target);
    shape = shapes[requests.findIndex((request) => request.target.name === "test")];
    return { modules, shapes: shapes.map((each) => ({ ...each, mayBeSlow: each === shape })) };
  };
  const allowance = vi.spyOn(Pacer.prototype, "allowance").mockReturnValue(CALL_SAMPLES);
  const outcome = await outcomeOf(() => kernelRender(score, { eager: true, reuse: false, kernelCache }));
  const calls = allowance.mock.calls.length;
  allowance.mockRestore();
  return { calls, shape: shape as KernelShape, faults: typeof outcome === "string" };
}

/** For a short song with one instance of `test`, or eight that start and end together. */
export async function laneUseOf(text: string) {
  const { calls, shape, faults } = await callsOfTest(await scoreOf(text));
  return {
    pairs: shape.hasPairs,
    voices: shape.voiceLanes.length > 0,
    givesUp: calls > 8 / (shape.voiceLanes.at(-1) ?? 8),
    faults,
  };
}

/** What is asked of the compiler for the class called `test`. */
export function requestForTest(score: Score) {
  const { requests } = new KernelSet(new MixGraph(score, wholeOf(score)), {});
  const request = requests.find(({ target }) => target.name === "test");
  if (request === undefined) throw new Error("the song doesn't play `test`");
  return request;
}

/** The optimised form of that class, and the lanes that it can fill with other samples or instances. */
export async function optimisedTest(text: string, options?: SongOptions) {
  const score = await scoreOf(text, options);
  const request = requestForTest(score);
  const optimised = optimise(lowerClass(request, new Tables(score.world)), request);
  const { voices, pairs } = laneFormsOf(optimised.later, allLanes(true));
  return { ...optimised, voices, pairs, lanes: optimised.goesAcrossTime ? "time" : voices ? "voices" : "none" };
}

/** The names of the classes whose instances `render` computes. */
export async function computedBy(render) {
  const spies = ["startNote", "startEffect"].map((method) => vi.spyOn(Instances.prototype, method));
  await render();
  const names = spies.flatMap(({ mock }) =>
    mock.results.flatMap(({ value: { patch, count } }) => Array(count).fill(patch.target.name)),
  );
  vi.restoreAllMocks();
  return names.sort();
}
