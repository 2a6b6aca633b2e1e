// Notes, in pages of typed arrays: 92 bytes each, and nothing for the garbage collector to follow.
import type { Track } from "../analysis/program.js";
import type { RandomKey } from "../runtime/random.js";
import { choked, findChokes, type GroupedNote } from "./chokes.js";
import { instanceKey } from "./keys.js";
import type { LegatoChange, MovingSetting, Note, NoteTable, Patch, Send } from "./score.js";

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
  /** The track's key in this pass, a part's from `partKey`, or a lone note's own. */
  key: RandomKey;
  /** From `NoteWriter.numberOf`; -1 for a lone note. */
  track: number;
  frame: number;
  voice: number;
  bus: number;
  block: number;
  changes: readonly LegatoChange[];
  moving: readonly MovingSetting[];
  motion: Note["motion"];
  sends: readonly Send[];
  chokeGroup: number;
  heldFrames: Note["heldFrames"];
}

export const NO_CHANGES: readonly LegatoChange[] = [];
export const NO_MOVING: readonly MovingSetting[] = [];
export const NO_SENDS: readonly Send[] = [];

/** What few notes have, and so has no column. Notes that follow each other often share one. */
type Extras = Pick<Note, "changes" | "moving" | "motion" | "sends" | "heldFrames">;

const NO_EXTRAS: Extras = { changes: NO_CHANGES, moving: NO_MOVING, motion: undefined, sends: NO_SENDS };
const EXTRAS_BYTES = 96;

export function newNoteDraft(key: RandomKey, track: number, bus: number, block: number): NoteDraft {
  return {
    patch: 0,
    start: 0,
    length: 0,
    tail: 0,
    pitch: 0,
    velocity: 1,
    tempo: 0,
    left: 1,
    right: 1,
    key,
    track,
    frame: 0,
    voice: 0,
    bus,
    block,
    changes: NO_CHANGES,
    moving: NO_MOVING,
    motion: undefined,
    sends: NO_SENDS,
    chokeGroup: 0,
    heldFrames: undefined,
  };
}

function sameExtras(a: Extras, b: Extras): boolean {
  return (
    a.changes === b.changes &&
    a.moving === b.moving &&
    a.motion === b.motion &&
    a.sends === b.sends &&
    a.heldFrames === b.heldFrames
  );
}

const PAGE_BITS = 12;
const PAGE_NOTES = 1 << PAGE_BITS;
const IN_PAGE = PAGE_NOTES - 1;

const [PITCH, VELOCITY, TEMPO, LEFT, RIGHT, REALS] = [0, 1, 2, 3, 4, 5];
const [START, LENGTH, TAIL, PATCH, KEY_A, KEY_B, TRACK, FRAME, VOICE, BUS, BLOCK, EXTRAS, WHOLES] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12,
];

export class NoteWriter {
  count: number = 0;
  readonly realPages: Float64Array[] = [];
  readonly wholePages: Int32Array[] = [];
  readonly tracks: Track[] = [];
  readonly extras: Extras[] = [NO_EXTRAS];
  /** The numbers of the notes that have a choke group, each followed by its group. */
  readonly chokeGroups: number[] = [];
  private readonly trackNumbers: Map<Track, number> = new Map();

  numberOf(track: Track): number {
    if (!this.trackNumbers.has(track)) this.trackNumbers.set(track, this.tracks.push(track) - 1);
    return this.trackNumbers.get(track) as number;
  }

  /** Its times fit 32 bits. Gives the bytes that it takes outside the pages. */
  add(note: NoteDraft): number {
    if (note.chokeGroup !== 0) this.chokeGroups.push(this.count, note.chokeGroup);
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
    if (sameExtras(note, NO_EXTRAS)) return 0;
    const { extras } = this;
    const { changes, moving, motion, sends, heldFrames } = note;
    const isNew = !sameExtras(note, extras[extras.length - 1]);
    if (isNew) extras.push({ changes, moving, motion, sends, heldFrames });
    wholes[at + EXTRAS] = extras.length - 1;
    return isNew ? EXTRAS_BYTES * (1 + moving.length + sends.length + (heldFrames?.length ?? 0)) : 0;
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

/** Before any sample of a piece. */
const NOT_CHOKED = -(2 ** 31);

export class SortedNotes implements NoteTable {
  readonly count: number;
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

  setPatch(index: number, patch: number): void {
    const note = this.order[index];
    this.written.wholePages[note >> PAGE_BITS][(note & IN_PAGE) * WHOLES + PATCH] = patch;
  }

  changesOf(index: number): readonly LegatoChange[] {
    return this.written.extras[this.whole(index, EXTRAS)].changes;
  }

  isPlain(index: number): boolean {
    if (this.chokes !== undefined && this.chokes[this.order[index]] !== NOT_CHOKED) return false;
    const { moving, motion, sends } = this.written.extras[this.whole(index, EXTRAS)];
    return moving.length === 0 && motion === undefined && sends.length === 0;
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
