// What stands at a place in the text, and where it is defined.
import type { NameFact } from "../../analysis/facts.js";
import { firstFrom, type Token } from "../../syntax/token.js";
import type { Expression, Name, SyntaxNode } from "../../syntax/tree.js";
import type { ReferenceKind } from "../reference/reference.js";
import type { Definition, Description, Hover } from "./answers.js";
import { busesOf, describeBus, sidechainWordOf } from "./buses.js";
import { describeBuiltIn, describeGlobal, describeMember, excerpt, paragraphs, pitchFacts, typed } from "./describe.js";
import type { Knowledge } from "./knowledge.js";
import { allMembers, isClass, ownMembers } from "./members.js";

export type BlockLength = (name: string) => Promise<string | undefined>;

const BUILT_IN_KINDS: Readonly<Partial<Record<NameFact["role"], ReferenceKind>>> = {
  readOnly: "readOnly",
  math: "function",
  property: "property",
  row: "row",
};

/** A cursor just after a word still means that word. */
function tokenAt({ parsed: { tokens } }: Knowledge, offset: number): Token | undefined {
  const last = firstFrom(tokens, offset + 1) - 1;
  const touching = [tokens[last], tokens[last - 1]].filter(
    (token) => token && token.kind !== "end" && token.end >= offset,
  );
  return touching.find(({ kind }) => kind !== "symbol") ?? touching.find(({ end }) => end > offset);
}

async function describeName(
  knowledge: Knowledge,
  name: Name,
  blockLength: BlockLength,
): Promise<Description | undefined> {
  const fact = knowledge.analysis.facts.names.get(name);
  if (fact === undefined) return name.name === "select" ? describeBuiltIn(name.name, "row") : undefined;
  const { role, type, definition: span } = fact;
  if (role === "bus" || role === "sidechain") {
    const here = knowledge.ownerOf({ ...name, source: knowledge.source });
    const bus = busesOf(knowledge, here).find(({ statement }) => statement.name.name === name.name);
    return bus && describeBus(knowledge, bus);
  }
  const plain = { heading: typed(name.name, type), text: "" };
  const builtInKind = BUILT_IN_KINDS[role];
  if (builtInKind !== undefined) {
    const described = describeBuiltIn(name.name, builtInKind) ?? plain;
    return role === "row"
      ? described
      : { ...described, heading: role === "readOnly" ? plain.heading : typed(described.heading, type) };
  }
  const owner = span && knowledge.ownerOf(span);
  if (span === undefined || owner === undefined) return plain;
  if (owner.definition.name.start !== span.start) {
    const member = ownMembers(owner).find((each) => each.name.name === name.name);
    return member ? describeMember(knowledge, member, type) : plain;
  }
  const described = describeGlobal(knowledge, owner, type);
  if (owner.source.isPrelude || !isClass(owner.definition)) return described;
  const parameters = allMembers(knowledge, owner).flatMap(({ kind, name, value, owner }) =>
    kind === "parameter" && value ? `\`${name.name} = ${excerpt(owner.source, value)}\`` : [],
  );
  const length = role === "block" ? await blockLength(name.name) : undefined;
  const list = parameters.length > 0 ? `Parameters: ${parameters.join(", ")}` : undefined;
  return { ...described, text: paragraphs(length, described.text, list) };
}

function describeValue(knowledge: Knowledge, node: SyntaxNode): Description | undefined {
  const written = excerpt(knowledge.source, node);
  if (node.kind === "pitch") return { heading: `${written}: pitch`, text: pitchFacts(node.value) };
  if (node.kind === "control") return describeBuiltIn(node.control, "keyword");
  const type = knowledge.analysis.facts.types.get(node as Expression);
  if (type === undefined || type.kind === "unknown") return undefined;
  const heading = typed(written, type);
  if (node.kind === "slide") return { text: "", ...describeBuiltIn("slide", "keyword"), heading };
  if (node.kind === "split") return { text: "", ...describeBuiltIn("split", "function"), heading };
  if (node.kind === "random" || node.kind === "pick") return { text: "", ...describeBuiltIn("?", "function"), heading };
  return { heading, text: node.kind === "list" && node.entries.length > 1 ? `${node.entries.length} entries` : "" };
}

/** The entry for a word or mark that is no node of its own. `nodes` hold it, innermost first. */
function entryFor(
  knowledge: Knowledge,
  { kind, text }: Token,
  [node, parent]: readonly SyntaxNode[],
): string | undefined {
  if (text === "|") return text;
  if (text === "->") return node.kind === "row" ? "send" : node.kind === "bus" ? node.role : "route";
  if (node.kind === "name")
    return parent && sidechainWordOf(knowledge.analysis.facts, parent) === node ? text : undefined;
  return kind !== "symbol" && !knowledge.analysis.facts.types.has(node as Expression) ? text : undefined;
}

export async function hoverAt(
  knowledge: Knowledge,
  offset: number,
  blockLength: BlockLength,
): Promise<Hover | undefined> {
  const token = tokenAt(knowledge, offset);
  const nodes = token === undefined ? [] : knowledge.nodesAt(token.start);
  const [node] = nodes;
  if (token === undefined || node === undefined) return undefined;
  const entry = entryFor(knowledge, token, nodes);
  const keyword = entry === undefined ? undefined : describeBuiltIn(entry, "keyword");
  if (keyword !== undefined) return { ...keyword, start: token.start, end: token.end };
  const described = await (node.kind === "name"
    ? describeName(knowledge, node, blockLength)
    : describeValue(knowledge, node));
  return described && { ...described, start: node.start, end: node.end };
}

export function definitionAt(knowledge: Knowledge, offset: number): Definition | undefined {
  const token = tokenAt(knowledge, offset);
  const node = token && knowledge.nodesAt(token.start)[0];
  const included = knowledge.inclusions.find(
    ({ from }) => from.source === knowledge.source && from.start === token?.start,
  );
  const named = node?.kind === "name" ? knowledge.analysis.facts.names.get(node)?.definition : undefined;
  const span = included ? { source: included.source, start: 0, end: 0 } : named;
  if (span === undefined) return undefined;
  const { path, text, isPrelude = false } = span.source;
  return { path, isPrelude, text, start: span.start, end: span.end };
}
