// A form of the later cycles for lanes. It has the same bits, but no call and no fault: it takes the usual case for
// granted, and gives up before it has changed anything in a cycle where that fails.
import { Builder } from "../ir/builder.js";
import { type Graph, type Instruction, isConstant, isExactly } from "../ir/ir.js";
import type { LiveGraph } from "../ir/liveness.js";
import { type BranchRewriter, copyBranch, type Rewriter, rewrite } from "../ir/rewrite.js";
import { LIST } from "../layout.js";
import { lengthOf } from "../lower/lists.js";
import { wholeRemainder } from "../optimise/expandMaths.js";
import { MOST_RINGS, ringOf } from "../optimise/rings.js";
import { Assumptions } from "./assumptions.js";
import { GatheredLine, type Line, PairedRing, type RingLine, wholeAsFloat } from "./delayLine.js";
import { type LineSurvey, listTestedBy, surveyLines } from "./lineSurvey.js";
import { Stretch, type Stretches } from "./stretch.js";

export interface Speculation {
  readonly graph: Graph;
  /** By the numbers that `ringLoad` and `ringStore` have. */
  readonly rings: readonly RingLine[];
  /** If not, a bad sample is found after the last cycle. Without lines, all of a call can then still be taken back. */
  readonly checksSamples: boolean;
  /**
   * If nothing but a bad sample could stop a cycle, rings are written at once, which keeps far fewer values waiting.
   * That can't be taken back, so the kernel reports such a sample itself, at this site.
   */
  readonly sampleSite?: Instruction;
  readonly stretches?: Stretches;
}

/** Lanes have no division of ints. */
function remainderInFloats(b: Builder, old: Instruction, count: Instruction, size: number): Instruction {
  const phase = ringOf(old)?.phase;
  const lifetime = (): Instruction => b.leaf("lifetime", "float", 0, true);
  const x = phase === undefined ? b.apply("toFloat", count) : phase === 0 ? lifetime() : b.add(lifetime(), phase);
  return wholeRemainder(b, x, size);
}

/** Lanes take three instructions to choose between two values, and one to choose between a value and 0. */
function conditionalStep(b: Builder, [test, yes, no]: readonly Instruction[]): Instruction | undefined {
  if (isExactly(yes, 0) || isExactly(no, 0) || isConstant(test)) return undefined;
  for (const [stepped, value] of [
    [yes, no],
    [no, yes],
  ]) {
    const {
      operation,
      operands: [from, step],
    } = stepped;
    if (from !== value || (operation !== "subtract" && (operation !== "add" || step.varies))) continue;
    // Adding 0 would turn -0 into 0. Subtracting it changes nothing.
    const less = operation === "add" ? b.apply("negate", step) : step;
    return b.subtract(value, stepped === yes ? b.select(test, less, 0) : b.select(test, 0, less));
  }
  return undefined;
}

function onlySamplesCanFail({ graph: { outputSite }, live }: LiveGraph): boolean {
  const canFail = ({ operation, operands }: Instruction): boolean => operation === "check" && operands[0].varies;
  return outputSite !== undefined && isConstant(outputSite) && ![...live].some(canFail);
}

function linesOf(
  b: Builder,
  assumptions: Assumptions,
  survey: LineSurvey,
  stretch: Stretch | undefined,
  rings: RingLine[],
): Map<Instruction, Line> {
  const isPaired = stretch === undefined;
  const lines = new Map<Instruction, Line>();
  for (const [old, use] of survey.lines) {
    const list = b.leaf("state", "int", old.immediate, false);
    const writable = b.apply("toFloat", b.emit("header", [list], LIST.writableLength));
    assumptions.require(b.apply("equal", writable, lengthOf(b, list)));
    const [only, ...others] = new Set([...use.subscripts, ...use.tested]);
    const ring = isPaired && others.length === 0 && rings.length < MOST_RINGS ? ringOf(only) : undefined;
    if (ring === undefined) lines.set(old, new GatheredLine(b, assumptions, list, use, stretch));
    else lines.set(old, new PairedRing(b, assumptions, list, ring, rings.push({ ...ring, slot: old.immediate }) - 1));
  }
  return lines;
}

/** `usual` is from `usualPathOf`. With `isPaired`, the lanes will hold two cycles of one instance. */
export function speculate(usual: LiveGraph, isPaired: boolean): Speculation | undefined {
  const survey = surveyLines(usual, isPaired);
  if (survey === undefined) return undefined;
  const b = new Builder(true);
  const assumptions = new Assumptions(b);
  const rings: RingLine[] = [];
  const stretch = isPaired ? undefined : new Stretch(b, assumptions, usual.graph, survey);
  const lines = linesOf(b, assumptions, survey, stretch, rings);
  const writesAtOnce = rings.length > 0 && rings.length === lines.size && onlySamplesCanFail(usual);
  const changing = new Set(usual.graph.updates.map(({ slot }) => slot));

  const replace: Rewriter = (old, mapped) => {
    const { operation, operands, immediate, type } = old;
    const { 0: x, 1: y } = operands;
    const counted = stretch?.replace(old, mapped);
    if (counted) return type === "int" ? b.apply("toInt", counted) : counted;
    const line = lines.get(listTestedBy(old) ?? x);
    switch (operation) {
      case "state":
        return b.leaf(operation, type, immediate, changing.has(immediate));
      case "intRemainder":
        return b.apply("toInt", remainderInFloats(b, old, mapped(x), y.immediate));
      case "toFloat":
        return x.operation === "intRemainder" ? wholeAsFloat(b, mapped(x)) : undefined;
      case "select":
        return conditionalStep(b, operands.map(mapped));
      case "check":
        assumptions.require(mapped(x));
        return mapped(x);
      case "inRange":
      case "intLess":
        line?.test(x, mapped);
        return line && b.bool(true);
      case "load":
        return line?.load(old, mapped);
      case "store":
        line?.store(old, mapped);
        if (writesAtOnce) line?.write();
        return mapped(x);
      default:
        return undefined;
    }
  };
  const replaceBranch: BranchRewriter = (old, condition, arm) => {
    const isFlat = survey.flatBranches.has(old);
    const assumed = (index: number): Instruction[] =>
      assumptions.inArm(index === 0 ? condition : b.apply("not", condition), isFlat, () => arm(index));
    if (!isFlat) return copyBranch(b, condition, assumed);
    const [yes, no] = [assumed(0), assumed(1)];
    return yes.map((value, index) => b.select(condition, value, no[index]));
  };
  const graph = rewrite(usual.graph, usual.live, b, replace, replaceBranch);

  const checksSamples = lines.size > 0 && !writesAtOnce;
  if (![...lines.values()].every((line) => line.checkOrder())) return undefined;
  for (const sample of checksSamples ? graph.outputs : []) b.emit("checkSample", [sample]);
  if (!writesAtOnce) for (const line of lines.values()) line.write();
  const stretches = stretch?.finish();
  const updates = graph.updates.filter(({ slot }) => !stretches?.counters.some((counter) => counter.slot === slot));
  return {
    graph: { ...graph, updates, outputSite: undefined, iterations: undefined, precondition: assumptions.precondition },
    rings,
    checksSamples,
    sampleSite: writesAtOnce ? graph.outputSite : undefined,
    stretches,
  };
}
