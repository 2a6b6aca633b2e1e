// What a channel's settings do to its notes, in the units of the rows that will say it.
import type { Channel } from "./channel.js";
import { rounded, significant } from "./rows.js";
import type { Setting } from "./setting.js";
import { CENTRE, type Change, rowsOfPan, USUAL_VOLUME } from "./standard.js";

/** The parameters of `multisampler` that take a channel's settings. */
export const BANK_PARAMETERS = ["bend", "expression", "modulation", "balance", "pressure"] as const;

/** `level` is `volume` with what expression and pan do to it, for instruments that don't take those themselves. */
export type ControlName = (typeof BANK_PARAMETERS)[number] | "level" | "volume" | "pan" | "reverb" | "chorus";

export interface Control {
  /** The value at which a row can be left out. */
  readonly usual: number;
  /** The settings that it depends on. */
  sources(channel: Channel): readonly Setting[];
  /** Takes their values, in that order. */
  of(values: readonly number[]): number;
  /** How far a slide may stray from a value: just over one step of the controller, so that a staircase is one slide. */
  tolerance(value: number): number;
  written(value: number): number;
}

/** A time in which one track plays on one channel, in ticks. */
export interface Playing {
  readonly channel: Channel;
  readonly track: number;
  readonly start: number;
  readonly end: number;
}

const STEP = 1.1 / 127;

const share = (source: "expression" | "modulation" | "pressure" | "reverb" | "chorus", usual: number = 0): Control => ({
  usual,
  sources: (channel) => [channel[source]],
  of: ([value]) => value / 127,
  tolerance: () => STEP,
  written: significant,
});

const level = (sources: Control["sources"]): Control => ({
  usual: 1,
  sources,
  // General MIDI's curve: a setting of half is a quarter of the level.
  of: ([volume, master, pan = CENTRE, expression = 127]) =>
    ((volume / USUAL_VOLUME) * (expression / 127) * master) ** 2 * rowsOfPan(pan).gain,
  tolerance: (value) => (Math.sqrt(value) + (STEP * 127) / USUAL_VOLUME) ** 2 - value,
  written: significant,
});

export const CONTROLS: Readonly<Record<ControlName, Control>> = {
  bend: {
    usual: 0,
    sources: ({ bend }) => [bend],
    of: ([semitones]) => semitones,
    tolerance: () => 0.035,
    written: (semitones) => rounded(semitones, 3),
  },
  level: level(({ volume, masterVolume, pan, expression }) => [volume, masterVolume, pan, expression]),
  volume: level(({ volume, masterVolume }) => [volume, masterVolume]),
  expression: share("expression", 1),
  pan: {
    usual: 0,
    sources: ({ pan }) => [pan],
    of: ([pan]) => rowsOfPan(pan).pan,
    tolerance: () => 3 * STEP,
    written: (pan) => rounded(pan, 3),
  },
  balance: {
    usual: 0,
    sources: ({ pan }) => [pan],
    // Many programs write the middle as 63.
    of: ([pan]) => (pan === CENTRE - 1 ? 0 : pan / CENTRE - 1),
    tolerance: () => 2 * STEP,
    written: (balance) => rounded(balance, 3),
  },
  modulation: share("modulation"),
  pressure: share("pressure"),
  reverb: share("reverb"),
  chorus: share("chorus"),
};

/** The control's value as the first of these times starts, and each change of it that one of them meets. */
export function stepsOf(times: readonly Playing[], name: ControlName): Change[] {
  const control = CONTROLS[name];
  const steps: Change[] = [];
  for (const { channel, track, start, end } of times) {
    const sources = control.sources(channel);
    for (let tick = start; tick === start || tick < end; ) {
      const value = control.of(sources.map((setting) => setting.at(tick, track)));
      if (value !== steps.at(-1)?.value) steps.push({ tick, value });
      tick = sources.reduce((next, setting) => Math.min(next, setting.nextAfter(tick)), Number.POSITIVE_INFINITY);
    }
  }
  return steps;
}
