// The whole reference: what `dimhcs doc` and an editor's hover show.
import type { ReferenceEntry, ReferenceTopic } from "./entry.js";
import { languageTopics } from "./language.js";
import { preludeReference, preludeTopics } from "./prelude.js";

export type { ReferenceEntry, ReferenceKind, ReferenceParameter, ReferenceTopic } from "./entry.js";
export { languageTopics, preludeReference, preludeTopics };

/** The prelude's topics, then the language's. */
export function referenceTopics(): readonly ReferenceTopic[] {
  return [...preludeTopics(), ...languageTopics()];
}

/** A name may have several meanings: `transpose` is a function and a row, `length` a read-only name and a property. */
export function findReference(name: string): ReferenceEntry[] {
  const builtIn = languageTopics().flatMap(({ entries }) => entries.filter((entry) => entry.name === name));
  const inPrelude = preludeReference(name);
  return inPrelude ? [inPrelude, ...builtIn] : builtIn;
}
