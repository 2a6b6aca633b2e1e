// Tells the compiler how exposed each kernel's errors are: what its instances are like, and what hears them.
// It reads the whole score, so a range, a solo and the piece are computed alike.
import { amplificationOf } from "../../compile/accuracy/amplification.js";
import { boundsOfMoving } from "../../compile/accuracy/curveBounds.js";
import { largestSize } from "../../compile/accuracy/intervals.js";
import type { Exposure } from "../../compile/accuracy/plan.js";
import { coarse, InstanceSurvey } from "../../compile/accuracy/survey.js";
import { memoised } from "../../runtime/memo.js";
import { summariesOf } from "../../score/noteSummaries.js";
import type { Bus, Effect, Level, NoteSetup, Score, Send } from "../../score/score.js";
import { orderBuses } from "../graph/busOrder.js";
import { type KernelPlan, specialise } from "./specialise.js";

const UNBOUNDED = Number.POSITIVE_INFINITY;

/** Instances that share a window of this many samples count as running at once. */
const WINDOW_SAMPLES = 1024;

function mostAtOnce({ notes, buses }: Score): number {
  const first = buses.reduce((least, { start }) => Math.min(least, start), notes.count > 0 ? notes.startOf(0) : 0);
  const last = buses.reduce((most, { end }) => Math.max(most, end), 0);
  const windowOf = (time: number): number => Math.floor((Math.min(time, last) - first) / WINDOW_SAMPLES);
  const changes = new Int32Array(windowOf(last) + 2);
  const add = (start: number, end: number): void => {
    changes[windowOf(start)]++;
    changes[windowOf(end) + 1]--;
  };
  const { starts, ends } = notes;
  for (let index = 0; index < starts.length; index++) add(starts[index], ends[index]);
  for (const { start, effects } of buses) for (const { end } of effects) add(start, end);
  let most = 1;
  for (let window = 0, running = 0; window < changes.length; window++) {
    running += changes[window];
    if (running > most) most = running;
  }
  return most;
}

/** An error that is turned right down may still have made a DSP fault. */
function scaled(gain: number, by: number): number {
  return Number.isNaN(gain * by) ? UNBOUNDED : gain * by;
}

function loudest({ left, right, motion }: Level): number {
  const level = Math.max(Math.abs(left), Math.abs(right));
  if (motion === undefined) return level;
  return scaled(level, Math.max(largestSize(boundsOfMoving(motion.left)), largestSize(boundsOfMoving(motion.right))));
}

/** What is found of one kernel. */
class Findings {
  readonly survey: InstanceSurvey = new InstanceSurvey();
  /** The most by which an error in an instance's output grows on its way to the file. */
  gain: number = 0;
  /** Of a DSP: from its input to its output. */
  throughGain: number | undefined;
}

class Exposures {
  private readonly findings: Map<KernelPlan, Findings> = new Map();
  /** By bus: the gain of an error in its sum. */
  private readonly gainsFrom: number[] = [];
  private readonly instanceCount: number;

  constructor(private readonly score: Score) {
    const { notes, buses } = score;
    for (const { start, effects } of buses) {
      for (const effect of effects) this.findingsOf(effect).survey.addEffect(effect, effect.end - start);
    }
    for (const index of orderBuses(score).order.toReversed()) this.gainsFrom[index] = this.followBus(buses[index]);
    for (const summary of summariesOf(notes)) {
      const { motion, bus, sends } = summary.setup;
      const findings = this.findingsOf(summary.setup);
      const level = { left: summary.loudest, right: summary.loudest, motion };
      findings.survey.addNotes(summary);
      findings.gain = Math.max(findings.gain, this.gainAfter(level, bus, sends));
    }
    this.instanceCount = mostAtOnce(score);
  }

  of(plan: KernelPlan): Exposure {
    const { survey, gain } = this.findings.get(plan) as Findings;
    return {
      bounds: survey.bounds(gain === UNBOUNDED ? "loose" : "tight"),
      amplification: coarse(gain * this.instanceCount),
      tableSamples: survey.tableSamples,
    };
  }

  private planOf({ patch, moving }: NoteSetup | Effect): KernelPlan {
    return specialise(this.score).planOf(patch, moving);
  }

  private findingsOf(instance: NoteSetup | Effect): Findings {
    const plan = this.planOf(instance);
    if (!this.findings.has(plan)) this.findings.set(plan, new Findings());
    return this.findings.get(plan) as Findings;
  }

  /** An error takes every way that its sound does, and they may all meet in the file. */
  private gainAfter(level: Level, heardIn: number, sends: readonly Send[]): number {
    let gain = scaled(this.gainsFrom[heardIn], loudest(level));
    for (let at = 0; at < sends.length; at++) gain += scaled(this.gainsFrom[sends[at].bus], loudest(sends[at]));
    return gain;
  }

  /** All the buses that it feeds have been followed. */
  private followBus(bus: Bus): number {
    // A side-chain becomes a parameter or a level, and may then be stepped on or scale any sound.
    let gain = bus.role === "sidechain" ? UNBOUNDED : bus.parent < 0 ? 1 : this.gainAfter(bus, bus.parent, bus.sends);
    for (const effect of bus.effects.toReversed()) {
      const findings = this.findingsOf(effect);
      // The sound at any point of the mix can be written to a file of its own.
      gain = Math.max(gain, 1);
      findings.gain = Math.max(findings.gain, gain);
      if (gain === UNBOUNDED) continue;
      const request = { ...this.planOf(effect).specialisation, bounds: findings.survey.bounds() };
      findings.throughGain ??= amplificationOf(request, this.score.world);
      gain = scaled(gain, findings.throughGain);
    }
    return Math.max(gain, 1);
  }
}

const exposuresIn: (score: Score) => Exposures = memoised((score) => new Exposures(score));

export function exposureOf(score: Score, plan: KernelPlan): Exposure {
  return exposuresIn(score).of(plan);
}
