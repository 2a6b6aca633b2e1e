// An instance's state, taken out of one render's memory and put into another's.
import { FIELD, LIST, NESTED_FLAG } from "../../compile/layout.js";
import { type List, Wave } from "../../runtime/values.js";
import type { Store } from "./store.js";

const HEADER_DOUBLES: number = LIST.entries / 8;

export interface SavedState {
  /** What heap.wat's `saveState` wrote: the record, and then each list that it owns, header and all. */
  readonly doubles: Float64Array;
  readonly recordSlots: number;
  /** By their old addresses: where each of those lists lies in `doubles`, and the constants that are referred to. */
  readonly lists: ReadonlyMap<number, number>;
  readonly constants: ReadonlyMap<number, List | Wave>;
  /** The places in `doubles` that hold an address. */
  readonly references: readonly number[];
}

/** Strings and classes have other numbers in another version of the song. */
function isPortable(constant: List | Wave): boolean {
  return constant instanceof Wave || constant.entries.every((entry) => typeof entry === "number");
}

/** `saved` is the list that `saveState` made. Gives nothing if the state refers to what can't be found again. */
export function takeState(
  store: Store,
  saved: number,
  recordSlots: number,
  listSlots: readonly number[],
): SavedState | undefined {
  const first = (saved + LIST.entries) >> 3;
  const doubles = new Float64Array(store.views.words[(saved + LIST.length) >> 2]);
  doubles.set(store.views.doubles.subarray(first, first + doubles.length));
  const words = new Int32Array(doubles.buffer);
  const lists = new Map<number, number>();
  const places = [...listSlots];
  for (let address = words[2 * FIELD.ownedLists], at = recordSlots; address !== 0; ) {
    const field = (offset: number): number => words[2 * at + offset / 4];
    lists.set(address, at);
    if (field(LIST.flags) === NESTED_FLAG)
      for (let index = 0; index < field(LIST.length); index++) places.push(at + HEADER_DOUBLES + index);
    address = field(LIST.next);
    at += HEADER_DOUBLES + field(LIST.length);
  }
  // The others are the empty list, or were never assigned.
  const references = places.filter((place) => doubles[place] > 0);
  const constants = new Map<number, List | Wave>();
  for (const place of references) {
    if (lists.has(doubles[place])) continue;
    const constant = store.constantAt(doubles[place]);
    if (constant === undefined || !isPortable(constant)) return undefined;
    constants.set(doubles[place], constant);
  }
  return { doubles, recordSlots, lists, constants, references };
}

/** Into a record that has not run. */
export function restoreState(store: Store, record: number, state: SavedState): void {
  const { doubles, recordSlots, lists, constants, references } = state;
  const words = new Int32Array(doubles.buffer);
  const moved = new Map<number, number>();
  const lengthAt = (at: number): number => words[2 * at + LIST.length / 4];
  for (const [address, constant] of constants) moved.set(address, store.addressOf(constant));
  for (const [address, at] of lists) moved.set(address, store.createList(record, lengthAt(at)));

  const relocated = doubles.slice();
  for (const place of references) relocated[place] = moved.get(doubles[place]) as number;
  const { views } = store;
  views.doubles.set(relocated.subarray(FIELD.ownedLists + 1, recordSlots), (record >> 3) + FIELD.ownedLists + 1);
  for (const [address, at] of lists) {
    const list = moved.get(address) as number;
    // The header's fields from `sizeClass` on belong to this heap.
    views.words.set(words.subarray(2 * at, 2 * at + LIST.sizeClass / 4), list >> 2);
    const entries = at + HEADER_DOUBLES;
    views.doubles.set(relocated.subarray(entries, entries + lengthAt(at)), (list + LIST.entries) >> 3);
  }
}
