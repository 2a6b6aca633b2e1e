// The nodes of the graph while they sound. Each plans its sound a chunk at a time.
import type { Curve } from "../../runtime/curve.js";
import { channelUse } from "../../score/channels.js";
import type { Score } from "../../score/score.js";
import { PART } from "../engine/jobs.js";
import type { EffectNode, SumNode } from "../graph/nodes.js";
import { streamCurves } from "../graph/streams.js";
import type { ChunkPlan, Job, Running, Sound } from "./chunkPlan.js";
import type { CurvePlan } from "./curvePlan.js";
import type { Instances } from "./instances.js";
import type { Input, NoteGroup, Target } from "./noteGroup.js";

/** The groups of one kernel's notes, which take them in turn. */
export interface GroupSet {
  /** The index of the group whose turn it is, and what that has taken in this turn. */
  current: number;
  notesInRun: number;
  samplesInRun: number;
  readonly groups: NoteGroup[];
}

function isInOrder(inputs: readonly Input[]): boolean {
  for (let index = 1; index < inputs.length; index++) if (inputs[index].rank < inputs[index - 1].rank) return false;
  return true;
}

export class SumRun implements Target {
  readonly channels: 1 | 2;
  /** What it has been given in this chunk. */
  inputs: Input[] = [];
  /** Those that feed it, and have notes. */
  groups: NoteGroup[] = [];
  /** Of the notes that have it as their first target. */
  readonly groupSets: Map<number | string, GroupSet> = new Map();

  constructor(private readonly node: SumNode) {
    this.channels = node.channels;
  }

  /** Its notes may sound before it is needed, to reach the state that they have by then. */
  planNotes(chunk: ChunkPlan, curves: CurvePlan): void {
    const { groups } = this;
    let kept = 0;
    for (let index = 0; index < groups.length; index++) {
      groups[index].plan(chunk, curves);
      if (groups[index].notes.length > 0) groups[kept++] = groups[index];
    }
    while (groups.length > kept) groups.pop();
  }

  plan(chunk: ChunkPlan, curves: CurvePlan, from: number, to: number): Sound {
    const { inputs } = this;
    if (inputs.length === 1 && this.canAdopt(inputs[0], from, to)) return inputs[0].sound;
    if (!isInOrder(inputs)) inputs.sort((a, b) => a.rank - b.rank);
    const job = chunk.startJob();
    const sum = chunk.addSum(job, from, to, this.channels);
    for (let index = 0; index < inputs.length; index++) {
      const { sound, level } = inputs[index];
      const first = Math.max(from, sound.from);
      const last = Math.min(to, sound.from + sound.count);
      if (first < last) chunk.mix(job, chunk.addSound(job, sound), sum, curves.gainOf(level, first, last));
    }
    chunk.finishSum(job, sum);
    chunk.queue(job);
    return sum;
  }

  /** A lone input may be the sum as it lies. DSPs write over a sum, so only an output may share another node's sound. */
  private canAdopt({ sound, level, source }: Input, from: number, to: number): boolean {
    if (sound.from !== from || sound.count !== to - from) return false;
    if (level.left !== 1 || level.right !== 1 || level.motion !== undefined) return false;
    const channels = sound.left === sound.right ? 1 : 2;
    if (this.node.bus < 0) return source !== "note" && channels <= this.channels;
    return source === "group" && channels === this.channels;
  }
}

export class EffectRun {
  /** A single instance, or one for each channel. */
  private readonly copies: readonly Running[];
  private readonly streams: readonly Curve[];
  private latestJob: Job | undefined;

  constructor(
    private readonly node: EffectNode,
    score: Score,
    instances: Instances,
  ) {
    const { effect, start, input, bus } = node;
    const length = channelUse(effect.patch.target).hearsBoth ? 1 : input.channels;
    this.copies = Array.from({ length }, (_, channel) => instances.startEffect(effect, start, channel));
    this.streams = streamCurves(score, effect, score.buses[bus].block, start, effect.end);
  }

  /** It works on its input where that lies. Past its own end, that is silent already. */
  plan(chunk: ChunkPlan, curves: CurvePlan, input: Sound): Sound {
    const { copies, node } = this;
    const { from, count, left } = input;
    const to = Math.max(from, Math.min(from + count, node.effect.end));
    let right = node.channels === 2 ? input.right : left;
    if (node.channels > node.input.channels) {
      right = chunk.allocateBuffer(count);
      chunk.fill(right + (to - from) * 8, from + count - to, 0);
    }
    if (to === from) return { from, count, left, right, job: input.job };

    const job = chunk.startJob();
    const streams = curves.soundsOf(this.streams, from, to);
    chunk.dependOn(job, input.job);
    chunk.dependOn(job, this.latestJob);
    this.latestJob = job;
    for (let channel = 0; channel < copies.length; channel++) {
      const part = chunk.addInstance(job, copies[channel], from, to);
      chunk.addStreams(job, part, streams);
      const own = channel === 0 ? left : input.right;
      chunk.setPair(part, PART.sourceLeft, own, input.right);
      chunk.copy(part, { left: own, right: copies.length === 1 ? right : own });
    }
    chunk.queue(job);
    return { from, count, left, right, job };
  }
}
