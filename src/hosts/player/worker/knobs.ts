// Describes a block's parameters and the instruments to choose from, so that a page can give each a control.
import { preludeEntries } from "../../../analysis/prelude.js";
import type { CheckedClass, Parameter, Type } from "../../../analysis/program.js";
import { reaches } from "../../../analysis/walk.js";
import { formatValue } from "../../../runtime/formatValue.js";
import { ClassValue, type Value } from "../../../runtime/values.js";
import type { World } from "../../../runtime/world.js";
import type { Instruments, Knob } from "../jobs.js";
import { formatNumber } from "../numberText.js";

/** They have no sound of their own. */
const NEED_A_WAVE: readonly string[] = ["default_instrument", "sampler", "multisampler"];

/** The classes of a kind that the song has, and those of the prelude that it could have. */
function classesOf({ program: { classes } }: World, kind: CheckedClass["kind"]): Instruments {
  const isOffered = (name: string): boolean => name !== "main" && !NEED_A_WAVE.includes(name);
  const own = [...classes].filter(([, each]) => each.kind === kind).map(([name]) => name);
  const others = [...preludeEntries().values()].filter((entry) => entry.kind === kind && !entry.isInternal);
  const prelude = others.map(({ name }) => name).filter((name) => !classes.has(name));
  return { own: own.filter(isOffered), prelude: prelude.filter(isOffered) };
}

export const instrumentsOf = (world: World): Instruments => classesOf(world, "instrument");

function textOf(value: Value, type: Type): string {
  return formatValue(value, type).replace(/"[^"]*"|\d+\.\d+(?:e-\d+)?/g, (word) =>
    word.startsWith('"') ? word : formatNumber(Number(word)),
  );
}

function remarkAfter({ default: { span } }: Parameter): string {
  const [restOfLine] = span.source.text.slice(span.end).split(/[\r\n]/, 1);
  return /^[\s);]*\/\/(.*)/.exec(restOfLine)?.[1].trim() ?? "";
}

function transposes(block: CheckedClass, { variable }: Parameter): boolean {
  const rows = block.matrices.flatMap(({ tracks }) => tracks.flatMap((track) => track.rows));
  const values = rows.filter(({ name }) => name === "transpose").map(({ value }) => value);
  return reaches(values, (node) => node.kind === "variable" && node.variable === variable);
}

/** A parameter declares no range. A comment may state one, as in `0 to 1`; otherwise the default suggests it. */
function sliderRange(value: number, remark: string, isSemitones: boolean): Knob["range"] {
  const size = Math.abs(value);
  const reach = size < 1 && (size === 0 || size >= 0.1) ? 1 : Number((size * 2).toPrecision(6));
  const stated = /(-?\d*\.?\d+) to (-?\d*\.?\d+)/.exec(remark)?.slice(1).map(Number);
  const guessed = isSemitones ? [value - 12, value + 12] : [value < 0 ? -reach : 0, reach];
  const [low, high] = stated && stated[0] < stated[1] ? stated : guessed;
  const fine = Number(`1e${Math.floor(Math.log10((high - low) / 100))}`);
  return [low, high, [value, low, high].every(Number.isInteger) && high - low > 2 ? Math.max(1, fine) : fine];
}

function knobOf(world: World, block: CheckedClass, parameter: Parameter): Knob {
  const { name, variable } = parameter;
  const value = world.constant({ value: parameter.default });
  const knob = { name, remark: remarkAfter(parameter), choices: [], range: [0, 0, 0] } as const;
  if (value instanceof ClassValue) {
    const { own, prelude } = classesOf(world, value.target.kind);
    const initial = textOf(value, variable.type);
    // In an order that doesn't change when a setting brings one of the prelude's into the song.
    return { ...knob, kind: "class", initial, choices: [...new Set([initial, ...[...own, ...prelude].sort()])] };
  }
  if (typeof value === "object") return { ...knob, kind: "text", initial: textOf(value, variable.type) };
  if (typeof value !== "number")
    return { ...knob, kind: typeof value === "string" ? "text" : "boolean", initial: value };
  if (variable.type.kind === "pitch") {
    return { ...knob, kind: "pitch", initial: value, range: [Math.max(value - 24, Math.min(value, 0)), value + 24, 1] };
  }
  const range = sliderRange(value, knob.remark, transposes(block, parameter));
  return { ...knob, kind: "number", initial: value, range };
}

export function knobsOf(world: World, name: string = "main"): Knob[] {
  const block = world.program.classes.get(name);
  return block?.parameters.map((parameter) => knobOf(world, block, parameter)) ?? [];
}
