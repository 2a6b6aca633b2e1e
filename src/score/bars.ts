// How bars are counted: the `meter` of every block instance that has one, merged into one line of sections.
import { DEFAULT_METER, type Meter } from "../runtime/groove.js";
import { lastPassing } from "../runtime/search.js";
import { LATEST_ROUNDED_DOWN, nearestSample } from "./samples.js";
import type { Bars, MeterSection, Timeline } from "./score.js";

/** A time for which a block instance has a meter of its own. Neither end is rounded. */
export interface MeterClaim {
  readonly start: number;
  readonly end: number;
  readonly meter: Meter;
  readonly clock: Timeline;
  readonly depth: number;
  /** The sample on which the instance starts. */
  readonly since: number;
}

/** Of claims that are equal in both, the one that was made first wins. */
function wins(a: MeterClaim, b: MeterClaim): boolean {
  return a.depth === b.depth ? a.since < b.since : a.depth > b.depth;
}

/** How far a sample lies past the start of the section. */
export function barsIn({ meter, clock, start }: MeterSection, sample: number): number {
  return ((clock.wholeNotesAt(sample) - clock.wholeNotesAt(start)) * meter.unit) / meter.beats;
}

/** Each section starts a bar, and so cuts the last bar of the one before it short. */
function sectionsOf(claims: readonly MeterClaim[], timeline: Timeline): MeterSection[] {
  const fallback = { start: 0, end: Infinity, meter: DEFAULT_METER, clock: timeline, depth: 0, since: 0 };
  const waiting = claims.toSorted((a, b) => nearestSample(a.start) - nearestSample(b.start));
  const sections: MeterSection[] = [];
  let active: MeterClaim[] = [fallback];
  let winner: MeterClaim | undefined;
  for (let next = 0, time = 0; time < Infinity; ) {
    const sample = nearestSample(time);
    while (next < waiting.length && nearestSample(waiting[next].start) <= sample) active.push(waiting[next++]);
    active = active.filter(({ end }) => nearestSample(end) > sample);
    const best = active.reduce((leader, claim) => (wins(claim, leader) ? claim : leader));
    if (best !== winner) {
      const last = sections.at(-1);
      const firstBar = last === undefined ? 0 : last.firstBar + Math.max(1, Math.ceil(barsIn(last, time - 0.5)));
      // Only a meter that an offset has moved before the piece has begun its first bar by then.
      const start = nearestSample(best.start) === sample || sections.length === 0 ? best.start : time;
      sections.push({ start, firstBar, meter: best.meter, clock: best.clock });
      winner = best;
    }
    time = Math.min(best.end, waiting[next]?.start ?? Infinity);
  }
  return sections;
}

export class MergedBars implements Bars {
  private merged: readonly MeterSection[] | undefined;

  constructor(
    private readonly claims: readonly MeterClaim[],
    private readonly timeline: Timeline,
  ) {}

  get sections(): readonly MeterSection[] {
    this.merged ??= sectionsOf(this.claims, this.timeline);
    return this.merged;
  }

  sectionAt(sample: number): MeterSection {
    const { sections } = this;
    return sections[lastPassing(sections.length, (index) => nearestSample(sections[index].start) <= sample)];
  }

  barAt(sample: number): number {
    const section = this.sectionAt(sample);
    return section.firstBar + barsIn(section, sample);
  }

  sampleAt(bar: number): number {
    const { sections } = this;
    const { start, firstBar, meter, clock } =
      sections[lastPassing(sections.length, (index) => sections[index].firstBar <= bar)];
    return clock.sampleAt(clock.wholeNotesAt(start) + ((bar - firstBar) * meter.beats) / meter.unit);
  }
}

/** Both count from 1. A sample that a bar line was rounded to is on that line, whichever side of it it lies. */
export function barAndBeat(bars: Bars, sample: number): { bar: number; beat: number } {
  const section = bars.sectionAt(sample);
  const whole = Math.floor(barsIn(section, sample + LATEST_ROUNDED_DOWN));
  const beats = Math.max(0, barsIn(section, sample) - whole) * section.meter.beats;
  return { bar: section.firstBar + whole + 1, beat: 1 + Math.round(beats * 1e9) / 1e9 };
}
