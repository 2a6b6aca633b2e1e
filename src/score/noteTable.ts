// Notes, in pages of typed arrays: 92 bytes each, and nothing for the garbage collector to follow.
import type { Track } from "../analysis/program.js";
import { branch, type RandomKey } from "../runtime/random.js";
import type { LegatoChange, Note, NoteTable, Patch } from "./score.js";

/** A note as it is written down. The one that a writer fills is copied, so it can be used again. */
export interface NoteDraft {
  patch: number;
  start: number;
  length: number;
  tail: number;
  pitch: number;
  velocity: number;
  tempo: number;
  left: number;
  right: number;
  /** The track's key in this pass, or a lone note's own. */
  key: RandomKey;
  /** From `NoteWriter.numberOf`; -1 for a lone note. */
  track: number;
  frame: number;
  voice: number;
  bus: number;
  block: number;
  changes: readonly LegatoChange[];
}

/** The key of the instance that a frame starts. `voice` counts within a chord. */
export function instanceKey(trackKey: RandomKey, frame: number, voice: number): RandomKey {
  return branch(branch(trackKey, frame), voice);
}

export const NO_CHANGES: readonly LegatoChange[] = [];

const NONE: readonly never[] = [];

const PAGE_BITS = 12;
const PAGE_NOTES = 1 << PAGE_BITS;
const IN_PAGE = PAGE_NOTES - 1;

const [PITCH, VELOCITY, TEMPO, LEFT, RIGHT, REALS] = [0, 1, 2, 3, 4, 5];
const [START, LENGTH, TAIL, PATCH, KEY_A, KEY_B, TRACK, FRAME, VOICE, BUS, BLOCK, CHANGES, WHOLES] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12,
];

export class NoteWriter {
  count: number = 0;
  readonly realPages: Float64Array[] = [];
  readonly wholePages: Int32Array[] = [];
  readonly tracks: Track[] = [];
  readonly changeLists: (readonly LegatoChange[])[] = [NO_CHANGES];
  private readonly trackNumbers: Map<Track, number> = new Map();

  numberOf(track: Track): number {
    if (!this.trackNumbers.has(track)) this.trackNumbers.set(track, this.tracks.push(track) - 1);
    return this.trackNumbers.get(track) as number;
  }

  /** Its times fit 32 bits. */
  add(note: NoteDraft): void {
    const page = this.count >> PAGE_BITS;
    const inPage = this.count++ & IN_PAGE;
    if (inPage === 0) {
      this.realPages.push(new Float64Array(PAGE_NOTES * REALS));
      this.wholePages.push(new Int32Array(PAGE_NOTES * WHOLES));
    }
    const reals = this.realPages[page];
    let at = inPage * REALS;
    reals[at + PITCH] = note.pitch;
    reals[at + VELOCITY] = note.velocity;
    reals[at + TEMPO] = note.tempo;
    reals[at + LEFT] = note.left;
    reals[at + RIGHT] = note.right;
    const wholes = this.wholePages[page];
    at = inPage * WHOLES;
    wholes[at + START] = note.start;
    wholes[at + LENGTH] = note.length;
    wholes[at + TAIL] = note.tail;
    wholes[at + PATCH] = note.patch;
    wholes[at + KEY_A] = note.key.a;
    wholes[at + KEY_B] = note.key.b;
    wholes[at + TRACK] = note.track;
    wholes[at + FRAME] = note.frame;
    wholes[at + VOICE] = note.voice;
    wholes[at + BUS] = note.bus;
    wholes[at + BLOCK] = note.block;
    if (note.changes.length > 0) wholes[at + CHANGES] = this.changeLists.push(note.changes) - 1;
  }
}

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

export class SortedNotes implements NoteTable {
  readonly count: number;
  private readonly order: Int32Array;

  constructor(
    private readonly written: NoteWriter,
    private readonly patches: readonly Patch[],
  ) {
    this.count = written.count;
    this.order = sortedOrder(written);
  }

  get(index: number): Note {
    const { realPages, wholePages, tracks, changeLists } = this.written;
    const note = this.order[index];
    const reals = realPages[note >> PAGE_BITS];
    const wholes = wholePages[note >> PAGE_BITS];
    const real = (note & IN_PAGE) * REALS;
    const whole = (note & IN_PAGE) * WHOLES;
    const key = { a: wholes[whole + KEY_A], b: wholes[whole + KEY_B] };
    const track = wholes[whole + TRACK];
    const frame = wholes[whole + FRAME];
    return {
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
      changes: changeLists[wholes[whole + CHANGES]],
      moving: NONE,
      sends: NONE,
      bus: wholes[whole + BUS],
      block: wholes[whole + BLOCK],
      track: track < 0 ? undefined : tracks[track],
      frame,
    };
  }

  startOf(index: number): number {
    return this.whole(index, START);
  }

  endOf(index: number): number {
    const note = this.order[index];
    const wholes = this.written.wholePages[note >> PAGE_BITS];
    const at = (note & IN_PAGE) * WHOLES;
    return wholes[at + START] + wholes[at + LENGTH] + wholes[at + TAIL];
  }

  busOf(index: number): number {
    return this.whole(index, BUS);
  }

  patchOf(index: number): Patch {
    return this.patches[this.whole(index, PATCH)];
  }

  changesOf(index: number): readonly LegatoChange[] {
    return this.written.changeLists[this.whole(index, CHANGES)];
  }

  isPlain(): boolean {
    return true;
  }

  private whole(index: number, column: number): number {
    const note = this.order[index];
    return this.written.wholePages[note >> PAGE_BITS][(note & IN_PAGE) * WHOLES + column];
  }
}
