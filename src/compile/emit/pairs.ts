// Runs two cycles at once where all that passes from one cycle to a later one lies in delay lines: an echo, a comb,
// a reverb made of those. Each line is read and written at one ring's place, so neighbouring cycles never meet.
import type { Graph, Instruction } from "../ir/ir.js";
import type { LiveSet } from "../ir/liveness.js";
import { LARGEST_SAMPLE } from "../layout.js";
import type { Code } from "./code.js";
import { DIRECT_SIMD } from "./lanes.js";
import { OP, SIMD } from "./opcodes.js";
import type { ScalarEmitter } from "./scalar.js";
import type { Rings } from "./stretches.js";

/** Holds a value's samples. This cycle's lies `at` bytes past the address that is pushed. */
export interface Row {
  readonly pushAddress: () => Code;
  readonly at: number;
}

type Rows = ReadonlyMap<Instruction, Row>;

/** The instructions to run on pairs, if all of the cycle can be. */
export function pairableSteps(graph: Graph, live: LiveSet, rings: Rings, rows: Rows): Instruction[] | undefined {
  if (rings.size === 0 || graph.updates.length > 0 || graph.outputSite?.varies) return undefined;
  const steps = graph.body.filter((step) => live.has(step) && !rows.has(step) && !isRingCount(step, rings));
  const paired = new Set([...rows.keys(), ...steps]);
  const isAtHand = (value: Instruction): boolean => value.type === "float" && (paired.has(value) || !value.varies);
  const ringOfList = new Map<Instruction, Instruction>();
  const isPairable = ({ operation, operands, type }: Instruction): boolean => {
    if (operation !== "load" && operation !== "store")
      return type === "float" && operation in DIRECT_SIMD && operands.every(isAtHand);
    const [list, index, ...stored] = operands;
    if (!rings.get(index)?.has(list) || (ringOfList.get(list) ?? index) !== index) return false;
    ringOfList.set(list, index);
    return stored.every(isAtHand);
  };
  return steps.every(isPairable) && graph.outputs.every(isAtHand) ? steps : undefined;
}

function isRingCount(step: Instruction, rings: Rings): boolean {
  return rings.has(step) || (step.operation === "intAdd" && step.operands[0].operation === "cycle");
}

export class PairEmitter {
  private readonly code: Code;
  private readonly vectors: Map<Instruction, number> = new Map();
  private readonly largest: number;

  /** Comes before the sample loop. `outputs` push the addresses of this cycle's samples. */
  constructor(
    private readonly scalar: ScalarEmitter,
    private readonly graph: Graph,
    private readonly steps: readonly Instruction[],
    private readonly rows: Rows,
    private readonly outputs: readonly (() => Code)[],
  ) {
    const { code } = scalar;
    const splat = (pushed: Code): number => code.pin(pushed.simd(SIMD.f64Splat).save("v128"));
    this.code = code;
    this.largest = splat(code.float(LARGEST_SAMPLE));
    for (const value of new Set([...steps.flatMap(({ operands }) => operands), ...graph.outputs])) {
      if (value.type === "float" && !value.varies && !steps.includes(value))
        this.vectors.set(value, splat(scalar.push(value)));
    }
  }

  /** `endCycle` moves the loop's counters on by one cycle. */
  emitPair(endCycle: () => void): void {
    const { code, graph, vectors } = this;
    for (const [value, { pushAddress, at }] of this.rows)
      vectors.set(value, pushAddress().simd(SIMD.load, 0, at).save("v128"));
    for (const step of this.steps) this.emitStep(step);
    for (const [channel, sample] of graph.outputs.entries()) {
      this.push(sample).simd(SIMD.f64Abs).get(this.largest).simd(SIMD.f64Le);
      if (channel > 0) code.simd(SIMD.and);
    }
    code.simd(SIMD.not).simd(SIMD.anyTrue);
    code.when(() => this.emitFault(endCycle));
    for (const [channel, sample] of graph.outputs.entries()) {
      this.outputs[channel]();
      this.push(sample).simd(SIMD.store, 0, 0);
    }
    endCycle();
    endCycle();
  }

  private push(value: Instruction): Code {
    return this.code.get(this.vectors.get(value) as number);
  }

  private emitStep(step: Instruction): void {
    const { operation, operands, immediate } = step;
    if (operation === "load" || operation === "store") this.scalar.pushEntryAddress(operands);
    else for (const operand of operands) this.push(operand);
    if (operation === "store") this.push(operands[2]).simd(SIMD.store, 0, immediate);
    else if (operation === "load") this.vectors.set(step, this.code.simd(SIMD.load, 0, immediate).save("v128"));
    else this.vectors.set(step, this.code.simd(DIRECT_SIMD[operation] as number).save("v128"));
  }

  /** Gives out the samples one by one, up to the one that is too large. */
  private emitFault(endCycle: () => void): void {
    const { code, graph } = this;
    for (const lane of [0, 1]) {
      for (const [channel, sample] of graph.outputs.entries()) {
        const local = this.push(sample).simd(SIMD.f64ExtractLane, lane).save("f64");
        this.scalar.giveOut(() => code.get(local), this.outputs[channel], graph.outputSite as Instruction);
      }
      endCycle();
    }
    code.op(OP.unreachable);
  }
}
