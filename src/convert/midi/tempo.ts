// A file's tempos, as a statement or a row.
import { command, matrix, number, type Statement } from "../writer/code.js";
import type { Frames } from "./frames.js";
import { rounded, row } from "./rows.js";
import type { Change } from "./standard.js";

/** In seconds, over the whole piece. */
const MOST_DRIFT = 0.0004;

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

/** `all` are the tempos before `end`. */
export function writeTempo(all: readonly Change[], end: number, frames: Frames): Statement {
  const tempos = tidied(all, end, frames.ticksPerWhole);
  if (tempos.length === 1) return command("tempo", number(tempos[0].value));
  const ticks = tempos.map(({ tick }) => tick);
  return matrix(frames.between([...ticks, end]), [{ tempo: row(tempos.map(({ value }) => `${value}`)) }]);
}
