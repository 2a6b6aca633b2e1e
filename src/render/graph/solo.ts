// Follows solo and mute through the buses.
import type { Score } from "../../score/score.js";
import type { Selection } from "../settings.js";
import { targetsOf } from "./busOrder.js";

/** A flag for each bus. */
export interface Solo {
  readonly isHeard: Uint8Array;
  /** What is heard of it is not all of it. If a side-chain gets it, it is then computed twice. */
  readonly isChanged: Uint8Array;
}

export function followSolo({ buses, notes }: Score, order: readonly number[], selection: Selection): Solo {
  const { hearsNote, hearsBus, point } = selection;
  const isHeard = new Uint8Array(buses.length).fill(hearsBus === undefined ? 1 : 0);
  const isChanged = new Uint8Array(buses.length);
  if (hearsNote === undefined && hearsBus === undefined && point === undefined) return { isHeard, isChanged };

  for (let index = 0; index < notes.count; index++) {
    const flags = (hearsNote?.(index) ?? true) ? isHeard : isChanged;
    const { bus, sends } = notes.setupOf(index);
    flags[bus] = 1;
    for (let at = 0; at < sends.length; at++) flags[sends[at].bus] = 1;
  }
  for (const index of order) {
    isHeard[index] = Number(index === 0 || (hearsBus?.(index) ?? isHeard[index]));
    // The point's own nodes stop short, and are no use to a side-chain.
    if (!isHeard[index] || index === point?.bus) isChanged[index] = 1;
    for (const { bus } of targetsOf(buses[index])) {
      isHeard[bus] |= isHeard[index];
      isChanged[bus] |= isChanged[index];
    }
  }
  return { isHeard, isChanged };
}
