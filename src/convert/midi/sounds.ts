// What plays a file's notes: the prelude's instruments, or a bank's presets.
import type { Body } from "../writer/code.js";
import type { Voice } from "./bars.js";
import type { Effect } from "./buses.js";
import type { MidiNote } from "./channel.js";

export interface Sounds {
  /** A bank takes the channel's settings as parameters, and its drums heed their lengths. */
  readonly isBank: boolean;
  /** The loudest moment's levels, summed as powers, that there is room for. */
  readonly room: number;
  /** Notes of one sound get one object. */
  voiceOf(note: MidiNote): Voice;
  /** The `velocity` row's entry. */
  velocityOf(note: MidiNote): number;
  /** The share of a note that goes to an effect whatever the file says, unless its voice's own rows send that. */
  ownSendOf(note: MidiNote, effect: Effect): number;
  /** The constants that name the voices. */
  definitions(): Body;
}

/** `program 1`, or `drums 36, 38`. */
export function numbered(kind: string, numbers: ReadonlySet<number>): string {
  return `${kind}${numbers.size > 1 ? "s" : ""} ${[...numbers].sort((a, b) => a - b).join(", ")}`;
}
