// Inline maths may differ from the plain meaning in the last bits. This follows those differences through a class.
import { forEachInstruction, type Instruction, isExactly, sourcesOf } from "../ir/ir.js";
import type { LiveGraph, LiveSet } from "../ir/liveness.js";
import type { Operation } from "../ir/operations.js";
import { isInlined } from "../optimise/expandMaths.js";

/** A value, or the name of somewhere that values are kept. All lists count as one place. */
type Node = Instruction | string;

/** These give one of their inputs as it is. */
const COPIES: ReadonlySet<Operation> = new Set<Operation>([
  ...(["select", "result", "min", "max", "atMost", "atLeast"] as const),
  ...(["state", "listRead", "load", "parameter", "callFunction"] as const),
]);

function isCopy(node: Node): boolean {
  return typeof node === "string" || COPIES.has(node.operation);
}

/** Whether its inline form may differ from the plain meaning. */
export function isInexact({ operation, operands, varies }: Instruction): boolean {
  if (!varies || !isInlined(operation) || operation === "modulo") return false;
  return operation !== "power" || ![0, 1, 2, -1, 0.5].some((exponent) => isExactly(operands[1], exponent));
}

/** Calls `link` for each way that last bits can go. Rounding and comparing end such a way. */
function forEachLink({ graph, live }: LiveGraph, link: (from: Node, to: Node) => void): void {
  for (const { slot, next } of graph.updates) link(next, `slot ${slot}`);
  if (graph.outputSite === undefined) link(graph.outputs[0], "results");
  forEachInstruction([...graph.prologue, ...graph.body], (value) => {
    if (!live.has(value)) return;
    const { operation, operands, immediate, results = [] } = value;
    const isBank = operands[0]?.operation !== "record";
    for (const result of results) for (const source of live.has(result) ? sourcesOf(result) : []) link(source, result);
    if (operation === "state") link(`slot ${immediate}`, value);
    else if (operation === "parameter") link(`argument ${immediate}`, value);
    else if (operation === "listRead") link("lists", value);
    else if (operation === "listWrite") link(operands[2], "lists");
    else if (operation === "listOf") for (const entry of operands) link(entry, "lists");
    else if (operation === "load" && isBank) link(`bank ${immediate}`, value);
    else if (operation === "store" && isBank) link(operands[2], `bank ${immediate}`);
    else if (operation === "callFunction") {
      for (const [index, argument] of operands.entries()) link(argument, `argument ${index}`);
      link("results", value);
    } else if (value.type === "float" && operation !== "floor" && operation !== "ceil") {
      for (const operand of operands) link(operand, value);
    }
  });
}

function reachedFrom(starts: readonly Node[], next: (node: Node) => readonly Node[]): Set<Node> {
  const reached = new Set(starts);
  // A set's iterator also visits what is added meanwhile.
  for (const node of reached) for (const other of next(node)) reached.add(other);
  return reached;
}

function addTo(lists: Map<Node, Node[]>, key: Node, node: Node): void {
  if (lists.get(key)?.push(node) === undefined) lists.set(key, [node]);
}

export class LastBits {
  private readonly inputs: Map<Node, Node[]> = new Map();
  /**
   * The values that may be off, but only by what a fixed formula makes of inexact results. Those that are fed back
   * into their own sum, as a phase or a filter's state is, are left out: they have rounding of their own on every cycle.
   */
  private readonly traceable: Set<Node>;

  constructor(graphs: readonly LiveGraph[], exact: LiveSet) {
    const sources = graphs.flatMap(({ live }) => [...live].filter((value) => isInexact(value) && !exact.has(value)));
    const users = new Map<Node, Node[]>();
    for (const graph of graphs) {
      forEachLink(graph, (from, to) => {
        if (typeof from !== "string" && from.type !== "float") return;
        addTo(this.inputs, to, from);
        if (typeof to === "string" || !isInexact(to)) addTo(users, from, to);
      });
    }
    const usersOf = (node: Node): readonly Node[] => users.get(node) ?? [];
    this.traceable = reachedFrom(sources, usersOf);
    for (const node of reachedFrom(fedBack(this.traceable, usersOf), usersOf)) this.traceable.delete(node);
  }

  isTraceable(value: Instruction): boolean {
    return this.traceable.has(value);
  }

  /** The inexact instructions that these values come from. */
  sourcesOf(values: readonly Instruction[]): Instruction[] {
    const behind = reachedFrom(
      values,
      (node) => this.inputs.get(node)?.filter((input) => this.traceable.has(input)) ?? [],
    );
    return [...behind].filter((node): node is Instruction => typeof node !== "string" && isInexact(node));
  }
}

/** The arithmetic that is on a circle, or after one: what is left when all that has no input left is taken away, again and again. */
function fedBack(nodes: ReadonlySet<Node>, usersOf: (node: Node) => readonly Node[]): Node[] {
  const inputCounts = new Map([...nodes].filter((node) => !isCopy(node)).map((node) => [node, 0]));
  // A circle of copies only holds a value, so copies are stepped over.
  const onward = new Map(
    [...inputCounts.keys()].map((node) => {
      const reached = reachedFrom(usersOf(node), (user) => (isCopy(user) ? usersOf(user) : []));
      return [node, [...reached].filter((user) => !isCopy(user))];
    }),
  );
  const count = (node: Node, by: number): number =>
    inputCounts.set(node, (inputCounts.get(node) ?? 0) + by).get(node) ?? 0;
  for (const users of onward.values()) for (const user of users) count(user, 1);
  const free = [...inputCounts.keys()].filter((node) => inputCounts.get(node) === 0);
  const removed = reachedFrom(free, (node) => onward.get(node)?.filter((user) => count(user, -1) === 0) ?? []);
  return [...inputCounts.keys()].filter((node) => !removed.has(node));
}
