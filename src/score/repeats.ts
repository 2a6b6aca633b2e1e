// Finds the unrouted blocks that play the same notes again and again. The renderer sums each one's notes apart, so
// that the sum can be recorded once. That changes the order of additions, so it must follow from the score alone.
import type { CheckedClass } from "../analysis/program.js";
import { nodesReachedBy, prints } from "../analysis/walk.js";
import { memoised } from "../runtime/memo.js";
import { isDraw } from "../runtime/random.js";
import { isPlain } from "./noteSetups.js";
import { type NoteWriter, WHOLE } from "./noteWriter.js";
import { namesReadBy } from "./reads.js";
import type { Repeat } from "./score.js";

/** A block instance with no route, and the notes written while it was expanded. */
export interface UnroutedBlock {
  readonly target: CheckedClass;
  readonly bus: number;
  readonly firstNote: number;
  readonly endNote: number;
}

const FEWEST_NOTES = 3;
const FEWEST_TIMES = 3;
/** Starting a note takes about as long as mixing this many samples. */
const SAMPLES_FOR_NOTE = 8000;
/** Recordings that are wanted at one time. They share the sound cache with notes that cost more to compute again. */
const MOST_SAMPLES_AT_ONCE = 2 ** 19;
const LONGEST_SAMPLES = 2 ** 18;
/** Rounding gives one block a few variants. A block that draws has no end of them. */
const MOST_VARIANTS = 8;
const MOST_SOUNDS = 256;

const soundsAlikeAnywhere: (target: CheckedClass) => boolean = memoised(
  (target) => !nodesReachedBy(target).some(isDraw) && !prints(target) && !namesReadBy(target).has("position"),
);

/** Block instances whose notes are the same, but for a delay. */
interface Sound {
  /** Of the first instance: which of its notes can be recorded, counted from its first, and their extent. */
  readonly offsets: readonly number[];
  readonly start: number;
  readonly length: number;
  readonly blocks: UnroutedBlock[];
  readonly delays: number[];
}

class RepeatFinder {
  readonly sounds: Sound[] = [];
  private readonly variants: Map<CheckedClass, Sound[]> = new Map();
  /** By setup: the bus in which its notes can be recorded, or -1. */
  private readonly buses: readonly number[];

  constructor(private readonly notes: NoteWriter) {
    this.buses = notes.setups.all.map((setup) =>
      isPlain(setup) && soundsAlikeAnywhere(setup.patch.target) ? setup.bus : -1,
    );
  }

  add(block: UnroutedBlock): void {
    const variants = this.variants.get(block.target) ?? [];
    this.variants.set(block.target, variants);
    for (const sound of variants) {
      const delay = this.delayAfter(sound, block);
      if (delay === undefined) continue;
      sound.blocks.push(block);
      sound.delays.push(delay);
      return;
    }
    const sound = variants.length < MOST_VARIANTS ? this.soundOf(block) : undefined;
    if (sound === undefined) return;
    variants.push(sound);
    this.sounds.push(sound);
  }

  private canRecord(note: number, { bus }: UnroutedBlock): boolean {
    return this.buses[this.notes.whole(note, WHOLE.setup)] === bus;
  }

  private delayAfter({ offsets, blocks: [first] }: Sound, block: UnroutedBlock): number | undefined {
    const { notes } = this;
    const { firstNote, endNote } = block;
    if (endNote - firstNote !== first.endNote - first.firstNote) return undefined;
    const delay = notes.startOf(firstNote + offsets[0]) - notes.startOf(first.firstNote + offsets[0]);
    for (let index = 0; index < offsets.length; index++) {
      const note = firstNote + offsets[index];
      if (!this.canRecord(note, block) || !notes.isCopy(note, first.firstNote + offsets[index], delay))
        return undefined;
    }
    return delay;
  }

  /** Nothing, if playing a recording would be no quicker than mixing the notes. */
  private soundOf(block: UnroutedBlock): Sound | undefined {
    const { notes } = this;
    const offsets: number[] = [];
    let [start, end, cost] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, 0];
    for (let note = block.firstNote; note < block.endNote; note++) {
      if (!this.canRecord(note, block)) continue;
      offsets.push(note - block.firstNote);
      start = Math.min(start, notes.startOf(note));
      end = Math.max(end, notes.endOf(note));
      cost += SAMPLES_FOR_NOTE + notes.endOf(note) - notes.startOf(note);
      if (end - start > LONGEST_SAMPLES) return undefined;
    }
    const length = end - start;
    if (offsets.length < FEWEST_NOTES || cost < 2 * length) return undefined;
    return { offsets, start, length, blocks: [block], delays: [0] };
  }
}

/** Those that save the most notes come first, so a block is taken before the blocks inside it. */
function worthRecording(sounds: readonly Sound[]): Sound[] {
  const savingOf = ({ offsets, blocks }: Sound): number => (offsets.length - 1) * blocks.length;
  const often = sounds.filter(({ blocks }) => blocks.length >= FEWEST_TIMES);
  return often.sort((a, b) => savingOf(b) - savingOf(a)).slice(0, MOST_SOUNDS);
}

/** `ofNotes` has, for each note as written, an index into `repeats`, or -1. */
export function findRepeats(
  blocks: readonly UnroutedBlock[],
  notes: NoteWriter,
): { repeats: Repeat[]; ofNotes: Int32Array } | undefined {
  const counts = new Map<CheckedClass, number>();
  for (const { target } of blocks) counts.set(target, (counts.get(target) ?? 0) + 1);
  const candidates = blocks.filter(({ target }) => (counts.get(target) as number) >= FEWEST_TIMES);
  if (candidates.length === 0) return undefined;
  const finder = new RepeatFinder(notes);
  for (const block of candidates) finder.add(block);

  const repeats: Repeat[] = [];
  const ofNotes = new Int32Array(notes.count).fill(-1);
  const taken: { readonly from: number; readonly to: number; readonly length: number }[] = [];
  for (const { offsets, start, length, blocks: all, delays } of worthRecording(finder.sounds)) {
    const isFree = ({ firstNote }: UnroutedBlock): boolean => offsets.every((at) => ofNotes[firstNote + at] < 0);
    const free = [...all.keys()].filter((index) => isFree(all[index]));
    const from = start + free.reduce((least, index) => Math.min(least, delays[index]), Number.POSITIVE_INFINITY);
    const to = start + length + free.reduce((most, index) => Math.max(most, delays[index]), Number.NEGATIVE_INFINITY);
    const beside = taken.reduce((sum, other) => sum + (other.from < to && from < other.to ? other.length : 0), 0);
    if (free.length < FEWEST_TIMES || beside + length > MOST_SAMPLES_AT_ONCE) continue;
    const sound = taken.push({ from, to, length });
    for (const index of free) {
      const { bus, firstNote } = all[index];
      for (let at = 0; at < offsets.length; at++) ofNotes[firstNote + offsets[at]] = repeats.length;
      repeats.push({ sound, bus, start: start + delays[index], end: start + delays[index] + length });
    }
  }
  return repeats.length === 0 ? undefined : { repeats, ofNotes };
}
