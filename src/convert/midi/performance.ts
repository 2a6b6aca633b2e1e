// Plays through a MIDI file's events, and writes down its notes, tempos, meters and texts.
import type { MidiEvent } from "midi-file";
import { decodeSource } from "../../syntax/decode.js";
import { Channel, type MidiNote } from "./channel.js";
import type { MidiFile } from "./readFile.js";
import {
  addChange,
  CHANNELS,
  type Change,
  indexAt,
  MICROSECONDS_A_MINUTE,
  SIGNATURE,
  USUAL_TEMPO,
} from "./standard.js";
import { readSystemExclusive, type SystemMessage } from "./systemExclusive.js";

/** A bar starts at its tick. Its value is a bar's length in ticks. */
export interface MeterChange extends Change {
  /** As `meter` takes it: `6/8`. */
  readonly written: string;
}

export interface Performance {
  /** By rising start. */
  readonly notes: readonly MidiNote[];
  readonly ticksPerWhole: number;
  /** In beats a minute. The first is at tick 0, as is the first meter. */
  readonly tempos: readonly Change[];
  readonly meters: readonly MeterChange[];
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
  readonly message?: SystemMessage;
}

const LEFT_OUT_EVENTS: Partial<Record<MidiEvent["type"], string>> = {
  noteAftertouch: "aftertouch of single keys",
  sysEx: "other system-exclusive messages",
  endSysEx: "other system-exclusive messages",
  lyrics: "lyrics",
};

/** midi-file gives a character for each byte. */
function decodedText(raw: string): string {
  const bytes = Uint8Array.from(raw.replaceAll("\0", " "), (character) => character.charCodeAt(0));
  return (decodeSource(bytes, "").source.text || raw).trim();
}

class Sequencer implements Performance {
  readonly notes: MidiNote[] = [];
  readonly ticksPerWhole: number;
  readonly tempos: Change[] = [];
  readonly meters: MeterChange[] = [];
  end: number = 0;
  readonly trackNames: (string | undefined)[] = [];
  readonly texts: { tick: number; text: string }[] = [];
  readonly leftOut: Set<string> = new Set();
  /** By port. */
  private readonly channels: Map<number, Channel[]> = new Map();
  private readonly ports: number[] = [];

  constructor(private readonly file: MidiFile) {
    this.ticksPerWhole = 4 * file.ticksPerBeat;
  }

  private channelsOf(track: number): readonly Channel[] {
    let channels = this.channels.get(this.ports[track]);
    if (channels === undefined) {
      channels = Array.from({ length: CHANNELS }, (_, number) => new Channel(number, this.leftOut));
      this.channels.set(this.ports[track], channels);
    }
    return channels;
  }

  private changeMeter(tick: number, beats: number, unit: number): void {
    const [value, written] = [(this.ticksPerWhole * beats) / unit, `${beats}/${unit}`];
    if (!Number.isInteger(value) || value < this.ticksPerWhole / 32) return;
    if (this.meters.at(-1)?.tick === tick) this.meters.pop();
    const last = this.meters.at(-1);
    // The same meter again, off a bar line, makes the bar before it short: an upbeat, say.
    if (last?.written !== written || (tick - last.tick) % value !== 0) this.meters.push({ tick, value, written });
  }

  /** Plays some tracks together, after all that has been played so far. */
  play(tracks: readonly number[]): void {
    const start = this.end;
    addChange(this.tempos, start, this.file.fixedTempo ?? USUAL_TEMPO);
    this.changeMeter(start, 4, 4);
    const events = tracks.flatMap((track) => {
      // Some programs name a track's port only after they have set up its channels.
      this.ports[track] = this.file.tracks[track].find((event) => event.type === "portPrefix")?.port ?? 0;
      let tick = start;
      return this.file.tracks[track].map((event): Timed => {
        tick += event.deltaTime;
        return { tick, track, event, message: event.type === "sysEx" ? readSystemExclusive(event.data) : undefined };
      });
    });
    // What concerns the whole synthesiser comes first on its tick, whichever track has it.
    events.sort((a, b) => a.tick - b.tick || Number(!a.message) - Number(!b.message));
    for (const { tick, track, event, message } of events) {
      if (message) for (const channel of this.channelsOf(track)) channel.receive(message, tick);
      else this.follow(event, track, tick);
    }
    this.end = events.at(-1)?.tick ?? start;
    for (const { keyboard } of [...this.channels.values()].flat()) keyboard.silence(this.end);
    this.channels.clear();
  }

  private follow(event: MidiEvent, track: number, tick: number): void {
    const lost = LEFT_OUT_EVENTS[event.type];
    if (lost !== undefined) this.leftOut.add(lost);
    switch (event.type) {
      case "noteOn":
        this.notes.push(this.channelsOf(track)[event.channel].noteOn(event, track, tick));
        break;
      case "noteOff":
        this.channelsOf(track)[event.channel].keyboard.release(event.noteNumber, track, tick);
        break;
      case "controller":
        this.channelsOf(track)[event.channel].control(event, track, tick);
        break;
      case "pitchBend":
        this.channelsOf(track)[event.channel].turnWheel(event.value, track, tick);
        break;
      case "channelAftertouch":
        this.channelsOf(track)[event.channel].pressure.set(event.amount, track, tick);
        break;
      case "programChange":
        this.channelsOf(track)[event.channel].changeProgram(event.programNumber, track, tick);
        break;
      case "portPrefix":
        this.ports[track] = event.port;
        break;
      case "setTempo":
        if (this.file.fixedTempo !== undefined || event.microsecondsPerBeat === 0) break;
        addChange(this.tempos, tick, MICROSECONDS_A_MINUTE / event.microsecondsPerBeat);
        break;
      case "timeSignature":
        this.changeMeter(tick, event.numerator, event.denominator);
        break;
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

export function ticksPerSecondAt({ tempos, ticksPerWhole }: Performance, tick: number): number {
  return (tempos[indexAt(tempos, tick)].value * ticksPerWhole) / 240;
}

export function wasExported({ texts }: Performance): boolean {
  return texts.some(({ text }) => text === SIGNATURE);
}
