// Notes as they are written down, in pages of typed arrays: 76 bytes each, and nothing for the garbage collector to follow.
import type { RandomKey } from "../runtime/random.js";
import { areSameChanges, NoteSetups } from "./noteSetups.js";
import type { Note, NoteSetup } from "./score.js";

/** A note as it is written down. The one that a writer is given is copied, so it can be used again. */
export interface NoteRow extends Pick<Note, "start" | "length" | "tail" | "frame" | "block"> {
  readonly pitch: number;
  readonly velocity: number;
  readonly tempo: number;
  readonly left: number;
  readonly right: number;
  /** The track's key in this pass, or a part's from `partKey`. */
  readonly key: RandomKey;
  /** Within its chord, or `OWN_KEY`. */
  readonly voice: number;
}

export type Draft<Whole> = { -readonly [Field in keyof Whole]: Whole[Field] };
export type NoteDraft = Draft<NoteRow>;

/** As a note's `voice`: its `key` is not its track's. */
export const OWN_KEY = -1;

export enum PAGE {
  bits = 12,
  notes = 1 << bits,
  mask = notes - 1,
}

/** A note's columns, of doubles and of 32-bit integers. */
export enum REAL {
  pitch,
  velocity,
  tempo,
  left,
  right,
  count,
}
export enum WHOLE {
  start,
  length,
  tail,
  setup,
  keyA,
  keyB,
  frame,
  voice,
  block,
  count,
}

/** Its methods take a note's number, which counts in the order of writing. */
export class NoteWriter {
  count: number = 0;
  readonly realPages: Float64Array[] = [];
  readonly wholePages: Int32Array[] = [];

  constructor(readonly setups: NoteSetups = new NoteSetups()) {}

  /** Its times fit 32 bits. */
  add(note: NoteRow, setup: number): void {
    const page = this.count >> PAGE.bits;
    const inPage = this.count++ & PAGE.mask;
    if (inPage === 0) {
      this.realPages.push(new Float64Array(PAGE.notes * REAL.count));
      this.wholePages.push(new Int32Array(PAGE.notes * WHOLE.count));
    }
    const reals = this.realPages[page];
    let at = inPage * REAL.count;
    reals[at + REAL.pitch] = note.pitch;
    reals[at + REAL.velocity] = note.velocity;
    reals[at + REAL.tempo] = note.tempo;
    reals[at + REAL.left] = note.left;
    reals[at + REAL.right] = note.right;
    const wholes = this.wholePages[page];
    const { key } = note;
    at = inPage * WHOLE.count;
    wholes[at + WHOLE.start] = note.start;
    wholes[at + WHOLE.length] = note.length;
    wholes[at + WHOLE.tail] = note.tail;
    wholes[at + WHOLE.setup] = setup;
    wholes[at + WHOLE.keyA] = key.a;
    wholes[at + WHOLE.keyB] = key.b;
    wholes[at + WHOLE.frame] = note.frame;
    wholes[at + WHOLE.voice] = note.voice;
    wholes[at + WHOLE.block] = note.block;
  }

  whole(note: number, column: WHOLE): number {
    return this.wholePages[note >> PAGE.bits][(note & PAGE.mask) * WHOLE.count + column];
  }

  startOf(note: number): number {
    return this.whole(note, WHOLE.start);
  }

  endOf(note: number): number {
    return this.whole(note, WHOLE.start) + this.whole(note, WHOLE.length) + this.whole(note, WHOLE.tail);
  }

  setupOf(note: number): NoteSetup {
    return this.setups.all[this.whole(note, WHOLE.setup)];
  }

  /** Gives the new setup's number. */
  replaceSetup(note: number, setup: NoteSetup): number {
    const number = this.setups.numberOf(setup);
    this.wholePages[note >> PAGE.bits][(note & PAGE.mask) * WHOLE.count + WHOLE.setup] = number;
    return number;
  }

  /** Whether one plain note is another, `delay` samples later, in all but its random key and where it comes from. */
  isCopy(note: number, original: number, delay: number): boolean {
    const wholes = this.wholePages[note >> PAGE.bits];
    const others = this.wholePages[original >> PAGE.bits];
    const at = (note & PAGE.mask) * WHOLE.count;
    const other = (original & PAGE.mask) * WHOLE.count;
    if (wholes[at + WHOLE.start] !== others[other + WHOLE.start] + delay) return false;
    if (wholes[at + WHOLE.length] !== others[other + WHOLE.length]) return false;
    if (wholes[at + WHOLE.tail] !== others[other + WHOLE.tail]) return false;
    const reals = this.realPages[note >> PAGE.bits];
    const otherReals = this.realPages[original >> PAGE.bits];
    const real = (note & PAGE.mask) * REAL.count;
    const otherReal = (original & PAGE.mask) * REAL.count;
    for (let column = 0; column < REAL.count; column++)
      if (!Object.is(reals[real + column], otherReals[otherReal + column])) return false;
    if (wholes[at + WHOLE.setup] === others[other + WHOLE.setup]) return true;
    const [setup, otherSetup] = [this.setupOf(note), this.setupOf(original)];
    return setup.patch === otherSetup.patch && areSameChanges(setup.changes, otherSetup.changes);
  }
}
