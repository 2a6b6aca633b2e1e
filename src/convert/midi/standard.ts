// The numbers and laws of General MIDI that reading and writing share.

export const CONTROLLER = {
  bank: 0,
  modulation: 1,
  dataEntry: 6,
  volume: 7,
  pan: 10,
  expression: 11,
  fineBank: 32,
  fineDataEntry: 38,
  sustain: 64,
  sostenuto: 66,
  soft: 67,
  reverb: 91,
  chorus: 93,
  increment: 96,
  decrement: 97,
  unregisteredLow: 98,
  unregisteredHigh: 99,
  registeredLow: 100,
  registeredHigh: 101,
  soundOff: 120,
  reset: 121,
  localControl: 122,
  notesOff: 123,
} as const;

export const CHANNELS = 16;
export const DRUM_CHANNEL = 9;
/** Where a SoundFont keeps its drum kits. */
export const DRUM_BANK = 128;
export const USUAL_VOLUME = 100;
export const CENTRE = 64;
export const USUAL_BEND_RANGE = 2;
export const FULL_BEND = 8192;
export const USUAL_TEMPO = 120;
export const MICROSECONDS_A_MINUTE = 60e6;
/** The key of C0. */
export const LOWEST_C = 24;
/** A text that exported files begin with. */
export const SIGNATURE = "Written by DIMHCS";

/** A value that holds from a tick on. */
export interface Change {
  readonly tick: number;
  readonly value: number;
}

/** Of changes on one tick the last counts, and one that changes nothing is dropped. */
export function addChange(changes: Change[], tick: number, value: number): void {
  if (changes.at(-1)?.tick === tick) changes.pop();
  if (changes.at(-1)?.value !== value) changes.push({ tick, value });
}

/** The index of the last entry that is at or before the tick. */
export function indexAt(changes: readonly { readonly tick: number }[], tick: number): number {
  let [low, high] = [0, changes.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (changes[middle].tick <= tick) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The channel of each of Roland's parts, as its system-exclusive addresses number them. */
export const GS_PART_CHANNELS: readonly number[] = [9, 0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 13, 14, 15];

/**
 * General MIDI keeps the power of the two sides constant, where the `pan` row keeps the near side at 1.
 * This gives the two rows that sound as a setting does. The centre is a gain of 1.
 */
export function rowsOfPan(setting: number): { gain: number; pan: number } {
  const position = Math.max(-1, (setting - CENTRE) / 63);
  if (position === 0) return { gain: 1, pan: 0 };
  const angle = ((1 - Math.abs(position)) * Math.PI) / 4;
  return {
    gain: Math.SQRT2 * Math.cos(angle),
    pan: (Math.sign(position) * Math.acos(Math.tan(angle))) / (Math.PI / 2),
  };
}

/** The other way: the pan setting, and the gain that is left for the volume, of the two sides' factors. */
export function panOfSides(left: number, right: number): { gain: number; setting: number } {
  const position = left === right ? 0 : Math.atan2(right, left) / (Math.PI / 4) - 1;
  return { gain: Math.hypot(left, right) / Math.SQRT2, setting: CENTRE + Math.round(63 * position) };
}
