// Rewrites a fine grid as a coarse one with splits: `[ C3 - - D3 E3 F3 ]` becomes `[ C3 (D3 E3 F3) ]`.
import { divisor, HOLD, REST } from "./rows.js";

/** What starts in a frame, or a rest or hold. */
export type Frame<Note> = Note | string;

export interface SplitGrid<Note> {
  /** To a whole note. */
  readonly frames: number;
  readonly lanes: readonly (readonly (Frame<Note> | readonly Frame<Note>[])[])[];
}

const COARSE_GRIDS: readonly number[] = [4, 8, 16];
const COARSEST_TO_SPLIT = 12;
const WIDEST_SPLIT = 8;
/** Splits are harder to read than a plain grid, so they must leave no more than this share of its entries. */
const WORTHWHILE = 2 / 3;

/** The fewest equal parts of some frames that lose no start and, if ends count, no end. */
function reduced<Note>(frames: readonly Frame<Note>[], endsCount: boolean): Frame<Note>[] {
  let step = frames.length;
  for (const [index, frame] of frames.entries()) {
    const matters = frame === REST ? endsCount && frames[index - 1] !== REST : frame !== HOLD;
    if (matters) step = divisor(step, index);
  }
  return frames.filter((_, index) => index % step === 0);
}

/** `grid` is the lanes' frames to a whole note. Gives nothing where they are better as they are. */
export function inSplits<Note>(
  lanes: readonly (readonly Frame<Note>[])[],
  grid: number,
  endsCount: boolean,
): SplitGrid<Note> | undefined {
  if (grid < COARSEST_TO_SPLIT) return undefined;
  let best: SplitGrid<Note> | undefined;
  let fewest = WORTHWHILE * lanes.reduce((sum, { length }) => sum + length, 1);
  for (const frames of COARSE_GRIDS.filter((coarse) => coarse < grid && grid % coarse === 0)) {
    const size = grid / frames;
    const split = lanes.map((lane) => {
      const padded = [...lane, ...Array<string>((size - (lane.length % size)) % size).fill(REST)];
      return Array.from({ length: padded.length / size }, (_, index) =>
        reduced(padded.slice(index * size, (index + 1) * size), endsCount),
      );
    });
    const widths = split.flat().map(({ length }) => length);
    const entries = widths.reduce((sum, width) => sum + width);
    if (entries >= fewest || widths.some((width) => width > WIDEST_SPLIT)) continue;
    fewest = entries;
    best = { frames, lanes: split.map((lane) => lane.map((parts) => (parts.length === 1 ? parts[0] : parts))) };
  }
  return best;
}
