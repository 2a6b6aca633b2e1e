// What to offer for a word that matches no name.
import { nearestName } from "../../diagnostics/nearest.js";
import type { Suggestion } from "./answers.js";

const FEWEST_SHARED_LETTERS = 2;

/** The loose match that editors filter by: `strpd` finds `string_pad`. */
function holdsInOrder(label: string, typed: string): boolean {
  let found = 0;
  for (let index = 0; index < label.length; index++) if (label[index] === typed[found]) found++;
  return found === typed.length;
}

/** Nothing if an editor's own filter will find something. Else the name that was meant, and those that begin like it. */
export function correctionsOf(typed: string, suggestions: readonly Suggestion[]): Suggestion[] {
  if (suggestions.some(({ label }) => label[0] === typed[0] && holdsInOrder(label, typed))) return [];
  if (suggestions.some(({ label }) => label.includes(typed))) return [];
  const nearest = nearestName(
    typed,
    suggestions.map(({ label }) => label),
  );
  let alike: Suggestion[] = [];
  for (let letters = typed.length - 1; letters >= FEWEST_SHARED_LETTERS && alike.length === 0; letters--) {
    alike = suggestions.filter(({ label }) => label.startsWith(typed.slice(0, letters)));
  }
  return [...new Set([...suggestions.filter(({ label }) => label === nearest), ...alike])];
}
