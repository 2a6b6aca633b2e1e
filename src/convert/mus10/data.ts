// Numbers that stand in a MUS10 program where the old system read them from its input.
import type { Span } from "../../diagnostics/source.js";

export interface Datum {
  readonly value: number;
  readonly span: Span;
}

const END_OF_SINES = 999;
const LAST_PLACE = 100;

/** Each of these takes what it reads from the front of `data`, and gives nothing if that is ill-formed. */
export function takeSines(data: Datum[]): number[][] | undefined {
  const end = data.findIndex(({ value }, index) => value === END_OF_SINES && index % 4 === 0);
  return end > 0 ? inRows(data.splice(0, end + 1).slice(0, -1), 4) : undefined;
}

export function takePoints(data: Datum[]): number[][] | undefined {
  const end = data.findIndex(({ value }, index) => value >= LAST_PLACE && index % 2 === 1);
  const points = inRows(data.splice(0, end + 1), 2);
  const rises = points.every(([, place], index) => place >= (points[index - 1]?.[1] ?? 0));
  return rises && points.at(-1)?.[1] === LAST_PLACE ? points : undefined;
}

/** A rate below 100 is in thousands, and stands for the nearest of the old converter's. */
export function takeSettings(data: Datum[]): { channels: number; rate: number } | undefined {
  if (data.length < 2) return undefined;
  const [channels, written] = data.splice(0, 2).map(({ value }) => value);
  if (written >= 100) return { channels, rate: written };
  const rates = [8000, 10_000, 12_800, 16_000, 20_000, 25_600, 32_000, 40_000, 51_200, 64_000, 80_000, 102_400];
  const distance = (rate: number): number => Math.abs(rate - 1000 * written);
  return { channels, rate: rates.reduce((best, rate) => (distance(rate) < distance(best) ? rate : best)) };
}

function inRows(data: readonly Datum[], width: number): number[][] {
  const row = (index: number): number[] => data.slice(index * width, (index + 1) * width).map(({ value }) => value);
  return Array.from({ length: data.length / width }, (_, index) => row(index));
}
