// Finds the buses and the repeats that sound the same more than once in a render.
import type { Hash } from "../../compile/hash.js";
import type { MixGraph } from "../graph/mixGraph.js";
import type { MixNode } from "../graph/nodes.js";
import type { KernelSet } from "../prepare/prepare.js";
import { type SignedNode, signNodes, wholeSignatureOf } from "./nodeSignatures.js";
import type { Signer } from "./signatures.js";
import { fitsInRing } from "./soundCache.js";

/** Longer than any piece. */
const WHOLE_SAMPLES: number = 2 ** 32;

/** Those whose key another has too. */
function alike(nodes: readonly MixNode[], keyOf: (node: MixNode) => number | undefined): MixNode[] {
  const keys = nodes.map(keyOf);
  const counts = new Map<number | undefined, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return nodes.filter((_, index) => keys[index] !== undefined && counts.get(keys[index]) !== 1);
}

function canBeRecorded({ bus, next, isSidechain, start, end, channels }: MixNode): boolean {
  return bus >= 0 && next === undefined && !isSidechain && fitsInRing(end - start, channels);
}

/** Gives their signatures. `known` spares signing them again. */
export function repeatedNodes(
  graph: MixGraph,
  kernels: KernelSet,
  signer: Signer,
  known: readonly (SignedNode | undefined)[] | undefined,
): Map<MixNode, Hash> {
  if (graph.selection.lookBack !== undefined) return new Map();
  const candidates = alike(graph.nodes.filter(canBeRecorded), ({ start, end }) => end - start);
  const wanted = new Set(candidates);
  const signed =
    known ?? signNodes(graph, kernels, signer, { stretchSamples: WHOLE_SAMPLES, wants: (node) => wanted.has(node) });
  const wholes = signed.map((each) => each && wholeSignatureOf(each));
  const repeated = alike(candidates, ({ order }) => wholes[order]?.key);
  return new Map(repeated.map((node) => [node, wholes[node.order] as Hash]));
}
