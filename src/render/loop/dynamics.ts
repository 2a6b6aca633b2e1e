// Lets compressors and limiters hear a loop as a loop, and takes their delay out.
import type { Effect, Score } from "../../score/score.js";
import { CHUNK_SAMPLES } from "../engine/jobs.js";
import type { MixPoint, RenderSettings } from "../settings.js";
import { unprinted } from "../unprinted.js";
import { ChunkReader, chunkRanges, silence } from "./chunkReader.js";
import { type ChainInput, channelsLeaving, type EffectChain, runChain } from "./effectChain.js";
import { type Loop, repeat, type Unfolded, wrap } from "./loop.js";

/** They first hear this much of the laps before. It is six time constants of the slowest release. */
const WARM_UP_SECONDS = 30;
const CROSSFADE_SECONDS = 0.02;
const LONGEST_DELAY_SECONDS = 0.25;
/** Below any threshold. */
const IMPULSE = 1e-5;

/** Nothing in a DSP's code says that it is one of these, so its name, or an ancestor's, has to. */
export function isDynamics({ patch: { target } }: Effect): boolean {
  return [target.name, ...target.ancestorNames].some((name) => /compressor|limiter/.test(name));
}

/** Just before the first of them in the rendered block's route, if it has one. */
export function pointBeforeDynamics({ buses }: Score): MixPoint | undefined {
  const bus = buses.findIndex(({ role, block }) => role === "route" && block === 0);
  const effects = buses[bus]?.effects.findIndex(isDynamics) ?? -1;
  return effects < 0 ? undefined : { bus, effects };
}

/** Where the chain's answer to a faint click is loudest. */
export async function delayOf(chain: EffectChain, settings: RenderSettings): Promise<number> {
  const to = Math.ceil(LONGEST_DELAY_SECONDS * chain.score.world.sampleRate);
  const click = silence(chain.channels, CHUNK_SAMPLES + 1);
  for (const samples of click) samples[CHUNK_SAMPLES] = IMPULSE;
  const input = { from: -CHUNK_SAMPLES, to, sound: [click], sidechain: () => [], endOf: () => to, timeOf: () => 0 };
  let [at, delay, loudest] = [input.from, 0, 0];
  for await (const [samples] of runChain({ ...chain, score: unprinted(chain.score) }, input, settings)) {
    for (let index = Math.max(0, -at); index < samples.length; index++)
      if (Math.abs(samples[index]) > loudest) [delay, loudest] = [at + index, Math.abs(samples[index])];
    at += samples.length;
  }
  return delay;
}

/** One lap of `loop` through a chain that has been hearing it for a while. */
export async function throughDynamics(
  chain: EffectChain,
  loop: Loop,
  sidechains: ReadonlyMap<number, Loop>,
  settings: RenderSettings,
): Promise<Omit<Unfolded, "prints">> {
  const { length } = loop;
  const { sampleRate } = chain.score.world;
  const channels = channelsLeaving(chain);
  const delay = await delayOf(chain, settings);
  const start = -Math.ceil((WARM_UP_SECONDS * sampleRate) / CHUNK_SAMPLES) * CHUNK_SAMPLES;
  const fadeLength = Math.min(Math.round(CROSSFADE_SECONDS * sampleRate), length, CHUNK_SAMPLES);

  // A limiter that works in windows is not in quite the same state after a lap as before it. So the lap's end fades
  // into what came just before its start. Both keep the ceiling, and so does any mix of them.
  function fadeInto(leadIn: readonly Float32Array[], chunk: readonly Float32Array[], at: number): void {
    for (const [channel, samples] of chunk.entries()) {
      for (let index = Math.max(0, length - fadeLength - at); index < samples.length; index++) {
        const step = at + index - (length - fadeLength);
        samples[index] += ((leadIn[channel][step] - samples[index]) * (step + 1)) / fadeLength;
      }
    }
  }

  async function* render(from: number, to: number, isFirst: boolean): AsyncGenerator<Float32Array[]> {
    if (from >= to) return;
    const end = to + delay;
    const input: ChainInput = {
      from: start,
      to: end,
      sound: repeat(loop, start, end),
      sidechain: (bus) => repeat(sidechains.get(bus) as Loop, start, end),
      endOf: () => end,
      timeOf: (sample) => wrap(sample, length),
    };
    const score = isFirst ? chain.score : unprinted(chain.score);
    const reader = new ChunkReader(runChain({ ...chain, score }, input, settings), channels);
    try {
      for (const [, count] of chunkRanges(start, delay - fadeLength)) await reader.read(count);
      const leadIn = (await reader.read(fadeLength)).map((samples) => samples.slice());
      for (const [, count] of chunkRanges(0, from)) await reader.read(count);
      for (const [at, count] of chunkRanges(from, to)) {
        const chunk = await reader.read(count);
        fadeInto(leadIn, chunk, at);
        yield chunk;
      }
    } finally {
      await reader.close();
    }
  }
  return { channels, end: length, render };
}
