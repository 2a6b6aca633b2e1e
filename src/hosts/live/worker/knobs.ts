// Describes `main`'s parameters, so that the page can give each a control.
import type { CheckedClass, Parameter } from "../../../analysis/program.js";
import { reaches } from "../../../analysis/walk.js";
import { formatValue } from "../../../runtime/formatValue.js";
import { ClassValue } from "../../../runtime/values.js";
import type { World } from "../../../runtime/world.js";
import type { Knob } from "../jobs.js";

function remarkAfter({ default: { span } }: Parameter): string {
  const [restOfLine] = span.source.text.slice(span.end).split(/[\r\n]/, 1);
  return /^[\s);]*\/\/(.*)/.exec(restOfLine)?.[1].trim() ?? "";
}

function transposes(main: CheckedClass, { variable }: Parameter): boolean {
  const rows = main.matrices.flatMap(({ tracks }) => tracks.flatMap((track) => track.rows));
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

function knobOf(world: World, main: CheckedClass, parameter: Parameter): Knob {
  const { name, variable } = parameter;
  const value = world.constant({ value: parameter.default });
  const knob = { name, remark: remarkAfter(parameter), choices: [], range: [0, 0, 0] } as const;
  if (value instanceof ClassValue) {
    const fitting = [...world.program.classes.values()].filter(
      (each) => each.kind === value.target.kind && each !== main,
    );
    const choices = [...new Set([value.target, ...fitting].map((target) => target.name))];
    return { ...knob, kind: "class", initial: value.target.name, choices };
  }
  if (typeof value === "object") return { ...knob, kind: "text", initial: formatValue(value, variable.type) };
  if (typeof value !== "number")
    return { ...knob, kind: typeof value === "string" ? "text" : "boolean", initial: value };
  if (variable.type.kind === "pitch") {
    return { ...knob, kind: "pitch", initial: value, range: [Math.max(value - 24, Math.min(value, 0)), value + 24, 1] };
  }
  const range = sliderRange(value, knob.remark, transposes(main, parameter));
  return { ...knob, kind: "number", initial: value, range };
}

export function knobsOf(world: World): Knob[] {
  const main = world.program.classes.get("main");
  return main?.parameters.map((parameter) => knobOf(world, main, parameter)) ?? [];
}
