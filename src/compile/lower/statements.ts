import type { Body, Expression, Statement, Type } from "../../analysis/program.js";
import { sampleNotFinite } from "../../runtime/messages/runtime.js";
import { type Instruction, isExactly } from "../ir/ir.js";
import { lowerArithmetic } from "./arithmetic.js";
import { type Context, faultSite } from "./context.js";
import type { Place } from "./environment.js";
import { lowerExpression, lowerKept, lowerValue } from "./expressions.js";
import * as lists from "./lists.js";
import { lowerLoop } from "./loops.js";
import { toStored } from "./state.js";

type Assignment = Statement & { readonly kind: "assign" };

/** The IR has no jumps: what follows a possible `break` or `return` runs only if that didn't happen. */
export function unlessLeaving(at: Context, lower: () => void): void {
  const { b, environment } = at;
  environment.when(b.apply("not", environment.get(at.leaving)), () => {
    environment.set(at.leaving, b.bool(false));
    lower();
  });
}

export function lowerBody(at: Context, body: Body, first: number = 0): void {
  for (let index = first; index < body.length; index++) {
    lowerStatement(at, body[index]);
    if (index + 1 < body.length && !isExactly(at.environment.get(at.leaving), 0)) {
      unlessLeaving(at, () => lowerBody(at, body, index + 1));
      return;
    }
  }
}

/** Takes over the value's reference. */
export function assign(at: Context, place: Place, value: Instruction): void {
  if (value.type === "int") lists.release(at, at.environment.get(place));
  at.environment.set(place, value);
}

function lowerStatement(at: Context, node: Statement): void {
  const { b, environment, cycle } = at;
  switch (node.kind) {
    case "assign":
      lowerAssignment(at, node);
      break;
    case "if":
      environment.when(
        lowerValue(at, node.condition),
        () => lowerBody(at, node.yes),
        () => lowerBody(at, node.no),
      );
      break;
    case "while":
    case "forRange":
    case "forEach":
      lowerLoop(at, node);
      break;
    case "break":
      environment.set(at.leaving, b.bool(true));
      break;
    case "return":
      if (node.value !== undefined) environment.set(at.result, lowerKept(at, node.value));
      environment.set(at.returned, b.bool(true));
      environment.set(at.leaving, b.bool(true));
      break;
    case "output": {
      const samples = node.values.map((value) => lowerValue(at, value));
      environment.set(cycle.outputs[0], samples[0]);
      environment.set(cycle.outputs[1], samples[samples.length - 1]);
      environment.set(cycle.outputSite, b.int(faultSite(at, node.span, sampleNotFinite)));
      break;
    }
    case "print": {
      const values = node.values.map((value) => lowerExpression(at, value));
      const site = cycle.unit.tables.prints.push({ span: node.span, types: node.values.map(({ type }) => type) }) - 1;
      for (const { value } of values) b.callRuntime("printValue", toStored(b, value));
      b.callRuntime("printLine", b.int(site), cycle.cycle);
      for (const value of values) lists.discard(at, value);
      break;
    }
    // The score has already found the tail, but its expression may print or draw.
    case "evaluate":
    case "tail":
      lists.discard(at, lowerExpression(at, node.value));
      break;
    // Only blocks have these.
    case "tempo":
    case "route":
    case "bus":
    case "swing":
    case "meter":
      break;
    default:
      node satisfies never;
  }
}

function lowerAssignment(at: Context, node: Assignment): void {
  const { variable, subscripts, value } = node;
  const place = at.variables[variable.slot];
  const growsItself = value.kind === "join" && value.left.kind === "variable" && value.left.variable === variable;
  if (subscripts.length === 0 && node.operator === undefined) {
    if (growsItself) lowerAssignment(at, { ...node, operator: "+", value: value.right, span: value.span });
    else assign(at, place, lowerKept(at, value));
    return;
  }
  const indexes = subscripts.map((subscript) => lowerValue(at, subscript));
  const operand = lowerKept(at, value);

  /** Takes over `old`'s reference. */
  function combine(old: Instruction, type: Type): Instruction {
    const { operator = "+", span } = node;
    if (type.kind !== "list") return lowerArithmetic(at.b, operator, old, operand);
    if (operator === "+") return lists.joinLists(at, old, { value: operand, owned: true }, type, span);
    return lists.repeatList(at, { value: old, owned: true }, operand, type, span);
  }

  function update(list: Instruction, listType: Type, level: number): Instruction {
    const type = lists.entryType(listType);
    const [index, { span }]: [Instruction, Expression] = [indexes[level], subscripts[level]];
    const read = (): Instruction => lists.readEntry(at, list, index, type, span);
    if (level + 1 < subscripts.length) {
      // The outer list is made its holder's own first, so that the inner one's count tells if it is shared.
      const inner = read();
      const outer = lists.writeEntry(at, list, index, inner, span, "sameList");
      return lists.writeEntry(at, outer, index, update(inner, type, level + 1), span, "sameList");
    }
    const entry = node.operator === undefined ? operand : combine(lists.keep(at, lists.borrowed(read())), type);
    return lists.writeEntry(at, list, index, entry, span, type.kind === "list" ? "replacedList" : "entry");
  }

  const old = at.environment.get(place);
  at.environment.set(place, subscripts.length === 0 ? combine(old, variable.type) : update(old, variable.type, 0));
}
