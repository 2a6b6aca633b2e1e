// From a score to chunks of sound. Chunks move through their stages like cars on an assembly line: in one round,
// the notes of one chunk, the effects of the one before, and the caller's encoding of a still earlier one all run.
import { reaches } from "../analysis/walk.js";
import { compileKernels } from "../compile/compileKernels.js";
import { Tables } from "../compile/tables.js";
import { DimhcsError, diagnoseFile } from "../diagnostics/diagnostic.js";
import { workerFailed } from "../diagnostics/messages/render.js";
import { memoryExhausted } from "../diagnostics/messages/runtime.js";
import * as heapCode from "../generated/wat/heap.js";
import * as mixingCode from "../generated/wat/mixing.js";
import * as runnerCode from "../generated/wat/runner.js";
import * as voicesCode from "../generated/wat/voices.js";
import type { Score } from "../score/score.js";
import { wasmModule } from "../wasmModule.js";
import type { ChunkPlan, Stretch } from "./chunkPlan.js";
import { Crew, WorkerFailure } from "./crew.js";
import { diagnoseAtNote, diagnoseKernelFault } from "./faults.js";
import { Horizon } from "./horizon.js";
import { Instances } from "./instances.js";
import { CHUNK_SAMPLES } from "./jobs.js";
import { instantiateHeap } from "./machine.js";
import { createMemory, Views } from "./memory.js";
import { Planner } from "./planner.js";
import { KernelPrinter } from "./printing.js";
import { makeRoster, type Roster } from "./roster.js";
import { Selection } from "./selection.js";
import type { RenderSettings } from "./settings.js";
import { MemoryExhausted, Store } from "./store.js";
import type { ThreadHost } from "./threads.js";

/** Each thread past the first needs this many samples of notes to repay its start. A DSP's sample counts as several. */
const SAMPLES_FOR_THREAD = 20_000_000;
const EFFECT_WEIGHT = 8;
const MOST_THREADS = 32;

const SUPPORT = [heapCode, mixingCode, voicesCode, runnerCode];

function chooseThreads(
  { requests, noteSamples, effectSamples }: Roster,
  settings: RenderSettings,
  host?: ThreadHost,
): number {
  const work = noteSamples + effectSamples * EFFECT_WEIGHT;
  const worthwhile = settings.eager ? MOST_THREADS : 1 + Math.floor(work / SAMPLES_FOR_THREAD);
  if (host === undefined || worthwhile === 1) return 1;
  // Only the main thread can print.
  if (requests.some(({ target }) => reaches([...target.init, ...target.run], ({ kind }) => kind === "print"))) return 1;
  return Math.min(worthwhile, settings.threads ?? host.cores(), MOST_THREADS);
}

class Render {
  planner: Planner | undefined;
  private crew: Crew | undefined;

  constructor(
    private readonly score: Score,
    private readonly settings: RenderSettings,
    private readonly host?: ThreadHost,
  ) {}

  async *chunks(): AsyncGenerator<Float32Array[]> {
    const { score, settings, host } = this;
    const selection = new Selection(score, settings);
    const roster = makeRoster(score, selection, settings.eager);
    const threads = chooseThreads(roster, settings, host);
    const isShared = threads > 1;
    const memory = createMemory(isShared);
    const views = new Views(memory);
    const [heap, mixing, voices, runner] = SUPPORT.map((code) => wasmModule(isShared ? code.sharedWasm : code.wasm));
    const tables = new Tables(score.world);
    const store = new Store(views, instantiateHeap(heap, memory), tables);
    const crew = new Crew(store);
    this.crew = crew;
    for (let worker = 1; host && worker < threads; worker++) crew.hire(host);
    const { module, shapes } = compileKernels(roster.requests, tables, (list) => store.addressOf(list), isShared);
    const parts = { memory, heap, mixing, voices, runner, kernels: module, kernelCount: shapes.length };

    const horizon = new Horizon(views);
    horizon.clear();
    const printer = new KernelPrinter(tables, views);
    const machine = crew.equip(parts, printer);
    const planner = new Planner(score, settings, selection, new Instances(store, roster.kernelOf, shapes));
    this.planner = planner;

    const channels = Array.from({ length: score.channels }, () => new Float32Array(CHUNK_SAMPLES));
    /** By the stage that each is at. */
    const line: (ChunkPlan | undefined)[] = [planner.planNext()];
    let finished: ChunkPlan | undefined;
    const faulty: ChunkPlan[] = [];
    while (finished || line.some((chunk) => chunk)) {
      crew.publish(jobsOfRound(line, planner.lastStage));
      if (finished) {
        printer.flush(finished.to);
        if (finished.output) yield copyOut(finished.output, memory, channels);
        planner.retire(finished);
      }
      await settings.checkpoint?.();
      const next = horizon.hasFault ? undefined : planner.planNext();
      const waiting = crew.finishRound(machine);
      if (waiting) await waiting;
      line.unshift(next);
      finished = line.length > planner.lastStage + 1 ? line.pop() : undefined;
      if (finished && horizon.hasFault && finished.to > horizon.earliest.time) {
        faulty.push(finished);
        finished = undefined;
      }
    }
    if (!horizon.hasFault) return;
    printer.flush(horizon.earliest.time + 1);
    throw new DimhcsError([diagnoseKernelFault(horizon.earliest, faulty, score, tables, views)]);
  }

  stop(): void {
    this.crew?.dismiss();
  }
}

/** The longest go first, so that the threads finish together: effects, which can't be split, then notes, then the file. */
function jobsOfRound(line: readonly (ChunkPlan | undefined)[], lastStage: number): number[] {
  const jobs: number[] = [];
  for (let turn = 1; turn <= lastStage + 1; turn++) {
    const stage = turn <= lastStage ? lastStage - turn : lastStage;
    for (const job of line[stage]?.stages[stage] ?? []) jobs.push(job);
  }
  return jobs;
}

/** Shared memory is slow to copy from unless both ends are aligned, so that is done once, here. */
function copyOut(
  { left, right, count }: Stretch,
  { buffer }: WebAssembly.Memory,
  channels: Float32Array[],
): Float32Array[] {
  return channels.map((samples, channel) => {
    samples.set(new Float32Array(buffer, channel === 0 ? left : right, count));
    return samples.subarray(0, count);
  });
}

/** A chunk's arrays are valid until the next chunk is asked for. */
export async function* renderScore(
  score: Score,
  settings: RenderSettings,
  host?: ThreadHost,
): AsyncGenerator<Float32Array[]> {
  if (settings.from >= settings.to) return;
  const render = new Render(score, settings, host);
  try {
    yield* render.chunks();
  } catch (error) {
    if (error instanceof MemoryExhausted) {
      throw new DimhcsError([diagnoseAtNote(memoryExhausted(), score, render.planner?.currentNote ?? -1)]);
    }
    if (!(error instanceof WorkerFailure)) throw error;
    throw new DimhcsError([diagnoseFile(workerFailed(error.message), score.world.program.sources[0].path)]);
  } finally {
    render.stop();
  }
}
