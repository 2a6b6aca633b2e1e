// When each note of a channel ends: by its key, and by the two pedals that hold it.

export interface Struck {
  readonly track: number;
  readonly key: number;
  end: number;
}

/** A queue that is taken from the front without being moved. */
interface Held {
  readonly notes: Struck[];
  first: number;
}

export class Keyboard {
  private isSustaining: boolean = false;
  /** The notes that were held as the sostenuto pedal went down. Absent while it is up. */
  private caught: Set<Struck> | undefined;
  /** By track and key. */
  private readonly held: Map<number, Held> = new Map();
  /** The track that last struck each key. */
  private readonly strikers: number[] = [];
  /** By key: the notes that only a pedal holds. */
  private readonly ringing: Map<number, Struck[]> = new Map();

  strike(note: Struck, tick: number): void {
    const { track, key } = note;
    for (const earlier of this.ringing.get(key) ?? []) earlier.end = tick;
    this.ringing.delete(key);
    const queue = this.held.get(track * 128 + key) ?? { notes: [], first: 0 };
    queue.notes.push(note);
    this.held.set(track * 128 + key, queue);
    this.strikers[key] = track;
  }

  /** Lets go of the oldest note of that key, in the same track if it has one. */
  release(key: number, track: number, tick: number): void {
    const slot = this.held.has(track * 128 + key) ? track * 128 + key : this.strikers[key] * 128 + key;
    const queue = this.held.get(slot);
    if (queue === undefined) return;
    this.letGo(queue.notes[queue.first++], tick);
    if (queue.first === queue.notes.length) this.held.delete(slot);
  }

  releaseAll(tick: number): void {
    for (const note of this.heldNotes()) this.letGo(note, tick);
    this.held.clear();
  }

  /** Ends every note, whatever holds it. */
  silence(tick: number): void {
    this.releaseAll(tick);
    for (const note of this.takeRinging()) note.end = tick;
  }

  sustain(isDown: boolean, tick: number): void {
    if (isDown === this.isSustaining) return;
    this.isSustaining = isDown;
    if (!isDown) for (const note of this.takeRinging()) this.letGo(note, tick);
  }

  sostenuto(isDown: boolean, tick: number): void {
    if (isDown === (this.caught !== undefined)) return;
    // A key that was struck again and again with no note-off has one string to catch.
    this.caught = isDown ? new Set([...this.held.values()].map(({ notes, first }) => notes[first])) : undefined;
    if (!isDown && !this.isSustaining) for (const note of this.takeRinging()) note.end = tick;
  }

  private heldNotes(): Struck[] {
    return [...this.held.values()].flatMap(({ notes, first }) => notes.slice(first));
  }

  private takeRinging(): Struck[] {
    const notes = [...this.ringing.values()].flat();
    this.ringing.clear();
    return notes;
  }

  private letGo(note: Struck, tick: number): void {
    if (!this.isSustaining && !this.caught?.has(note)) note.end = tick;
    else if (this.ringing.has(note.key)) this.ringing.get(note.key)?.push(note);
    else this.ringing.set(note.key, [note]);
  }
}
