// Where unit generators keep their variables.
import { type Node, reaches } from "../analysis/walk.js";
import type { Span } from "../diagnostics/source.js";
import { type Frame, Place } from "./frame.js";
import { PLACE_BYTES } from "./memory.js";

export function isGeneratorCall(node: Node): boolean {
  return node.kind === "call" && node.callee.init !== undefined;
}

export function reachesGenerator(nodes: readonly Node[]): boolean {
  return reaches(nodes, isGeneratorCall);
}

/** `way` is a call, a loop, or the number of an iteration. */
export function placeBelow(frame: Frame, place: Place, way: Node | number, span: Span): Place {
  let inner = place.below.get(way);
  if (inner === undefined) {
    frame.instance.allocate(frame, PLACE_BYTES, span);
    inner = new Place();
    place.below.set(way, inner);
  }
  return inner;
}
