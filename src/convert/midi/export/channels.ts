// Shares the notes out among MIDI's channels. A channel has one program, volume, pan and bend at a time, and one
// note of each key, so notes that sound together share a channel only if they agree on all of that.
import { CENTRE, CHANNELS, type Change, DRUM_CHANNEL, indexAt, USUAL_BEND_RANGE, USUAL_VOLUME } from "../standard.js";

export type ExportControl = "volume" | "pan" | "bend";

/** An instrument, which gets a track of its own. */
export interface ExportPart {
  readonly name: string;
  readonly program: number;
  /** In semitones. */
  readonly bendRange: number;
}

/** Times are in ticks. */
export interface ExportNote {
  readonly part: ExportPart;
  readonly start: number;
  readonly end: number;
  /** Where its tail ends, and where the loud start of its tail does. */
  readonly silentFrom: number;
  readonly quietFrom: number;
  readonly key: number;
  readonly velocity: number;
  readonly isDrum: boolean;
  /** In MIDI's own units. The first change of each is at the note's start. */
  readonly controls: Readonly<Record<ExportControl, readonly Change[]>>;
}

/** What a track has to say on a channel. */
export type ChannelEvent = { readonly tick: number; readonly part: ExportPart } & (
  | { readonly kind: "note"; readonly note: ExportNote }
  | { readonly kind: ExportControl | "program" | "bendRange"; readonly value: number }
);

const PORTS = 128;
const CONTROLS: readonly ExportControl[] = ["volume", "pan", "bend"];
/** How far two moving values may differ and count as one, since each is rounded by itself. */
const LEEWAY = 1;

const valueAt = (changes: readonly Change[], tick: number): number => changes[indexAt(changes, tick)].value;

export class ExportChannel {
  readonly events: ChannelEvent[] = [];
  /** The instrument that played on it last. */
  part: ExportPart | undefined;
  /** Up to here, notes depend on its settings. */
  busyUntil: number = 0;
  private bendRange: number = USUAL_BEND_RANGE;
  private readonly lastOfKey: ExportNote[] = [];
  private readonly settings: Record<ExportControl, Change[]> = {
    volume: [{ tick: 0, value: USUAL_VOLUME }],
    pan: [{ tick: 0, value: CENTRE }],
    bend: [{ tick: 0, value: 0 }],
  };

  constructor(
    readonly port: number,
    readonly number: number,
    readonly isDrums: boolean,
  ) {}

  private agrees(control: ExportControl, { start, controls }: ExportNote, until: number): boolean {
    const [own, wanted] = [this.settings[control], controls[control]];
    const leeway = wanted.length > 1 ? LEEWAY : 0;
    const agreesAt = (tick: number): boolean => Math.abs(valueAt(own, tick) - valueAt(wanted, tick)) <= leeway;
    for (const changes of [wanted, own]) {
      for (let index = indexAt(changes, start); changes[index]?.tick < until; index++)
        if (!agreesAt(Math.max(start, changes[index].tick))) return false;
    }
    return true;
  }

  /** `until` is where the note stops depending on the settings. */
  takes(note: ExportNote, until: number): boolean {
    const last = this.lastOfKey[note.key];
    // On one tick, a player may take another track's note-off after this note-on.
    if (note.isDrum !== this.isDrums || (last && last.end + (last.part === note.part ? 0 : 1) > note.start))
      return false;
    if (this.busyUntil <= note.start) return true;
    if (!this.isDrums && this.part !== note.part) return false;
    return CONTROLS.every((control) => this.agrees(control, note, Math.min(until, this.busyUntil)));
  }

  add(note: ExportNote, until: number): void {
    const { part, start } = note;
    if (!this.isDrums && part !== this.part) {
      const tick = this.part === undefined ? 0 : start;
      this.events.push({ tick, part, kind: "program", value: part.program });
      if (part.bendRange !== this.bendRange) this.events.push({ tick, part, kind: "bendRange", value: part.bendRange });
      this.bendRange = part.bendRange;
    }
    const from = Math.max(start, this.busyUntil);
    for (const kind of CONTROLS) {
      const [own, wanted] = [this.settings[kind], note.controls[kind]];
      for (let index = indexAt(wanted, from); index < wanted.length; index++) {
        const [tick, value] = [Math.max(from, wanted[index].tick), wanted[index].value];
        if (tick >= until || value === own[own.length - 1].value) continue;
        if (own[own.length - 1].tick === tick) own.pop();
        own.push({ tick, value });
        this.events.push({ tick, part, kind, value });
      }
    }
    this.events.push({ tick: start, part, kind: "note", note });
    this.lastOfKey[note.key] = note;
    this.part = part;
    this.busyUntil = Math.max(this.busyUntil, until);
  }
}

export interface Allocation {
  readonly channels: readonly ExportChannel[];
  /** Whether even the ports ran out, so that notes had to share a channel that they don't fit. */
  readonly isCrowded: boolean;
}

/** Channel 10 is kept for drums. Further drums take the channels that melodies come to last. */
function unusedChannel(channels: readonly ExportChannel[], port: number, isDrum: boolean): ExportChannel | undefined {
  const own = channels.filter((channel) => channel.port === port);
  const free = [...Array(CHANNELS).keys()].filter((number) => !own.some((channel) => channel.number === number));
  const others = free.filter((number) => number !== DRUM_CHANNEL);
  const number = !isDrum ? others[0] : free.includes(DRUM_CHANNEL) ? DRUM_CHANNEL : others.at(-1);
  return number === undefined ? undefined : new ExportChannel(port, number, isDrum);
}

/** Gives nothing if the notes need more than `ports`, unless that is all that there are. */
function allocateUntil(
  notes: readonly ExportNote[],
  until: "silentFrom" | "quietFrom" | "end",
  ports: number,
): Allocation | undefined {
  const channels: ExportChannel[] = [];
  let [port, isCrowded] = [0, false];
  for (const note of notes) {
    const takes = (channel: ExportChannel): boolean => channel.takes(note, note[until]);
    const isShared = (channel: ExportChannel): boolean => note.isDrum || channel.part === note.part;
    let channel = channels.find((own) => isShared(own) && takes(own));
    const existing = channel;
    channel ??= unusedChannel(channels, port, note.isDrum);
    // Before another port is opened, an instrument takes over a channel that has fallen silent.
    const idle = channel ? undefined : channels.find(takes);
    if (!channel && !idle && port + 1 < ports) channel = unusedChannel(channels, ++port, note.isDrum);
    if (channel && !existing) channels.push(channel);
    channel ??= idle;
    if (channel === undefined && ports < PORTS) return undefined;
    isCrowded ||= channel === undefined;
    channel ??= channels.find((own) => own.isDrums === note.isDrum && isShared(own)) ?? channels[0];
    channel.add(note, note[until]);
  }
  return { channels, isCrowded };
}

/** Takes the notes by rising start. Many players know only one port, so tails give way before a second is used. */
export function allocate(notes: readonly ExportNote[]): Allocation {
  const inOnePort =
    allocateUntil(notes, "silentFrom", 1) ?? allocateUntil(notes, "quietFrom", 1) ?? allocateUntil(notes, "end", 1);
  return inOnePort ?? allocateUntil(notes, "end", PORTS) ?? { channels: [], isCrowded: true };
}
