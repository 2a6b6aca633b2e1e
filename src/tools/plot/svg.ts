// Writes the picture of a piece as an SVG file.
import { counted } from "../../diagnostics/message.js";
import type { Arrangement } from "./arrangement.js";
import { GUTTER, Layout } from "./layout.js";
import type { Peaks } from "./peaks.js";
import { clockTime } from "./ruler.js";
import { scoreShapes, waveShapes } from "./scene.js";
import { colourOf, FONT_FAMILY, FONT_SIZE, fitText, type Ink, type Shape, textWidth } from "./shapes.js";

const WIDTH: number = 1280;
const MARGIN: number = 16;
const HEADING_HEIGHT: number = 44;
const LEGEND_LINE: number = 20;
const MOST_LEGEND_ENTRIES: number = 60;

/** Also replaces what XML can't hold at all: control characters and halves of a surrogate pair. */
function escapeText(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

const short = (value: number): number => Math.round(value * 10) / 10;
const colour = (ink: Ink): string => colourOf(ink, "light");

/** Relative moves keep most numbers to one digit. */
function strokesPath(rows: ReadonlyMap<number, readonly number[]>): string {
  let path = "";
  for (const [y, ends] of rows) {
    for (let index = 0; index < ends.length; index += 2) {
      path += index === 0 ? `M${ends[0]} ${y}` : `m${ends[index] - ends[index - 1]} 0`;
      path += `h${ends[index + 1] - ends[index]}`;
    }
  }
  return path;
}

function columnsPath(x: number, tops: readonly number[], bottoms: readonly number[]): string {
  const steps = (heights: readonly number[], across: number): string =>
    heights.map((y, index) => `${across} ${short(short(y) - short(heights[Math.max(index - 1, 0)]))}`).join(" ");
  const back = bottoms.toReversed();
  return tops.length === 0 ? "" : `M${x} ${short(tops[0])}l${steps(tops, 1)}V${short(back[0])}l${steps(back, -1)}z`;
}

function element(shape: Shape): string {
  const fill = `fill="${colour(shape.ink)}"${shape.opacity === undefined ? "" : ` fill-opacity="${shape.opacity}"`}`;
  const path = (paint: string, data: string): string => (data === "" ? "" : `<path ${paint} d="${data}"/>\n`);
  switch (shape.kind) {
    case "boxes": {
      const data = shape.boxes.map(
        ({ x, y, width, height }) => `M${short(x)} ${short(y)}h${short(width)}v${short(height)}h${-short(width)}z`,
      );
      return path(shape.outline === undefined ? fill : `${fill} stroke="${colour(shape.outline)}"`, data.join(""));
    }
    case "strokes": {
      const paint = `stroke="${colour(shape.ink)}" stroke-opacity="${shape.opacity ?? 1}"`;
      return path(`fill="none" ${paint} stroke-width="${short(shape.thickness)}"`, strokesPath(shape.rows));
    }
    case "columns":
      return path(fill, columnsPath(shape.x, shape.tops, shape.bottoms));
    case "labels": {
      const { size = FONT_SIZE, align } = shape;
      const texts = shape.labels.map(
        ({ x, y, text }) => `<text x="${short(x)}" y="${short(y + size * 0.35)}">${escapeText(text)}</text>`,
      );
      return texts.length === 0 ? "" : `<g ${fill} font-size="${size}" text-anchor="${align}">${texts.join("")}</g>\n`;
    }
  }
}

function legendShapes(entries: readonly (readonly [Ink, string])[], top: number): { shapes: Shape[]; bottom: number } {
  let [x, y] = [GUTTER, top + LEGEND_LINE / 2];
  const shapes = entries.flatMap(([ink, name]): Shape[] => {
    const text = fitText(name, 240);
    const width = 15 + textWidth(text);
    if (x + width > WIDTH - MARGIN) [x, y] = [GUTTER, y + LEGEND_LINE];
    const left = x;
    x += width + 14;
    return [
      { kind: "boxes", ink, boxes: [{ x: left, y: y - 5, width: 10, height: 10 }] },
      { kind: "labels", ink: "text", align: "start", labels: [{ x: left + 15, y, text }] },
    ];
  });
  return { shapes, bottom: y + LEGEND_LINE / 2 };
}

export interface Plot {
  readonly title: string;
  readonly arrangement: Arrangement;
  /** The picture shows the range that these cover. */
  readonly peaks: Peaks;
  readonly isHeard?: (note: number) => boolean;
}

export function plotSvg({ title, arrangement, peaks, isHeard }: Plot): string {
  const { notes, sampleRate, length } = arrangement;
  const layout = new Layout(arrangement, { from: peaks.from, to: peaks.to, width: WIDTH - MARGIN });
  const entries = notes.names.slice(0, MOST_LEGEND_ENTRIES).map((name, ink): [Ink, string] => [ink, name]);
  if (notes.names.length > entries.length) entries.push(["paper", `and ${notes.names.length - entries.length} more`]);
  if (peaks.greatest > 1) entries.push(["clip", "clipping"]);
  const legend = legendShapes(entries, layout.height);
  const height = HEADING_HEIGHT + legend.bottom + MARGIN / 2;
  const facts = `${clockTime(length / sampleRate, 1)} · ${counted(notes.count, "note")}`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}"`,
    ` font-family="${FONT_FAMILY}" font-size="${FONT_SIZE}" role="img">\n<title>${escapeText(title)}</title>\n`,
    `<rect width="${WIDTH}" height="${height}" fill="${colour("paper")}"/>\n`,
    `<text x="${GUTTER}" y="28" font-size="16" font-weight="600" fill="${colour("text")}">`,
    `${escapeText(fitText(title, 640))}</text>\n`,
    `<text x="${WIDTH - MARGIN}" y="28" font-size="12" text-anchor="end" fill="${colour("faint")}">${facts}</text>\n`,
    `<g transform="translate(0 ${HEADING_HEIGHT})">\n`,
    ...[...scoreShapes(layout, isHeard), ...waveShapes(layout, peaks), ...legend.shapes].map(element),
    "</g>\n</svg>\n",
  ].join("");
}
