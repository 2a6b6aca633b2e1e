// src/runtime/random.ts, in the IR.
import type { Node } from "../../analysis/walk.js";
import { drawSites, GOLDEN, MIX_FIRST, MIX_SECOND } from "../../runtime/random.js";
import type { Builder } from "../ir/builder.js";
import type { Instruction } from "../ir/ir.js";
import type { Context, Pair } from "./context.js";

function mix(b: Builder, value: Instruction): Instruction {
  const folded = (x: Instruction, bits: number): Instruction =>
    b.apply("intXor", x, b.emit("intShiftRight", [x], bits));
  const first = b.apply("intMultiply", folded(value, 16), b.int(MIX_FIRST));
  return folded(b.apply("intMultiply", folded(first, 15), b.int(MIX_SECOND)), 15);
}

function branch(b: Builder, key: Pair, index: Instruction): Pair {
  const offset = b.apply("intMultiply", b.apply("intAdd", index, b.int(1)), b.int(GOLDEN));
  const stirred = mix(b, b.apply("intAdd", key[0], offset));
  const second = mix(b, b.apply("intXor", key[1], stirred));
  return [b.apply("intAdd", stirred, second), second];
}

/** The key for a draw, for a call's body, or for one iteration of a loop. */
export function keyBelow({ b, owner, key }: Context, node: Node, iteration?: Instruction): Pair {
  const site = drawSites(owner).get(node);
  if (site === undefined) return key;
  const below = branch(b, key, b.int(site));
  return iteration === undefined ? below : branch(b, below, b.apply("toInt", iteration));
}

export function lowerDraw(at: Context, node: Node): Instruction {
  const { b } = at;
  const [first, second] = keyBelow(at, node);
  const bits = mix(b, b.apply("intXor", mix(b, b.apply("intAdd", at.cycle.cycle, first)), second));
  return b.multiply(b.apply("toFloat", bits), 2 ** -32);
}
