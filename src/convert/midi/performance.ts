// Plays through a MIDI file's events, and writes down its notes, tempos, metres and texts.
import type { MidiEvent } from "midi-file";
import { decodeSource } from "../../syntax/decode.js";
import { Channel, DRUM_CHANNEL, type MidiNote } from "./channel.js";
import type { MidiFile } from "./readFile.js";

/** A text that exported files begin with. */
export const SIGNATURE = "Written by DIMHCS";
export const USUAL_TEMPO = 120;
export const MICROSECONDS_A_MINUTE = 60e6;

/** A value that holds from a tick on. */
export interface Change {
  readonly tick: number;
  readonly value: number;
}

export interface Performance {
  /** By rising start. */
  readonly notes: readonly MidiNote[];
  readonly ticksPerWhole: number;
  /** In beats a minute. The first is at tick 0, as is the first bar length. */
  readonly tempos: readonly Change[];
  readonly barLengths: readonly Change[];
  readonly end: number;
  readonly trackNames: readonly (string | undefined)[];
  /** Titles, notices and markers. */
  readonly texts: readonly { readonly tick: number; readonly text: string }[];
  readonly leftOut: ReadonlySet<string>;
}

interface Timed {
  readonly tick: number;
  readonly track: number;
  readonly event: MidiEvent;
}

const LEFT_OUT_EVENTS: Partial<Record<MidiEvent["type"], string>> = {
  noteAftertouch: "aftertouch",
  channelAftertouch: "aftertouch",
  sysEx: "system-exclusive messages",
  endSysEx: "system-exclusive messages",
  lyrics: "lyrics",
};

/** midi-file gives a character for each byte. */
function decodedText(raw: string): string {
  const bytes = Uint8Array.from(raw.replaceAll("\0", " "), (character) => character.charCodeAt(0));
  return (decodeSource(bytes, "").source.text || raw).trim();
}

function change(changes: Change[], tick: number, value: number): void {
  if (changes.at(-1)?.tick === tick) changes.pop();
  if (changes.at(-1)?.value !== value) changes.push({ tick, value });
}

class Sequencer implements Performance {
  readonly notes: MidiNote[] = [];
  readonly ticksPerWhole: number;
  readonly tempos: Change[] = [];
  readonly barLengths: Change[] = [];
  end: number = 0;
  readonly trackNames: (string | undefined)[] = [];
  readonly texts: { tick: number; text: string }[] = [];
  readonly leftOut: Set<string> = new Set();
  private readonly channels: Map<number, Channel> = new Map();
  private readonly ports: number[] = [];

  constructor(private readonly file: MidiFile) {
    this.ticksPerWhole = 4 * file.ticksPerBeat;
  }

  private channelOf(track: number, number: number): Channel {
    const key = 16 * this.ports[track] + number;
    const channel = this.channels.get(key) ?? new Channel(number === DRUM_CHANNEL, this.leftOut);
    this.channels.set(key, channel);
    return channel;
  }

  /** Plays some tracks together, after all that has been played so far. */
  play(tracks: readonly number[]): void {
    const start = this.end;
    change(this.tempos, start, this.file.fixedTempo ?? USUAL_TEMPO);
    change(this.barLengths, start, this.ticksPerWhole);
    const events = tracks.flatMap((track) => {
      // Some programs name a track's port only after they have set up its channels.
      this.ports[track] = this.file.tracks[track].find((event) => event.type === "portPrefix")?.port ?? 0;
      let tick = start;
      return this.file.tracks[track].map((event): Timed => {
        tick += event.deltaTime;
        return { tick, track, event };
      });
    });
    for (const timed of events.sort((a, b) => a.tick - b.tick)) this.follow(timed);
    this.end = events.at(-1)?.tick ?? start;
    for (const channel of this.channels.values()) channel.silence(this.end);
    this.channels.clear();
  }

  private follow({ tick, track, event }: Timed): void {
    const lost = LEFT_OUT_EVENTS[event.type];
    if (lost !== undefined) this.leftOut.add(lost);
    switch (event.type) {
      case "noteOn":
        this.notes.push(this.channelOf(track, event.channel).noteOn(event, track, tick));
        break;
      case "noteOff":
        this.channelOf(track, event.channel).noteOff(event.noteNumber, track, tick);
        break;
      case "controller":
        this.channelOf(track, event.channel).control(event, track, tick);
        break;
      case "pitchBend":
        this.channelOf(track, event.channel).setBend(event.value, tick);
        break;
      case "programChange":
        this.channelOf(track, event.channel).program.set(event.programNumber, track, tick);
        break;
      case "portPrefix":
        this.ports[track] = event.port;
        break;
      case "setTempo":
        if (this.file.fixedTempo !== undefined || event.microsecondsPerBeat === 0) break;
        change(this.tempos, tick, MICROSECONDS_A_MINUTE / event.microsecondsPerBeat);
        break;
      case "timeSignature": {
        const ticks = (this.ticksPerWhole * event.numerator) / event.denominator;
        if (Number.isInteger(ticks) && ticks >= this.ticksPerWhole / 32) change(this.barLengths, tick, ticks);
        break;
      }
      case "trackName":
      case "instrumentName":
        this.trackNames[track] ||= decodedText(event.text);
        break;
      case "text":
      case "copyrightNotice":
      case "marker":
      case "cuePoint":
        this.texts.push({ tick, text: decodedText(event.text) });
    }
  }
}

export function perform(file: MidiFile): Performance {
  const sequencer = new Sequencer(file);
  const tracks = [...file.tracks.keys()];
  for (const together of file.isSequential ? tracks.map((track) => [track]) : [tracks]) sequencer.play(together);
  return sequencer;
}

/** The index of the last entry that is at or before the tick. */
export function indexAt(changes: readonly { readonly tick: number }[], tick: number): number {
  let [low, high] = [0, changes.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (changes[middle].tick <= tick) low = middle;
    else high = middle - 1;
  }
  return low;
}
