// Moving values, as lanes below the notes.
import { type LanePoint, pointsOf } from "../../score/lanePoints.js";
import type { Score } from "../../score/score.js";
import { formatPitch } from "../../syntax/pitch.js";

export interface PlottedLane {
  readonly name: string;
  /** Whose it is, and its range. */
  readonly caption: string;
  readonly low: number;
  readonly high: number;
  /** Each is joined with straight lines. */
  readonly lines: readonly (readonly LanePoint[])[];
}

const MOST_LANES: number = 12;

/** Rows of one name that go to the same classes share a lane. */
export function lanesOf({ lanes }: Score): PlottedLane[] {
  const keyOf = ({ name, owners }: Score["lanes"][number]): string => `${name} ${owners}`;
  const keys = [...new Set(lanes.map(keyOf))];
  return keys.slice(0, MOST_LANES).map((key, index) => {
    const alike = lanes.filter((lane) => keyOf(lane) === key);
    const [{ name, owners, isPitch }] = alike;
    const lines = alike.flatMap(({ stretches }) => stretches.map(pointsOf)).filter((points) => points.length > 0);
    const values = lines.flatMap((points) => points.map(([, value]) => value));
    const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), values[0] ?? 0));
    // A slide stops a sample short of its end, so the ends are rounded to the lane's own scale.
    const decimals = Math.min(Math.max(2 - Math.floor(Math.log10(high - low || 1)), 0), 20);
    const write = (value: number): string =>
      isPitch ? formatPitch(Math.round(value)) : `${Number(value.toFixed(decimals))}`;
    const more =
      index === MOST_LANES - 1 && keys.length > MOST_LANES ? `and ${keys.length - MOST_LANES} more lanes` : "";
    const caption = [owners.join(", "), `${write(low)} to ${write(high)}`, more].filter(Boolean).join(" · ");
    return { name, caption, low, high, lines };
  });
}
