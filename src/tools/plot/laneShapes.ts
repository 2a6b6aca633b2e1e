// Draws the lanes. A curve becomes a top and a bottom for each pixel column, however many points it has.
import type { PlottedLane } from "./lanes.js";
import { type Band, clamp, GUTTER, type Layout } from "./layout.js";
import { fitText, type Shape, textWidth } from "./shapes.js";

const PADDING: number = 2;
const HALF_LINE: number = 0.7;
const LABEL_SIZE: number = 10;

/** The least and greatest value in each column; infinities where the lane has none. */
function columnsOf(layout: Layout, { lines }: PlottedLane): [lows: number[], highs: number[]] {
  const width = Math.max(Math.floor(layout.view.width - GUTTER), 0);
  const [lows, highs] = [1, -1].map((sign): number[] => new Array(width).fill(sign * Number.POSITIVE_INFINITY));
  for (const points of lines) {
    for (const [index, [sample, value]] of points.entries()) {
      const [nextSample, nextValue] = points[index + 1] ?? [sample + 1, value];
      const [left, right] = [layout.xOf(sample) - GUTTER, layout.xOf(nextSample) - GUTTER];
      for (let x = Math.max(Math.floor(left), 0); x < Math.min(right, width); x++) {
        const [a, b] = [x, x + 1].map(
          (edge) => value + (nextValue - value) * clamp((edge - left) / (right - left), 0, 1),
        );
        [lows[x], highs[x]] = [Math.min(lows[x], a, b), Math.max(highs[x], a, b)];
      }
    }
  }
  return [lows, highs];
}

function curveShapes(layout: Layout, lane: PlottedLane, { top, height }: Band): Shape[] {
  const [lows, highs] = columnsOf(layout, lane);
  const shareOf = (value: number): number => (lane.high > lane.low ? (value - lane.low) / (lane.high - lane.low) : 0.5);
  const yOf = (value: number): number => top + height - PADDING - shareOf(value) * (height - 2 * PADDING);
  const shapes: Shape[] = [];
  for (let first = 0; first < lows.length; first++) {
    if (lows[first] > highs[first]) continue;
    let end = first;
    while (lows[end] <= highs[end]) end++;
    const [x, tops] = [GUTTER + first, highs.slice(first, end).map((value) => yOf(value) - HALF_LINE)];
    const bottoms = lows.slice(first, end).map((value) => yOf(value) + HALF_LINE);
    shapes.push({ kind: "columns", ink: "box", opacity: 0.14, x, tops, bottoms: tops.map(() => top + height) });
    shapes.push({ kind: "columns", ink: "box", x, tops, bottoms });
    first = end;
  }
  return shapes;
}

export function laneShapes(layout: Layout): Shape[] {
  const { lanes } = layout.arrangement;
  const room = layout.lanes.height / lanes.length;
  const width = layout.view.width - GUTTER;
  return lanes.flatMap((lane, index): Shape[] => {
    const [top, height] = [Math.round(layout.lanes.top + index * room), Math.floor(room) - PADDING];
    const name = { x: GUTTER - 8, y: top + height / 2, text: fitText(lane.name, GUTTER - 4) };
    const whole = name.text === lane.name ? lane.caption : `${lane.name} · ${lane.caption}`;
    const caption = { x: GUTTER + 4, y: top + Math.min(height / 2, 8), text: fitText(whole, width) };
    const hasRoom = room >= LABEL_SIZE;
    // A thin lane's curve runs through its caption.
    const backing = {
      x: GUTTER,
      y: caption.y - LABEL_SIZE / 2,
      width: 0.8 * textWidth(caption.text) + 6,
      height: LABEL_SIZE,
    };
    return [
      { kind: "boxes", ink: "band", opacity: 0.7, boxes: [{ x: GUTTER, y: top, width, height }] },
      ...curveShapes(layout, lane, { top, height }),
      { kind: "boxes", ink: "band", opacity: 0.8, boxes: hasRoom ? [backing] : [] },
      { kind: "labels", ink: "faint", align: "end", labels: hasRoom ? [name] : [] },
      {
        kind: "labels",
        ink: "text",
        opacity: 0.75,
        align: "start",
        size: LABEL_SIZE,
        labels: hasRoom ? [caption] : [],
      },
    ];
  });
}
