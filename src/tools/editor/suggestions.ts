// The names that can be offered, each with its description.

import type { Global } from "../../analysis/globals.js";
import type { ReadOnlyName } from "../../analysis/program.js";
import { READ_ONLY_NAMES } from "../../builtins/readOnly.js";
import { languageTopics, preludeTopics, type ReferenceEntry, type ReferenceKind } from "../reference/reference.js";
import type { NameKind, Suggestion } from "./answers.js";
import { busesOf, describeBus } from "./buses.js";
import { describeBuiltIn, describeEntry, describeGlobal, describeMember } from "./describe.js";
import type { Knowledge } from "./knowledge.js";
import { allMembers, isClass, type Member } from "./members.js";

function entrySuggestion(entry: ReferenceEntry): Suggestion {
  return { label: entry.name, kind: entry.kind === "generator" ? "function" : entry.kind, ...describeEntry(entry) };
}

export function builtIns(kind: ReferenceKind): Suggestion[] {
  const entries = languageTopics().flatMap((topic) => topic.entries);
  return entries.filter((entry) => entry.kind === kind && entry.name !== "?").map(entrySuggestion);
}

/** `words` are separated by spaces. */
export function keywords(words: string): Suggestion[] {
  return words.split(" ").map((label) => {
    const described = describeBuiltIn(label, "keyword") ?? { heading: label, text: "" };
    return { label, kind: "keyword", ...described };
  });
}

export function memberSuggestion(knowledge: Knowledge, member: Member): Suggestion {
  return { label: member.name.name, kind: member.kind, ...describeMember(knowledge, member) };
}

export function membersOfKind(knowledge: Knowledge, owners: readonly Global[], kind: Member["kind"]): Suggestion[] {
  const members = owners.flatMap((owner) => allMembers(knowledge, owner)).filter((member) => member.kind === kind);
  return members.map((member) => memberSuggestion(knowledge, member));
}

export function buses(knowledge: Knowledge, here: Global | undefined): Suggestion[] {
  return busesOf(knowledge, here).map((bus) => {
    const { name, role } = bus.statement;
    return { label: name.name, kind: role, ...describeBus(knowledge, bus) };
  });
}

export function ownGlobals(knowledge: Knowledge): Suggestion[] {
  return [...knowledge.own].map(([label, global]) => {
    const kind: NameKind = global.definition.kind === "const" ? "constant" : global.definition.kind;
    return { label, kind, ...describeGlobal(knowledge, global) };
  });
}

export function preludeGlobals({ own }: Knowledge): Suggestion[] {
  const entries = preludeTopics().flatMap((topic) => topic.entries);
  return entries.filter(({ name }) => !own.has(name)).map(entrySuggestion);
}

function readOnlyNames(owner: Global | undefined): Suggestion[] {
  const definition = owner?.definition;
  return builtIns("readOnly").filter(({ label }) => {
    if (label === "pi" || label === "sample_rate" || definition?.kind === "function") return true;
    return definition && isClass(definition) && READ_ONLY_NAMES[label as ReadOnlyName].kinds.includes(definition.kind);
  });
}

/** All that an expression in a definition can name, nearest first. */
export function namesInScope(knowledge: Knowledge, owner: Global | undefined): Suggestion[] {
  return [
    ...(owner ? allMembers(knowledge, owner) : []).map((member) => memberSuggestion(knowledge, member)),
    ...ownGlobals(knowledge),
    ...readOnlyNames(owner),
    ...builtIns("function"),
    ...preludeGlobals(knowledge),
  ];
}
