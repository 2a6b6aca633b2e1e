// Reads an exported file as a synthesiser of one port would.
import { parseMidi } from "midi-file";

/** Each note, with every setting that its channel had while it was held. */
export function heardNotes(bytes: Uint8Array) {
  const { tracks, header } = parseMidi(bytes);
  const timed = tracks.flatMap((events) => {
    let tick = 0;
    return events.map((event) => {
      tick += event.deltaTime;
      return { ...event, at: tick / header.ticksPerBeat / 4, name: events[0].text };
    });
  });
  const channels = Array.from({ length: 16 }, () => ({ 7: 100, 10: 64, 6: 2, bend: 0, program: 0, held: new Map() }));
  const notes = [];
  for (const event of timed.filter((own) => "channel" in own).sort((a, b) => a.at - b.at)) {
    const { type, at, name, noteNumber: key, velocity } = event;
    const channel = channels[event.channel];
    if (type === "controller") channel[event.controllerType] = event.value;
    else if (type === "pitchBend") channel.bend = event.value / 8192;
    else if (type === "programChange") channel.program = event.programNumber;
    else if (channel.held.has(key)) channel.held.get(key).end = at;
    if (type === "noteOff") channel.held.delete(key);
    if (type === "noteOn") {
      notes.push({ name, key, velocity, start: at, channel: event.channel, program: channel.program, states: [] });
      channel.held.set(key, notes.at(-1));
    }
    for (const { states } of channel.held.values()) {
      const state = { at, volume: channel[7], pan: channel[10], bend: channel.bend * channel[6] };
      if (states.at(-1)?.at === at) states.pop();
      if (["volume", "pan", "bend"].some((own) => states.at(-1)?.[own] !== state[own])) states.push(state);
    }
  }
  return notes;
}
