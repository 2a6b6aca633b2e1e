// Plans the curves of one chunk. Those that are alike are computed once, into a buffer that their readers share.
import { type Curve, type CurveOperation, type Moving, type Slide, stepAt } from "../../runtime/curve.js";
import type { Level } from "../../score/score.js";
import { keyOfCurve } from "../cache/contentHashes.js";
import { slideParameters } from "../prepare/curveKernels.js";
import { type ChunkPlan, excerptOf, type Gain, type Job, type Sound } from "./chunkPlan.js";
import type { Instances } from "./instances.js";

const NO_SOUNDS: readonly Sound[] = [];

/** Its one value from `from` to `to`, if it is plain that it has only one. Kernels would give the same bits. */
function steadyValue(value: Moving, from: number, to: number): number | undefined {
  if (typeof value === "number") return value;
  switch (value.kind) {
    case "slide":
      if (to - 1 <= value.start) return value.from;
      return from - value.start >= value.length ? value.to : undefined;
    case "steps": {
      const step = stepAt(value, from);
      return (value.starts[step + 1] ?? to) >= to ? steadyValue(value.values[step], from, to) : undefined;
    }
    case "operation": {
      const first = value.operator === "*" ? steadyValue(value.operands[0], from, to) : undefined;
      const second = first === undefined ? undefined : steadyValue(value.operands[1], from, to);
      return first === undefined || second === undefined ? undefined : first * second;
    }
    case "sidechain":
    case "computed":
      return undefined;
  }
}

function covers(sound: Sound | undefined, from: number, to: number): sound is Sound {
  return sound !== undefined && sound.from <= from && sound.from + sound.count >= to;
}

export class CurvePlan {
  /** By bus. The graph's order puts each here before anything reads it. */
  readonly sidechains: Map<number, Sound> = new Map();
  private readonly planned: Map<number | Curve, Sound> = new Map();

  constructor(
    private readonly chunk: ChunkPlan,
    private readonly instances: Instances,
  ) {}

  /** Its values from `from` to `to`, at least. A curve that a second reader needs more of is computed for the whole chunk. */
  soundOf(curve: Curve, from: number, to: number): Sound {
    const { chunk } = this;
    const key = keyOfCurve(curve);
    const known = this.planned.get(key);
    if (covers(known, from, to)) return known;
    const sound = known === undefined ? this.compute(curve, from, to) : this.compute(curve, chunk.from, chunk.to);
    this.planned.set(key, sound);
    return sound;
  }

  soundsOf(curves: readonly Curve[], from: number, to: number): readonly Sound[] {
    return curves.length === 0 ? NO_SOUNDS : curves.map((curve) => this.soundOf(curve, from, to));
  }

  gainOf(level: Level, from: number, to: number): Gain {
    const { motion } = level;
    if (motion === undefined) return level;
    const [left, right] = [steadyValue(motion.left, from, to), steadyValue(motion.right, from, to)];
    return {
      left: level.left * (left ?? 1),
      right: level.right * (right ?? 1),
      curves: [
        left === undefined ? this.soundOf(motion.left, from, to) : undefined,
        right === undefined ? this.soundOf(motion.right, from, to) : undefined,
      ],
    };
  }

  private compute(curve: Curve, from: number, to: number): Sound {
    const { chunk } = this;
    const heard = curve.kind === "sidechain" ? this.sidechains.get(curve.bus) : undefined;
    if (covers(heard, from, to)) return heard;
    const job = chunk.startJob();
    const buffer = chunk.allocateBuffer(to - from);
    const sound = { from, count: to - from, left: buffer, right: buffer, job };
    this.write(curve, sound, from, to);
    chunk.queue(job);
    return sound;
  }

  /** Has the samples from `from` to `to` written into `target`, by its job or at once. */
  private write(value: Moving, target: Sound, from: number, to: number): void {
    if (from >= to) return;
    const { chunk } = this;
    const address = target.left + (from - target.from) * 8;
    const steady = steadyValue(value, from, to);
    if (typeof value === "number" || steady !== undefined) {
      chunk.fill(address, to - from, steady as number);
      return;
    }
    switch (value.kind) {
      case "slide": {
        const first = Math.max(from, value.start + 1);
        const last = Math.max(first, Math.min(to, Math.ceil(value.start + value.length)));
        this.write(value.from, target, from, first);
        if (first < last) this.run(value, slideParameters(value, first - 1 - value.start), [], target, first, last);
        this.write(value.to, target, last, to);
        break;
      }
      case "steps":
        for (let step = stepAt(value, from), at = from; at < to; step++) {
          const next = Math.min(value.starts[step + 1] ?? to, to);
          this.write(value.values[step], target, at, next);
          at = next;
        }
        break;
      case "operation": {
        const parameters = value.operands.map((operand) => (typeof operand === "number" ? operand : 0));
        const curves = value.operands.filter((operand) => typeof operand !== "number");
        this.run(value, parameters, this.soundsOf(curves, from, to), target, from, to);
        break;
      }
      case "sidechain":
        chunk.fill(address, to - from, 0);
        this.copyOverlap(this.sidechains.get(value.bus), target, from, to);
        break;
      case "computed": {
        const values = this.instances.store.views.doubles.subarray(address >> 3, (address >> 3) + to - from);
        if (value.fill !== undefined) value.fill(values, from);
        else for (let sample = from; sample < to; sample++) values[sample - from] = value.at(sample);
        break;
      }
      default:
        value satisfies never;
    }
  }

  private copyOverlap(sound: Sound | undefined, target: Sound, from: number, to: number): void {
    if (sound === undefined) return;
    const [first, last] = [Math.max(from, sound.from), Math.min(to, sound.from + sound.count)];
    if (first >= last) return;
    const part = this.chunk.addSound(target.job as Job, excerptOf(sound, first, last));
    this.chunk.copy(part, excerptOf(target, first, last));
    this.chunk.endBatch(part);
  }

  private run(
    step: Slide | CurveOperation,
    parameters: readonly number[],
    streams: readonly Sound[],
    target: Sound,
    from: number,
    to: number,
  ): void {
    const { chunk } = this;
    const running = this.instances.startCurve(step, parameters, from, to);
    const part = chunk.addInstance(target.job as Job, running, from, to);
    chunk.addStreams(target.job as Job, part, streams);
    chunk.copy(part, excerptOf(target, from, to));
    chunk.endBatch(part);
  }
}
