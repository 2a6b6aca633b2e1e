// The ruler of bars and seconds, and the grid that hangs from it.
import { sampleAtWholeNotes, wholeNotesAt } from "./arrangement.js";
import { GUTTER, type Layout } from "./layout.js";
import { type Box, type Label, type Shape, textWidth } from "./shapes.js";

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

/** The whole notes between grid lines that are at least `pixels` apart on average: a power of two. */
export function gridStep({ arrangement, view }: Layout, pixels: number): number {
  const visible = wholeNotesAt(arrangement, view.to) - wholeNotesAt(arrangement, view.from);
  return Math.max(1 / 16, 2 ** Math.ceil(Math.log2((visible * pixels) / Math.max(view.width - GUTTER, 1))));
}

interface Tick {
  readonly x: number;
  readonly value: number;
}

function ticks(layout: Layout, from: number, to: number, step: number, sampleOf: (value: number) => number): Tick[] {
  const found: Tick[] = [];
  for (let count = Math.max(0, Math.ceil(from / step - 1e-9)); count * step < to; count++) {
    found.push({ x: Math.round(layout.xOf(sampleOf(count * step))), value: count * step });
  }
  return found;
}

function barTicks(layout: Layout, step: number): Tick[] {
  const { arrangement, view } = layout;
  const [from, to] = [wholeNotesAt(arrangement, view.from), wholeNotesAt(arrangement, view.to)];
  return ticks(layout, from, to, step, (wholeNotes) => sampleAtWholeNotes(arrangement, wholeNotes));
}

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
    [layout.roll, layout.drums, layout.wave].flatMap(({ top, height }) =>
      height > 0 ? lines(marks, top, height) : [],
    );
  return [
    { kind: "boxes", ink: "grid", opacity: 0.6, boxes: across(barTicks(layout, gridStep(layout, 14))) },
    { kind: "boxes", ink: "rule", opacity: 0.5, boxes: across(barTicks(layout, Math.max(1, gridStep(layout, 48)))) },
  ];
}

export function rulerShapes(layout: Layout): Shape[] {
  const { view, ruler, pixelsPerSample } = layout;
  const { sampleRate } = layout.arrangement;
  const bars = barTicks(layout, Math.max(1, gridStep(layout, 48)));
  const step = SECOND_STEPS.find((seconds) => seconds * sampleRate * pixelsPerSample >= 72) ?? 86_400;
  const decimals = Math.max(0, Math.ceil(-Math.log10(step) - 1e-9));
  const seconds = ticks(layout, view.from / sampleRate, view.to / sampleRate, step, (time) => time * sampleRate);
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
    { kind: "labels", ink: "text", align: "start", labels: tickLabels(layout, bars, lower, (bar) => `${bar + 1}`) },
    { kind: "labels", ink: "faint", align: "end", labels: headings },
  ];
}
