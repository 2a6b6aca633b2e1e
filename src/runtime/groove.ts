// What a block's `swing` and `meter` statements set.
import { badMeter, badSwingShare, badSwingUnit } from "../analysis/messages/mixing.js";
import type { Span } from "../diagnostics/source.js";
import { Fault } from "./fault.js";

export interface Swing {
  /** Of a pair of units, what the first takes. */
  readonly share: number;
  /** In whole notes. */
  readonly unit: number;
}

/** A bar is `beats / unit` whole notes. */
export interface Meter {
  readonly beats: number;
  readonly unit: number;
}

export const DEFAULT_SWING_UNIT = 1 / 16;
export const DEFAULT_METER: Meter = { beats: 4, unit: 4 };

/** Gives `previous` itself if nothing has changed. */
export function nextSwing(previous: Swing | undefined, share: number, unit: number, spans: readonly Span[]): Swing {
  if (!(share > 0 && share < 1)) throw new Fault(badSwingShare(share), spans[0]);
  if (!(unit > 0 && unit < Infinity)) throw new Fault(badSwingUnit(unit), spans[1]);
  return previous?.share === share && previous.unit === unit ? previous : { share, unit };
}

/** Gives `previous` itself if nothing has changed. */
export function nextMeter(previous: Meter | undefined, beats: number, unit: number, spans: readonly Span[]): Meter {
  const bad = [beats, unit].findIndex((count) => !(Number.isSafeInteger(count) && count > 0));
  if (bad >= 0) throw new Fault(badMeter([beats, unit][bad]), spans[bad]);
  return previous?.beats === beats && previous.unit === unit ? previous : { beats, unit };
}

export function sameMeter(a: Meter, b: Meter | undefined): boolean {
  return a.beats === b?.beats && a.unit === b.unit;
}

/** Where swing moves a position that is counted from the start of its grid. */
export function swung({ share, unit }: Swing, position: number): number {
  const pairs = position / (2 * unit);
  const whole = Math.floor(pairs);
  const units = 2 * (pairs - whole);
  return 2 * unit * (whole + (units < 1 ? units * share : share + (units - 1) * (1 - share)));
}
