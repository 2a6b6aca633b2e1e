// The names that a class or function gives, read from its text alone, so that a half-typed song has them too.
import type { Global } from "../../analysis/globals.js";
import { forEachSyntaxNode } from "../../syntax/children.js";
import type { ClassDefinition, Definition, Expression, Name, SyntaxNode } from "../../syntax/tree.js";
import type { Knowledge } from "./knowledge.js";

interface Declaration {
  readonly kind: "variable" | "parameter" | "wave";
  readonly name: Name;
  /** Its first value, its default or its file. */
  readonly value?: Expression;
}

export interface Member extends Declaration {
  readonly owner: Global;
  /** All of the text that declares it. */
  readonly node: SyntaxNode;
}

export function isClass(definition: Definition): definition is ClassDefinition {
  return definition.kind !== "function" && definition.kind !== "const";
}

function declarationIn(node: SyntaxNode): Declaration | undefined {
  if (node.kind === "parameter") return { kind: "parameter", name: node.name, value: node.default };
  if (node.kind === "param") return { kind: "parameter", name: node.name, value: node.value };
  if (node.kind === "addwave") return { kind: "wave", name: node.name, value: node.path };
  if ("variable" in node) return { kind: "variable", name: node.variable };
  const isPlain = node.kind === "assign" && node.operator.text === "=" && node.subscripts.length === 0;
  return isPlain ? { kind: "variable", name: node.target, value: node.value } : undefined;
}

/** Each name once, in the order of the text. */
export function ownMembers(owner: Global): Member[] {
  const members = new Map<string, Member>();
  forEachSyntaxNode(owner.definition, (node) => {
    const declared = declarationIn(node);
    if (declared === undefined || declared.name.name === "" || members.has(declared.name.name)) return;
    members.set(declared.name.name, { ...declared, owner, node });
  });
  return [...members.values()];
}

/** With those of its ancestors. A child's parameter or wave takes the place of its parent's. */
export function allMembers(knowledge: Knowledge, global: Global): Member[] {
  const lineage = new Map<Definition, Global>();
  for (let next: Global | undefined = global; next !== undefined && !lineage.has(next.definition); ) {
    const { definition, source }: Global = next;
    lineage.set(definition, next);
    next = isClass(definition) && definition.parent ? knowledge.global(definition.parent.name, source) : undefined;
  }
  const members = new Map<string, Member>();
  for (const member of [...lineage.values()].reverse().flatMap(ownMembers)) {
    const { name } = member.name;
    const isHidden = member.owner.source.isPrelude && name.startsWith("internal_");
    if (!isHidden && (member.kind !== "variable" || !members.has(name))) members.set(name, member);
  }
  return [...members.values()];
}
