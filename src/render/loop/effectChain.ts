// Runs some DSPs of a route on sound that comes from outside the renderer. That sound enters a score of one note, as
// the note's moving parameters.
import type { CheckedClass } from "../../analysis/program.js";
import { type Curve, valueAt } from "../../runtime/curve.js";
import { channelsAfter } from "../../score/channels.js";
import { NoteTable } from "../../score/noteTable.js";
import type { Bus, Effect, Note, Score } from "../../score/score.js";
import { UNITY } from "../graph/nodes.js";
import { sidechainsIn } from "../graph/streams.js";
import { formulaClass } from "../prepare/formulaClass.js";
import { renderScore } from "../renderScore.js";
import type { RenderSettings } from "../settings.js";
import { ChunkReader, type Chunks, chunkRanges } from "./chunkReader.js";

/** By their number of channels, less one. */
const SOURCES: readonly CheckedClass[] = [1, 2].map((count) => formulaClass("loop", count, (channels) => channels));

export interface EffectChain {
  readonly score: Score;
  /** The block instance that they belong to. */
  readonly block: number;
  readonly effects: readonly Effect[];
  /** Of what enters. */
  readonly channels: 1 | 2;
}

export interface ChainInput {
  /** A multiple of `CHUNK_SAMPLES`. The DSPs start here, as do `sound` and the side-chains. */
  readonly from: number;
  readonly to: number;
  readonly sound: Chunks;
  sidechain(bus: number): Chunks;
  /** When an effect that is still sounding at `to` would end. */
  endOf(effect: Effect): number;
  /** Where in the piece the moving parameters are read. */
  timeOf(sample: number): number;
}

export function channelsLeaving({ effects, channels }: EffectChain): 1 | 2 {
  return effects.reduce((count, { patch }) => channelsAfter(patch.target, count), channels);
}

export function sidechainsOf({ effects }: EffectChain): number[] {
  return [...new Set(effects.flatMap(({ moving }) => moving.flatMap(({ curve }) => sidechainsIn(curve))))];
}

function scoreOf(
  chain: EffectChain,
  input: ChainInput,
  source: readonly Curve[],
  moved: (curve: Curve) => Curve,
): Score {
  const { score, block, channels } = chain;
  const { from: start, to } = input;
  const effects = chain.effects.map((effect) => ({
    ...effect,
    end: input.endOf(effect),
    moving: effect.moving.map(({ target, curve }) => ({ target, curve: moved(curve) })),
  }));
  const end = effects[effects.length - 1].end;
  const shared = { ...UNITY, sends: [], start, block };
  const note: Note = {
    ...shared,
    patch: { target: SOURCES[channels - 1], parameters: source.map(() => 0) },
    length: Math.min(to, effects[0].end) - start,
    tail: 0,
    pitch: 0,
    velocity: 1,
    tempo: effects[0].tempo,
    key: effects[0].key,
    changes: [],
    moving: source.map((curve, target) => ({ target, curve })),
    bus: 1,
    frame: 0,
  };
  const buses: Bus[] = [
    { ...score.buses[0], start, end, channels: channelsLeaving(chain) },
    { ...shared, role: "route", parent: 0, end, channels, effects },
  ];
  return { ...score, length: end, channels: channelsLeaving(chain), notes: NoteTable.of([note]), buses };
}

/** Gives what leaves the chain from `input.from` to `input.to`. */
export async function* runChain(
  chain: EffectChain,
  input: ChainInput,
  { kernelCache, checkpoint }: RenderSettings,
): AsyncGenerator<Float32Array[]> {
  const { from, to } = input;
  const sidechains = sidechainsOf(chain);
  const readers = [
    new ChunkReader(input.sound, chain.channels),
    ...sidechains.map((bus) => new ChunkReader(input.sidechain(bus), 1)),
  ];
  let now = from;
  const heard: Float32Array[][] = [];
  const source = Array.from(
    { length: chain.channels },
    (_, channel): Curve => ({ kind: "computed", at: (sample) => heard[0][channel][sample - now] }),
  );
  const moved = (curve: Curve): Curve => ({
    kind: "computed",
    at: (sample) => valueAt(curve, input.timeOf(sample), (bus) => heard[1 + sidechains.indexOf(bus)][0][sample - now]),
  });
  // On one thread, a render plans no chunk but the one that is asked for.
  const settings = { from, to, threads: 1, reuse: false, kernelCache, checkpoint };
  const chunks = renderScore(scoreOf(chain, input, source, moved), settings);
  try {
    for (const [at, count] of chunkRanges(from, to)) {
      now = at;
      for (const [index, reader] of readers.entries()) heard[index] = await reader.read(count);
      yield (await chunks.next()).value as Float32Array[];
    }
  } finally {
    await chunks.return(undefined);
    for (const reader of readers) await reader.close();
  }
}
