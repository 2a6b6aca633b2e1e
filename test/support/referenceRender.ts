// The plainest mixer there can be, over the evaluator: what the real renderer is held to.
// A bus is computed when its sound is first asked for, so no order has to be worked out.
import { type SidechainReader, valueAt } from "../../src/runtime/curve.js";
import { channelsAfter, channelUse } from "../../src/score/channels.js";
import { EvaluatedInstance } from "../../src/score/evaluatedInstance.js";
import type { Bus, Effect, Level, Note, Score } from "../../src/score/score.js";

/** Both sides. A mono signal has the same samples in each. */
interface Signal {
  start: number;
  sides: [Float64Array, Float64Array];
}

/** What solo and mute leave. */
export interface Hearing {
  hearsNote(note: Note): boolean;
  hearsBus(bus: Bus): boolean;
}

const silence = (start: number, end: number): Signal => ({
  start,
  sides: [new Float64Array(end - start), new Float64Array(end - start)],
});

class ReferenceMixer {
  private readonly sounds = new Map<Note | Bus, Signal>();
  private readonly feeds: { source: Note | number; level: Level }[][];
  /** Side-chains get everything. */
  private readonly whole: ReferenceMixer;

  constructor(
    private readonly score: Score,
    hearing?: Hearing,
  ) {
    const { buses, notes } = score;
    this.whole = hearing === undefined ? this : new ReferenceMixer(score);
    this.feeds = buses.map(() => []);
    for (let index = 0; index < notes.count; index++) {
      const source = notes.get(index);
      if (hearing?.hearsNote(source) === false) continue;
      for (const level of [source, ...source.sends]) this.feeds[level.bus].push({ source, level });
    }
    for (const [source, bus] of [...buses.entries()].reverse()) {
      if (hearing?.hearsBus(bus) === false) continue;
      this.feeds[bus.parent]?.push({ source, level: bus });
      for (const level of bus.sends) this.feeds[level.bus].push({ source, level });
    }
  }

  soundOf(source: Note | number): Signal {
    const key = typeof source === "number" ? this.score.buses[source] : source;
    const sound = this.sounds.get(key) ?? (typeof source === "number" ? this.mix(source) : this.play(source));
    this.sounds.set(key, sound);
    return sound;
  }

  private readonly sidechain: SidechainReader = (bus, sample) => {
    const { start, sides } = this.whole.soundOf(bus);
    return sides[0][sample - start] ?? 0;
  };

  private play(note: Note): Signal {
    const sound = silence(note.start, note.start + note.length + note.tail);
    const evaluated = EvaluatedInstance.ofNote(this.score, note, this.sidechain);
    for (let cycle = 0; cycle < note.length + note.tail; cycle++) {
      evaluated.step();
      sound.sides[0][cycle] = evaluated.left;
      sound.sides[1][cycle] = evaluated.right;
    }
    return sound;
  }

  private mix(index: number): Signal {
    const bus = this.score.buses[index];
    let sound = silence(bus.start, bus.end);
    for (const { source, level } of this.feeds[index]) this.add(sound, this.soundOf(source), level);
    if (bus.role === "sidechain") sound = mean(sound);
    let { channels } = bus;
    for (const effect of bus.effects) {
      sound = this.apply(bus, effect, sound, channels);
      channels = channelsAfter(effect.patch.target, channels);
    }
    return bus.role === "sidechain" ? mean(sound) : sound;
  }

  private add(into: Signal, { start, sides }: Signal, level: Level): void {
    for (const [channel, side] of (["left", "right"] as const).entries()) {
      for (const [at, sample] of sides[channel].entries()) {
        const motion = valueAt(level.motion?.[side] ?? 1, start + at, this.sidechain);
        into.sides[channel][start + at - into.start] += sample * level[side] * motion;
      }
    }
  }

  private apply(bus: Bus, effect: Effect, { sides: [left, right] }: Signal, channels: 1 | 2): Signal {
    const result = silence(bus.start, bus.end);
    const instance = (channel: number) => EvaluatedInstance.ofEffect(this.score, bus, effect, channel, this.sidechain);
    const first = instance(0);
    const second = channels === 2 && !channelUse(effect.patch.target).hearsBoth ? instance(1) : undefined;
    for (let at = 0; at < effect.end - bus.start; at++) {
      first.step(left[at], second ? left[at] : right[at]);
      second?.step(right[at]);
      result.sides[0][at] = first.left;
      result.sides[1][at] = (second ?? first).right;
    }
    return result;
  }
}

function mean({ start, sides: [left, right] }: Signal): Signal {
  const samples = left.map((sample, at) => (sample + right[at]) / 2);
  return { start, sides: [samples, samples] };
}

/** One array for each of the score's channels. Throws a `DimhcsError` at a run-time fault. */
export function referenceRender(score: Score, hearing?: Hearing): Float64Array[] {
  const { start, sides } = new ReferenceMixer(score, hearing).soundOf(0);
  return sides.slice(0, score.channels).map((side) => side.slice(-start));
}
