// The ruler of bars and seconds, and the grid that hangs from it.
import { GUTTER, type Layout } from "./layout.js";
import { type Box, type Label, type Shape, textWidth } from "./shapes.js";
import { gridLines } from "./timeGrid.js";

const SECOND_STEPS: readonly number[] = [
  0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 7200,
];

/** `m:ss`, with as many decimals as asked for. */
export function clockTime(seconds: number, decimals: number): string {
  const units = Math.floor(seconds * 10 ** decimals + 1e-6);
  const perMinute = 60 * 10 ** decimals;
  const withinMinute = ((units % perMinute) / 10 ** decimals).toFixed(decimals);
  return `${Math.floor(units / perMinute)}:${withinMinute.padStart(decimals === 0 ? 2 : decimals + 3, "0")}`;
}

/** The least distances, in pixels, between grid lines, and between numbered bars. */
export const GRID_PIXELS: number = 14;
const BAR_PIXELS: number = 48;

interface Tick {
  readonly x: number;
  readonly value: number;
}

function secondTicks(layout: Layout, step: number): Tick[] {
  const { view, arrangement } = layout;
  const samples = step * arrangement.sampleRate;
  const found: Tick[] = [];
  for (let count = Math.max(0, Math.ceil(view.from / samples - 1e-9)); count * samples < view.to; count++) {
    found.push({ x: Math.round(layout.xOf(count * samples)), value: count * step });
  }
  return found;
}

/** A tick's value is the bar that it begins, or 0. */
function gridTicks(layout: Layout, pixels: number): Tick[] {
  const { arrangement, view, pixelsPerSample } = layout;
  // A lone note has no bars.
  const found =
    arrangement.blocks.count === 0 ? [] : gridLines(arrangement, view.from, view.to, pixels / pixelsPerSample);
  return found.map(({ sample, bar = 0 }) => ({ x: Math.round(layout.xOf(sample)), value: bar }));
}

const barTicks = (layout: Layout): Tick[] => gridTicks(layout, BAR_PIXELS).filter(({ value }) => value > 0);

/** Leaves out a label that would run into the one before it, as under a quickening tempo, or off the edge. */
function tickLabels(layout: Layout, marks: readonly Tick[], y: number, write: (value: number) => string): Label[] {
  let free = 0;
  return marks.flatMap(({ x, value }) => {
    const text = write(value);
    if (x < free || x + 4 + textWidth(text) > layout.view.width) return [];
    free = x + 8 + textWidth(text);
    return [{ x: x + 4, y, text }];
  });
}

const lines = (marks: readonly Tick[], y: number, height: number): Box[] =>
  marks.map(({ x }) => ({ x, y, width: 1, height }));

export function gridShapes(layout: Layout): Shape[] {
  const across = (marks: readonly Tick[]): Box[] =>
    [layout.roll, layout.drums, layout.lanes, layout.wave].flatMap(({ top, height }) =>
      height > 0 ? lines(marks, top, height) : [],
    );
  return [
    { kind: "boxes", ink: "grid", opacity: 0.6, boxes: across(gridTicks(layout, GRID_PIXELS)) },
    { kind: "boxes", ink: "rule", opacity: 0.5, boxes: across(barTicks(layout)) },
  ];
}

export function rulerShapes(layout: Layout): Shape[] {
  const { view, ruler, pixelsPerSample } = layout;
  const { sampleRate } = layout.arrangement;
  const bars = barTicks(layout);
  const step = SECOND_STEPS.find((seconds) => seconds * sampleRate * pixelsPerSample >= 72) ?? 86_400;
  const decimals = Math.max(0, Math.ceil(-Math.log10(step) - 1e-9));
  const seconds = secondTicks(layout, step);
  const half = ruler.height / 2;
  const [upper, lower] = [half / 2 + 1, half * 1.5];
  const base = { x: GUTTER, y: ruler.height - 1, width: view.width - GUTTER, height: 1 };
  const times = tickLabels(layout, seconds, upper, (time) => clockTime(time, decimals));
  const headings = [
    { x: GUTTER - 8, y: upper, text: "time" },
    { x: GUTTER - 8, y: lower, text: "bar" },
  ];
  return [
    { kind: "boxes", ink: "rule", boxes: [base, ...lines(seconds, 5, half - 7), ...lines(bars, half + 2, half - 2)] },
    { kind: "labels", ink: "faint", align: "start", labels: times },
    { kind: "labels", ink: "text", align: "start", labels: tickLabels(layout, bars, lower, (bar) => `${bar}`) },
    { kind: "labels", ink: "faint", align: "end", labels: headings },
  ];
}
