// The notes that have been written down, by rising start.
import type { RandomKey } from "../runtime/random.js";
import { instanceKey } from "./keys.js";
import { isPlain } from "./noteSetups.js";
import { NoteWriter, OWN_KEY, PAGE, REAL, WHOLE } from "./noteWriter.js";
import { findRepeats, type UnroutedBlock } from "./repeats.js";
import type { Note, NoteSetup, Patch, Repeats } from "./score.js";

/** Which 32-bit half of a 64-bit integer is the lower. */
const LOW: number = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? 0 : 1;

/** Each note's number is packed below its start, for the engine's own sort of 64-bit keys. */
function sortedKeys({ count, wholePages }: NoteWriter): Int32Array {
  const keys = new BigInt64Array(count);
  const halves = new Int32Array(keys.buffer);
  for (let note = 0; note < count; note++) {
    halves[2 * note + LOW] = note;
    halves[2 * note + 1 - LOW] = wholePages[note >> PAGE.bits][(note & PAGE.mask) * WHOLE.count + WHOLE.start];
  }
  keys.sort();
  return halves;
}

/** Notes by rising start, ties in the order of writing. `get` builds an object, so a loop over all notes reads columns. */
export class NoteTable {
  readonly count: number;
  /** Some may be no note's. */
  readonly setups: readonly NoteSetup[];
  /** For each note: its number in `written`, its start, its end with its tail, and an index into `setups`. */
  readonly order: Int32Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly setupNumbers: Int32Array;
  repeats: Repeats | undefined;

  constructor(readonly written: NoteWriter) {
    const { count, wholePages } = written;
    const keys = sortedKeys(written);
    const [order, starts, ends, setupNumbers] = Array.from({ length: 4 }, () => new Int32Array(count));
    for (let index = 0; index < count; index++) {
      const note = keys[2 * index + LOW];
      const wholes = wholePages[note >> PAGE.bits];
      const at = (note & PAGE.mask) * WHOLE.count;
      const start = wholes[at + WHOLE.start];
      order[index] = note;
      starts[index] = start;
      ends[index] = start + wholes[at + WHOLE.length] + wholes[at + WHOLE.tail];
      setupNumbers[index] = wholes[at + WHOLE.setup];
    }
    this.count = count;
    this.setups = written.setups.all;
    this.order = order;
    this.starts = starts;
    this.ends = ends;
    this.setupNumbers = setupNumbers;
  }

  /** For a score that is made from another's notes. */
  static of(notes: Iterable<Note>): NoteTable {
    const writer = new NoteWriter();
    for (const note of notes) writer.add({ ...note, voice: OWN_KEY }, writer.setups.numberOf(note));
    return new NoteTable(writer);
  }

  get(index: number): Note {
    const { realPages, wholePages } = this.written;
    const note = this.order[index];
    const reals = realPages[note >> PAGE.bits];
    const wholes = wholePages[note >> PAGE.bits];
    const real = (note & PAGE.mask) * REAL.count;
    const whole = (note & PAGE.mask) * WHOLE.count;
    const setup = this.setups[wholes[whole + WHOLE.setup]];
    return {
      patch: setup.patch,
      start: wholes[whole + WHOLE.start],
      length: wholes[whole + WHOLE.length],
      tail: wholes[whole + WHOLE.tail],
      pitch: reals[real + REAL.pitch],
      velocity: reals[real + REAL.velocity],
      tempo: reals[real + REAL.tempo],
      left: reals[real + REAL.left],
      right: reals[real + REAL.right],
      key: this.keyOf(index),
      changes: setup.changes,
      moving: setup.moving,
      motion: setup.motion,
      sends: setup.sends,
      bus: setup.bus,
      block: wholes[whole + WHOLE.block],
      track: setup.track,
      frame: wholes[whole + WHOLE.frame],
      heldFrames: setup.heldFrames,
      chokedAt: setup.chokedAt,
    };
  }

  keyOf(index: number): RandomKey {
    const note = this.order[index];
    const wholes = this.written.wholePages[note >> PAGE.bits];
    const at = (note & PAGE.mask) * WHOLE.count;
    const key = { a: wholes[at + WHOLE.keyA], b: wholes[at + WHOLE.keyB] };
    const voice = wholes[at + WHOLE.voice];
    return voice === OWN_KEY ? key : instanceKey(key, wholes[at + WHOLE.frame], voice);
  }

  startOf(index: number): number {
    return this.starts[index];
  }

  /** Includes the tail. */
  endOf(index: number): number {
    return this.ends[index];
  }

  setupOf(index: number): NoteSetup {
    return this.setups[this.setupNumbers[index]];
  }

  busOf(index: number): number {
    return this.setupOf(index).bus;
  }

  blockOf(index: number): number {
    return this.written.whole(this.order[index], WHOLE.block);
  }

  real(index: number, column: REAL): number {
    const note = this.order[index];
    return this.written.realPages[note >> PAGE.bits][(note & PAGE.mask) * REAL.count + column];
  }

  patchOf(index: number): Patch {
    return this.setupOf(index).patch;
  }

  /** Whether it has no `moving`, no `motion` and no `sends`. */
  isPlain(index: number): boolean {
    return isPlain(this.setupOf(index));
  }

  /** These two finish a score, and are not for those who read one. */
  replaceSetup(index: number, setup: NoteSetup): void {
    this.setupNumbers[index] = this.written.replaceSetup(this.order[index], setup);
  }

  /** Once every note has its last setup. */
  findRepeats(blocks: readonly UnroutedBlock[]): void {
    const { order, written } = this;
    const found = findRepeats(blocks, written);
    this.repeats = found && { all: found.repeats, ofNotes: order.map((note) => found.ofNotes[note]) };
  }
}
