// The plainest mixer there can be, over the evaluator: what the real renderer is held to.

import { channelsAfter, channelUse } from "../../src/score/channels.js";
import { EvaluatedInstance } from "../../src/score/evaluatedInstance.js";
import type { Bus, Effect, Level, Score } from "../../src/score/score.js";

/** Both sides, from a bus's start. A mono signal has the same samples in each. */
type Signal = [Float64Array, Float64Array];

const silence = (length: number): Signal => [new Float64Array(length), new Float64Array(length)];

function addSample(into: Signal, at: number, left: number, right: number, level: Level) {
  into[0][at] += left * level.left;
  into[1][at] += right * level.right;
}

function applyEffect(score: Score, bus: Bus, effect: Effect, [left, right]: Signal, channels: 1 | 2): Signal {
  const result = silence(left.length);
  const first = EvaluatedInstance.ofEffect(score.world, effect, bus.start, 0);
  const runsTwice = channels === 2 && !channelUse(effect.patch.target).hearsBoth;
  const second = runsTwice ? EvaluatedInstance.ofEffect(score.world, effect, bus.start, 1) : undefined;
  for (let at = 0; at < effect.end - bus.start; at++) {
    first.step(left[at], runsTwice ? left[at] : right[at]);
    second?.step(right[at]);
    result[0][at] = first.left;
    result[1][at] = (second ?? first).right;
  }
  return result;
}

/** One array for each of the score's channels. Throws a `DimhcsError` at a run-time fault. */
export function referenceRender(score: Score): Float64Array[] {
  const { buses, notes, world } = score;
  const sums = buses.map(({ start, end }) => silence(end - start));
  for (let index = 0; index < notes.count; index++) {
    const note = notes.get(index);
    const evaluated = EvaluatedInstance.ofNote(world, note);
    for (let cycle = 0; cycle < note.length + note.tail; cycle++) {
      evaluated.step();
      addSample(sums[note.bus], note.start + cycle - buses[note.bus].start, evaluated.left, evaluated.right, note);
    }
  }
  for (let index = buses.length - 1; index > 0; index--) {
    const bus = buses[index];
    let signal = sums[index];
    let { channels } = bus;
    for (const effect of bus.effects) {
      signal = applyEffect(score, bus, effect, signal, channels);
      channels = channelsAfter(effect.patch.target, channels);
    }
    const shift = bus.start - buses[bus.parent].start;
    for (let at = 0; at < bus.end - bus.start; at++) {
      addSample(sums[bus.parent], shift + at, signal[0][at], signal[1][at], bus);
    }
  }
  return sums[0].slice(0, score.channels).map((side) => side.slice(-buses[0].start));
}
