import type { Builder } from "./builder.js";
import type { Graph, Instruction } from "./ir.js";
import type { LiveSet } from "./liveness.js";

/** Gives an earlier value's replacement. */
export type Mapped = (earlier: Instruction) => Instruction;

/** Gives an instruction's replacement, or nothing to have it copied. */
export type Rewriter = (old: Instruction, mapped: Mapped) => Instruction | undefined;

/** Gives the live results of an `if`. `arm` copies one of its arms to wherever the builder is, and gives what that yields. */
export type BranchRewriter = (
  old: Instruction,
  condition: Instruction,
  arm: (index: number) => Instruction[],
) => Instruction[];

export function copyBranch(b: Builder, condition: Instruction, arm: (index: number) => Instruction[]): Instruction[] {
  return b.branch(condition, arm.bind(null, 0), arm.bind(null, 1));
}

/** Rebuilds the live parts of a graph in `b`, so that replacements are folded, shared and hoisted in their turn. */
export class Copier {
  private readonly replacements: Instruction[] = [];
  readonly mapped: Mapped = (old) => this.replacements[old.id];

  constructor(
    private readonly live: LiveSet,
    private readonly b: Builder,
    private readonly replace: Rewriter = () => undefined,
    private readonly replaceBranch: BranchRewriter = (_, condition, arm) => copyBranch(b, condition, arm),
  ) {}

  bind(old: Instruction, replacement: Instruction): void {
    this.replacements[old.id] = replacement;
  }

  copyBody(body: readonly Instruction[]): void {
    for (let at = 0; at < body.length; at++) {
      const old = body[at];
      if (!this.live.has(old)) continue;
      if (old.regions) this.copyStructure(old);
      else this.bind(old, this.replace(old, this.mapped) ?? this.copy(old));
    }
  }

  /** The new graph, once all of the old one is copied. */
  finish(graph: Graph): Graph {
    const { b, mapped } = this;
    return {
      prologue: b.prologue,
      body: b.body,
      outputs: graph.outputs.map(mapped),
      outputSite: graph.outputSite && mapped(graph.outputSite),
      iterations: graph.iterations && mapped(graph.iterations),
      precondition: graph.precondition && mapped(graph.precondition),
      updates: graph.updates.map(({ slot, next }) => ({ slot, next: mapped(next) })),
    };
  }

  private copy(old: Instruction): Instruction {
    const { b } = this;
    if (old.known) return b.list(old.known);
    if (old.operation === "constant") return b.constant(old.type, old.immediate);
    if (old.operands.length === 0) return b.leaf(old.operation, old.type, old.immediate, old.varies);
    return b.emit(old.operation, old.operands.map(this.mapped), old.immediate, old.type);
  }

  private copyStructure(old: Instruction): void {
    const { mapped } = this;
    const { operation, operands, regions = [], results = [] } = old;
    const kept = results.filter((result) => this.live.has(result));
    const bindAll = (values: readonly Instruction[]): void => {
      for (const [index, result] of kept.entries()) this.bind(result, values[index]);
    };
    const arm = (index: number): Instruction[] => {
      this.copyBody(regions[index].body);
      return kept.map(({ immediate }) => mapped(regions[index].yields[immediate]));
    };
    if (operation === "if") {
      bindAll(this.replaceBranch(old, mapped(operands[0]), arm));
      return;
    }
    const first = kept.map(({ immediate }) => mapped(operands[immediate]));
    this.b.loop(first, (carried) => {
      bindAll(carried);
      return [...arm(0), mapped(regions[0].yields[results.length])];
    });
  }
}

export function rewrite(
  graph: Graph,
  live: LiveSet,
  b: Builder,
  replace?: Rewriter,
  replaceBranch?: BranchRewriter,
): Graph {
  const copier = new Copier(live, b, replace, replaceBranch);
  copier.copyBody(graph.prologue);
  copier.copyBody(graph.body);
  return copier.finish(graph);
}
