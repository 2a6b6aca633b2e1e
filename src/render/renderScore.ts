// From a score to chunks of sound. Chunks move through their stages like cars on an assembly line: in one round,
// the notes of one chunk, the effects of the one before, and the caller's encoding of a still earlier one all run.
import { reaches } from "../analysis/walk.js";
import { compileKernels, type Target } from "../compile/compileKernels.js";
import { workerFailed } from "../compile/messages.js";
import { Tables } from "../compile/tables.js";
import { DimhcsError, diagnoseFile } from "../diagnostics/diagnostic.js";
import * as heapCode from "../generated/wat/heap.js";
import * as mixingCode from "../generated/wat/mixing.js";
import * as runnerCode from "../generated/wat/runner.js";
import * as voicesCode from "../generated/wat/voices.js";
import { memoryExhausted } from "../runtime/messages/runtime.js";
import type { Score } from "../score/score.js";
import { wasmModule } from "../wasmModule.js";
import type { ChunkPlan, Stretch } from "./chunkPlan.js";
import { Crew, WorkerFailure } from "./crew.js";
import { diagnoseAtNote, diagnoseKernelFault } from "./faults.js";
import { Horizon } from "./horizon.js";
import { Instances } from "./instances.js";
import { CHUNK_SAMPLES } from "./jobs.js";
import { instantiateHeap, type Machine } from "./machine.js";
import { createMemory, Views } from "./memory.js";
import { Planner } from "./planner.js";
import { KernelPrinter } from "./printing.js";
import { borrowRoster, makeRoster, type Roster } from "./roster.js";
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

/** One render's memory, kernels and threads, and the chunks that are on their way. */
class Render {
  readonly planner: Planner;
  private readonly views: Views;
  private readonly instances: Instances;
  private readonly machine: Machine;
  private readonly horizon: Horizon;
  private readonly printer: KernelPrinter;
  private readonly channels: Float32Array[];
  /** A lone thread takes jobs in order, so it needs no line: it does all of a chunk in one round. */
  private readonly isAlone: boolean;
  /** By the stage that each is at. */
  private readonly line: (ChunkPlan | undefined)[] = [];
  private unfinished: number = 0;
  private finished: ChunkPlan | undefined;
  private readonly faulty: ChunkPlan[] = [];

  constructor(
    private readonly score: Score,
    settings: RenderSettings,
    host: ThreadHost | undefined,
    private readonly crew: Crew,
  ) {
    const selection = new Selection(score, settings);
    const isSketch = settings.lookBack !== undefined;
    const roster = isSketch ? borrowRoster(score, selection) : makeRoster(score, selection, settings.eager);
    const threads = chooseThreads(roster, settings, host);
    const isShared = threads > 1;
    this.isAlone = !isShared;
    const memory = createMemory(isShared);
    const [heap, mixing, voices, runner] = SUPPORT.map((code) => wasmModule(isShared ? code.sharedWasm : code.wasm));
    this.views = new Views(memory);
    const tables = new Tables(score.world);
    const classes = roster.requests.map(({ target }) => target);
    const store = new Store(this.views, instantiateHeap(heap, memory), tables, classes);
    for (let worker = 1; host && worker < threads; worker++) crew.hire(host);
    const target: Target = { tables, addressOf: (list) => store.addressOf(list), memoryIsShared: isShared };
    const { modules, shapes } =
      settings.shelf?.compile(roster.requests, target) ?? compileKernels(roster.requests, target);
    const parts = { memory, heap, mixing, voices, runner, kernels: modules };

    this.horizon = new Horizon(this.views);
    this.horizon.clear();
    this.printer = new KernelPrinter(tables, this.views);
    this.machine = crew.equip(store, parts, this.printer);
    this.instances = new Instances(store, roster.kernelOf, shapes);
    this.planner = new Planner(score, settings, selection, this.instances);
    this.channels = Array.from({ length: score.channels }, () => new Float32Array(CHUNK_SAMPLES));
  }

  /** Puts the next chunk on the line, while the threads work. */
  planAhead(): void {
    const next = this.horizon.hasFault ? undefined : this.planner.planNext();
    if (next) this.unfinished++;
    this.line.unshift(next);
  }

  get isOver(): boolean {
    return this.unfinished === 0 && this.finished === undefined;
  }

  /** Sets the threads going, and gives the sound that the last round finished. */
  beginRound(): Float32Array[] | undefined {
    const { finished, planner, line } = this;
    this.crew.publish(this.isAlone ? (line[0]?.stages.flat() ?? []) : jobsOfRound(line, planner.lastStage));
    if (finished === undefined) return undefined;
    this.printer.flush(finished.to);
    const sound = finished.output && this.copyOut(finished.output);
    planner.retire(finished);
    return sound;
  }

  doJobs(): Promise<void> | undefined {
    return this.crew.finishRound(this.machine);
  }

  endRound(): void {
    const { line, horizon } = this;
    this.finished = this.isAlone || line.length > this.planner.lastStage + 1 ? line.pop() : undefined;
    if (this.finished === undefined) return;
    this.unfinished--;
    if (!horizon.hasFault || this.finished.to <= horizon.earliest.time) return;
    this.faulty.push(this.finished);
    this.finished = undefined;
  }

  throwAnyFault(): void {
    const { horizon } = this;
    if (!horizon.hasFault) return;
    this.printer.flush(horizon.earliest.time + 1);
    throw new DimhcsError([diagnoseKernelFault(horizon.earliest, this.faulty, this.score, this.instances)]);
  }

  /** Shared memory is slow to copy from unless both ends are aligned, so that is done once, here. */
  private copyOut({ left, right, count }: Stretch): Float32Array[] {
    const { buffer } = this.views.memory;
    return this.channels.map((samples, channel) => {
      samples.set(new Float32Array(buffer, channel === 0 ? left : right, count));
      return count === samples.length ? samples : samples.subarray(0, count);
    });
  }
}

/** The longest go first, so that the threads finish together: effects, which can't be split, then notes, then the file. */
function jobsOfRound(line: readonly (ChunkPlan | undefined)[], lastStage: number): number[] {
  const jobs: number[] = [];
  for (let turn = 1; turn <= lastStage + 1; turn++) {
    const stage = turn <= lastStage ? lastStage - turn : lastStage;
    const ofStage = line[stage]?.stages[stage] ?? [];
    for (let index = 0; index < ofStage.length; index++) jobs.push(ofStage[index]);
  }
  return jobs;
}

/** A chunk's arrays are valid until the next chunk is asked for. */
export async function* renderScore(
  score: Score,
  settings: RenderSettings,
  host?: ThreadHost,
): AsyncGenerator<Float32Array[]> {
  if (settings.from >= settings.to) return;
  let render: Render | undefined;
  const crew = new Crew();
  try {
    render = new Render(score, settings, host, crew);
    for (render.planAhead(); !render.isOver; render.endRound()) {
      const sound = render.beginRound();
      if (sound) yield sound;
      // Awaiting nothing still costs a good part of a round.
      const pause = settings.checkpoint?.();
      if (pause) await pause;
      render.planAhead();
      const waiting = render.doJobs();
      if (waiting) await waiting;
    }
    render.throwAnyFault();
  } catch (error) {
    if (error instanceof MemoryExhausted) {
      throw new DimhcsError([diagnoseAtNote(memoryExhausted(), score, render?.planner.currentNote ?? -1)]);
    }
    if (!(error instanceof WorkerFailure)) throw error;
    throw new DimhcsError([diagnoseFile(workerFailed(error.message), score.world.program.sources[0].path)]);
  } finally {
    crew.dismiss();
  }
}
