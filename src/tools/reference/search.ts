// Finds entries by the words that a musician would try.
import type { ReferenceEntry } from "./entry.js";
import { referenceTopics } from "./reference.js";

/** `Side-chains`, `side chain` and `sidechain` are one word. */
function plain(words: string): string {
  return words
    .toLowerCase()
    .replace(/[-_\s]/g, "")
    .replace(/(?<=\w[^s])s$/, "");
}

export function allEntries(): ReferenceEntry[] {
  return referenceTopics().flatMap(({ entries }) => entries);
}

/** Those whose name is the word in another spelling come first. */
export function entriesAbout(words: string): ReferenceEntry[] {
  const wanted = plain(words);
  const entries = allEntries();
  const named = entries.filter(({ name }) => plain(name) === wanted);
  return [...new Set([...named, ...entries.filter(({ keywords }) => keywords.map(plain).includes(wanted))])];
}

export function entriesMentioning(word: string): ReferenceEntry[] {
  const wanted = plain(word);
  return allEntries().filter(({ purpose }) => purpose.split(/[^\w-]+/).some((each) => plain(each) === wanted));
}
