// Puts each instrument's notes on as many MIDI channels as it takes for a reader to tell them apart.
import type { MidiEvent } from "midi-file";
import { CONTROLLER, DRUM_CHANNEL, FULL_BEND, USUAL_BEND_RANGE, USUAL_VOLUME } from "../channel.js";
import type { Change } from "../performance.js";

/** Times are in ticks. */
export interface ExportNote {
  readonly start: number;
  readonly end: number;
  readonly key: number;
  readonly velocity: number;
  readonly volume: number;
  readonly pan: number;
  /** In semitones from the key. The first is at the note's start. */
  readonly bends: readonly Change[];
  readonly isDrum: boolean;
}

export interface ExportPart {
  readonly name: string;
  readonly program: number;
  /** By rising start, then end. */
  readonly notes: readonly ExportNote[];
}

const MELODIC_CHANNELS = 15;
const PORTS = 128;
const CENTRE = 64;

interface TimedEvent {
  readonly tick: number;
  readonly event: MidiEvent;
}

/** The notes of one channel. */
class Lane {
  readonly events: TimedEvent[] = [];
  private readonly endsByKey: number[] = [];
  private end: number = 0;
  /** The bend that all its sounding notes share, or nothing while one of them slides. */
  private steadyBend: number | undefined = 0;
  private readonly settings: Map<number | "bend", number> = new Map<number | "bend", number>([
    [CONTROLLER.volume, USUAL_VOLUME],
    [CONTROLLER.pan, CENTRE],
    ["bend", 0],
  ]);

  constructor(
    readonly port: number,
    readonly channel: number,
    private readonly bendRange: number,
  ) {
    if (bendRange === USUAL_BEND_RANGE) return;
    for (const type of [CONTROLLER.parameterHigh, CONTROLLER.parameterLow]) this.set(0, type, 0);
    this.set(0, CONTROLLER.dataEntry, bendRange);
  }

  /** Notes of one key must end in the order in which they start. */
  takes({ key, start, end, bends }: ExportNote): boolean {
    const sharesBend = this.end <= start || (bends.length === 1 && bends[0].value === this.steadyBend);
    return sharesBend && (this.endsByKey[key] ?? 0) <= end;
  }

  private set(tick: number, type: number | "bend", value: number): void {
    if (this.settings.get(type) === value) return;
    this.settings.set(type, value);
    const common = { deltaTime: 0, channel: this.channel, value };
    const event: MidiEvent =
      type === "bend" ? { ...common, type: "pitchBend" } : { ...common, type: "controller", controllerType: type };
    this.events.push({ tick, event });
  }

  add({ start, end, key, velocity, volume, pan, bends }: ExportNote): void {
    this.set(start, CONTROLLER.volume, volume);
    this.set(start, CONTROLLER.pan, pan);
    for (const { tick, value } of bends) {
      this.set(
        tick,
        "bend",
        Math.max(-FULL_BEND, Math.min(FULL_BEND - 1, Math.round((value / this.bendRange) * FULL_BEND))),
      );
    }
    const common = { deltaTime: 0, channel: this.channel, noteNumber: key };
    this.events.push({ tick: start, event: { ...common, type: "noteOn", velocity } });
    this.events.push({ tick: end, event: { ...common, type: "noteOff", velocity: CENTRE } });
    this.steadyBend = bends.length === 1 ? bends[0].value : undefined;
    this.endsByKey[key] = end;
    this.end = Math.max(this.end, end);
  }
}

/** Puts events in order of time, notes' ends first, and gives each its distance from the one before. */
export function inTrack(events: readonly TimedEvent[], end: number): MidiEvent[] {
  const rank = ({ event }: TimedEvent): number => (event.type === "noteOff" ? 0 : 1);
  const sorted = events.toSorted((a, b) => a.tick - b.tick || rank(a) - rank(b));
  sorted.push({ tick: Math.max(end, sorted.at(-1)?.tick ?? 0), event: { deltaTime: 0, type: "endOfTrack" } });
  return sorted.map(({ tick, event }, index) => ({ ...event, deltaTime: tick - (sorted[index - 1]?.tick ?? 0) }));
}

export function textEvent(type: "trackName" | "text", name: string): TimedEvent {
  const text = Array.from(new TextEncoder().encode(name), (byte) => String.fromCharCode(byte)).join("");
  return { tick: 0, event: { deltaTime: 0, type, text } };
}

export class TrackWriter {
  /** Whether the channels ran out, so that notes had to share one that they don't fit. */
  isCrowded: boolean = false;
  private melodicLanes: number = 0;

  private newLane({ program }: ExportPart, isDrum: boolean, drumLanes: number, bendRange: number): Lane {
    if (isDrum) return new Lane(drumLanes % PORTS, DRUM_CHANNEL, USUAL_BEND_RANGE);
    const index = this.melodicLanes++;
    const channel = index % MELODIC_CHANNELS;
    const lane = new Lane(
      Math.floor(index / MELODIC_CHANNELS) % PORTS,
      channel + (channel >= DRUM_CHANNEL ? 1 : 0),
      bendRange,
    );
    lane.events.unshift({
      tick: 0,
      event: { deltaTime: 0, type: "programChange", channel: lane.channel, programNumber: program },
    });
    return lane;
  }

  /** One track, unless its channels lie on several ports. */
  tracksOf(part: ExportPart, end: number): MidiEvent[][] {
    const widest = part.notes.reduce(
      (most, { bends }) => bends.reduce((own, { value }) => Math.max(own, Math.abs(value)), most),
      0,
    );
    const bendRange = Math.min(127, Math.max(USUAL_BEND_RANGE, Math.floor(widest) + 1));
    const [melodic, drums]: Lane[][] = [[], []];
    for (const note of part.notes) {
      const lanes = note.isDrum ? drums : melodic;
      let lane = lanes.find((own) => own.takes(note));
      const isFull = note.isDrum ? lanes.length >= PORTS : this.melodicLanes >= PORTS * MELODIC_CHANNELS;
      this.isCrowded ||= lane === undefined && isFull;
      lane ??= isFull ? lanes[0] : undefined;
      if (lane === undefined) lanes.push(this.newLane(part, note.isDrum, drums.length, bendRange));
      (lane ?? lanes[lanes.length - 1]).add(note);
    }
    const all = [...melodic, ...drums];
    return [...new Set(all.map(({ port }) => port))].map((port) => {
      const prefix: TimedEvent[] = port === 0 ? [] : [{ tick: 0, event: { deltaTime: 0, type: "portPrefix", port } }];
      const events = all.filter((lane) => lane.port === port).flatMap((lane) => lane.events);
      return inTrack([textEvent("trackName", part.name), ...prefix, ...events], end);
    });
  }
}
