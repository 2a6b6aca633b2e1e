// Where things go: the bands of the picture, and the way between pixels, times and pitches.
import { type Arrangement, forEachNoteIn } from "./arrangement.js";
import type { Box } from "./shapes.js";

export interface View {
  /** The samples at the left and right edges. */
  readonly from: number;
  readonly to: number;
  readonly width: number;
  /** Without one, the picture takes the height that it needs. */
  readonly height?: number;
}

export interface Band {
  readonly top: number;
  readonly height: number;
}

export interface Hit {
  readonly kind: "notes" | "blocks";
  readonly index: number;
  /** The moment within it, for one that goes through several entries. */
  readonly sample?: number;
}

/** The margin at the left, which holds the names of pitches and drums. */
export const GUTTER: number = 68;
const RULER_HEIGHT: number = 34;
const GAP: number = 8;
/** Pitches beyond hearing are drawn at the edge of the roll. */
const PITCH_BOUNDS: readonly [number, number] = [-36, 120];
const CLICK_REACH: number = 4;

export const clamp = (value: number, low: number, high: number): number => Math.min(Math.max(value, low), high);

function rollRange({ notes }: Arrangement): [number, number] {
  if (notes.pitchRange === undefined) return [0, -1];
  const [low, high] = notes.pitchRange.map((pitch) => Math.round(clamp(pitch, ...PITCH_BOUNDS)));
  const margin = Math.max(1, Math.ceil((12 - (high - low)) / 2));
  return [low - margin, high + margin];
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value);

/**
 * Factors for the wished heights of blocks, roll, drums, lanes and waveform, from the least room to the most. The roll
 * and the waveform give and take most, so that the other bands keep their names for as long as they can.
 */
const SHARES: readonly (readonly number[])[] = [
  [0, 0, 0, 0, 0],
  [0.64, 0.18, 0.64, 0.35, 0.3],
  [0.7, 0.35, 0.75, 0.45, 0.45],
  [1, 1, 1, 1, 1],
  [1.3, 4, 1.6, 1.6, 2],
];

function shareHeight(wished: readonly number[], available: number | undefined): number[] {
  if (available === undefined) return [...wished];
  const steps = SHARES.map((shares) => shares.map((share, band) => share * wished[band]));
  const fitting = steps.findLastIndex((heights) => sum(heights) <= available);
  const [less, more] = steps.slice(clamp(fitting, 0, steps.length - 2));
  const way = clamp((available - sum(less)) / (sum(more) - sum(less)), 0, 1);
  return less.map((height, band) => Math.floor(height + way * (more[band] - height)));
}

export class Layout {
  readonly ruler: Band = { top: 0, height: RULER_HEIGHT };
  readonly blocks: Band;
  readonly roll: Band;
  readonly drums: Band;
  readonly lanes: Band;
  readonly wave: Band;
  readonly height: number;
  readonly lowestPitch: number;
  readonly highestPitch: number;
  readonly pixelsPerSample: number;
  /** The heights of a row of blocks, a semitone and a drum's lane. */
  readonly blockRow: number;
  readonly semitone: number;
  readonly drumLane: number;
  private readonly laneOfDrum: ReadonlyMap<number, number>;

  constructor(
    readonly arrangement: Arrangement,
    readonly view: View,
  ) {
    const { blocks, notes, lanes, channels } = arrangement;
    [this.lowestPitch, this.highestPitch] = rollRange(arrangement);
    const semitones = this.highestPitch - this.lowestPitch + 1;
    const wished = [
      Math.min(blocks.rowCount * 18, 520),
      semitones * clamp(Math.floor(340 / semitones), 4, 9),
      Math.min(notes.drums.length * 15, 360),
      lanes.length * 30,
      channels === 1 ? 88 : 120,
    ];
    const fixed = RULER_HEIGHT + GAP * (wished.filter((height) => height > 0).length + 1);
    let top = RULER_HEIGHT + GAP;
    [this.blocks, this.roll, this.drums, this.lanes, this.wave] = shareHeight(
      wished,
      view.height && view.height - fixed,
    ).map((height) => {
      const band = { top, height };
      if (height > 0) top += height + GAP;
      return band;
    });
    this.height = view.height ?? top;
    this.pixelsPerSample = (view.width - GUTTER) / Math.max(view.to - view.from, 1);
    this.blockRow = this.blocks.height / Math.max(blocks.rowCount, 1);
    this.semitone = this.roll.height / Math.max(semitones, 1);
    this.drumLane = this.drums.height / Math.max(notes.drums.length, 1);
    this.laneOfDrum = new Map(notes.drums.map((instrument, lane) => [instrument, lane]));
  }

  xOf(sample: number): number {
    return GUTTER + (sample - this.view.from) * this.pixelsPerSample;
  }

  /** Kept inside the picture. */
  visibleX(sample: number): number {
    return clamp(this.xOf(sample), GUTTER, this.view.width);
  }

  sampleAt(x: number): number {
    return this.view.from + (x - GUTTER) / this.pixelsPerSample;
  }

  /** The middle of a pitch's row. */
  yOfPitch(pitch: number): number {
    return (
      this.roll.top + (this.highestPitch - clamp(pitch, this.lowestPitch, this.highestPitch) + 0.5) * this.semitone
    );
  }

  yOfDrum(instrument: number): number {
    return this.drums.top + ((this.laneOfDrum.get(instrument) ?? 0) + 0.5) * this.drumLane;
  }

  noteThickness(isDrum: boolean): number {
    return isDrum ? clamp(this.drumLane - 5, 1, 14) : clamp(this.semitone - 1, 2, 14);
  }

  /** Visits the level steps of a note: one, unless it slides. */
  forEachStep(note: number, visit: (from: number, to: number, y: number) => void): void {
    const { start, end, pitch, name, slides } = this.arrangement.notes;
    let from = start[note];
    let y = Number.isNaN(pitch[note]) ? this.yOfDrum(name[note]) : this.yOfPitch(pitch[note]);
    for (const [time, next] of slides.get(note) ?? []) {
      visit(from, time, y);
      [from, y] = [time, this.yOfPitch(next)];
    }
    visit(from, end[note], y);
  }

  noteBoxes(note: number): Box[] {
    const height = this.noteThickness(Number.isNaN(this.arrangement.notes.pitch[note]));
    const boxes: Box[] = [];
    this.forEachStep(note, (from, to, y) => {
      if (to <= this.view.from || from >= this.view.to) return;
      const x = this.visibleX(from);
      boxes.push({ x, y: y - height / 2, width: Math.max(this.visibleX(to) - x, 1), height });
    });
    return boxes;
  }

  /** Nothing for a block that is out of sight. */
  blockBox(block: number): Box | undefined {
    const { start, end, row, rows } = this.arrangement.blocks;
    if (rows[block] === 0 || end[block] <= this.view.from || start[block] >= this.view.to) return undefined;
    const x = Math.round(this.visibleX(start[block]));
    const y = Math.round(this.blocks.top + row[block] * this.blockRow);
    const bottom = Math.round(this.blocks.top + (row[block] + rows[block]) * this.blockRow);
    return { x, y, width: Math.max(Math.round(this.visibleX(end[block])) - x, 1), height: bottom - y };
  }

  /** The nearest note within reach of a point, or the innermost block under it. */
  hitAt(x: number, y: number): Hit | undefined {
    const distanceTo = (box: Box): number =>
      Math.hypot(x - clamp(x, box.x, box.x + box.width), y - clamp(y, box.y, box.y + box.height));
    let hit: Hit | undefined;
    if (y <= this.blocks.top + this.blocks.height) {
      for (let index = 0; index < this.arrangement.blocks.count; index++) {
        const box = this.blockBox(index);
        if (box !== undefined && distanceTo(box) === 0) hit = { kind: "blocks", index };
      }
      return hit;
    }
    let nearest = CLICK_REACH;
    forEachNoteIn(this.arrangement.notes, this.sampleAt(x - CLICK_REACH), this.sampleAt(x + CLICK_REACH), (index) => {
      for (const box of this.noteBoxes(index)) {
        const sample = this.sampleAt(clamp(x, box.x + 0.5, box.x + box.width - 0.5));
        if (distanceTo(box) <= nearest) [nearest, hit] = [distanceTo(box), { kind: "notes", index, sample }];
      }
    });
    return hit;
  }
}
