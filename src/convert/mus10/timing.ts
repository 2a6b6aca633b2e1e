// Splits an instrument into its I-time code, which runs as a note starts, and its R-time code, which runs on
// every sample. A statement is R-time if it holds a unit generator or an R-time variable.

import type { Diagnostics } from "../diagnostics.js";
import { generatorAtInitTime } from "./messages.js";
import { assignment, effectsOf, type Node, read, sequence, typeOf, type Variable, walk } from "./tree.js";

export interface Timed {
  readonly init: Node[];
  readonly run: Node[];
}

const isInitOnly = (node: Node): boolean => node.kind === "initOnly";

function exits(node: Node): boolean {
  return [...walk(node, ({ kind }) => kind === "block")].some(({ kind }) => kind === "exit");
}

function usesGenerator(node: Node): boolean {
  return [...walk(node)].some(
    (part) =>
      (part.kind === "generator" && part.helper) ||
      (part.kind === "variable" && part.variable.isOutput && part !== node.parts[0]),
  );
}

class Splitter {
  /** Variables that R-time code has assigned to so far, though they weren't declared with `/`. */
  private readonly promoted: Set<Variable> = new Set();
  /** Where in the text each variable is last assigned. */
  private readonly lastWrites: Map<Variable, number> = new Map();

  constructor(
    body: Node,
    private readonly diagnostics: Diagnostics,
  ) {
    for (const node of walk(body)) {
      if (node.kind !== "assign" && node.kind !== "for" && node.kind !== "call") continue;
      for (const variable of effectsOf(node).writes) this.lastWrites.set(variable, node.span.start);
    }
  }

  private isRunTime(node: Node): boolean {
    const { runs, touches } = effectsOf(node, isInitOnly);
    return runs || [...touches].some((variable) => variable.isRunTime || this.promoted.has(variable));
  }

  /** An I-time value that can't just be computed again on each sample is kept in a variable. */
  private kept(node: Node, into: Timed, isNoise: boolean = false): Node {
    if (isNoise && [...walk(node)].some(({ kind }) => kind === "random")) return node;
    const { acts, touches } = effectsOf(node);
    const changesLater = [...touches].some((variable) => (this.lastWrites.get(variable) ?? -1) > node.span.start);
    if (typeOf(node) !== "number" || (!acts && !changesLater)) return node;
    const keeper = read(node.span, { kind: "variable", written: "KEPT", type: "number" });
    into.init.push(assignment(node.span, keeper, node));
    return keeper;
  }

  /** Takes the I-time parts out of an R-time expression or simple statement. With `isNoise`, RAND is not one. */
  private hoist(node: Node, into: Timed, isNoise: boolean): Node {
    const isValue = node.kind === "generator" && node.helper === undefined && node.hasRate;
    if (isValue || node.kind === "runOnly") return node;
    const parts = node.parts.map((part, index) => {
      // A lone variable is read on each sample: it may count, or be assigned through a function's formal.
      const isOperand = node.kind === "generator" && part.kind === "variable" && !this.isRunTime(part);
      if (!isOperand && (part.kind === "variable" || (node.kind === "assign" && index === 0))) return part;
      return this.isRunTime(part) ? this.hoist(part, into, isNoise) : this.kept(part, into, isNoise);
    });
    return { ...node, parts };
  }

  private withoutInitOnly(node: Node, into: Timed): Node {
    if (!isInitOnly(node)) return { ...node, parts: node.parts.map((part) => this.withoutInitOnly(part, into)) };
    this.split(node, into);
    return sequence(node.span);
  }

  private apart(node: Node | undefined): Timed {
    const timed: Timed = { init: [], run: [] };
    if (node) this.split(node, timed);
    return timed;
  }

  /** A loop, or whatever an R-time condition or an EXIT controls, runs at one time as a whole. */
  private whole(node: Node, into: Timed, isCompound: boolean): void {
    if (!this.isRunTime(node)) {
      into.init.push(node);
      return;
    }
    const rest = isCompound ? this.withoutInitOnly(node, into) : this.hoist(node, into, !usesGenerator(node));
    for (const variable of effectsOf(rest).writes) this.promoted.add(variable);
    into.run.push(rest);
  }

  split(node: Node, into: Timed): void {
    const { span, parts } = node;
    if (isInitOnly(node)) {
      const generator = [...walk(node)].find(({ kind }) => kind === "generator");
      if (generator) this.diagnostics.report(generatorAtInitTime(), generator.span);
      into.init.push(parts[0]);
    } else if (node.kind === "commented") {
      const { init, run } = this.apart(parts[0]);
      const isRun = run.length > 0 || (parts.length === 0 && into.run.length > 0);
      if (isRun) into.init.push(sequence(span, init));
      (isRun ? into.run : into.init).push({ ...node, parts: [sequence(span, isRun ? run : init)] });
    } else if (node.kind === "block" || node.kind === "sequence") {
      const firstExit = parts.findIndex(exits);
      for (const part of firstExit < 0 ? parts : parts.slice(0, firstExit)) this.split(part, into);
      if (firstExit >= 0) this.whole({ ...node, parts: parts.slice(firstExit) }, into, true);
    } else if (node.kind === "if" && !this.isRunTime(parts[0]) && this.isRunTime(node)) {
      const condition = this.kept(parts[0], into);
      const branches = [this.apart(parts[1]), this.apart(parts[2])];
      for (const time of ["init", "run"] as const) {
        into[time].push({ ...node, parts: [condition, ...branches.map((branch) => sequence(span, branch[time]))] });
      }
    } else this.whole(node, into, ["if", "while", "until", "for"].includes(node.kind));
  }
}

export function splitByTime(body: Node, diagnostics: Diagnostics): Timed {
  const timed: Timed = { init: [], run: [] };
  new Splitter(body, diagnostics).split(body, timed);
  return timed;
}
