// Short loops with constant bounds are unrolled. The others count their iterations against the limit.
import type { Statement } from "../../analysis/program.js";
import { forEachNode, reaches } from "../../analysis/walk.js";
import type { Span } from "../../diagnostics/source.js";
import { badLoopStep, endlessLoop } from "../../runtime/messages/runtime.js";
import { type Instruction, isConstant, isExactly } from "../ir/ir.js";
import { type Context, faultSite } from "./context.js";
import { keyBelow } from "./draws.js";
import type { Place } from "./environment.js";
import { lowerExpression, lowerKept, lowerValue } from "./expressions.js";
import { assignedIn, callsGenerator } from "./facts.js";
import * as lists from "./lists.js";
import { BankRow } from "./state.js";
import { assign, lowerBody, unlessLeaving } from "./statements.js";

type Loop = Statement & { readonly kind: "while" | "forRange" | "forEach" };

const MOST_UNROLLED_ITERATIONS = 32;
/** No more is unrolled once a graph has this many instructions. */
const UNROLLING_BUDGET = 6000;

/** The parts in which the kinds of loop differ. */
interface Course {
  runs(at: Context, iteration: Instruction): Instruction;
  /** Sets the loop's variable. */
  enter(at: Context, iteration: Instruction): void;
  end(): void;
}

function rangeCourse(at: Context, node: Loop & { kind: "forRange" }): Course {
  const { b } = at;
  const [from, to, step] = [node.from, node.to, node.step].map((bound) => lowerValue(at, bound));
  const rises = b.apply("less", 0, step);
  b.check(b.apply("or", rises, b.apply("less", step, 0)), faultSite(at, node.step.span, badLoopStep), step);
  const valueAt = (iteration: Instruction): Instruction => b.add(from, b.multiply(iteration, step));
  return {
    runs: (_, iteration) =>
      b.select(rises, b.apply("lessOrEqual", valueAt(iteration), to), b.apply("lessOrEqual", to, valueAt(iteration))),
    enter: (_, iteration) => at.environment.set(at.variables[node.variable.slot], valueAt(iteration)),
    end: () => {},
  };
}

function listCourse(at: Context, { list: written, variable, body }: Loop & { kind: "forEach" }): Course {
  const { b } = at;
  const mayChange = [variable, ...assignedIn(body)].some(({ type }) => type.kind === "list");
  const list = mayChange ? { value: lowerKept(at, written), owned: true } : lowerExpression(at, written);
  const length = lists.lengthOf(b, list.value);
  return {
    runs: (_, iteration) => b.apply("less", iteration, length),
    enter(inner, iteration) {
      const entry = lists.readEntry(inner, list.value, iteration, variable.type, written.span);
      assign(inner, at.variables[variable.slot], lists.keep(inner, lists.borrowed(entry)));
    },
    end: () => lists.discard(at, list),
  };
}

function courseOf(at: Context, node: Loop): Course {
  if (node.kind === "forRange") return rangeCourse(at, node);
  if (node.kind === "forEach") return listCourse(at, node);
  return { runs: (inner) => lowerValue(inner, node.condition), enter: () => {}, end: () => {} };
}

export function countIteration(at: Context, span: Span): void {
  const { b, environment, cycle } = at;
  const count = b.add(environment.get(cycle.iterations), 1);
  environment.set(cycle.iterations, count);
  b.check(b.apply("mayIterate", count), faultSite(at, span, endlessLoop));
}

export function lowerLoop(at: Context, node: Loop): void {
  const course = courseOf(at, node);
  const { rolled, unrolled } = at.cycle.unit;
  const hasState = callsGenerator(node);
  const isWorthTrying = !rolled.has(node) && (hasState || !at.runsOnce);
  if (isWorthTrying && at.environment.attempt(() => unroll(at, node, course))) {
    if (hasState) unrolled.add(node);
  } else {
    if (hasState) rolled.add(node);
    lowerRolled(at, node, course, hasState);
  }
  at.environment.set(at.leaving, at.environment.get(at.returned));
  course.end();
}

/** Unrolled iterations are too few to matter to the limit, and are not counted. */
function unroll(at: Context, node: Loop, course: Course, iteration: number = 0): boolean {
  const { b } = at;
  const index = b.float(iteration);
  if (iteration === 0 && node.kind !== "while") {
    if (!isExactly(course.runs(at, b.float(MOST_UNROLLED_ITERATIONS)), 0)) return false;
  }
  const path = `${at.path}/${at.cycle.unit.nameOf(node)}#${iteration}`;
  const inner: Context = { ...at, path, key: keyBelow(at, node, index) };
  const runs = course.runs(inner, index);
  if (isExactly(runs, 0)) return true;
  if (!isConstant(runs) || iteration === MOST_UNROLLED_ITERATIONS || b.size > UNROLLING_BUDGET) return false;
  course.enter(inner, index);
  lowerBody(inner, node.body);
  let succeeded = true;
  unlessLeaving(at, () => {
    succeeded = unroll(at, node, course, iteration + 1);
  });
  return succeeded;
}

/** Makes room in a bank for its row number `index`, and gives that row's address. */
export function reserveRow(
  at: Context,
  bank: Place,
  index: Instruction,
  rowSize: Instruction,
  span: Span,
): Instruction {
  const { b, environment } = at;
  const first = b.multiply(index, rowSize);
  const length = b.add(first, rowSize);
  const rows = environment.get(bank);
  const [reserved] = b.branch(
    b.apply("lessOrEqual", length, lists.lengthOf(b, rows)),
    () => [rows],
    () => [lists.allocated(at, b.callRuntime("reserve", b.record(), rows, length), span, length)],
  );
  environment.set(bank, reserved);
  return b.apply("intAdd", reserved, b.apply("toInt", b.multiply(first, 8)));
}

function lowerRolled(at: Context, node: Loop, course: Course, hasState: boolean): void {
  const { b, environment, cycle } = at;
  const counter = cycle.zeroed("float");
  const bankKey = `${at.path}/${cycle.unit.nameOf(node)}`;
  const bank = hasState ? at.state.place(bankKey, "int") : undefined;
  const variables = [...assignedIn([node])].map(({ slot }) => at.variables[slot]);
  let returns = false;
  forEachNode([node], ({ kind }) => {
    returns ||= kind === "return";
  });
  const flags = [counter, ...(returns ? [at.returned, at.result] : []), cycle.iterations, ...(bank ? [bank] : [])];
  const outputs = reaches([node], ({ kind }) => kind === "output") ? [...cycle.outputs, cycle.outputSite] : [];
  // A `for` is tested ahead of each iteration, so its body needs no branch. A `while`'s test belongs to its iteration.
  const runsAhead = (iteration: Instruction): Instruction =>
    node.kind === "while" ? b.bool(true) : course.runs(at, iteration);

  function iterate(): Instruction {
    const iteration = environment.get(counter);
    environment.set(at.returned, b.bool(false));
    let row: BankRow | undefined;
    if (bank !== undefined) {
      const layout = at.state.layout.bank(bankKey);
      row = new BankRow(b, layout, reserveRow(at, bank, iteration, cycle.sizeOf(layout), node.span));
    }
    const key = keyBelow(at, node, iteration);
    const inner: Context = row === undefined ? { ...at, key } : { ...at, key, state: row, path: "" };
    const runs = node.kind === "while" ? course.runs(inner, iteration) : b.bool(true);
    environment.when(runs, () => {
      countIteration(inner, node.span);
      course.enter(inner, iteration);
      lowerBody(inner, node.body);
    });
    row?.save(environment);
    const next = b.add(iteration, 1);
    environment.set(counter, next);
    return b.apply("and", b.apply("and", runs, runsAhead(next)), b.apply("not", environment.get(at.leaving)));
  }

  environment.set(at.returned, b.bool(false));
  environment.when(runsAhead(b.float(0)), () => {
    environment.loop([...variables, ...flags, ...outputs], iterate);
    environment.forget(counter);
  });
}
