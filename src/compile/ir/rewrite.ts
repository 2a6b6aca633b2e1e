import type { Builder } from "./builder.js";
import type { Graph, Instruction } from "./ir.js";
import type { LiveSet } from "./liveness.js";

/** Gives an instruction's replacement, or nothing to have it copied. `mapped` gives an earlier value's. */
export type Rewriter = (old: Instruction, mapped: (earlier: Instruction) => Instruction) => Instruction | undefined;

/** Rebuilds the live part of a graph in `b`, so that replacements are folded, shared and hoisted in their turn. */
export function rewrite(graph: Graph, live: LiveSet, b: Builder, replace: Rewriter): Graph {
  const replacements: Instruction[] = [];
  const mapped = (old: Instruction): Instruction => replacements[old.id];

  function copy(old: Instruction): Instruction {
    if (old.known) return b.list(old.known);
    if (old.operation === "constant") return b.constant(old.type, old.immediate);
    if (old.operands.length === 0) return b.leaf(old.operation, old.type, old.immediate, old.varies);
    return b.emit(old.operation, old.operands.map(mapped), old.immediate, old.type);
  }

  function copyStructure({ operation, operands, regions = [], results = [] }: Instruction): void {
    const kept = results.filter((result) => live.has(result));
    const bind = (values: readonly Instruction[]): void => {
      for (const [index, { id }] of kept.entries()) replacements[id] = values[index];
    };
    const arm = (index: number): Instruction[] => {
      copyBody(regions[index].body);
      return kept.map(({ immediate }) => mapped(regions[index].yields[immediate]));
    };
    if (operation === "if") {
      bind(b.branch(mapped(operands[0]), arm.bind(null, 0), arm.bind(null, 1)));
      return;
    }
    const first = kept.map(({ immediate }) => mapped(operands[immediate]));
    b.loop(first, (carried) => {
      bind(carried);
      return [...arm(0), mapped(regions[0].yields[results.length])];
    });
  }

  function copyBody(body: readonly Instruction[]): void {
    for (const old of body) {
      if (!live.has(old)) continue;
      if (old.regions) copyStructure(old);
      else replacements[old.id] = replace(old, mapped) ?? copy(old);
    }
  }

  copyBody(graph.prologue);
  copyBody(graph.body);
  return {
    prologue: b.prologue,
    body: b.body,
    outputs: graph.outputs.map(mapped),
    outputSite: graph.outputSite && mapped(graph.outputSite),
    iterations: graph.iterations && mapped(graph.iterations),
    updates: graph.updates.map(({ slot, next }) => ({ slot, next: mapped(next) })),
  };
}
