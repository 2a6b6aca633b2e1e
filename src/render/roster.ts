// Decides which kernels a render needs, and what each can take for granted.
import type { CheckedClass } from "../analysis/program.js";
import type { KernelRequest } from "../compile/compileKernels.js";
import { FIRST_SLOT } from "../compile/layout.js";
import { identical } from "../runtime/operators.js";
import { channelsAfter, channelUse } from "../score/channels.js";
import type { Patch, Score } from "../score/score.js";
import { Selection } from "./selection.js";

/** A DSP with no more settings than this gets a kernel for each, with all its parameters folded in. */
const FEW_PATCHES = 4;
/** Fewer samples than these are computed sooner than a faster kernel is compiled. */
const WORTH_LANES = 1_500_000;
const WORTH_STAGING = 1_500_000;

interface Use {
  readonly patches: Set<Patch>;
  readonly sliding: Set<number>;
  samples: number;
  canShareLanes: boolean;
}

export interface Roster {
  readonly requests: readonly KernelRequest[];
  /** Indexes into `requests`. */
  readonly kernelOf: ReadonlyMap<Patch, number>;
  readonly noteSamples: number;
  readonly effectSamples: number;
}

function requestFor(
  patches: readonly Patch[],
  { sliding, samples, canShareLanes }: Use,
  eager: boolean,
): KernelRequest {
  const [{ target, parameters }] = patches;
  const fixed = parameters.map((value, index) =>
    !sliding.has(FIRST_SLOT + index) && patches.every((patch) => identical(patch.parameters[index], value))
      ? value
      : undefined,
  );
  const wantsVoiceLanes = canShareLanes && (eager || samples >= WORTH_LANES);
  return { target, fixed, sliding, wantsVoiceLanes, wantsStaging: eager || samples >= WORTH_STAGING };
}

export function makeRoster(score: Score, selection: Selection, eager: boolean = false): Roster {
  const uses = new Map<CheckedClass, Use>();
  const totals = { noteSamples: 0, effectSamples: 0 };
  let latest: { readonly patch: Patch; readonly use: Use } | undefined;
  function record(patch: Patch, samples: number): Use {
    if (latest?.patch !== patch) {
      const use = uses.get(patch.target) ?? {
        patches: new Set(),
        sliding: new Set(),
        samples: 0,
        canShareLanes: false,
      };
      uses.set(patch.target, use);
      use.patches.add(patch);
      latest = { patch, use };
    }
    latest.use.samples += samples;
    return latest.use;
  }

  selection.forEachNote((index) => {
    const samples = score.notes.endOf(index) - score.notes.startOf(index);
    const patch = score.notes.patchOf(index);
    const use = record(patch, samples);
    use.canShareLanes = use.samples > samples;
    totals.noteSamples += samples;
    if (patch.parameters.length === 0) return;
    for (const { target } of score.notes.changesOf(index)) if (target !== "pitch") use.sliding.add(FIRST_SLOT + target);
  });
  for (const bus of selection.buses.map((index) => score.buses[index])) {
    let { channels } = bus;
    for (const { patch, end } of bus.effects) {
      record(patch, end - bus.start).canShareLanes ||= channels === 2 && !channelUse(patch.target).hearsBoth;
      totals.effectSamples += end - bus.start;
      channels = channelsAfter(patch.target, channels);
    }
  }

  const requests: KernelRequest[] = [];
  const kernelOf = new Map<Patch, number>();
  for (const [{ kind }, use] of uses) {
    const all = [...use.patches];
    for (const patches of kind === "dsp" && all.length <= FEW_PATCHES ? all.map((patch) => [patch]) : [all]) {
      for (const patch of patches) kernelOf.set(patch, requests.length);
      requests.push(requestFor(patches, use, eager));
    }
  }
  return { requests, kernelOf, ...totals };
}

/** For a part of a piece, the very kernels that the whole has. They may then be on a shelf. */
export function borrowRoster(score: Score, selection: Selection): Roster {
  const whole = makeRoster(score, new Selection(score, { from: 0, to: score.length, reuse: true }));
  const own = makeRoster(score, selection);
  const borrowed = [...own.kernelOf.keys()].map((patch) => [patch, whole.kernelOf.get(patch) as number] as const);
  const needed = [...new Set(borrowed.map(([, kernel]) => kernel))];
  const places = new Map(needed.map((kernel, place) => [kernel, place]));
  const kernelOf = new Map(borrowed.map(([patch, kernel]) => [patch, places.get(kernel) as number]));
  return { ...own, requests: needed.map((kernel) => whole.requests[kernel]), kernelOf };
}
