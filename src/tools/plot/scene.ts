// Turns a layout into shapes. What is finer than a pixel is merged, so their number is bounded by the picture's size.
import { forEachNoteIn } from "./arrangement.js";
import { laneShapes } from "./laneShapes.js";
import { clamp, GUTTER, type Layout } from "./layout.js";
import type { Peaks } from "./peaks.js";
import { gridShapes, rulerShapes } from "./ruler.js";
import { type Box, FONT_SIZE, fitText, type Label, type Shape, textWidth } from "./shapes.js";

const BLACK_KEYS: readonly number[] = [1, 3, 6, 8, 10];
/** Blocks no wider than this are drawn as one with their neighbours. */
const NARROW: number = 3;
const LABEL_MARGIN: number = 5;
const LOWEST_LABELLED_ROW: number = 8;

const sizeToFit = (row: number): number => clamp(Math.floor(row) - 1, LOWEST_LABELLED_ROW, FONT_SIZE);

const stripe = ({ view }: Layout, y: number, height: number): Box => ({
  x: GUTTER,
  y,
  width: view.width - GUTTER,
  height,
});

function backdropShapes(layout: Layout): Shape[] {
  const { semitone, drumLane, arrangement } = layout;
  const bands: Box[] = [];
  const octaves: Box[] = [];
  const [labels, drums]: Label[][] = [[], []];
  for (let pitch = layout.lowestPitch; pitch <= layout.highestPitch; pitch++) {
    const [y, octave] = [layout.yOfPitch(pitch), Math.floor(pitch / 12)];
    if (BLACK_KEYS.includes(pitch - octave * 12)) bands.push(stripe(layout, y - semitone / 2, semitone));
    if (pitch !== octave * 12) continue;
    octaves.push(stripe(layout, Math.round(y + semitone / 2), 1));
    if (semitone * 12 >= FONT_SIZE) labels.push({ x: GUTTER - 8, y, text: `C${octave}` });
  }
  for (const [lane, instrument] of arrangement.notes.drums.entries()) {
    const y = layout.yOfDrum(instrument);
    if (lane % 2 === 0) bands.push(stripe(layout, y - drumLane / 2, drumLane));
    const text = fitText(arrangement.notes.names[instrument], GUTTER - 4);
    if (drumLane >= LOWEST_LABELLED_ROW) drums.push({ x: GUTTER - 8, y, text });
  }
  bands.push(stripe(layout, layout.wave.top, layout.wave.height));
  return [
    { kind: "boxes", ink: "band", boxes: bands },
    { kind: "boxes", ink: "grid", boxes: octaves },
    { kind: "labels", ink: "faint", align: "end", labels },
    { kind: "labels", ink: "faint", align: "end", labels: drums, size: sizeToFit(drumLane) },
  ];
}

/** Blocks that follow each other in a row and are drawn, or labelled, as one. */
interface Run extends Box {
  width: number;
  count: number;
  readonly kind: number;
}

class Runs {
  readonly all: Run[] = [];
  private readonly openByHeight: Map<number, Run> = new Map();

  /** A box that `joins` extends the run that it touches, if that is of its kind. */
  add(box: Box, kind: number, joins: boolean): void {
    const run = joins ? this.openByHeight.get(box.y) : undefined;
    if (run?.kind === kind && box.x >= run.x && box.x <= run.x + run.width + 1) {
      run.width = Math.max(run.width, box.x + box.width - run.x);
      run.count++;
      return;
    }
    const started = { ...box, kind, count: 1 };
    this.all.push(started);
    if (joins) this.openByHeight.set(box.y, started);
    else this.openByHeight.delete(box.y);
  }
}

function blockShapes(layout: Layout): Shape[] {
  const { count, name, names, parent } = layout.arrangement.blocks;
  const labelWidths = names.map((text) => textWidth(text) + LABEL_MARGIN);
  const [byDepth, byName] = [new Runs(), new Runs()];
  const depths = new Uint8Array(count);
  for (let block = 0; block < count; block++) {
    depths[block] = block === 0 ? 0 : depths[parent[block]] + 1;
    const box = layout.blockBox(block);
    if (box === undefined) continue;
    byDepth.add(box, depths[block], box.width <= NARROW);
    if (layout.blockRow >= LOWEST_LABELLED_ROW) byName.add(box, name[block], box.width < labelWidths[name[block]]);
  }
  const labels = byName.all.flatMap(({ x, y, width, kind, count }): Label[] => {
    const counted = `${names[kind]} ×${count}`;
    const room = width - LABEL_MARGIN;
    const text = count > 1 && textWidth(counted) <= room ? counted : fitText(names[kind], room);
    return text === "" ? [] : [{ x: x + 4, y: y + layout.blockRow / 2, text }];
  });
  const layers: Box[][] = [];
  for (const run of byDepth.all) {
    layers[run.kind] ??= [];
    layers[run.kind].push(run);
  }
  return [
    ...layers.flatMap((boxes): Shape => ({ kind: "boxes", ink: "box", opacity: 0.13, outline: "paper", boxes })),
    { kind: "labels", ink: "text", align: "start", labels, size: sizeToFit(layout.blockRow) },
  ];
}

function noteShapes(layout: Layout, isHeard: (note: number) => boolean): Shape[] {
  const { notes } = layout.arrangement;
  const { from, to } = layout.view;
  /** Four for each instrument: heard or not, drum or not. */
  const groups: Map<number, number[]>[] = [];
  forEachNoteIn(notes, from, to, (note) => {
    const group = notes.name[note] * 4 + (isHeard(note) ? 2 : 0) + (Number.isNaN(notes.pitch[note]) ? 1 : 0);
    groups[group] ??= new Map();
    layout.forEachStep(note, (start, end, middle) => {
      if (end <= from || start >= to) return;
      const [y, left] = [Math.round(middle * 2) / 2, Math.round(layout.visibleX(start))];
      const exactWidth = layout.visibleX(end) - layout.visibleX(start);
      const right = Math.max(
        left + 1,
        Math.round(layout.visibleX(end)) - (exactWidth >= 2 && end === notes.end[note] ? 1 : 0),
      );
      const row = groups[group].get(y);
      if (row === undefined) groups[group].set(y, [left, right]);
      else if (left > row[row.length - 1] || left < row[row.length - 2]) row.push(left, right);
      else row[row.length - 1] = Math.max(row[row.length - 1], right);
    });
  });
  return groups.flatMap((rows, group): Shape => {
    const thickness = layout.noteThickness(group % 2 === 1);
    return { kind: "strokes", ink: Math.floor(group / 4), opacity: group % 4 < 2 ? 0.16 : 0.9, thickness, rows };
  });
}

export function waveShapes(layout: Layout, peaks: Peaks): Shape[] {
  const height = layout.wave.height / peaks.channels;
  const [left, right] = [Math.floor(layout.visibleX(peaks.from)), Math.ceil(layout.visibleX(peaks.to))];
  return Array.from({ length: peaks.channels }, (_, channel): Shape[] => {
    const top = layout.wave.top + channel * height;
    const yOf = (sample: number): number => top + height / 2 - clamp(sample, -1, 1) * (height / 2 - 1);
    const [tops, bottoms, clipped]: [number[], number[], Box[]] = [[], [], []];
    for (let x = left; x < right; x++) {
      const [low, high] = peaks.between(channel, layout.sampleAt(x), layout.sampleAt(x + 1)) ?? [0, 0];
      tops.push(yOf(high) - 0.5);
      bottoms.push(yOf(low) + 0.5);
      if (low >= -1 && high <= 1) continue;
      const last = clipped.at(-1);
      if (last !== undefined && last.x + last.width === x) clipped.splice(-1, 1, { ...last, width: last.width + 1 });
      else clipped.push({ x, y: top, width: 1, height });
    }
    const text = peaks.channels === 1 ? "mono" : ["left", "right"][channel];
    return [
      { kind: "columns", ink: "wave", x: left, tops, bottoms },
      { kind: "boxes", ink: "clip", opacity: 0.85, boxes: clipped },
      { kind: "labels", ink: "faint", align: "end", labels: [{ x: GUTTER - 8, y: top + height / 2, text }] },
    ];
  }).flat();
}

/** Everything but the waveform, back to front. A note that isn't heard is drawn faintly. */
export function scoreShapes(layout: Layout, isHeard: (note: number) => boolean = () => true): Shape[] {
  return [
    ...backdropShapes(layout),
    ...gridShapes(layout),
    ...rulerShapes(layout),
    ...laneShapes(layout),
    ...blockShapes(layout),
    ...noteShapes(layout, isHeard),
  ];
}
