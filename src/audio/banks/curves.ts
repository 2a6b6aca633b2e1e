// How a controller's position becomes an amount.

/** The values at 0 to 128. Between them, and past both ends, it goes on in straight lines. */
export type Curve = Float32Array;

export const CURVE_POINTS = 129;

export function curveOf(valueAt: (position: number) => number): Curve {
  return Float32Array.from({ length: CURVE_POINTS }, (_, position) => valueAt(position));
}

export function readCurve(curve: Curve, position: number): number {
  const index = Math.min(Math.max(Math.floor(position), 0), CURVE_POINTS - 2);
  return curve[index] + (position - index) * (curve[index + 1] - curve[index]);
}

/** As attenuation over 96 dB, this makes the level the square of 1 - x. */
function concave(x: number): number {
  return x >= 1 ? 1 : Math.min(1, (-40 / 96) * Math.log10(1 - x));
}

const SHAPES = { linear: (x: number): number => x, concave, convex: (x: number): number => 1 - concave(1 - x) };

export type Shape = keyof typeof SHAPES | "switch";

const standardCurves: Readonly<Record<Shape, Curve[]>> = { linear: [], concave: [], convex: [], switch: [] };

/** One of the SoundFont standard's sixteen. A bipolar one is 0 at 64. */
export function standardCurve(shape: Shape, isBipolar: boolean = false, isFalling: boolean = false): Curve {
  const variant = 2 * Number(isBipolar) + Number(isFalling);
  const valueAt = (position: number): number => {
    if (shape === "switch") return position >= 64 !== isFalling ? 1 : -Number(isBipolar);
    const rising = Math.min(position / 127, 1);
    if (!isBipolar) return SHAPES[shape](isFalling ? 1 - rising : rising);
    const x = (isFalling ? 64 - position : position - 64) / 64;
    return Math.sign(x) * SHAPES[shape](Math.abs(x));
  };
  standardCurves[shape][variant] ??= curveOf(valueAt);
  return standardCurves[shape][variant];
}

/** Straight lines through points, which come by rising position. It goes from 0 to 1 unless they say otherwise. */
export function curveThrough(given: readonly (readonly [position: number, value: number])[]): Curve {
  const points = [[0, 0], ...given.filter(([position]) => position <= 127), [127, 1]];
  return curveOf((wanted) => {
    const position = Math.min(wanted, 127);
    const exact = given.find(([at]) => at === position);
    if (exact !== undefined || position === 0) return exact?.[1] ?? 0;
    const next = points.findIndex(([at]) => at >= position);
    const [[from, first], [to, second]] = [points[next - 1], points[next]];
    return first + ((second - first) * (position - from)) / (to - from);
  });
}
