import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { hearingOf } from "../../src/api/hearing.js";
import { nodeThreads } from "../../src/hosts/node/threads.js";
import type { Score } from "../../src/score/score.js";
import { expectClose, expectSameBytes, kernelRender } from "../support/kernels.js";
import { BLOCKS, BUSES, INSTRUMENTS, mixSong } from "../support/mixSongs.js";
import type { Hearing } from "../support/referenceRender.js";
import { notesOf, referenceRender, scoreOf } from "../support/render.js";
import { runs, SCALED_TIMEOUT } from "../support/scale.js";

/** The evaluator is slow. At this rate a song still crosses from one chunk into the next. */
const QUICK = { sampleRate: 16_000 };

function holds<Extra>(count: number, extra: fc.Arbitrary<Extra>, check: (song: string, extra: Extra) => Promise<void>) {
  return fc.assert(fc.asyncProperty(mixSong(), extra, check), { numRuns: runs(count), endOnFailure: true });
}

function expectAllClose(actual: ArrayLike<number>[], expected: ArrayLike<number>[]) {
  expect(actual.length).toBe(expected.length);
  for (const [channel, samples] of expected.entries()) expectClose(actual[channel], samples);
}

/** What `--solo` and `--mute` mean, in the reference's terms. */
function plainHearing({ blocks }: Score, solo: string[], mute: string[]): Hearing {
  const namesAbove = (block: number): string[] =>
    block < 0 ? [] : [blocks[block].target.name, ...namesAbove(blocks[block].parent)];
  const isIn = (names: string[], list: string[]) => names.some((name) => list.includes(name));
  return {
    hearsNote({ patch, block }) {
      const names = [patch.target.name, ...namesAbove(block)];
      return !isIn(names, mute) && (solo.length === 0 || isIn(names, solo));
    },
    hearsBus: ({ name = "" }) => !mute.includes(name),
  };
}

describe("random mixes", SCALED_TIMEOUT, () => {
  test("give the reference's samples", () =>
    holds(12, fc.boolean(), async (song, eager) => {
      const score = await scoreOf(song, QUICK);
      expectAllClose(await kernelRender(score, { eager }), referenceRender(score));
    }));

  test("have the same bytes with reuse and without, and on one thread and on three", () =>
    holds(10, fc.boolean(), async (song, reuse) => {
      const score = await scoreOf(song);
      const plain = await kernelRender(score, { reuse: false });
      expectSameBytes(await kernelRender(score, { eager: true }), plain);
      expectSameBytes(await kernelRender(score, { eager: true, threads: 3, reuse }, nodeThreads), plain);
    }));

  test("give, for a range, that slice of the whole", () =>
    holds(12, fc.tuple(fc.noBias(fc.nat(999)), fc.noBias(fc.nat(999))), async (song, ends) => {
      const score = await scoreOf(song);
      const [from, last] = ends.map((end) => Math.floor((end * score.length) / 1000)).sort((a, b) => a - b);
      const slices = (await kernelRender(score)).map((samples) => samples.slice(from, last + 1));
      expectAllClose(await kernelRender(score, { from, to: last + 1 }), slices);
    }));

  const names = [...INSTRUMENTS, ...BLOCKS];
  const choices = fc.tuple(fc.subarray(names, { maxLength: 2 }), fc.subarray([...names, ...BUSES], { maxLength: 2 }));
  test("give buses what is heard under solo and mute, and side-chains everything", () =>
    holds(10, choices, async (song, [solo, mute]) => {
      const score = await scoreOf(song, QUICK);
      const expected = referenceRender(score, plainHearing(score, solo, mute));
      expectAllClose(await kernelRender(score, hearingOf(score, { solo, mute })), expected);
    }));

  test("reach all that moves", async () => {
    const reached = new Set<string>();
    for (const song of fc.sample(mixSong(), 12)) {
      const score = await scoreOf(song, QUICK);
      for (const { moving, motion, sends, chokedAt } of notesOf(score)) {
        for (const { target, curve } of moving) reached.add(target === "pitch" ? target : curve.kind);
        for (const send of sends) reached.add(`${send.motion ? "moving " : ""}send to a ${score.buses[send.bus].role}`);
        if (motion !== undefined && motion.left !== motion.right) reached.add("pan");
        if (chokedAt !== undefined) reached.add("choke");
      }
      for (const { role, effects, sends } of score.buses) {
        if (effects.some(({ moving }) => moving.length > 0)) reached.add(`moving effect of a ${role}`);
        if (sends.length > 0) reached.add("sent block");
      }
    }
    expect([...reached].sort()).toEqual(
      [
        ...["pitch", "slide", "steps", "operation", "sidechain", "pan", "choke", "sent block"],
        ...["bus", "sidechain"].flatMap((role) => [`send to a ${role}`, `moving send to a ${role}`]),
        ...["route", "bus", "sidechain"].map((role) => `moving effect of a ${role}`),
      ].sort(),
    );
  });
});

test("`position` is right before, during and after a change of tempo, and exact on the beats before it", async () => {
  const text = `instrument clock { output position; }
    block main { matrix 1 { tempo [ 240 240 240~120 120 ] select [ clock - - - ] } }`;
  const [samples] = await kernelRender(await scoreOf(text, { sampleRate: 8192 }));
  // The slide takes 2 ln 2 seconds, over which the distance that is left to its end falls exponentially.
  const slideEnd = 2 + 2 * Math.LN2;
  const positionAt = (time) =>
    time < 2 ? time : time < slideEnd ? 4 - 2 * Math.exp(1 - time / 2) : 3 + (time - slideEnd) / 2;
  expectClose(
    samples,
    Array.from(samples, (_, sample) => positionAt(sample / 8192)),
  );
  expect([samples[2048], samples[10_240]]).toEqual([0.25, 1.25]);
});
