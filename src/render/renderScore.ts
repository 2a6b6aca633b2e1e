// From a score to chunks of sound: the graph says what to compute, `prepare` compiles it, the planner writes it as
// jobs, and the engine does them. With workers, later chunks are under way while the caller encodes an earlier one.

import { prints } from "../analysis/walk.js";
import { workerFailed } from "../compile/messages.js";
import { DimhcsError, diagnoseFile } from "../diagnostics/diagnostic.js";
import { memoryExhausted } from "../runtime/messages/runtime.js";
import { RuntimeError } from "../runtime/runtimeError.js";
import { playsBank } from "../score/bankNotes.js";
import type { Score } from "../score/score.js";
import { Reuse } from "./cache/reuse.js";
import { Engine } from "./engine/engine.js";
import { CHUNK_SAMPLES } from "./engine/jobs.js";
import { MemoryExhausted } from "./engine/store.js";
import { ThreadPool, WorkerFailure } from "./engine/threadPool.js";
import type { ThreadHost } from "./engine/threads.js";
import { diagnoseAtNote, diagnoseKernelFault } from "./faults.js";
import { MixGraph } from "./graph/mixGraph.js";
import type { ChunkPlan } from "./plan/chunkPlan.js";
import { Instances } from "./plan/instances.js";
import { Planner } from "./plan/planner.js";
import { loadBanks } from "./prepare/loadBanks.js";
import { KernelSet } from "./prepare/prepare.js";
import type { RenderSettings } from "./settings.js";

/** Each thread past the first needs this many samples of notes to repay its start. A DSP's sample counts as several. */
const SAMPLES_FOR_THREAD = 20_000_000;
const EFFECT_WEIGHT = 8;
const MOST_THREADS = 32;

/** Workers get this many chunks ahead, and one more for each, unless those that are under way take these bytes. */
const CHUNKS_AHEAD = 3;
const BYTES_AHEAD = 24 * 2 ** 20;

function chooseThreads(kernels: KernelSet, settings: RenderSettings, host?: ThreadHost): number {
  const work = kernels.noteSamples + kernels.effectSamples * EFFECT_WEIGHT;
  const worthwhile = settings.eager ? MOST_THREADS : 1 + Math.floor(work / SAMPLES_FOR_THREAD);
  if (host === undefined || worthwhile === 1) return 1;
  // Only the main thread can print.
  if (kernels.requests.some(({ target }) => prints(target))) return 1;
  return Math.min(worthwhile, settings.threads ?? host.cores(), MOST_THREADS);
}

/** The chunks of one render that are under way. */
class Render {
  readonly planner: Planner;
  private readonly reuse: Reuse | undefined;
  /** Whether the last turn of work ended before its chunk did. */
  isWaiting: boolean = false;
  private readonly engine: Engine;
  private readonly instances: Instances;
  private readonly channels: Float32Array[];
  /** Oldest first. */
  private readonly chunks: ChunkPlan[] = [];
  private readonly mostChunks: number;

  constructor(
    private readonly graph: MixGraph,
    kernels: KernelSet,
    pool: ThreadPool,
    settings: RenderSettings,
  ) {
    const compiled = kernels.compile(pool.size > 0, settings.kernelCache);
    this.engine = new Engine(compiled, graph.score.world, pool, settings.editCache?.memory);
    this.instances = new Instances(this.engine.store, kernels, compiled.shapes);
    this.reuse = settings.reuse ? new Reuse(graph, this.instances, compiled, settings.editCache) : undefined;
    this.planner = new Planner(graph, this.instances, this.reuse);
    this.mostChunks = pool.size === 0 ? 1 : CHUNKS_AHEAD + pool.size;
    const length = graph.outputs.reduce((count, { channels }) => count + channels, 0);
    this.channels = Array.from({ length }, () => new Float32Array(CHUNK_SAMPLES));
  }

  stop(): void {
    this.reuse?.finish();
    this.engine.stop(this.chunks.length === 0);
  }

  /** Gives whether any chunk is under way. */
  planAhead(): boolean {
    const { chunks, engine } = this;
    while (chunks.length < this.mostChunks && chunks.reduce((sum, { bytes }) => sum + bytes, 0) < BYTES_AHEAD) {
      const chunk = engine.earliestFault.exists ? undefined : this.planner.planNext();
      if (chunk === undefined) break;
      chunks.push(chunk);
      engine.queue(chunk);
    }
    return chunks.length > 0;
  }

  /** Works for a short while, and gives whether the oldest chunk is done. */
  work(): boolean {
    this.isWaiting = !this.engine.workOn(this.chunks[0]);
    return !this.isWaiting;
  }

  /** The oldest chunk's sound, if any of it is wanted. All work before it is done, so a fault in it is the earliest. */
  takeChunk(): Float32Array[] | undefined {
    const { earliestFault, printer, store } = this.engine;
    const chunk = this.chunks.shift() as ChunkPlan;
    const fault = earliestFault.exists ? earliestFault.place : undefined;
    printer.flush(Math.min(chunk.to, fault === undefined ? chunk.to : fault.time + 1));
    if (fault !== undefined && fault.time < chunk.to) {
      const site = { sample: fault.time, target: chunk.computingPart(fault.order)?.instance.patch.target };
      throw new RuntimeError(diagnoseKernelFault(fault, chunk, this.graph.score, this.instances), site);
    }
    const { output, outputCount } = chunk;
    // Shared memory is slow to copy from unless both ends are aligned, so that is done once, here.
    const sound = output.map((address, channel) => {
      const samples = this.channels[channel];
      samples.set(new Float32Array(store.views.memory.buffer, address, outputCount));
      return outputCount === samples.length ? samples : samples.subarray(0, outputCount);
    });
    this.engine.retire(chunk.number + 1);
    this.planner.retire(chunk);
    return sound.length > 0 ? sound : undefined;
  }
}

function diagnosed(error: unknown, score: Score, note: number = -1): unknown {
  if (error instanceof MemoryExhausted) return new DimhcsError([diagnoseAtNote(memoryExhausted(), score, note)]);
  if (!(error instanceof WorkerFailure)) return error;
  return new DimhcsError([diagnoseFile(workerFailed(error.message), score.world.program.sources[0].path)]);
}

function isOutOfMemory(error: unknown): boolean {
  return error instanceof DimhcsError && error.diagnostics.some(({ code }) => code === memoryExhausted().code);
}

/** The same as `renderScore`, on this thread and with no pause. The samples of banks must have been loaded. */
export function* renderScoreAtOnce(score: Score, settings: RenderSettings): Generator<Float32Array[]> {
  if (settings.from >= settings.to) return;
  const graph = new MixGraph(score, settings);
  let render: Render | undefined;
  try {
    render = new Render(graph, new KernelSet(graph, settings), new ThreadPool(0, undefined), settings);
    while (render.planAhead()) {
      const sound = render.work() ? render.takeChunk() : undefined;
      if (sound) yield sound;
    }
  } catch (thrown) {
    throw diagnosed(thrown, score, render?.planner.currentNote);
  }
}

/** A chunk's arrays are valid until the next chunk is asked for. */
export async function* renderScore(
  score: Score,
  settings: RenderSettings,
  host?: ThreadHost,
): AsyncGenerator<Float32Array[]> {
  if (settings.from >= settings.to) return;
  const graph = new MixGraph(score, settings);
  const kernels = new KernelSet(graph, settings);
  if (kernels.requests.some(({ target }) => playsBank(target))) await loadBanks(graph, settings);
  let given = 0;
  // Threads and the edit cache hold more at once. If that is too much, one thread starts over without either, and
  // passes by the chunks already given.
  let { editCache } = settings;
  for (let threads = chooseThreads(kernels, settings, host); ; threads = 1, editCache = undefined) {
    const pool = new ThreadPool(threads - 1, host);
    const stopListening = pool.stopOn(settings.signal);
    let render: Render | undefined;
    try {
      render = new Render(graph, kernels, pool, { ...settings, editCache });
      for (let made = 0; render.planAhead(); ) {
        const sound = render.work() ? render.takeChunk() : undefined;
        if (sound && ++made > given) {
          given = made;
          if (threads > 1) render.planAhead();
          yield sound;
        }
        // Awaiting nothing still costs a good part of a chunk's planning.
        const pause = settings.checkpoint?.();
        if (pause) await pause;
        // A worker's death is an event, so a long wait must let the event loop turn.
        else if (threads > 1 && render.isWaiting) await new Promise((resolve) => setTimeout(resolve));
      }
      return;
    } catch (thrown) {
      const error = diagnosed(thrown, score, render?.planner.currentNote);
      if ((threads === 1 && editCache === undefined) || !isOutOfMemory(error)) throw error;
    } finally {
      render?.stop();
      stopListening();
      pool.stop();
    }
  }
}
