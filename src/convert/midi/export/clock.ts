// Turns a score's samples into MIDI ticks, and its tempo into the steps that a MIDI file can hold.
import type { Timeline } from "../../../score/score.js";
import { type Change, MICROSECONDS_A_MINUTE, USUAL_TEMPO } from "../standard.js";

/** Ticks to a beat. The first that holds every note exactly is taken. */
const RESOLUTIONS: readonly number[] = [480, 960, 6720, 20_160];
const MOST_TICKS = 2 ** 28 - 1;
const LONGEST_BEAT = 2 ** 24 - 1;
const SHORTEST_BEAT = 20_000;
/** How far the file's time may stray from the score's, in seconds. */
const MOST_ERROR = 0.0002;

export interface Clock {
  readonly ticksPerBeat: number;
  /** In microseconds to a beat. */
  readonly tempos: readonly Change[];
  tickAt(sample: number): number;
}

function steadyTimeline(sampleRate: number): Timeline {
  const samplesPerWhole = (240 / USUAL_TEMPO) * sampleRate;
  return {
    sampleAt: (wholeNotes) => wholeNotes * samplesPerWhole,
    wholeNotesAt: (sample) => sample / samplesPerWhole,
    tempoAt: () => USUAL_TEMPO,
    isSteady: () => true,
  };
}

function clockOver(timeline: Timeline, sampleRate: number, from: number, to: number, times: readonly number[]): Clock {
  const origin = timeline.wholeNotesAt(from);
  const beatsAt = (sample: number): number => 4 * (timeline.wholeNotesAt(sample) - origin);
  const sampleAt = (beats: number): number => timeline.sampleAt(origin + beats / 4);
  const holds = (resolution: number): boolean =>
    times.every((time) => Math.abs(sampleAt(Math.round(beatsAt(time) * resolution) / resolution) - time) <= 1.01);
  const usable = RESOLUTIONS.filter((resolution) => beatsAt(to) * resolution < MOST_TICKS);
  const ticksPerBeat = usable.find(holds) ?? usable.at(-1) ?? Math.max(1, Math.floor(MOST_TICKS / beatsAt(to)));
  const secondsAt = (tick: number): number => (sampleAt(tick / ticksPerBeat) - from) / sampleRate;

  const tempos: Change[] = [];
  let seconds = 0;
  /** Covers the ticks with one tempo if that keeps time, and else halves them. */
  function cover(start: number, end: number): void {
    const strays = (beat: number): boolean =>
      [0.25, 0.5, 0.75, 1].some((share) => {
        const ticks = share * (end - start);
        return Math.abs(seconds + (ticks / ticksPerBeat) * beat - secondsAt(start + ticks)) > MOST_ERROR;
      });
    const own = 60 / timeline.tempoAt(sampleAt((start + end) / 2 / ticksPerBeat));
    const mean = ((secondsAt(end) - seconds) * ticksPerBeat) / (end - start);
    const beat = [own, mean].find((candidate) => !strays(candidate)) ?? (end - start > 1 ? undefined : mean);
    if (beat === undefined) {
      const middle = Math.floor((start + end) / 2);
      cover(start, middle);
      cover(middle, end);
      return;
    }
    seconds += ((end - start) / ticksPerBeat) * beat;
    const value = Math.round((beat * MICROSECONDS_A_MINUTE) / 60);
    if (tempos.at(-1)?.value !== value) tempos.push({ tick: start, value });
  }
  const tickAt = (sample: number): number => Math.round(beatsAt(sample) * ticksPerBeat);
  const last = Math.max(1, tickAt(to));
  for (let tick = 0; tick < last; tick += ticksPerBeat) cover(tick, Math.min(tick + ticksPerBeat, last));
  return { ticksPerBeat, tempos, tickAt };
}

/** `times` are the samples at which notes start and end. A tempo that MIDI can't hold gives way to a steady one. */
export function createClock(
  timeline: Timeline,
  sampleRate: number,
  from: number,
  to: number,
  times: readonly number[],
): Clock {
  const beats = 4 * (timeline.wholeNotesAt(to) - timeline.wholeNotesAt(from));
  const isTooFast = beats * SHORTEST_BEAT > (1e6 * (to - from)) / sampleRate;
  const own = isTooFast ? undefined : clockOver(timeline, sampleRate, from, to, times);
  if (own?.tempos.every(({ value }) => value >= 1 && value <= LONGEST_BEAT)) return own;
  return clockOver(steadyTimeline(sampleRate), sampleRate, from, to, times);
}
