// A song's buses and side-chains, read from its text alone.
import { declarationsOf } from "../../analysis/declarations.js";
import type { Facts } from "../../analysis/facts.js";
import type { Global } from "../../analysis/globals.js";
import type { Definition, Expression, OfKind, Statement, SyntaxNode } from "../../syntax/tree.js";
import type { Description } from "./answers.js";
import { commentOn, excerpt, paragraphs } from "./describe.js";
import type { Knowledge } from "./knowledge.js";

type BusStatement = OfKind<Statement, "bus">;

export interface DeclaredBus {
  readonly statement: BusStatement;
  readonly owner: Global;
}

export function busesIn(definition: Definition): BusStatement[] {
  return definition.kind === "block" ? declarationsOf(definition.sections).buses.filter(({ name }) => name.name) : [];
}

/** Those that `here` declares come first, since a send goes to the nearest. */
export function busesOf(knowledge: Knowledge, here: Global | undefined): DeclaredBus[] {
  const isHere = ({ definition }: Global): number => Number(definition === here?.definition);
  return [...knowledge.own.values()]
    .sort((a, b) => isHere(b) - isHere(a))
    .flatMap((owner) => busesIn(owner.definition).map((statement) => ({ statement, owner })));
}

/** The first word of `sidechain:name`, if the node reads a side-chain. */
export function sidechainWordOf(facts: Facts, node: SyntaxNode): Expression | undefined {
  return node.kind === "access" && facts.names.get(node.name)?.role === "sidechain" ? node.owner : undefined;
}

export function describeBus(knowledge: Knowledge, { statement, owner }: DeclaredBus): Description {
  const { name } = statement.name;
  const [block, send] = [`\`${owner.definition.name.name}\``, `The row \`-> ${name} level\` sends to it`];
  const use =
    statement.role === "bus"
      ? `A bus of ${block}. ${send}.`
      : `A side-chain of ${block}. ${send}, and \`sidechain:${name}\` reads it.`;
  return {
    heading: excerpt(owner.source, statement).replace(/\s*;$/, ""),
    text: paragraphs(use, commentOn(knowledge, owner.source, statement)),
  };
}
