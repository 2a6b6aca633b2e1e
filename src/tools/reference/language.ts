// The reference for what the language itself has built in.
import { keywordsIn } from "./comment.js";
import type { ReferenceKind, ReferenceTopic } from "./entry.js";
import { DEFINITIONS, ROWS, STATEMENTS } from "./keywords.js";
import { GROOVE_ROWS, MOVEMENT_AND_MIXING } from "./mixing.js";
import { FUNCTIONS, PROPERTIES, READ_ONLY_NAMES } from "./names.js";

interface Naming {
  /** By default the first word of its signature. */
  readonly name?: string;
  /** With commas between. */
  readonly keywords?: string;
}

export type BuiltIn = readonly [signature: string, purpose: string, example: string, naming?: Naming];

function topic(title: string, kind: ReferenceKind, introduction: string, builtIns: readonly BuiltIn[]): ReferenceTopic {
  const entries = builtIns.map(([signature, purpose, example, naming]) => {
    const { name = signature.split(/[ (:;]/)[0], keywords = "" } = naming ?? {};
    return { name, kind, topic: title, signature, purpose, parameters: [], keywords: keywordsIn(keywords), example };
  });
  return { title, introduction, entries };
}

export function languageTopics(): readonly ReferenceTopic[] {
  return [
    topic("Definitions", "keyword", "What a file is made of. Their order doesn't matter.", DEFINITIONS),
    topic("Statements", "keyword", "What classes and functions are written in.", STATEMENTS),
    topic("Rows", "row", "A track is a `select` row and the rows after it. A parameter can have a row too.", [
      ...ROWS,
      ...GROOVE_ROWS,
    ]),
    topic("Movement and groove", "keyword", "What blocks are mixed and moved with.", MOVEMENT_AND_MIXING),
    topic("Read-only names", "readOnly", "What an instance knows about itself.", READ_ONLY_NAMES),
    topic("Properties", "property", "Written after a value and a colon.", PROPERTIES),
    topic("Built-in functions", "function", "Angles are in radians.", FUNCTIONS),
  ];
}
