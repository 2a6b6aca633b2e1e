import { expect, test, vi } from "vitest";
import { renderWorkerCode } from "../../src/generated/renderWorker.js";
import { createNodeThreads, nodeThreads } from "../../src/hosts/node/threads.js";
import { EditCache } from "../../src/render/cache/editCache.js";
import { Engine } from "../../src/render/engine/engine.js";
import { CONTROL } from "../../src/render/engine/jobs.js";
import { renderScore } from "../../src/render/renderScore.js";
import { eventually } from "../support/command.js";
import { expectSameBytes, kernelRender } from "../support/kernels.js";
import { scoreOf } from "../support/render.js";

const LONG = `instrument i { init: y = 0; run: y += (?(-1, 1) - y) / 9; output y; }
  block main { tempo 120; matrix 1 { select [ i ] * 20 } }`;

/** Real workers, and how many of them are alive. */
function countedThreads() {
  const threads = createNodeThreads(renderWorkerCode);
  const workers = new Set();
  const count = (worker) => workers.add(worker.once("exit", () => workers.delete(worker)));
  process.on("worker", count);
  return { threads, workers, stop: () => process.off("worker", count) };
}

test.each(["aborted", "dropped"])("a render that is %s after its first chunk keeps no worker", async (fate) => {
  const { threads, workers, stop } = countedThreads();
  const abort = new AbortController();
  const score = await scoreOf(LONG);
  const settings = { from: 0, to: score.length, reuse: true, eager: true, threads: 3, signal: abort.signal };
  await renderScore(score, settings, threads).next();
  await eventually(() => expect(workers.size).toBeGreaterThan(0));
  stop();
  if (fate === "aborted") abort.abort();
  await eventually(() => expect(workers.size).toBe(0));
});

test("a render whose workers have left during a pause goes on to the same bytes", async () => {
  const { threads, workers, stop } = countedThreads();
  const score = await scoreOf(LONG);
  let chunks = 0;
  const checkpoint = () => (++chunks === 3 ? eventually(() => expect(workers.size).toBe(0)) : undefined);
  const paused = await kernelRender(score, { eager: true, threads: 2, checkpoint }, threads).finally(stop);
  expectSameBytes(paused, await kernelRender(score));
});

test("routes deep and wide take little more memory on several threads than on one", async () => {
  const score = await scoreOf(`instrument i { output selected_velocity, 0; } dsp d { output input; }
    block row { init: param n = 0; route -> d; matrix 2 { select i velocity { n } select { if (n > 0) row(n = n - 1) else rest } } }
    block main { tempo 120; matrix 2 { select { row(n = 50) } select { row(n = 51) } select { row(n = 52) } } }`);
  const retired = vi.spyOn(Engine.prototype, "retire");
  const usedBytes = async (threads) => {
    await kernelRender(score, { eager: true, threads, reuse: false }, nodeThreads);
    return retired.mock.contexts.at(-1).store.views.words[CONTROL.firstUnusedByte];
  };
  const [one, four] = [await usedBytes(1), await usedBytes(4)];
  retired.mockRestore();
  expect(four).toBeLessThan(1.5 * one);
});

test("renders that share an edit cache share a worker and their memory, with the same bytes", async () => {
  const { threads, workers, stop } = countedThreads();
  const editCache = new EditCache(2 ** 20);
  const [spared, memories] = [vi.spyOn(editCache.memory, "put"), new Set()];
  for (const [round, pitch] of ["C3", "D3", "E3"].entries()) {
    const score = await scoreOf(
      `block main { tempo 120; route -> echo; matrix 1/4 { select pluck pitch [ A2 ${pitch} ] } }`,
    );
    const sound = await kernelRender(score, { eager: true, threads: 2, editCache }, threads);
    expectSameBytes(sound, await kernelRender(score));
    await vi.waitFor(() => expect(spared).toHaveBeenCalledTimes(round + 1), 20_000);
    memories.add(spared.mock.calls[round][0].memory);
  }
  stop();
  expect([workers.size, memories.size]).toEqual([1, 1]);
});
