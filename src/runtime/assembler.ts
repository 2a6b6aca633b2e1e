// Collects the steps of one routine.
import type { Expression, Statement } from "../analysis/program.js";
import { childrenOf, type Node } from "../analysis/walk.js";
import type { Span } from "../diagnostics/source.js";
import type { Code, Step } from "./frame.js";

/** A jump's target, which may be placed after the jump is made. */
export class Label {
  step: number = -1;
}

const makesCallByNode: WeakMap<Node, boolean> = new WeakMap();

/** A call takes steps of its own, so such an expression can't be one closure. */
export function makesCall(node: Node): boolean {
  if (node.kind === "call") return true;
  const children = childrenOf(node);
  if (children.length === 0) return false;
  let answer = makesCallByNode.get(node);
  if (answer === undefined) {
    answer = children.some(makesCall);
    makesCallByNode.set(node, answer);
  }
  return answer;
}

export class Assembler {
  readonly steps: Step[] = [];
  /** Where `break` goes, for each loop around the statement being assembled. */
  readonly loopExits: Label[] = [];
  /** Operands whose steps have been added already, and the code that reads each one's value. */
  readonly evaluated: Map<Expression, Code> = new Map();
  /** By the index of its first step, each statement's text. A loop's is also at the step that repeats it. */
  readonly statements: (Span | undefined)[] = [];
  private temporaries: number = 0;

  /** With `kept`, all other statements are left out. */
  constructor(
    readonly drawSites: ReadonlyMap<Node, number>,
    readonly kept?: ReadonlySet<Statement>,
  ) {}

  add(step: Step): void {
    this.steps.push(step);
  }

  /** The next step starts this statement. */
  mark(statement: Span): void {
    this.statements[this.steps.length] = statement;
  }

  place(label: Label): void {
    label.step = this.steps.length;
  }

  jump(label: Label): void {
    this.add((frame) => {
      frame.next = label.step;
      return frame;
    });
  }

  jumpUnless(condition: Code<boolean>, label: Label): void {
    this.add((frame) => {
      if (!condition(frame)) frame.next = label.step;
      return frame;
    });
  }

  newTemporary(): number {
    return this.temporaries++;
  }

  /** Adds a step that evaluates `code`, and gives the code that reads the value later. */
  store(code: Code, temporary: number = this.newTemporary()): Code {
    this.add((frame) => {
      frame.temporaries[temporary] = code(frame);
      return frame;
    });
    return (frame) => frame.temporaries[temporary];
  }
}
