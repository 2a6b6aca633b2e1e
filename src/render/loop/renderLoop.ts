// A piece as a seamless loop, one pass long. What rings past the end is folded onto the start. That happens before
// the first compressor or limiter of the rendered block's route, which would otherwise not know of it.
import { prints } from "../../analysis/walk.js";
import type { Effect, Score } from "../../score/score.js";
import type { ThreadHost } from "../engine/threads.js";
import { channelsAt } from "../graph/mixGraph.js";
import { renderScore } from "../renderScore.js";
import type { MixPoint, RenderSettings } from "../settings.js";
import { unprinted } from "../unprinted.js";
import { ChunkReader, chunkRanges } from "./chunkReader.js";
import { isDynamics, pointBeforeDynamics, throughDynamics } from "./dynamics.js";
import { channelsLeaving, type EffectChain, runChain, sidechainsOf } from "./effectChain.js";
import { fold, type Loop, repeat, type Unfolded } from "./loop.js";

export interface LoopSettings extends Omit<RenderSettings, "point" | "lookBack"> {
  /** How far the first computing of the piece has come. No chunk is given before it is over. */
  readonly onFolding?: (fraction: number) => void;
}

function pieceAt(score: Score, settings: RenderSettings, host: ThreadHost | undefined): Unfolded {
  const { point, multitrack } = settings;
  const { buses, world } = score;
  const trackChannels = multitrack === undefined ? 0 : multitrack.count * buses[multitrack.bus].channels;
  const again = unprinted(score);
  return {
    channels: channelsAt(score, point) + trackChannels,
    end: point === undefined ? score.length : Math.min(buses[point.bus].end, score.length),
    prints: [...world.program.classes.values()].some((each) => each.kind !== "block" && prints(each)),
    render: (from, to, isFirst) => renderScore(isFirst ? score : again, { ...settings, from, to }, host),
  };
}

/** Any other DSP hears one lap from its start, and what it adds is folded in turn. */
function throughOthers(
  chain: EffectChain,
  endBefore: number,
  loop: Loop,
  sidechains: ReadonlyMap<number, Loop>,
  settings: RenderSettings,
): Omit<Unfolded, "prints"> {
  const endOf = (effect: Effect): number => loop.length + effect.end - endBefore;
  const channels = channelsLeaving(chain);
  async function* render(from: number, to: number, isFirst: boolean): AsyncGenerator<Float32Array[]> {
    const sound = loop.play(0, loop.length);
    const sidechain = (bus: number): ReturnType<typeof repeat> => repeat(sidechains.get(bus) as Loop, 0, to);
    const input = { from: 0, to, sound, sidechain, endOf, timeOf: (sample: number) => sample };
    const score = isFirst ? chain.score : unprinted(chain.score);
    const reader = new ChunkReader(runChain({ ...chain, score }, input, settings), channels);
    try {
      for (const [, count] of chunkRanges(0, from)) await reader.read(count);
      for (const [, count] of chunkRanges(from, to)) yield await reader.read(count);
    } finally {
      await reader.close();
    }
  }
  return { channels, end: endOf(chain.effects[chain.effects.length - 1]), render };
}

/** The route's DSPs from a point on, in runs that are all dynamics or all not. */
async function throughRoute(
  score: Score,
  { bus, effects: first }: MixPoint,
  entering: Loop,
  settings: RenderSettings,
  host: ThreadHost | undefined,
): Promise<Loop> {
  const { effects, block } = score.buses[bus];
  const { threads, reuse, kernelCache, checkpoint, signal, from, to } = settings;
  let loop = entering;
  for (let start = first, end = first; start < effects.length; start = end) {
    while (end < effects.length && isDynamics(effects[end]) === isDynamics(effects[start])) end++;
    const channels = channelsAt(score, { bus, effects: start });
    const chain = { score, block, effects: effects.slice(start, end), channels };
    const sidechains = new Map<number, Loop>();
    for (const index of sidechainsOf(chain)) {
      const point = { bus: index, effects: score.buses[index].effects.length };
      const whole = { threads, reuse, kernelCache, checkpoint, signal, from, to, point };
      sidechains.set(index, await fold(pieceAt(unprinted(score), whole, host), loop.length));
    }
    const sound = isDynamics(effects[start])
      ? await throughDynamics(chain, loop, sidechains, settings)
      : throughOthers(chain, effects[start - 1].end, loop, sidechains, settings);
    loop = await fold({ ...sound, prints: chain.effects.some(({ patch }) => prints(patch.target)) }, loop.length);
  }
  return loop;
}

/** As `renderScore`, for a range of the loop. */
export async function* renderLoop(
  score: Score,
  settings: LoopSettings,
  host?: ThreadHost,
): AsyncGenerator<Float32Array[]> {
  const { from, to, onFolding } = settings;
  const point = pointBeforeDynamics(score);
  if (point === undefined && score.length === score.passLength) return yield* renderScore(score, settings, host);
  const entering = await fold(pieceAt(score, { ...settings, point }, host), score.passLength, onFolding);
  if (point === undefined) return yield* entering.play(from, to);
  const mix = await throughRoute(score, point, entering, settings, host);
  if (settings.multitrack === undefined) return yield* mix.play(from, to);

  const readers = [mix, entering].map((loop) => new ChunkReader(loop.play(from, to), loop.channels));
  try {
    for (const [, count] of chunkRanges(from, to))
      yield [...(await readers[0].read(count)), ...(await readers[1].read(count)).slice(channelsAt(score, point))];
  } finally {
    for (const reader of readers) await reader.close();
  }
}
