// Notes as they are written down, in pages of typed arrays: 92 bytes each, and nothing for the garbage collector to follow.
import type { Track } from "../analysis/program.js";
import { identical } from "../runtime/operators.js";
import type { RandomKey } from "../runtime/random.js";
import type { LegatoChange, MovingSetting, Note, Send } from "./score.js";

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

export function isPlain({ moving, motion, sends }: Extras): boolean {
  return moving.length === 0 && motion === undefined && sends.length === 0;
}

function sameChanges(a: readonly LegatoChange[], b: readonly LegatoChange[]): boolean {
  const isSame = ({ at, target, value }: LegatoChange, index: number): boolean =>
    at === b[index].at && target === b[index].target && identical(value, b[index].value);
  return a.length === b.length && a.every(isSame);
}

export const PAGE_BITS = 12;
const PAGE_NOTES = 1 << PAGE_BITS;
export const IN_PAGE = PAGE_NOTES - 1;

export const [PITCH, VELOCITY, TEMPO, LEFT, RIGHT, REALS] = [0, 1, 2, 3, 4, 5];
export const [START, LENGTH, TAIL, PATCH, KEY_A, KEY_B, TRACK, FRAME, VOICE, BUS, BLOCK, EXTRAS, WHOLES] = [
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

  /** These take a note's number, which counts in the order of writing. */
  startOf(note: number): number {
    return this.wholePages[note >> PAGE_BITS][(note & IN_PAGE) * WHOLES + START];
  }

  endOf(note: number): number {
    const wholes = this.wholePages[note >> PAGE_BITS];
    const at = (note & IN_PAGE) * WHOLES;
    return wholes[at + START] + wholes[at + LENGTH] + wholes[at + TAIL];
  }

  patchOf(note: number): number {
    return this.wholePages[note >> PAGE_BITS][(note & IN_PAGE) * WHOLES + PATCH];
  }

  /** Whether nothing of it moves, and it is heard in this bus alone. */
  isPlainOn(note: number, bus: number): boolean {
    const wholes = this.wholePages[note >> PAGE_BITS];
    const at = (note & IN_PAGE) * WHOLES;
    return wholes[at + BUS] === bus && (wholes[at + EXTRAS] === 0 || isPlain(this.extras[wholes[at + EXTRAS]]));
  }

  /** Whether one plain note is another, `delay` samples later, in all but its random key and where it comes from. */
  isCopy(note: number, original: number, delay: number): boolean {
    const wholes = this.wholePages[note >> PAGE_BITS];
    const others = this.wholePages[original >> PAGE_BITS];
    const at = (note & IN_PAGE) * WHOLES;
    const other = (original & IN_PAGE) * WHOLES;
    if (wholes[at + START] !== others[other + START] + delay) return false;
    for (let column = LENGTH; column <= PATCH; column++)
      if (wholes[at + column] !== others[other + column]) return false;
    const reals = this.realPages[note >> PAGE_BITS];
    const otherReals = this.realPages[original >> PAGE_BITS];
    for (let column = 0; column < REALS; column++) {
      if (!Object.is(reals[(note & IN_PAGE) * REALS + column], otherReals[(original & IN_PAGE) * REALS + column]))
        return false;
    }
    const { extras } = this;
    const extra = wholes[at + EXTRAS];
    return (
      extra === others[other + EXTRAS] || sameChanges(extras[extra].changes, extras[others[other + EXTRAS]].changes)
    );
  }
}
