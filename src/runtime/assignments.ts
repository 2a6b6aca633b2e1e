// Assignments to variables and to the entries of lists.
import type { Body, Expression, Type, Variable } from "../analysis/program.js";
import { forEachNode } from "../analysis/walk.js";
import { calculate } from "./arithmetic.js";
import type { Assembler } from "./assembler.js";
import { evaluateUpToLastCall, expressionCode, type Of, storedCode, valueCode } from "./expressions.js";
import type { Frame } from "./frame.js";
import { append, entryAt, repeater, setEntry, writable } from "./lists.js";
import { arithmeticOn } from "./moving.js";
import { roundHalfUp } from "./operators.js";
import type { Value } from "./values.js";

type Assignment = Of<"assign">;
type Combine = (frame: Frame, old: Value, operand: Value) => Value;

/** `xs = xs + more` is `xs += more`, so that it too can grow the list where it is. */
function simplified(node: Assignment): Assignment {
  const { variable, subscripts, operator, value } = node;
  if (operator !== undefined || subscripts.length > 0 || value.kind !== "join") return node;
  const growsItself = value.left.kind === "variable" && value.left.variable === variable;
  return growsItself ? { ...node, operator: "+", value: value.right, span: value.span } : node;
}

/** The variables whose lists this code may change where they are. */
export function variablesWrittenInto(body: Body): ReadonlySet<Variable> {
  const written = new Set<Variable>();
  forEachNode(body, (node) => {
    if (node.kind !== "assign") return;
    if (node.subscripts.length > 0 || simplified(node).operator !== undefined) written.add(node.variable);
  });
  return written;
}

function targetType({ variable, subscripts }: Assignment): Type {
  return subscripts.reduce((type: Type, _: Expression) => (type.kind === "list" ? type.entry : type), variable.type);
}

function combination(node: Assignment): Combine | undefined {
  const { operator, span } = node;
  if (operator === undefined) return undefined;
  if (targetType(node).kind !== "list") {
    return (frame, old, operand) =>
      typeof old === "number" && typeof operand === "number"
        ? calculate(operator, old, operand)
        : arithmeticOn(frame, span, operator, old, operand);
  }
  const operation = operator === "+" ? append : repeater(node.value);
  return (frame, old, operand) => operation(frame, old, operand, span);
}

export function addAssignment(written: Assignment, assembler: Assembler): void {
  const node = simplified(written);
  const { subscripts } = node;
  const { slot } = node.variable;
  evaluateUpToLastCall([...subscripts, node.value], assembler);
  const combine = combination(node);
  const value = (combine === undefined ? storedCode : expressionCode)(node.value, assembler);

  if (subscripts.length === 0) {
    assembler.add((frame) => {
      const operand = value(frame);
      frame.slots[slot] = combine === undefined ? operand : combine(frame, frame.slots[slot] as Value, operand);
      return frame;
    });
    return;
  }

  const indexCodes = subscripts.map((subscript) => valueCode<number>(subscript, assembler));
  const last = subscripts.length - 1;
  // No other run of this step can begin before one has ended, so all can use the same array.
  const indexes = subscripts.map(() => 0);
  assembler.add((frame) => {
    for (let level = 0; level <= last; level++) indexes[level] = roundHalfUp(indexCodes[level](frame));
    const operand = value(frame);
    let list = writable(frame, frame.slots[slot] as Value, subscripts[0].span);
    frame.slots[slot] = list;
    for (let level = 0; level < last; level++) {
      const inner = writable(frame, entryAt(list, indexes[level], subscripts[level].span), subscripts[level + 1].span);
      list.entries[indexes[level]] = inner;
      list = inner;
    }
    const where = subscripts[last].span;
    const entry = combine === undefined ? operand : combine(frame, entryAt(list, indexes[last], where), operand);
    setEntry(frame, list, indexes[last], entry, where);
    return frame;
  });
}
