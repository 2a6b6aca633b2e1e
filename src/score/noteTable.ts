// The notes that have been written down, by rising start.
import { choked, findChokes, type GroupedNote } from "./chokes.js";
import { instanceKey } from "./keys.js";
import {
  BLOCK,
  BUS,
  EXTRAS,
  FRAME,
  IN_PAGE,
  isPlain,
  KEY_A,
  KEY_B,
  LEFT,
  LENGTH,
  type NoteWriter,
  PAGE_BITS,
  PATCH,
  PITCH,
  REALS,
  RIGHT,
  START,
  TAIL,
  TEMPO,
  TRACK,
  VELOCITY,
  VOICE,
  WHOLES,
} from "./noteWriter.js";
import { findRepeats, type UnroutedBlock } from "./repeats.js";
import type { LegatoChange, Note, NoteTable, Patch, Repeats } from "./score.js";

/** The notes' numbers by rising start. Each is packed below its start, for the engine's own sort of 64-bit keys. */
function sortedOrder({ count, wholePages }: NoteWriter): Int32Array {
  const keys = new BigInt64Array(count);
  const halves = new Int32Array(keys.buffer);
  const low = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? 0 : 1;
  for (let note = 0; note < count; note++) {
    halves[2 * note + low] = note;
    halves[2 * note + 1 - low] = wholePages[note >> PAGE_BITS][(note & IN_PAGE) * WHOLES + START];
  }
  keys.sort();
  const order = new Int32Array(count);
  for (let index = 0; index < count; index++) order[index] = halves[2 * index + low];
  return order;
}

/** Before any sample of a piece. */
const NOT_CHOKED = -(2 ** 31);

export class SortedNotes implements NoteTable {
  readonly count: number;
  repeats: Repeats | undefined;
  private readonly order: Int32Array;
  /** The sample on which each is choked, by its number as written. Absent if no note has a group. */
  private readonly chokes: Int32Array | undefined;

  constructor(
    private readonly written: NoteWriter,
    private readonly patches: readonly Patch[],
    private readonly sampleRate: number,
  ) {
    this.count = written.count;
    this.order = sortedOrder(written);
    if (written.chokeGroups.length === 0) return;
    const chokes = new Int32Array(this.count).fill(NOT_CHOKED);
    findChokes(this.groupedNotes(), ({ number }, at) => {
      chokes[number] = at;
    });
    this.chokes = chokes;
  }

  get(index: number): Note {
    const { realPages, wholePages, tracks, extras } = this.written;
    const note = this.order[index];
    const reals = realPages[note >> PAGE_BITS];
    const wholes = wholePages[note >> PAGE_BITS];
    const real = (note & IN_PAGE) * REALS;
    const whole = (note & IN_PAGE) * WHOLES;
    const key = { a: wholes[whole + KEY_A], b: wholes[whole + KEY_B] };
    const track = wholes[whole + TRACK];
    const frame = wholes[whole + FRAME];
    const { changes, moving, motion, sends, heldFrames } = extras[wholes[whole + EXTRAS]];
    const unchoked: Note = {
      patch: this.patches[wholes[whole + PATCH]],
      start: wholes[whole + START],
      length: wholes[whole + LENGTH],
      tail: wholes[whole + TAIL],
      pitch: reals[real + PITCH],
      velocity: reals[real + VELOCITY],
      tempo: reals[real + TEMPO],
      left: reals[real + LEFT],
      right: reals[real + RIGHT],
      key: track < 0 ? key : instanceKey(key, frame, wholes[whole + VOICE]),
      changes,
      moving,
      motion,
      sends,
      bus: wholes[whole + BUS],
      block: wholes[whole + BLOCK],
      track: track < 0 ? undefined : tracks[track],
      frame,
      heldFrames,
    };
    const chokedAt = this.chokes?.[note] ?? NOT_CHOKED;
    return chokedAt === NOT_CHOKED ? unchoked : choked(unchoked, chokedAt, this.sampleRate);
  }

  startOf(index: number): number {
    return this.written.startOf(this.order[index]);
  }

  endOf(index: number): number {
    return this.written.endOf(this.order[index]);
  }

  busOf(index: number): number {
    return this.whole(index, BUS);
  }

  patchOf(index: number): Patch {
    return this.patches[this.whole(index, PATCH)];
  }

  setPatch(index: number, patch: number): void {
    const note = this.order[index];
    this.written.wholePages[note >> PAGE_BITS][(note & IN_PAGE) * WHOLES + PATCH] = patch;
  }

  changesOf(index: number): readonly LegatoChange[] {
    return this.written.extras[this.whole(index, EXTRAS)].changes;
  }

  isPlain(index: number): boolean {
    if (this.chokes !== undefined && this.chokes[this.order[index]] !== NOT_CHOKED) return false;
    const extras = this.whole(index, EXTRAS);
    return extras === 0 || isPlain(this.written.extras[extras]);
  }

  /** Once every note has its last patch. */
  findRepeats(blocks: readonly UnroutedBlock[]): void {
    const { order, written, patches } = this;
    const found = findRepeats(blocks, written, patches);
    this.repeats = found && { all: found.repeats, ofNote: (index) => found.ofNotes[order[index]] };
  }

  private *groupedNotes(): Generator<GroupedNote & { readonly number: number }> {
    const { chokeGroups } = this.written;
    const groups = new Float64Array(this.count);
    for (let at = 0; at < chokeGroups.length; at += 2) groups[chokeGroups[at]] = chokeGroups[at + 1];
    for (let index = 0; index < this.count; index++) {
      const number = this.order[index];
      if (groups[number] !== 0)
        yield { number, group: groups[number], start: this.startOf(index), end: this.endOf(index) };
    }
  }

  private whole(index: number, column: number): number {
    const note = this.order[index];
    return this.written.wholePages[note >> PAGE_BITS][(note & IN_PAGE) * WHOLES + column];
  }
}
