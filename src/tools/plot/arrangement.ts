// A score as the picture needs it: plain data in columns, which can cross threads. Times are in samples.
import type { CheckedClass, Track } from "../../analysis/program.js";
import { pointsOf } from "../../score/lanePoints.js";
import type { HeldFrame, Note, Score } from "../../score/score.js";
import { type BlockRows, stackBlocks } from "./blockRows.js";
import { lanesOf, type PlottedLane } from "./lanes.js";
import { OriginTracer, type TrackOrigin } from "./origins.js";
import { type TimeGrid, timeGridOf } from "./timeGrid.js";

/** What notes and block instances both have. */
export interface Instances {
  readonly count: number;
  readonly start: Float64Array;
  readonly end: Float64Array;
  /** An index into `names`. */
  readonly name: Int32Array;
  readonly names: readonly string[];
  /** The block instance above, or -1. */
  readonly parent: Int32Array;
  /** An index into the arrangement's `tracks`, or -1. */
  readonly track: Int32Array;
  readonly frame: Int32Array;
  readonly heldFrames: ReadonlyMap<number, readonly HeldFrame[]>;
}

/** By rising start. Their names are their instruments'. */
export interface Notes extends Instances {
  /** NaN for a note whose track has no `pitch` row: a drum. */
  readonly pitch: Float32Array;
  readonly velocity: Float64Array;
  /** For a note that slides: pairs of a time and the pitch from then on. */
  readonly slides: ReadonlyMap<number, readonly (readonly [number, number])[]>;
  /** The length of the longest. */
  readonly longest: number;
  /** The lowest and highest pitch, if any note has one. */
  readonly pitchRange?: readonly [number, number];
  /** The instruments that play without a pitch. */
  readonly drums: readonly number[];
}

export interface Arrangement extends TimeGrid {
  readonly sampleRate: number;
  readonly length: number;
  readonly passLength: number;
  readonly channels: number;
  readonly notes: Notes;
  readonly blocks: Instances & BlockRows;
  readonly tracks: readonly TrackOrigin[];
  readonly lanes: readonly PlottedLane[];
}

/** Numbers things in the order they are first met. */
class Register<Key, Entry> {
  readonly entries: Entry[] = [];
  private readonly numbers: Map<Key, number> = new Map();

  numberOf(key: Key, entry: () => Entry): number {
    let number = this.numbers.get(key);
    if (number === undefined) {
      number = this.entries.push(entry()) - 1;
      this.numbers.set(key, number);
    }
    return number;
  }
}

interface Placed {
  readonly name: string;
  readonly start: number;
  readonly end: number;
  readonly parent: number;
  readonly track: number;
  readonly frame: number;
  readonly heldFrames: readonly HeldFrame[] | undefined;
}

function collect(count: number, at: (index: number) => Placed): Instances {
  const names = new Register<string, string>();
  const [start, end] = [new Float64Array(count), new Float64Array(count)];
  const [name, parent, track, frame] = Array.from({ length: 4 }, () => new Int32Array(count));
  const heldFrames = new Map<number, readonly HeldFrame[]>();
  for (let index = 0; index < count; index++) {
    const placed = at(index);
    start[index] = placed.start;
    end[index] = placed.end;
    name[index] = names.numberOf(placed.name, () => placed.name);
    parent[index] = placed.parent;
    track[index] = placed.track;
    frame[index] = placed.frame;
    if (placed.heldFrames !== undefined) heldFrames.set(index, placed.heldFrames);
  }
  return { count, start, end, name, names: names.entries, parent, track, frame, heldFrames };
}

type TrackNumber = (track: Track | undefined, block: number) => number;

/** A glide is drawn in steps of this many semitones, unless that takes too many. */
const GLIDE_STEP: number = 0.25;
const MOST_GLIDE_STEPS: number = 200;

function slidesOf({ start, length, changes, moving }: Note): [number, number][] {
  const curve = moving.find(({ target }) => target === "pitch")?.curve;
  if (curve === undefined) {
    return changes.flatMap(({ at, target, value }) =>
      target === "pitch" && at < length ? [[start + at, Number(value)]] : [],
    );
  }
  const points = pointsOf({ start, end: start + length, value: curve });
  const rises = points.slice(1).map(([, pitch], index) => pitch - points[index][1]);
  const step = Math.max(GLIDE_STEP, rises.reduce((way, rise) => way + Math.abs(rise), 0) / MOST_GLIDE_STEPS);
  return rises.flatMap((rise, index) => {
    const [[from, pitch], [to]] = [points[index], points[index + 1]];
    const count = Math.min(Math.ceil(Math.abs(rise) / step), to - from);
    // Each step begins halfway to its pitch.
    return Array.from({ length: count }, (_, at): [number, number] => [
      from + ((to - from) * (at + 0.5)) / count,
      pitch + (rise * (at + 1)) / count,
    ]);
  });
}

function collectNotes(score: Score, trackNumber: TrackNumber): Notes {
  const pitch = new Float32Array(score.notes.count);
  const velocity = new Float64Array(score.notes.count);
  const slides = new Map<number, [number, number][]>();
  let [lowest, highest, longest] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, 0];
  const reach = (value: number): void => {
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
  };
  const instances = collect(score.notes.count, (index) => {
    const note = score.notes.get(index);
    const { patch, start, length, block, track, frame, heldFrames } = note;
    pitch[index] = track === undefined || track.rows.some(({ name }) => name === "pitch") ? note.pitch : Number.NaN;
    velocity[index] = note.velocity;
    reach(pitch[index]);
    longest = Math.max(longest, length);
    const steps = note.changes.length + note.moving.length > 0 ? slidesOf(note) : [];
    if (steps.length > 0) slides.set(index, steps);
    for (const [, value] of steps) reach(value);
    const end = start + length;
    return { name: patch.target.name, start, end, parent: block, track: trackNumber(track, block), frame, heldFrames };
  });
  const drums = new Set<number>();
  for (let index = 0; index < pitch.length; index++) if (Number.isNaN(pitch[index])) drums.add(instances.name[index]);
  const pitchRange = lowest <= highest ? ([lowest, highest] as const) : undefined;
  return {
    ...instances,
    pitch,
    velocity,
    slides,
    longest,
    pitchRange,
    drums: [...drums].sort((a, b) => a - b),
  };
}

/** Lanes take the longest, and only a picture needs them. */
export function arrangementOf(score: Score, hasLanes: boolean = true): Arrangement {
  const tracer = new OriginTracer(score.world.program.sources[0]);
  const tracks = new Register<Track, TrackOrigin>();
  // Numbering a block's tracks as they are written stacks them in that order.
  for (const target of new Set<CheckedClass>(score.blocks.map((block) => block.target))) {
    for (const track of target.matrices.flatMap((matrix) => matrix.tracks)) {
      tracks.numberOf(track, () => tracer.trace(track, target));
    }
  }
  const trackNumber: TrackNumber = (track, block) =>
    track === undefined ? -1 : tracks.numberOf(track, () => tracer.trace(track, score.blocks[block].target));
  const blocks = collect(score.blocks.length, (index) => {
    const { target, start, end, parent, track, frame, heldFrames } = score.blocks[index];
    return { name: target.name, start, end, parent, track: trackNumber(track, parent), frame, heldFrames };
  });
  return {
    sampleRate: score.world.sampleRate,
    length: score.length,
    passLength: score.passLength,
    channels: score.channels,
    notes: collectNotes(score, trackNumber),
    blocks: { ...blocks, ...stackBlocks(blocks.parent, blocks.track) },
    tracks: tracks.entries,
    lanes: hasLanes ? lanesOf(score) : [],
    ...timeGridOf(score),
  };
}

/** The first index whose value is at least `value`, in a rising list. */
export function firstAtLeast(values: Float64Array, value: number): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Visits the notes that are held at some time from `from` to `to`, in order. */
export function forEachNoteIn(notes: Notes, from: number, to: number, visit: (index: number) => void): void {
  const { count, start, end } = notes;
  for (let index = firstAtLeast(start, from - notes.longest); index < count && start[index] <= to; index++) {
    if (end[index] > from) visit(index);
  }
}
