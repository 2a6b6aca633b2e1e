// Levels: what `gain`, `pan` and send rows make of the two channels.
import type { Curve, Moving } from "../runtime/curve.js";
import { memoised } from "../runtime/memo.js";
import { narrowed, operation } from "./curves.js";
import type { Level } from "./score.js";

type Motion = NonNullable<Level["motion"]>;

export const FULL_LEVEL: Level = { left: 1, right: 1, motion: undefined };

/** The side away from `pan`. At the very edge it is silent, which the cosine just misses. */
export function farSideLevel(pan: number): number {
  return Math.abs(pan) >= 1 ? 0 : Math.cos((Math.abs(pan) * Math.PI) / 2);
}

function sideLevel(pan: Moving, side: "left" | "right"): Moving {
  if (typeof pan === "number") return (side === "left" ? pan > 0 : pan < 0) ? farSideLevel(pan) : 1;
  if (pan.kind === "steps") return { ...pan, values: pan.values.map((value) => sideLevel(value, side)) };
  const [low, high] = side === "left" ? [0, 1] : [-1, 0];
  return operation("cos", operation("*", operation("min", operation("max", pan, low), high), Math.PI / 2));
}

const motionOfGain: (gain: Curve) => Motion = memoised((gain) => ({ left: gain, right: gain }));
const motionOfPan: (pan: Curve) => Motion = memoised((pan) => ({
  left: sideLevel(pan, "left") as Curve,
  right: sideLevel(pan, "right") as Curve,
}));
const productsWith: (outer: Motion) => (inner: Motion) => Motion = memoised((outer) =>
  memoised((inner: Motion) => {
    const left = operation("*", outer.left, inner.left) as Curve;
    const isCentred = outer.left === outer.right && inner.left === inner.right;
    return { left, right: isCentred ? left : (operation("*", outer.right, inner.right) as Curve) };
  }),
);

function product(outer: Motion | undefined, inner: Motion | undefined): Motion | undefined {
  return outer === undefined || inner === undefined ? (outer ?? inner) : productsWith(outer)(inner);
}

export function withGain({ left, right, motion }: Level, gain: Moving): Level {
  if (typeof gain === "number") return { left: left * gain, right: right * gain, motion };
  return { left, right, motion: product(motion, motionOfGain(gain)) };
}

export function withPan({ left, right, motion }: Level, pan: Moving): Level {
  if (typeof pan !== "number") return { left, right, motion: product(motion, motionOfPan(pan)) };
  return {
    left: left * (sideLevel(pan, "left") as number),
    right: right * (sideLevel(pan, "right") as number),
    motion,
  };
}

/** The same on the samples from `first` to `last`. A level that is still there has no motion, so it can be reused. */
export function narrowedLevel(level: Level, first: number, last: number): Level {
  const { motion } = level;
  if (motion === undefined) return level;
  const left = narrowed(motion.left, first, last);
  const right = motion.right === motion.left ? left : narrowed(motion.right, first, last);
  if (typeof left === "number" && typeof right === "number") {
    return { left: level.left * left, right: level.right * right, motion: undefined };
  }
  const isSimpler = left === right && left !== motion.left;
  return isSimpler ? { left: level.left, right: level.right, motion: motionOfGain(left as Curve) } : level;
}
