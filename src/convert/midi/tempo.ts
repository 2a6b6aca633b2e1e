// A file's tempos, as the statement or the block that gives them to `main`.
import { BLANK, type Body, command, comment, definition, INIT, number, RUN, type Statement } from "../writer/code.js";
import type { Names } from "../writer/names.js";
import { fraction, rounded } from "./rows.js";
import type { Change } from "./standard.js";

/** In seconds, over the whole piece. */
const MOST_DRIFT = 0.0004;
const CHANGES_IN_LINE = 5;

export interface Tempo {
  /** The block that `main` inherits a changing tempo from. */
  readonly parent?: string;
  readonly definitions: Body;
  readonly statements: Body;
}

/** A file holds 230 beats a minute as 229.9996…, so each tempo is rounded as far as the timing can bear. */
function tidied(tempos: readonly Change[], end: number, ticksPerWhole: number): Change[] {
  let drift = 0;
  return tempos.map(({ tick, value }, index) => {
    const wholeNotes = ((tempos[index + 1]?.tick ?? end) - tick) / ticksPerWhole;
    const driftAt = (tempo: number): number => drift + wholeNotes * (240 / tempo - 240 / value);
    const isClose = (tempo: number): boolean =>
      Math.abs(tempo / value - 1) < 1e-4 && Math.abs(driftAt(tempo)) <= MOST_DRIFT;
    const tempo = [0, 1, 2, 3, 4, 6, 8].map((digits) => rounded(value, digits)).find(isClose) ?? value;
    drift = driftAt(tempo);
    return { tick, value: tempo };
  });
}

export function writeTempo(all: readonly Change[], end: number, ticksPerWhole: number, names: Names): Tempo {
  const tempos = tidied(
    all.filter(({ tick }) => tick < end),
    end,
    ticksPerWhole,
  );
  if (tempos.length === 1) return { definitions: [], statements: [command("tempo", number(tempos[0].value))] };
  const line = (text: string): Statement => ({ kind: "line", text });
  const entries = tempos.map(({ tick, value }) => `[${fraction(tick, ticksPerWhole)} ${value}]`);
  const rows = Array.from({ length: Math.ceil(entries.length / CHANGES_IN_LINE) }, (_, index) =>
    line(`    ${entries.slice(index * CHANGES_IN_LINE, (index + 1) * CHANGES_IN_LINE).join(" ")}`),
  );
  const parent = names.fresh("tempo_map");
  const body = [
    INIT,
    comment("Each is a place, in whole notes from the start, and the tempo from there on."),
    ...[line("changes = ["), ...rows, line("];")],
    ...["next = 0;", "bpm = changes[0][1];", "steady_until = 0;"].map(line),
    RUN,
    ...[
      "if (position < steady_until) tempo bpm;",
      "else",
      "{",
      "    // The sample in which a change falls takes its share of each tempo, so that nothing drifts.",
      "    share = clamp((changes[next][0] - position) * 240 * sample_rate / bpm, 0, 1);",
      "    tempo share * bpm + (1 - share) * changes[next][1];",
      "    bpm = changes[next][1];",
      "    next += 1;",
      "    steady_until = if (next < changes:length) changes[next][0] - bpm / (240 * sample_rate) else 1e99;",
      "}",
    ].map(line),
  ];
  return { parent, definitions: [BLANK, definition(`block ${parent}`, body)], statements: [] };
}
