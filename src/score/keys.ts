// The random key of each instance, from its place in the piece. Songs depend on every bit of this: it must never change.
import { branch, type RandomKey } from "../runtime/random.js";

/** Below an instance's key, its own draws count from 0 upwards. These lead to what it starts. */
const CHILDREN_BRANCH = -1;
const ROUTE_BRANCH = -2;
const BUSES_BRANCH = -3;

export function passKey(blockKey: RandomKey, pass: number): RandomKey {
  return branch(branch(blockKey, CHILDREN_BRANCH), pass);
}

/** The key of the instance that a frame starts. `voice` counts within a chord. */
export function instanceKey(trackKey: RandomKey, frame: number, voice: number): RandomKey {
  return branch(branch(trackKey, frame), voice);
}

/**
 * What stands for the track's key in a part of a split frame. `rank` counts the parts that the deciding rows cut.
 * The first is the frame itself, so splitting a frame changes no draw of its first instance, or of another frame.
 */
export function partKey(trackKey: RandomKey, frame: number, rank: number): RandomKey {
  return rank === 0 ? trackKey : branch(branch(trackKey, frame), -rank);
}

/** Below this, a chain's DSPs count from 0. A bus goes by its name, so that declaring another changes no draw. */
export function chainKey(blockKey: RandomKey, bus: string | undefined): RandomKey {
  if (bus === undefined) return branch(blockKey, ROUTE_BRANCH);
  const letters = [...bus].map((letter) => letter.codePointAt(0) as number);
  return [BUSES_BRANCH, letters.length, ...letters].reduce(branch, blockKey);
}
