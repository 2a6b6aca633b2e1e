// Every parameter, at each end of the range that its comment gives.
import { expect, test } from "vitest";
import { some } from "../support/scale.js";
import { entries, peak, render, song } from "./measure.js";

const SAMPLE_ARGUMENTS = {
  signal: "0.5 * saw(110)",
  "list of numbers": "[ 0.2 1 0.5 ]",
  "list of pitches": "[ C3 E3 G3 ]",
  "list of chords": "[ [C3 E3] . [D3 F3] ]",
  list: "[ 1 2 3 ]",
  boolean: "true",
  pitch: "C3",
  "pitch or number": "1",
  "number or pitch": "1",
};

const ends = ({ unit, range }) => (unit === "boolean" ? [false, true] : range);

/** Each parameter alone at each end, then all at their low ends and all at their high ends. */
function extremes(parameters) {
  const ranged = parameters.filter(ends);
  const alone = ranged.flatMap((parameter) => ends(parameter).map((value) => ({ [parameter.name]: value })));
  const together = [0, 1].map((end) => Object.fromEntries(ranged.map((each) => [each.name, ends(each)[end]])));
  return [...alone, ...together];
}

function call({ name, parameters }, settings) {
  const needed = parameters.filter((parameter) => parameter.default === undefined);
  const usual = needed.map(({ name, unit, range }) => [name, SAMPLE_ARGUMENTS[unit] ?? (range[0] + range[1]) / 2]);
  const given = Object.entries({ ...Object.fromEntries(usual), ...settings });
  return `${name}(${given.map(([key, value]) => `${key} = ${value}`).join(", ")})`;
}

function programOf(entry) {
  const calls = extremes(entry.parameters).map((settings) => call(entry, settings));
  if (entry.kind === "instrument") {
    const tracks = calls.map((voice) => `select ${voice} pitch [ C0 C6 ] wave [ w ] gain 1 / ${calls.length}`);
    return `${song(tracks.join("\n"), 0.1)} const w = harmonic_table([ 1 1 ], 300);`;
  }
  if (entry.kind === "dsp") {
    const tracks = calls.map((effect) => `select routed(effect = ${effect}) gain 1 / ${calls.length}`);
    return `${song(tracks.join("\n"), 0.2)} instrument source { output 0.2 * saw(110); }
      block routed { init: param effect = ${entry.name}; route -> effect; matrix 0.2 { select [ source ] } }`;
  }
  // Outputting a value that isn't finite is an error; a list is only made.
  const gives =
    /^(Numbers|Oscillators|Noise|Envelopes|Filters|Delays)$/.test(entry.topic) || entry.name.startsWith("table_");
  if (entry.name === "becomes_true")
    return `${song("select [ probe ]", 0.1)} instrument probe { output if (${calls.join(" and ")}) 1 else 0; }`;
  if (!gives)
    return song("select [ kick ]").replace("tempo", `${calls.map((each) => `x = ${each};`).join("\n")} tempo`);
  return `${song("select [ probe ]", 0.1)} instrument probe { output 1e-12 * (${calls.join(" + ")}); }`;
}

const ranged = entries.filter(({ parameters }) => parameters.some(ends));

test.each(some(ranged))("$name is finite at the ends of its ranges", async (entry) => {
  const channels = await render(programOf(entry), entry.kind === "dsp" ? { to: 3 } : {});
  for (const samples of channels) expect(peak(samples)).toBeLessThan(100);
});

test("every parameter that is a number has a range, with its default inside", () => {
  for (const { name, parameters } of entries) {
    for (const parameter of parameters.filter(({ unit }) => !(unit in SAMPLE_ARGUMENTS) && !/boolean|any/.test(unit))) {
      const [low, high] = parameter.range;
      const [top, bottom = 1] = (parameter.default ?? `${low}`).split("/").map(Number);
      expect(top / bottom, `${name}: ${parameter.name}`).toBeGreaterThanOrEqual(low);
      expect(top / bottom, `${name}: ${parameter.name}`).toBeLessThanOrEqual(high);
    }
  }
});
