// The score's meters, as time signatures.
import type { MidiEvent } from "midi-file";
import type { Bars } from "../../../score/score.js";
import type { Clock } from "./clock.js";
import type { TimedEvent } from "./tracks.js";

const MOST_BEATS = 255;
const FINEST_UNIT = 128;

/** A signature starts a bar, so a range that begins inside one has the signature again at its first bar line. */
export function meterEvents(bars: Bars, from: number, to: number, clock: Clock, changed: Set<string>): TimedEvent[] {
  const firstLine = bars.sampleAt(Math.ceil(bars.barAt(from - 1)));
  const starts = [from, firstLine, ...bars.sections.map(({ start }) => start)];
  const byTick = new Map<number, TimedEvent>();
  let last: { tick: number; beats: number; unit: number } | undefined;
  for (const sample of starts.filter((own) => own >= from && own < to).sort((a, b) => a - b)) {
    const tick = clock.tickAt(sample);
    const { beats, unit } = bars.sectionAt(Math.round(sample)).meter;
    if (beats > MOST_BEATS || unit > FINEST_UNIT || !Number.isInteger(Math.log2(unit))) {
      changed.add(`the meter ${beats}/${unit} is left out`);
      continue;
    }
    const isSame = last?.beats === beats && last.unit === unit;
    if (last && isSame && ((tick - last.tick) * unit) % (4 * clock.ticksPerBeat * beats) === 0) continue;
    last = { tick, beats, unit };
    const event: MidiEvent = {
      ...{ deltaTime: 0, type: "timeSignature", numerator: beats, denominator: unit },
      ...{ metronome: Math.max(1, Math.round(96 / unit)), thirtyseconds: 8 },
    };
    byTick.set(tick, { tick, event });
  }
  return [...byTick.values()];
}
