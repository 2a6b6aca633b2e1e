// Random streams. A draw is a pure function of a key and a cycle, so any lane or thread can start anywhere.
// Songs depend on every bit of this: it must never change.
import type { CheckedClass, CheckedFunction } from "../analysis/program.js";
import { classCode, forEachNode, functionCode, type Node, nodesReachedBy, reaches } from "../analysis/walk.js";

import { memoised } from "./memo.js";

/** Two 32-bit halves, as signed integers. */
export interface RandomKey {
  readonly a: number;
  readonly b: number;
}

/** The multipliers of a low-bias 32-bit hash found by Chris Wellons's hash prospector. */
export const MIX_FIRST = 0x21f0aaad;
export const MIX_SECOND = 0x735a2d97;
export const GOLDEN = 0x9e3779b9 | 0;

function mix(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), MIX_FIRST);
  const second = Math.imul(first ^ (first >>> 15), MIX_SECOND);
  return second ^ (second >>> 15);
}

/** The key of the `index`th thing below `key`: a track, a frame, a call, a loop's iteration. */
export function branch(key: RandomKey, index: number): RandomKey {
  const stirred = mix((key.a + Math.imul(index + 1, GOLDEN)) | 0);
  const b = mix(key.b ^ stirred);
  return { a: (stirred + b) | 0, b };
}

/** `seed` is a safe integer. */
export function keyOfSeed(seed: number): RandomKey {
  return branch(branch({ a: 0, b: 0 }, seed | 0), Math.floor(seed / 2 ** 32) | 0);
}

/** Uniform from 0 up to 1. `?(a, b)` is `a + (b - a) * draw`; `list[?]` takes entry `floor(draw * length)`. */
export function draw(key: RandomKey, cycle: number): number {
  return (mix(mix((cycle + key.a) | 0) ^ key.b) >>> 0) / 2 ** 32;
}

export function isDraw(node: Node): boolean {
  return node.kind === "random" || node.kind === "pick";
}

const functionDraws: (callee: CheckedFunction) => boolean = memoised((callee) => reaches(functionCode(callee), isDraw));

const sitesByOwner: WeakMap<CheckedClass | CheckedFunction, ReadonlyMap<Node, number>> = new WeakMap();

/**
 * Numbers the draws of a class or function, and the calls and loops that lead to one. Other code has no number,
 * so editing it changes no draw. Under the current key, with `site` from this map:
 * - a draw uses `branch(key, site)` and the instance's `lifetime`;
 * - a call's body runs under `branch(key, site)`, its arguments under `key`;
 * - iteration k of a loop runs under `branch(branch(key, site), k)`, a `while`'s condition included.
 */
export function drawSites(owner: CheckedClass | CheckedFunction): ReadonlyMap<Node, number> {
  const known = sitesByOwner.get(owner);
  if (known !== undefined) return known;
  const sites = new Map<Node, number>();
  const code = !("matrices" in owner)
    ? functionCode(owner)
    : nodesReachedBy(owner).some(isDraw)
      ? classCode(owner)
      : [];
  forEachNode(code, (node) => {
    const isLoop = node.kind === "while" || node.kind === "forRange" || node.kind === "forEach";
    const draws = node.kind === "call" ? functionDraws(node.callee) : isLoop ? reaches([node], isDraw) : isDraw(node);
    if (draws) sites.set(node, sites.size);
  });
  sitesByOwner.set(owner, sites);
  return sites;
}
