// A bus while it sounds: its groups of notes, and the instances of its DSPs.
import { channelsAfter, channelUse } from "../score/channels.js";
import type { Bus } from "../score/score.js";
import type { ChunkPlan, Job, Running } from "./chunkPlan.js";
import type { Instances } from "./instances.js";
import { PART } from "./jobs.js";
import { type BusInput, NoteGroup, type SoundingNote } from "./noteGroup.js";

/** A kernel's notes are dealt to groups in runs, so that a chord can share lanes and a crowd can share threads. */
const NOTES_IN_RUN = 8;
const GROUPS_OF_KERNEL = 16;

/** One DSP of a route: a single instance, or one for each channel. */
interface Step {
  readonly instances: readonly Running[];
  readonly channelsIn: number;
  readonly channelsOut: number;
}

export function outputChannels({ channels, effects }: Bus): 1 | 2 {
  return effects.reduce((count, { patch }) => channelsAfter(patch.target, count), channels);
}

export class BusRun {
  /** What the buses below have given in this chunk. */
  inputs: BusInput[] = [];
  /** By rising id. */
  private groups: NoteGroup[] = [];
  private latest: NoteGroup | undefined;
  private readonly notesOfKernel: number[] = [];
  private readonly steps: Step[] = [];

  constructor(
    private readonly bus: Bus,
    private readonly instances: Instances,
  ) {
    let { channels } = bus;
    for (const effect of bus.effects) {
      const { target } = effect.patch;
      const copies = channelUse(target).hearsBoth ? 1 : channels;
      const started = Array.from({ length: copies }, (_, channel) => instances.startEffect(effect, bus.start, channel));
      this.steps.push({ instances: started, channelsIn: channels, channelsOut: channelsAfter(target, channels) });
      channels = channelsAfter(target, channels);
    }
  }

  /** A note's group depends only on the notes before it on its bus, so sums are the same wherever chunks begin. */
  add(sounding: SoundingNote): void {
    const kernel = this.instances.kernelOf(sounding.note.patch);
    const ordinal = this.notesOfKernel[kernel] ?? 0;
    this.notesOfKernel[kernel] = ordinal + 1;
    const id = kernel * GROUPS_OF_KERNEL + (Math.floor(ordinal / NOTES_IN_RUN) % GROUPS_OF_KERNEL);
    let group =
      this.latest?.id === id && this.latest.notes.length > 0
        ? this.latest
        : this.groups.find((known) => known.id === id);
    if (group === undefined) {
      group = new NoteGroup(id, this.instances);
      this.groups.splice(this.groups.findLastIndex((known) => known.id < id) + 1, 0, group);
    }
    group.notes.push(sounding);
    this.latest = group;
  }

  planNotes(chunk: ChunkPlan): void {
    const { groups } = this;
    this.inputs = [];
    this.groups = [];
    for (let index = 0; index < groups.length; index++) {
      groups[index].plan(chunk, this.inputs);
      if (groups[index].notes.length > 0) this.groups.push(groups[index]);
    }
  }

  /** Sums the inputs, and runs the DSPs on the sum where it lies. */
  planMix(chunk: ChunkPlan, stage: number, from: number, to: number): Job {
    const isEverStereo = this.bus.channels === 2 || this.steps.some(({ channelsOut }) => channelsOut === 2);
    const job = chunk.addJob(stage, from, to, isEverStereo ? 2 : 1);
    const { inputs } = this;
    for (let index = 0; index < inputs.length; index++)
      chunk.endBatch(chunk.addSound(job, inputs[index].sound, inputs[index].level));
    for (const { instances, channelsIn, channelsOut } of this.steps) {
      if (instances[0].end <= from) continue;
      for (let channel = 0; channel < instances.length; channel++) {
        const part = chunk.addInstance(job, instances[channel]);
        const buffer = channel === 0 ? job.left : job.right;
        const isAlone = instances.length === 1;
        chunk.setPair(part, PART.sourceLeft, buffer, channelsIn === 2 ? job.right : buffer);
        chunk.setPair(part, PART.copyLeft, buffer, isAlone && channelsOut === 2 ? job.right : 0);
        if (channel === instances.length - 1) chunk.endBatch(part);
      }
    }
    return job;
  }
}
