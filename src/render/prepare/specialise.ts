// Decides which kernels a score has, and what each can take for granted. That follows from the whole score, so a
// range or a solo is computed by the very code that computes the piece.
import type { CheckedClass } from "../../analysis/program.js";
import { nodesReachedBy } from "../../analysis/walk.js";
import { hasManyDigits } from "../../compile/accuracy/survey.js";
import { FIRST_SLOT } from "../../compile/layout.js";
import type { Specialisation } from "../../compile/lower/lowerClass.js";
import { memoised } from "../../runtime/memo.js";
import { identical } from "../../runtime/operators.js";
import type { Value } from "../../runtime/values.js";
import type { World } from "../../runtime/world.js";
import { channelsAfter, channelUse } from "../../score/channels.js";
import { summariesOf } from "../../score/noteSummaries.js";
import type { MovingSetting, Patch, Score } from "../../score/score.js";
import { streamTargets } from "../graph/streams.js";

/** A DSP with no more settings than this gets a kernel for each, with all its parameters folded in. */
const FEW_PATCHES = 4;

/** The instances of one class in which the same things move. */
interface Use {
  readonly target: CheckedClass;
  readonly moving: readonly MovingSetting[];
  readonly patches: Set<Patch>;
  readonly sliding: Set<number>;
  samples: number;
  canShareLanes: boolean;
}

export interface KernelPlan {
  readonly specialisation: Specialisation;
  /** Of all its class's instances that move alike. */
  readonly samples: number;
  readonly canShareLanes: boolean;
}

/** Holds something for each pair of a key and a set of things that move. */
class ByMovement<Key, Entry> {
  private readonly still: Map<Key, Entry> = new Map();
  private readonly moved: Map<string, Map<Key, Entry>> = new Map();

  of(moving: readonly MovingSetting[]): Map<Key, Entry> {
    if (moving.length === 0) return this.still;
    const name = moving.map(({ target }) => target).join();
    if (!this.moved.has(name)) this.moved.set(name, new Map());
    return this.moved.get(name) as Map<Key, Entry>;
  }
}

export interface ScoreKernels {
  planOf(patch: Patch, moving: readonly MovingSetting[]): KernelPlan;
}

function findUses({ notes, buses }: Score): Use[] {
  const all: Use[] = [];
  const uses = new ByMovement<CheckedClass, Use>();
  function record(patch: Patch, moving: readonly MovingSetting[], samples: number): Use {
    const { target } = patch;
    let use = uses.of(moving).get(target);
    if (use === undefined) {
      use = { target, moving, patches: new Set(), sliding: new Set(), samples: 0, canShareLanes: false };
      uses.of(moving).set(target, use);
      all.push(use);
    }
    use.patches.add(patch);
    use.samples += samples;
    return use;
  }

  for (const { setup, count, samples } of summariesOf(notes)) {
    const use = record(setup.patch, setup.moving, samples);
    use.canShareLanes = count > 1 || use.samples > samples;
    for (const { target } of setup.changes) if (target !== "pitch") use.sliding.add(FIRST_SLOT + target);
  }
  for (const bus of buses) {
    let { channels } = bus;
    for (const { patch, moving, end } of bus.effects) {
      record(patch, moving, end - bus.start).canShareLanes ||= channels === 2 && !channelUse(patch.target).hearsBoth;
      channels = channelsAfter(patch.target, channels);
    }
  }
  return all;
}

const blocksDraw: (program: World["program"]) => boolean = memoised(({ classes }) =>
  [...classes.values()].some(
    (each) => each.kind === "block" && nodesReachedBy(each).some(({ kind }) => kind === "random"),
  ),
);

/** Folding a drawn number in would need a new kernel for every seed. */
function looksDrawn(value: Value, world: World): boolean {
  return typeof value === "number" && hasManyDigits(value) && blocksDraw(world.program);
}

function specialisationOf(patches: readonly Patch[], { target, moving, sliding }: Use, world: World): Specialisation {
  const streams = streamTargets(target, moving);
  const fixed = patches[0].parameters.map((value, index) => {
    if (sliding.has(FIRST_SLOT + index) || streams.includes(index)) return undefined;
    if (!patches.every((patch) => identical(patch.parameters[index], value))) return undefined;
    const isDrawn = looksDrawn(value, world) && value !== world.constant({ value: target.parameters[index].default });
    return isDrawn ? undefined : value;
  });
  const hasMonoWaves = patches.every(({ wave }) => wave?.channels.length === 1);
  return { target, fixed, sliding, streams, hasMonoWaves };
}

export const specialise: (score: Score) => ScoreKernels = memoised((score) => {
  const plans = new ByMovement<Patch, KernelPlan>();
  for (const use of findUses(score)) {
    const { target, moving, samples, canShareLanes } = use;
    const all = [...use.patches];
    const ofPatch = plans.of(moving);
    for (const patches of target.kind === "dsp" && all.length <= FEW_PATCHES ? all.map((patch) => [patch]) : [all]) {
      const plan = { specialisation: specialisationOf(patches, use, score.world), samples, canShareLanes };
      for (const patch of patches) ofPatch.set(patch, plan);
    }
  }
  return { planOf: (patch, moving) => plans.of(moving).get(patch) as KernelPlan };
});
