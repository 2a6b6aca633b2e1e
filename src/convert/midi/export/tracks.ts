// The events of each track, and the bytes of the file.

import { type MidiEvent, type MidiHeader, writeMidi } from "midi-file";
import type { Bytes } from "../../../audio/bytes.js";
import { CENTRE, CONTROLLER, DRUM_CHANNEL, GS_PART_CHANNELS } from "../standard.js";
import type { ChannelEvent, ExportChannel, ExportPart } from "./channels.js";

export interface TimedEvent {
  readonly tick: number;
  readonly event: MidiEvent;
}

/** Roland's usual number, and the one for all devices. FluidSynth 2.3 answers only to the second. */
const GS_DEVICES: readonly number[] = [0x10, 0x7f];
const GS_RESET: readonly number[] = [0x40, 0, 0x7f, 0];

/** Puts events in order of time, notes' ends first and their starts last, and gives each its distance from the one before. */
export function inTrack(events: readonly TimedEvent[], end: number): MidiEvent[] {
  const rank = ({ event }: TimedEvent): number => (event.type === "noteOff" ? 0 : event.type === "noteOn" ? 2 : 1);
  const sorted = events.toSorted((a, b) => a.tick - b.tick || rank(a) - rank(b));
  sorted.push({ tick: Math.max(end, sorted.at(-1)?.tick ?? 0), event: { deltaTime: 0, type: "endOfTrack" } });
  return sorted.map(({ tick, event }, index) => ({ ...event, deltaTime: tick - (sorted[index - 1]?.tick ?? 0) }));
}

export function textEvent(type: "trackName" | "text", name: string): TimedEvent {
  const text = Array.from(new TextEncoder().encode(name), (byte) => String.fromCharCode(byte)).join("");
  return { tick: 0, event: { deltaTime: 0, type, text } };
}

/** One of Roland's settings: an address of three bytes, and a value. */
function gsEvents(bytes: readonly number[]): TimedEvent[] {
  const checksum = -bytes.reduce((sum, byte) => sum + byte, 0) & 127;
  return GS_DEVICES.map((device) => ({
    tick: 0,
    event: { deltaTime: 0, type: "sysEx", data: [0x41, device, 0x42, 0x12, ...bytes, checksum, 0xf7] },
  }));
}

/** Tells a port which of its channels, beside 10, play drums. */
export function drumSetUp(channels: readonly ExportChannel[], port: number): TimedEvent[] {
  const more = channels.filter((own) => own.port === port && own.isDrums && own.number !== DRUM_CHANNEL);
  const parts = more.flatMap(({ number }) => gsEvents([0x40, 0x10 + GS_PART_CHANNELS.indexOf(number), 0x15, 1]));
  return parts.length === 0 ? [] : [...gsEvents(GS_RESET), ...parts];
}

function midiEvents(source: ChannelEvent, channel: number): TimedEvent[] {
  const { tick } = source;
  const common = { deltaTime: 0, channel };
  const controller = (controllerType: number, value: number): TimedEvent => ({
    tick,
    event: { ...common, type: "controller", controllerType, value },
  });
  const select = (parameter: number): TimedEvent[] =>
    [CONTROLLER.registeredHigh, CONTROLLER.registeredLow].map((type) => controller(type, parameter));
  switch (source.kind) {
    case "note": {
      const { key: noteNumber, velocity, end } = source.note;
      return [
        { tick, event: { ...common, type: "noteOn", noteNumber, velocity } },
        { tick: end, event: { ...common, type: "noteOff", noteNumber, velocity: CENTRE } },
      ];
    }
    case "program":
      return [{ tick, event: { ...common, type: "programChange", programNumber: source.value } }];
    case "bend":
      return [{ tick, event: { ...common, type: "pitchBend", value: source.value } }];
    case "bendRange":
      return [...select(0), controller(CONTROLLER.dataEntry, source.value), ...select(127)];
    case "volume":
    case "pan":
      return [controller(CONTROLLER[source.kind], source.value)];
  }
}

/** A track for each instrument, or one for each port where its channels lie on several. */
export function tracksOf(parts: readonly ExportPart[], channels: readonly ExportChannel[], end: number): MidiEvent[][] {
  const byPart = new Map(parts.map((part) => [part, new Map<number, TimedEvent[]>()]));
  const setUp = new Set([0]);
  for (const { port, number, events } of channels) {
    for (const event of events) {
      const ports = byPart.get(event.part);
      if (!ports?.has(port)) ports?.set(port, []);
      ports?.get(port)?.push(...midiEvents(event, number));
    }
  }
  return [...byPart].flatMap(([{ name }, ports]) =>
    [...ports].map(([port, events]) => {
      const prefix: TimedEvent[] = port === 0 ? [] : [{ tick: 0, event: { deltaTime: 0, type: "portPrefix", port } }];
      if (!setUp.has(port)) prefix.push(...drumSetUp(channels, port));
      setUp.add(port);
      return inTrack([textEvent("trackName", name), ...prefix, ...events], end);
    }),
  );
}

/** midi-file copies all that it has written for each track and each long pause, so it is given a little at a time. */
export function fileOf(header: MidiHeader, tracks: readonly MidiEvent[][]): Bytes {
  const [HEADER_BYTES, CHUNK_HEAD, BATCH] = [14, 8, 200];
  const chunks = [writeMidi({ header, tracks: tracks.map(() => []) }).slice(0, HEADER_BYTES)];
  for (const events of tracks) {
    const batches = Array.from({ length: Math.ceil(events.length / BATCH) }, (_, index) =>
      writeMidi({ header, tracks: [events.slice(index * BATCH, (index + 1) * BATCH)] }).slice(HEADER_BYTES),
    );
    const length = batches.reduce((sum, batch) => sum + batch.length - CHUNK_HEAD, 0);
    chunks.push([...batches[0].slice(0, 4), ...[24, 16, 8, 0].map((shift) => (length >>> shift) & 0xff)]);
    for (const batch of batches) chunks.push(batch.slice(CHUNK_HEAD));
  }
  return Uint8Array.from(chunks.flat());
}
