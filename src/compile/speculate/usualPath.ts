// Cuts off the arms that a cycle seldom takes, or that lanes can't: a call to the host or the heap. A check stands for each.
import { Builder } from "../ir/builder.js";
import { forEachInstruction, type Graph, type Instruction } from "../ir/ir.js";
import { keepUpdates, type LiveGraph } from "../ir/liveness.js";
import { OPERATIONS } from "../ir/operations.js";
import { copyBranch, rewrite } from "../ir/rewrite.js";

/** Nothing, if every way through the cycle has such a call. */
export function usualPathOf({ graph, live }: LiveGraph): Graph | undefined {
  const usualArms = new Map<Instruction, number>();
  const hasEffect = (value: Instruction): boolean => live.has(value) && OPERATIONS[value.operation].purity === "effect";

  function isBeyondLanes(value: Instruction): boolean {
    const { operation, regions = [] } = value;
    if (!live.has(value)) return false;
    const [yes, no] = regions.map(({ body }) => body.filter(isBeyondLanes).length > 0);
    if (operation === "if") {
      if (yes || no || value.isUsuallyTrue) usualArms.set(value, yes ? 1 : 0);
      return yes && no;
    }
    // A store waits for the end of the cycle, which one in a loop can't.
    let isBeyond = false;
    forEachInstruction([value], (inner) => {
      isBeyond ||= hasEffect(inner) && (inner !== value || operation !== "store");
    });
    return isBeyond;
  }

  if (graph.body.filter(isBeyondLanes).length > 0) return undefined;
  const b = new Builder(true);
  const usual = rewrite(graph, live, b, undefined, (old, condition, arm) => {
    const index = usualArms.get(old);
    if (index === undefined) return copyBranch(b, condition, arm);
    b.check(index === 0 ? condition : b.apply("not", condition), 0);
    return arm(index);
  });
  return keepUpdates(usual, new Set(usual.updates.map(({ slot }) => slot)));
}
