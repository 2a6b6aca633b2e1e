// Finds a cycle's delay lines: the lists that it writes to, which stay where they are and have no other use.
import { forEachInstruction, type Instruction, isConstant } from "../ir/ir.js";
import type { LiveGraph } from "../ir/liveness.js";
import type { Operation } from "../ir/operations.js";

/** A whole subscript, as a value and a small constant. The taps of one interpolation have the same base. */
export interface Subscript {
  readonly base: Instruction;
  readonly offset: number;
}

export interface LineUse {
  /** Of its loads and stores. */
  readonly subscripts: Set<Instruction>;
  /** Those that may be out of range. */
  readonly tested: Set<Instruction>;
  /** By base, the least and the most offset that every cycle uses. */
  readonly taps: Map<Instruction, readonly [number, number]>;
}

export interface LineSurvey {
  readonly lines: ReadonlyMap<Instruction, LineUse>;
  /** The `if`s that reach a line. Both their arms are computed, so that all of a line's uses stand in one row. */
  readonly flatBranches: ReadonlySet<Instruction>;
}

const LARGEST_OFFSET = 64;
const ON_A_LIST: ReadonlySet<Operation> = new Set<Operation>([
  "load",
  "settledLoad",
  "store",
  "header",
  "writableLength",
]);

/** The list of a test that a subscript is in range. */
export function listTestedBy({ operation, operands: { 1: length } }: Instruction): Instruction | undefined {
  const isTest = (operation === "inRange" || operation === "intLess") && ON_A_LIST.has(length.operation);
  return isTest ? length.operands[0] : undefined;
}

/** The subscript of a load or store as it was before it was made safe, which is as its test has it. */
export function subscriptOf({ operands: [list, index] }: Instruction): Instruction {
  const whole = index.operation === "toInt" ? index.operands[0] : index;
  const test = whole.operation === "select" ? whole.operands[0] : undefined;
  return test && listTestedBy(test) === list ? test.operands[0] : whole;
}

export function splitSubscript(whole: Instruction): Subscript {
  const { operation, operands } = whole;
  const step = (operation === "add" || operation === "subtract") && isConstant(operands[1]) && operands[1].immediate;
  if (step === false || !Number.isInteger(step)) return { base: whole, offset: 0 };
  const { base, offset } = splitSubscript(operands[0]);
  const total = operation === "add" ? offset + step : offset - step;
  return Math.abs(total) <= LARGEST_OFFSET ? { base, offset: total } : { base: whole, offset: 0 };
}

/** Nothing, if a list that is written is no such line. With `isPaired`, values are also computed on a guess. */
export function surveyLines({ graph, live }: LiveGraph, isPaired: boolean): LineSurvey | undefined {
  const lines = new Map<Instruction, LineUse>();
  forEachInstruction(graph.body, (value) => {
    if (value.operation === "store" && live.has(value))
      lines.set(value.operands[0], { subscripts: new Set(), tested: new Set(), taps: new Map() });
  });
  const changing = new Set(graph.updates.map(({ slot }) => slot));
  const staysPut = ({ operation, immediate }: Instruction): boolean =>
    operation === "state" && !changing.has(immediate);
  const isLine = (value: Instruction): boolean => lines.has(value);
  const flatBranches = new Set<Instruction>();
  let suits = [...lines.keys()].every(staysPut) && !graph.updates.some(({ next }) => isLine(next));

  function noteTest({ tested, taps }: LineUse, whole: Instruction, isCertain: boolean): void {
    const { base, offset } = splitSubscript(whole);
    const [least, most] = taps.get(base) ?? [offset, offset];
    tested.add(whole);
    if (isCertain) taps.set(base, [Math.min(least, offset), Math.max(most, offset)]);
  }

  /** Gives whether it reaches a line, and whether it is harmless to run on values that the cycle never has. */
  function visit(body: readonly Instruction[]): { reachesLine: boolean; isHarmless: boolean } {
    let [reachesLine, isHarmless] = [false, true];
    for (const value of body) {
      if (!live.has(value)) continue;
      const { operation, operands, regions = [] } = value;
      const list = ON_A_LIST.has(operation) ? operands[0] : undefined;
      if ([...operands.slice(list ? 1 : 0), ...regions.flatMap(({ yields }) => yields)].some(isLine)) suits = false;
      const tested = listTestedBy(value);
      const use = lines.get(tested ?? list ?? value);
      if (use && tested) noteTest(use, operands[0], body === graph.body);
      if (use && (operation === "load" || operation === "store")) use.subscripts.add(subscriptOf(value));
      const inner = regions.map((region) => visit(region.body));
      const [reaches, harms] = [inner.some((arm) => arm.reachesLine), inner.some((arm) => !arm.isHarmless)];
      if (reaches) flatBranches.add(value);
      if (reaches && (harms || operation === "loop")) suits = false;
      // A list that is picked anew in each cycle may be no list at all, on a guess.
      const isPicked = list?.varies === true && !staysPut(list);
      if (isPicked && isPaired) suits = false;
      reachesLine ||= reaches || (use !== undefined && operation !== "header");
      isHarmless &&= !harms && !isPicked && operation !== "loop";
    }
    return { reachesLine, isHarmless };
  }

  visit(graph.body);
  return suits ? { lines, flatBranches } : undefined;
}
