// `{ left, right }` is how a function gives two values. Its entries are picked out while lowering, and then the list
// itself is only counted and freed. This finds such lists, so that they are never made.
import { forEachInstruction, type Graph, type Instruction, sourcesOf } from "../ir/ir.js";
import { RUNTIME_NAMES } from "../ir/operations.js";

/** A value, or a slot of the record. */
type Member = Instruction | number;

function onlyCounts({ operation, immediate }: Instruction): boolean {
  return operation === "callRuntime" && ["retain", "release"].includes(RUNTIME_NAMES[immediate]);
}

/** The graphs share one record. A family is all the values that may be the same list. */
export function dropUnreadLists(graphs: readonly Graph[]): void {
  const relatives = new Map<Member, Member[]>();
  const upkeep: { instruction: Instruction; list: Instruction }[] = [];
  const pending: Member[] = graphs.flatMap(({ outputs }) => outputs);
  const link = (from: Member, to: Member): void => void (relatives.get(from)?.push(to) ?? relatives.set(from, [to]));
  const relate = (one: Member, other: Instruction): void => {
    if (other.type !== "int" || other.operation === "constant") return;
    link(one, other);
    link(other, one);
  };

  for (const { prologue, body, updates } of graphs) {
    for (const { slot, next } of updates) relate(slot, next);
    forEachInstruction([...prologue, ...body], (instruction) => {
      const { operation, operands, results } = instruction;
      if (operation === "state") relate(instruction.immediate, instruction);
      else if (operation === "select") for (const arm of operands.slice(1)) relate(instruction, arm);
      else if (operation === "listOf") upkeep.push({ instruction, list: instruction });
      else if (onlyCounts(instruction)) upkeep.push({ instruction, list: operands[0] });
      else if (results) for (const result of results) for (const source of sourcesOf(result)) relate(result, source);
      else for (const value of [instruction, ...operands]) if (value.type === "int") pending.push(value);
    });
  }
  if (upkeep.length === 0) return;

  const used = new Set<Member>();
  for (let member = pending.pop(); member !== undefined; member = pending.pop()) {
    if (used.has(member)) continue;
    used.add(member);
    for (const relative of relatives.get(member) ?? []) pending.push(relative);
  }
  for (const { instruction, list } of upkeep) instruction.isDropped = !used.has(list);
}
