// Reads a MIDI file's chunks. midi-file decodes the events, but only after their framing has been checked
// here: on a damaged track it may loop for ever or invent events, and it refuses what the standard says to skip.
import { type MidiEvent, parseMidi } from "midi-file";
import { DimhcsError, diagnoseFile, type Message } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../limits.js";
import { damagedMidi, midiTooLarge, notMidi } from "./messages.js";

export interface MidiFile {
  /** Format 2: the tracks are played one after another. */
  readonly isSequential: boolean;
  readonly promisedTracks: number;
  readonly ticksPerBeat: number;
  /** With SMPTE division a tick has a fixed length, and this tempo gives it. */
  readonly fixedTempo?: number;
  readonly tracks: readonly (readonly MidiEvent[])[];
}

const HEADER_BYTES = 6;
const META = 0xff;
const END_OF_TRACK = 0x2f;
const UNKNOWN_META = 0x60;
const LONGEST_TEXT = 10_000;
/** The lengths that midi-file accepts for the meta events that it knows. */
const META_LENGTHS: Readonly<Record<number, readonly number[]>> = {
  0: [2],
  32: [1],
  33: [1],
  47: [0],
  81: [3],
  84: [5],
  88: [2, 4],
  89: [2],
};

class Reader {
  at: number = 0;
  end: number;
  private events: number = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly path: string,
  ) {
    this.end = bytes.length;
  }

  fail(message: Message): never {
    throw new DimhcsError([diagnoseFile(message, this.path)]);
  }

  skip(count: number): void {
    const problem = this.end === this.bytes.length ? "it is cut short" : "an event runs past the end of its track";
    if (this.at + count > this.end) this.fail(damagedMidi(this.end, problem));
    this.at += count;
  }

  whole(size: number): number {
    this.skip(size);
    let value = 0;
    for (let index = this.at - size; index < this.at; index++) value = value * 256 + this.bytes[index];
    return value;
  }

  tagAt(offset: number): string {
    return String.fromCharCode(...this.bytes.subarray(offset, offset + 4));
  }

  private variableLength(): number {
    let value = 0;
    for (let size = 1; size <= 4; size++) {
      const byte = this.whole(1);
      value = value * 128 + (byte & 0x7f);
      if (byte < 0x80) return value;
    }
    return this.fail(damagedMidi(this.at - 4, "a time or a length has more than four bytes"));
  }

  /** One that midi-file would refuse is made an unknown one, which it skips. Gives its type. */
  private metaEvent(): number {
    const typeAt = this.at;
    const [type, length] = [this.whole(1), this.variableLength()];
    if (length > LONGEST_TEXT || META_LENGTHS[type]?.includes(length) === false) this.bytes[typeAt] = UNKNOWN_META;
    this.skip(length);
    return type;
  }

  /** Goes to the end of the track's events. */
  checkTrack(): void {
    for (let running = 0; this.at < this.end; ) {
      if (++this.events > LIMITS.midiEvents) this.fail(midiTooLarge("events", LIMITS.midiEvents));
      this.variableLength();
      const first = this.whole(1);
      if (first === META) {
        if (this.metaEvent() === END_OF_TRACK) return;
      } else if (first === 0xf0 || first === 0xf7) this.skip(this.variableLength());
      else {
        if (first < 0x80) this.at--;
        else running = first;
        if (running < 0x80 || running > 0xf0)
          this.fail(damagedMidi(this.at - (first >> 7), "no event starts like this"));
        for (let size = running >= 0xc0 && running < 0xe0 ? 1 : 2; size > 0; size--) {
          if (this.whole(1) >= 0x80) this.fail(damagedMidi(this.at - 1, "an event's value is above 127"));
        }
      }
    }
  }

  /** Hands midi-file one sound track, as a file of its own. */
  decodeTrack(length: number): MidiEvent[] {
    const start = this.at;
    this.skip(length);
    [this.at, this.end] = [start, start + length];
    this.checkTrack();
    const lead = [..."MThd\0\0\0\x06\0\0\0\x01\0\x01MTrk\0\0\0\0"].map((character) => character.charCodeAt(0));
    const file = new Uint8Array(lead.length + this.at - start);
    file.set(lead);
    file.set(this.bytes.subarray(start, this.at), lead.length);
    new DataView(file.buffer).setUint32(lead.length - 4, this.at - start);
    [this.at, this.end] = [start + length, this.bytes.length];
    return parseMidi(file).tracks[0];
  }
}

/** Under SMPTE division a beat is taken to be half a second, or a whole one if that has no whole number of ticks. */
function timeBase(division: number): Pick<MidiFile, "ticksPerBeat" | "fixedTempo"> {
  if (division < 0x8000) return { ticksPerBeat: division };
  const frames = 0x100 - (division >> 8);
  const isDropFrame = frames === 29;
  const ticksPerSecond = (isDropFrame ? 30 : frames) * (division & 0xff);
  const beatsPerSecond = ticksPerSecond % 2 === 0 ? 2 : 1;
  return {
    ticksPerBeat: ticksPerSecond / beatsPerSecond,
    fixedTempo: 60 * beatsPerSecond * (isDropFrame ? 1000 / 1001 : 1),
  };
}

/** An RMID file holds a plain one in its `data` chunk, among any others. */
function plainFileIn(bytes: Uint8Array): { start: number; end: number } {
  const tagAt = (offset: number): string => String.fromCharCode(...bytes.subarray(offset, offset + 4));
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const isRmid = tagAt(0) === "RIFF" && tagAt(8) === "RMID";
  for (let at = 12; isRmid && at + 8 <= bytes.length; ) {
    const [start, size] = [at + 8, view.getUint32(at + 4, true)];
    if (tagAt(at) === "data") return { start, end: size === 0 ? bytes.length : start + size };
    // A chunk of odd size is padded, though not by every program.
    at = start + size + (size % 2 === 1 && bytes[start + size] === 0 ? 1 : 0);
  }
  return { start: 0, end: bytes.length };
}

/** Throws a DimhcsError if the file is no MIDI file, or is damaged. */
export function readMidiFile(content: Uint8Array, path: string): MidiFile {
  const { start, end } = plainFileIn(content);
  const reader = new Reader(Uint8Array.from(content.subarray(0, end)), path);
  reader.at = start;
  if (reader.tagAt(reader.at) !== "MThd") reader.fail(notMidi());
  reader.skip(4);
  const headerAt = reader.at;
  const [headerBytes, format, promisedTracks, division] = [4, 2, 2, 2].map((size) => reader.whole(size));
  const base = timeBase(division);
  if (headerBytes < HEADER_BYTES) reader.fail(damagedMidi(headerAt, "the header is too short"));
  if (format > 2) reader.fail(damagedMidi(headerAt + 4, `there is no format ${format}`));
  if (base.ticksPerBeat === 0) reader.fail(damagedMidi(headerAt + 8, "a beat has no ticks"));
  reader.skip(headerBytes - HEADER_BYTES);

  const tracks: MidiEvent[][] = [];
  const hasMore = (): boolean =>
    tracks.length < promisedTracks ? reader.at < reader.end : reader.tagAt(reader.at) === "MTrk";
  while (hasMore()) {
    const tag = reader.tagAt(reader.at);
    reader.skip(4);
    const length = reader.whole(4);
    if (tag === "MTrk") tracks.push(reader.decodeTrack(length));
    else reader.skip(length);
  }
  return { isSequential: format === 2, promisedTracks, ...base, tracks };
}
