// Small songs for the score's tests. At 16 samples a second and tempo 240, a whole note is 16 samples.
import { formatValue } from "../../src/runtime/formatValue.js";
import type { Note } from "../../src/score/score.js";
import { formatPitch } from "../../src/syntax/pitch.js";
import { errorOf, evaluate, notesOf, type SongOptions, scoreOf } from "../support/render.js";

export const SLOW = { sampleRate: 16 };

const CLASSES = `
instrument a { output selected_velocity; }
instrument b { output 10; }
instrument lead { init: param cutoff = 100; param root = C1; run: output cutoff; }`;

export const song = (main: string, rest = "") => `block main { tempo 240; ${main} }\n${rest}\n${CLASSES}`;
export const track = (rows: string, rest = "") => song(`matrix 1/4 { ${rows} }`, rest);

export const slowScore = (text: string, options?: SongOptions) => scoreOf(text, { ...SLOW, ...options });
export const slowNotes = async (text: string, options?: SongOptions) => notesOf(await slowScore(text, options));
export const slowSound = (text: string, options?: SongOptions) => evaluate(text, { ...SLOW, ...options });

/** `a 4+8 D3 *0.5 cutoff=1`: the instrument, its start and length, and what differs from the defaults. */
function describeNote({ patch, start, length, pitch, velocity }: Note): string {
  const { target, parameters } = patch;
  const settings = target.parameters.flatMap(({ name, variable, default: fallback }, index) =>
    fallback.kind === "literal" && fallback.value === parameters[index]
      ? []
      : `${name}=${formatValue(parameters[index], variable.type)}`,
  );
  const parts = [pitch === 0 ? [] : formatPitch(pitch), velocity === 1 ? [] : `*${velocity}`, settings];
  return [target.name, `${start}+${length}`, ...parts.flat()].join(" ");
}

export const listed = async (text: string, options?: SongOptions) => (await slowNotes(text, options)).map(describeNote);

/** The error's code and words, and the text that it marks. */
export async function refusal(text: string, options?: SongOptions) {
  const { code, message, hint, start, end } = await errorOf(slowScore(text, options));
  return { code, message, hint, at: text.slice(start, end) };
}
