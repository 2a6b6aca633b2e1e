// A sum of the graph while it sounds. It plans its sound a chunk at a time.
import type { KeptNode } from "../cache/keptNode.js";
import { Dealer } from "../graph/grouping.js";
import type { SumNode } from "../graph/nodes.js";
import type { ChunkPlan, Sound } from "./chunkPlan.js";
import type { CurvePlan } from "./curvePlan.js";
import type { Input, NoteGroup, Target } from "./noteGroup.js";

/** The groups of one kernel's notes, which take them in turn. */
export interface GroupSet {
  readonly dealer: Dealer;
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
  private readonly groupSets: Map<number | string, GroupSet> = new Map();

  constructor(
    private readonly node: SumNode,
    private readonly kept: KeptNode | undefined,
  ) {
    this.channels = node.channels;
  }

  /** For notes that have it as their first target. */
  groupSetOf(key: number | string): GroupSet {
    let set = this.groupSets.get(key);
    if (set === undefined) {
      set = { dealer: new Dealer(), groups: [] };
      this.groupSets.set(key, set);
    }
    return set;
  }

  isComputedBetween(from: number, to: number): boolean {
    return this.kept === undefined || this.kept.isComputedBetween(from, to);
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
