// Tells listeners of the bars and notes that are about to be heard.
import { firstAtLeast } from "../../tools/plot/arrangement.js";
import { barAt } from "../../tools/plot/timeGrid.js";
import type { Slice } from "./engine/playback.js";
import type { Rendering } from "./engine/rendering.js";
import type { BarEvent, NoteEvent, PlayerEvents } from "./types.js";

type Timed = Pick<BarEvent, "time" | "position" | "block">;

function timed({ request }: Rendering, { from, frame }: Slice, sample: number): Timed {
  const { sampleRate, block = "main" } = request;
  return { time: (frame + sample - from) / sampleRate, position: sample / sampleRate, block };
}

function barsIn(rendering: Rendering, slice: Slice): BarEvent[] {
  const { arrangement } = rendering.song;
  const events: BarEvent[] = [];
  for (let sample = slice.from; sample < Math.min(slice.to, arrangement.passLength); ) {
    const { number, start, end, beats, unit } = barAt(arrangement, sample);
    const seconds = (end - start) / arrangement.sampleRate;
    if (Math.round(start) >= sample)
      events.push({ ...timed(rendering, slice, sample), bar: number, seconds, beats, unit });
    sample = Math.max(Math.round(end), sample + 1);
  }
  return events;
}

function notesIn(rendering: Rendering, slice: Slice): NoteEvent[] {
  const { arrangement, heard } = rendering.song;
  const { start, end, name, names, pitch, velocity } = arrangement.notes;
  const events: NoteEvent[] = [];
  for (let note = firstAtLeast(start, slice.from); start[note] < slice.to; note++) {
    if (heard[note] === 0) continue;
    events.push({
      ...timed(rendering, slice, start[note]),
      instrument: names[name[note]],
      ...(Number.isNaN(pitch[note]) ? {} : { pitch: pitch[note] }),
      velocity: velocity[note],
      seconds: (end[note] - start[note]) / arrangement.sampleRate,
    });
  }
  return events;
}

type Listeners = { readonly [Name in keyof PlayerEvents]: Set<(event: PlayerEvents[Name]) => void> };

export class Events {
  private readonly listeners: Listeners = { bar: new Set(), note: new Set(), end: new Set(), error: new Set() };

  on<Name extends keyof PlayerEvents>(name: Name, listener: (event: PlayerEvents[Name]) => void): () => void {
    if (!Object.hasOwn(this.listeners, name)) {
      throw new TypeError(`there is no event \`${name}\`; there are ${Object.keys(this.listeners).join(", ")}`);
    }
    this.listeners[name].add(listener);
    return () => this.listeners[name].delete(listener);
  }

  /** Each listener is called a moment later, so that one that throws, or seeks, finds the playback in order. */
  emit<Name extends keyof PlayerEvents>(name: Name, event: PlayerEvents[Name]): void {
    for (const listener of this.listeners[name]) queueMicrotask(() => listener(event));
    if (name === "error" && this.listeners.error.size === 0) reportError(event);
  }

  sounding(rendering: Rendering, slice: Slice): void {
    const bars = barsIn(rendering, slice);
    const notes = this.listeners.note.size > 0 ? notesIn(rendering, slice) : [];
    for (const event of [...bars, ...notes].sort((a, b) => a.time - b.time)) {
      if ("bar" in event) this.emit("bar", event);
      else this.emit("note", event);
    }
  }
}
