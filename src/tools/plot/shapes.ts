// What a picture is made of. The SVG writer and the page's canvas both draw these, and nothing else.

/** A colour by its job, or an instrument's by its number. */
export type Ink = "paper" | "band" | "grid" | "rule" | "text" | "faint" | "box" | "wave" | "clip" | number;

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface Label {
  readonly x: number;
  /** The middle of the line. */
  readonly y: number;
  readonly text: string;
}

export type Shape = { readonly ink: Ink; readonly opacity?: number } & (
  | { readonly kind: "boxes"; readonly boxes: readonly Box[]; readonly outline?: Ink }
  /** Level strokes. For each height, pairs of a left and a right end. */
  | { readonly kind: "strokes"; readonly thickness: number; readonly rows: ReadonlyMap<number, readonly number[]> }
  /** A filled outline: a top and a bottom for each pixel column from `x` on. */
  | { readonly kind: "columns"; readonly x: number; readonly tops: number[]; readonly bottoms: number[] }
  | {
      readonly kind: "labels";
      readonly labels: readonly Label[];
      readonly align: "start" | "end";
      readonly size?: number;
    }
);

export const FONT_SIZE: number = 11;
export const FONT_FAMILY: string = "Inter, 'Segoe UI', Lato, 'Helvetica Neue', Arial, sans-serif";

/** Generous, so that a label fits in whichever font the viewer has. */
const LETTER_WIDTH: number = 6.3;
const FIRST_WIDE_LETTER: number = 0x1100;

export function textWidth(text: string): number {
  let letters = 0;
  for (const letter of text) letters += (letter.codePointAt(0) ?? 0) < FIRST_WIDE_LETTER ? 1 : 2;
  return letters * LETTER_WIDTH;
}

/** The text, cut short if it has to be; empty if too little of it would be left. */
export function fitText(text: string, width: number): string {
  if (textWidth(text) <= width) return text;
  const letters = [...text].slice(0, Math.max(0, Math.floor(width / LETTER_WIDTH)));
  while (letters.length > 0 && textWidth(`${letters.join("")}.`) > width) letters.pop();
  return letters.length < 3 ? "" : `${letters.join("")}…`;
}

export type Theme = "light" | "dark";

const INKS: Record<Exclude<Ink, number>, readonly [light: string, dark: string]> = {
  paper: ["#ffffff", "#14161c"],
  band: ["#f4f5f8", "#1a1d25"],
  grid: ["#e4e6ec", "#262a35"],
  rule: ["#b9becb", "#434a5c"],
  text: ["#242936", "#dfe3ec"],
  faint: ["#666d7e", "#939bae"],
  box: ["#5468a8", "#8ea3e8"],
  wave: ["#5b6784", "#8794b5"],
  clip: ["#dc2626", "#ff5c5c"],
};

/** Neighbours differ in lightness as well as hue. None is the red that marks clipping. */
const INSTRUMENT_INKS: readonly (readonly [light: string, dark: string])[] = [
  ["#2563eb", "#60a5fa"],
  ["#e07800", "#fbab3c"],
  ["#0d9468", "#3ddc9b"],
  ["#c92a8a", "#f77fc3"],
  ["#7c4ddb", "#b197fc"],
  ["#0899b8", "#4fd8ee"],
  ["#8f9400", "#d4dc4a"],
  ["#9a5428", "#d99a6c"],
  ["#1e3a8a", "#c4d4ff"],
  ["#ee7a6a", "#ffb4a6"],
  ["#3f7d1c", "#86c95a"],
  ["#7a2a78", "#d46bd8"],
];

export function colourOf(ink: Ink, theme: Theme): string {
  const pair = typeof ink === "number" ? INSTRUMENT_INKS[ink % INSTRUMENT_INKS.length] : INKS[ink];
  return pair[theme === "light" ? 0 : 1];
}
