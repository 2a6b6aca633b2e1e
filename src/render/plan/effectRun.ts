// A DSP of the graph while it sounds. After an edit it may run only in some chunks, going on from checkpoints.
import { FIELD, FIRST_SLOT } from "../../compile/layout.js";
import type { Curve } from "../../runtime/curve.js";
import { channelUse } from "../../score/channels.js";
import type { Score } from "../../score/score.js";
import type { Checkpoints } from "../cache/checkpoints.js";
import type { EditPlan } from "../cache/editPlan.js";
import { chunkAt, type KeptNode } from "../cache/keptNode.js";
import { PART, PART_KIND } from "../engine/jobs.js";
import { restoreState, takeState } from "../engine/savedState.js";
import type { EffectNode } from "../graph/nodes.js";
import { streamCurves } from "../graph/streams.js";
import type { ChunkPlan, Job, Running, Sound } from "./chunkPlan.js";
import type { CurvePlan } from "./curvePlan.js";
import type { Instances } from "./instances.js";

export class EffectRun {
  /** A single instance, or one for each channel. */
  private copies: readonly Running[] = [];
  private readonly streams: readonly Curve[];
  private readonly kept: KeptNode | undefined;
  private readonly checkpoints: Checkpoints | undefined;
  private latestJob: Job | undefined;

  constructor(
    private readonly node: EffectNode,
    score: Score,
    private readonly instances: Instances,
    edits: EditPlan | undefined,
  ) {
    const { effect, start, bus, order } = node;
    this.streams = streamCurves(score, effect, score.buses[bus].block, start, effect.end);
    this.kept = edits?.nodes[order];
    this.checkpoints = edits?.checkpoints[order];
  }

  /** It works on its input where that lies. Past its own end, that is silent already. */
  plan(chunk: ChunkPlan, curves: CurvePlan, input: Sound): Sound {
    const { node } = this;
    const { from, count, left } = input;
    const to = Math.max(from, Math.min(from + count, node.effect.end));
    let right = node.channels === 2 ? input.right : left;
    if (node.channels > node.input.channels) {
      right = chunk.allocateBuffer(count);
      chunk.fill(right + (to - from) * 8, from + count - to, 0);
    }
    if (to === from) return { from, count, left, right, job: input.job };

    if (this.copies.length === 0 || this.copies[0].end <= from) this.start(from);
    else if (this.checkpoints !== undefined) this.save(chunk, this.checkpoints);
    const { copies } = this;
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

  private start(from: number): void {
    const { instances } = this;
    const { effect, start, input } = this.node;
    const end = Math.min(effect.end, this.kept?.endOfRun(chunkAt(from)) ?? effect.end);
    const length = channelUse(effect.patch.target).hearsBoth ? 1 : input.channels;
    this.copies = Array.from({ length }, (_, channel) => instances.startEffect(effect, start, end, channel));
    for (const [channel, state] of this.checkpoints?.at(chunkAt(from))?.entries() ?? [])
      restoreState(instances.store, this.copies[channel].record, state);
  }

  /** Later chunks are under way by the time this one is done, so a job must copy the state while it is at its start. */
  private save(chunk: ChunkPlan, checkpoints: Checkpoints): void {
    const { store, shapes } = this.instances;
    const { recordSlots, listSlots } = shapes[this.copies[0].kernel];
    const take = checkpoints.takerAt(chunkAt(chunk.from));
    if (take === undefined || listSlots === undefined) return;
    const job = chunk.startJob();
    chunk.dependOn(job, this.latestJob);
    this.latestJob = job;
    const holders = this.copies.map(({ record }) => {
      const holder = chunk.allocate(8 * FIRST_SLOT);
      store.clear(holder, 8 * FIRST_SLOT);
      const slots = { from: 0, count: recordSlots, left: record, right: record, job };
      chunk.copy(chunk.addSound(job, slots, PART_KIND.saveState), { left: holder, right: holder });
      return holder;
    });
    chunk.queue(job);
    chunk.onDone.push(() => {
      const states = holders.flatMap((holder) => {
        const saved = store.views.words[(holder >> 2) + 2 * FIELD.ownedLists];
        const state = saved === 0 ? undefined : takeState(store, saved, recordSlots, listSlots);
        store.freeLists(holder);
        return state ?? [];
      });
      if (states.length === holders.length) take(states);
    });
  }
}
