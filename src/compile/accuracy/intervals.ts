// Arithmetic on the least and the most that a value can be. NaN is left out of account: it is NaN however it is computed.

export type Interval = readonly [low: number, high: number];

export const ANY: Interval = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
export const ZERO: Interval = [0, 0];
export const ONE: Interval = [1, 1];
export const ZERO_TO_ONE: Interval = [0, 1];
export const WITHIN_ONE: Interval = [-1, 1];

export function around(...ends: number[]): Interval {
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  return low <= high ? [low, high] : ANY;
}

export function union(x: Interval, y: Interval): Interval {
  return [Math.min(x[0], y[0]), Math.max(x[1], y[1])];
}

export function largestSize(x: Interval): number {
  return Math.max(-x[0], x[1]);
}

export function smallestSize(x: Interval): number {
  return Math.max(x[0], -x[1], 0);
}

export function negated(x: Interval): Interval {
  return [-x[1], -x[0]];
}

export function sum(x: Interval, y: Interval): Interval {
  return around(x[0] + y[0], x[1] + y[1]);
}

/** An infinite end stands for a number of unknown size, so 0 times it is 0. */
export function times(x: number, y: number): number {
  return x === 0 || y === 0 ? 0 : x * y;
}

export function product(x: Interval, y: Interval): Interval {
  return around(times(x[0], y[0]), times(x[0], y[1]), times(x[1], y[0]), times(x[1], y[1]));
}

export function reciprocal(x: Interval): Interval {
  return smallestSize(x) > 0 ? [1 / x[1], 1 / x[0]] : ANY;
}
