// What a channel's settings do to one note, in the units of the rows that will say it.
import type { Channel, MidiNote } from "./channel.js";
import type { Setting } from "./setting.js";
import { type Change, rowsOfPan, USUAL_VOLUME } from "./standard.js";

export type ControlName = "bend" | "gain" | "pan" | "modulation" | "reverb" | "chorus";

interface Control {
  /** The settings that it depends on. */
  sources(channel: Channel): readonly Setting[];
  /** Takes their values, in that order. */
  of(values: readonly number[]): number;
}

const share = (source: "modulation" | "reverb" | "chorus"): Control => ({
  sources: (channel) => [channel[source]],
  of: ([value]) => value / 127,
});

const CONTROLS: Readonly<Record<ControlName, Control>> = {
  bend: { sources: ({ bend }) => [bend], of: ([semitones]) => semitones },
  gain: {
    sources: ({ volume, expression, masterVolume, pan }) => [volume, expression, masterVolume, pan],
    // General MIDI's curve: a setting of half is a quarter of the level.
    of: ([volume, expression, master, pan]) =>
      ((volume / USUAL_VOLUME) * (expression / 127) * master) ** 2 * rowsOfPan(pan).gain,
  },
  pan: { sources: ({ pan }) => [pan], of: ([pan]) => rowsOfPan(pan).pan },
  modulation: share("modulation"),
  reverb: share("reverb"),
  chorus: share("chorus"),
};

/** The control's value as the note starts, and each change of it before the note ends. */
export function stepsOf({ channel, track, start, end }: MidiNote, name: ControlName): Change[] {
  const control = CONTROLS[name];
  const sources = control.sources(channel);
  const valueAt = (tick: number): number => control.of(sources.map((setting) => setting.at(tick, track)));
  const steps = [{ tick: start, value: valueAt(start) }];
  for (const tick of sources.flatMap((setting) => setting.ticksBetween(start, end)).sort((a, b) => a - b)) {
    const value = valueAt(tick);
    if (value !== steps[steps.length - 1].value) steps.push({ tick, value });
  }
  return steps;
}
