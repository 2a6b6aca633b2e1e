import type { Score } from "../score/score.js";

/** The same score, for computing again what has had its say. */
export function unprinted(score: Score): Score {
  return { ...score, world: { ...score.world, print: () => {} } };
}
