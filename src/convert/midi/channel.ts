// One MIDI channel, as a synthesiser would follow it: which notes sound, and under what settings they began.
import type { MidiControllerEvent, MidiNoteOnEvent } from "midi-file";

export const CONTROLLER = {
  dataEntry: 6,
  volume: 7,
  pan: 10,
  expression: 11,
  fineDataEntry: 38,
  sustain: 64,
  parameterLow: 100,
  parameterHigh: 101,
  soundOff: 120,
  reset: 121,
  notesOff: 123,
} as const;

export const DRUM_CHANNEL = 9;
export const USUAL_VOLUME = 100;
export const USUAL_BEND_RANGE = 2;
export const FULL_BEND = 8192;
/** The key of C0. */
export const LOWEST_C = 24;

/** Times are in ticks. */
export interface MidiNote {
  readonly track: number;
  readonly channel: Channel;
  readonly program: number;
  readonly key: number;
  readonly velocity: number;
  readonly start: number;
  end: number;
  /** A factor, which is 1 at the usual volume. */
  gain: number;
  readonly pan: number;
  /** In semitones, if it stays the same throughout the note; else 0. */
  bend: number;
}

const LEFT_OUT_CONTROLLERS: Readonly<Record<number, string>> = {
  0: "bank select",
  32: "bank select",
  1: "modulation",
  2: "breath control",
  66: "the sostenuto pedal",
  67: "the soft pedal",
  91: "reverb sends",
  93: "chorus sends",
};

/** A queue that is taken from the front without being moved. */
interface Held {
  readonly notes: MidiNote[];
  first: number;
}

/** Where tracks that share a channel each set it at the same moment, as scores do, each keeps its own value. */
class Setting {
  private tick: number = -1;
  private readonly byTrack: Map<number, number> = new Map();

  constructor(private latest: number) {}

  set(value: number, track: number, tick: number): void {
    if (tick !== this.tick) this.byTrack.clear();
    [this.latest, this.tick] = [value, tick];
    this.byTrack.set(track, value);
  }

  of(track: number): number {
    return this.byTrack.get(track) ?? this.latest;
  }
}

export class Channel {
  readonly program: Setting = new Setting(0);
  private readonly volume: Setting = new Setting(USUAL_VOLUME);
  private expression: number = 127;
  private readonly pan: Setting = new Setting(0);
  private bend: number = 0;
  private bendRange: number = USUAL_BEND_RANGE;
  private parameter: [number, number] = [127, 127];
  private isSustaining: boolean = false;
  /** By track and key. */
  private readonly held: Map<number, Held> = new Map();
  /** The track that last struck each key. */
  private readonly strikers: number[] = [];
  /** By key: the notes that only the pedal holds. */
  private readonly sustained: Map<number, MidiNote[]> = new Map();
  /** The notes that the next change of bend, or of level, may alter. */
  private bent: MidiNote[] = [];
  private levelled: MidiNote[] = [];

  constructor(
    readonly isDrums: boolean,
    private readonly leftOut: Set<string>,
  ) {}

  /** General MIDI's curve: a setting of half is a quarter of the level. */
  private gainOf(track: number): number {
    return ((this.volume.of(track) / USUAL_VOLUME) * (this.expression / 127)) ** 2;
  }

  noteOn({ noteNumber: key, velocity }: MidiNoteOnEvent, track: number, tick: number): MidiNote {
    for (const ringing of this.sustained.get(key) ?? []) ringing.end = tick;
    this.sustained.delete(key);
    const [program, gain, pan] = [this.program.of(track), this.gainOf(track), this.pan.of(track)];
    const bend = (this.bend / FULL_BEND) * this.bendRange;
    const note: MidiNote = {
      track,
      channel: this,
      program,
      key,
      velocity,
      start: tick,
      end: Number.POSITIVE_INFINITY,
      gain,
      pan,
      bend,
    };
    const queue = this.held.get(track * 128 + key) ?? { notes: [], first: 0 };
    queue.notes.push(note);
    this.held.set(track * 128 + key, queue);
    this.strikers[key] = track;
    this.levelled.push(note);
    this.bent.push(note);
    return note;
  }

  /** Ends the oldest note of that key, in the same track if it has one. */
  noteOff(key: number, track: number, tick: number): void {
    const slot = [track, this.strikers[key]].map((own) => own * 128 + key).find((own) => this.held.has(own));
    const queue = slot === undefined ? undefined : this.held.get(slot);
    if (slot === undefined || queue === undefined) return;
    this.release(queue.notes[queue.first++], tick);
    if (queue.first === queue.notes.length) this.held.delete(slot);
  }

  private release(note: MidiNote, tick: number): void {
    if (!this.isSustaining || this.isDrums) note.end = tick;
    else if (this.sustained.has(note.key)) this.sustained.get(note.key)?.push(note);
    else this.sustained.set(note.key, [note]);
  }

  private liftPedal(tick: number): void {
    for (const notes of this.sustained.values()) for (const note of notes) note.end = tick;
    this.sustained.clear();
  }

  private releaseAll(tick: number): void {
    for (const { notes, first } of this.held.values()) for (const note of notes.slice(first)) this.release(note, tick);
    this.held.clear();
  }

  silence(tick: number): void {
    this.releaseAll(tick);
    this.liftPedal(tick);
  }

  setBend(value: number, tick: number): void {
    if (value === this.bend) return;
    this.bend = value;
    this.leftOut.add("pitch bend (except as the steady tuning of a whole note)");
    for (const note of this.bent) if (note.end > tick) note.bend = 0;
    this.bent = [];
  }

  /** A note that began in silence takes the first level that can be heard. */
  private changeLevel(tick: number): void {
    const sounding = this.levelled.filter(({ end }) => end > tick);
    if (sounding.some(({ start }) => start < tick)) this.leftOut.add("changes of volume or pan within a note");
    for (const note of sounding) if (note.gain === 0) note.gain = this.gainOf(note.track);
    this.levelled = [];
  }

  control({ controllerType: type, value }: MidiControllerEvent, track: number, tick: number): void {
    const level = (): string => `${this.gainOf(track)} ${this.pan.of(track)}`;
    const before = level();
    const setsBendRange = this.parameter[0] === 0 && this.parameter[1] === 0;
    if (type === CONTROLLER.volume) this.volume.set(value, track, tick);
    else if (type === CONTROLLER.expression) this.expression = value;
    else if (type === CONTROLLER.pan) this.pan.set(Math.max(-1, (value - 64) / 63), track, tick);
    else if (type === CONTROLLER.sustain) this.isSustaining = value >= 64;
    else if (type === CONTROLLER.parameterHigh) this.parameter[0] = value;
    else if (type === CONTROLLER.parameterLow) this.parameter[1] = value;
    else if (type === 98 || type === 99) this.parameter = [127, 127];
    else if (type === CONTROLLER.dataEntry && setsBendRange) this.bendRange = value;
    else if (type === CONTROLLER.fineDataEntry && setsBendRange)
      this.bendRange = Math.floor(this.bendRange) + value / 100;
    else if (type === CONTROLLER.soundOff) this.silence(tick);
    else if (type >= CONTROLLER.notesOff) this.releaseAll(tick);
    else if (type === CONTROLLER.reset) {
      [this.expression, this.isSustaining] = [127, false];
      this.setBend(0, tick);
    } else if (value !== 0) this.leftOut.add(LEFT_OUT_CONTROLLERS[type] ?? "other controllers");
    if (!this.isSustaining) this.liftPedal(tick);
    if (before !== level()) this.changeLevel(tick);
  }
}
