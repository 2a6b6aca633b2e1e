// The reference for what the language itself has built in.
import type { ReferenceKind, ReferenceTopic } from "./entry.js";
import { DEFINITIONS, ROWS, STATEMENTS } from "./keywords.js";
import { FUNCTIONS, PROPERTIES, READ_ONLY_NAMES } from "./names.js";

/** Its name is the first word of its signature, unless it is given. */
export type BuiltIn = readonly [signature: string, purpose: string, example: string, name?: string];

function topic(title: string, kind: ReferenceKind, introduction: string, builtIns: readonly BuiltIn[]): ReferenceTopic {
  const entries = builtIns.map(([signature, purpose, example, given]) => {
    const name = given ?? signature.split(/[ (:;]/)[0];
    return { name, kind, topic: title, signature, purpose, parameters: [], keywords: [], example };
  });
  return { title, introduction, entries };
}

export function languageTopics(): readonly ReferenceTopic[] {
  return [
    topic("Definitions", "keyword", "What a file is made of. Their order doesn't matter.", DEFINITIONS),
    topic("Statements", "keyword", "What classes and functions are written in.", STATEMENTS),
    topic("Rows", "row", "A track is a `select` row and the rows after it. A parameter can have a row too.", ROWS),
    topic("Read-only names", "readOnly", "What an instance knows about itself.", READ_ONLY_NAMES),
    topic("Properties", "property", "Written after a value and a colon.", PROPERTIES),
    topic("Built-in functions", "function", "Angles are in radians.", FUNCTIONS),
  ];
}
