// Asks what to do when the page and the file have both changed.
import { make, part } from "../dom.js";

export type Resolution = "mine" | "theirs" | "both" | "later";

const CONTEXT_LINES: number = 2;

/** Two texts as the lines that they begin and end with alike, and the lines between in each. */
function compareLines(mine: string, theirs: string): Record<"head" | "mine" | "theirs" | "tail", string[]> {
  const [a, b] = [mine.split("\n"), theirs.split("\n")];
  const shorter = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < shorter && a[head] === b[head]) head++;
  while (tail < shorter - head && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  const middle = (lines: string[]): string[] => lines.slice(head, lines.length - tail);
  return { head: a.slice(0, head), mine: middle(a), theirs: middle(b), tail: a.slice(a.length - tail) };
}

/** My text, with the lines that only the other has as comments at its end. */
export function keepBoth(mine: string, theirs: string): string {
  const own = new Set(mine.split("\n"));
  const others = theirs.split("\n").flatMap((line, index) => (own.has(line) ? [] : [`// ${index + 1}: ${line}\n`]));
  return others.length === 0 ? mine : `${mine.trimEnd()}\n\n// Only in the file on disk, by line:\n${others.join("")}`;
}

export function askAboutConflict(mine: string, theirs: string): Promise<Resolution> {
  const { head, tail, ...middles } = compareLines(mine, theirs);
  for (const [side, other] of [
    ["mine", "theirs"],
    ["theirs", "mine"],
  ] as const) {
    const shared = new Set(middles[other]);
    const lines = [
      ...head.slice(-CONTEXT_LINES).map((line) => make("span", {}, line)),
      ...middles[side].map((line) => make(shared.has(line) ? "span" : "mark", {}, line)),
      ...tail.slice(0, CONTEXT_LINES).map((line) => make("span", {}, line)),
    ];
    const pane = part("pre", `conflict-${side}`);
    pane.replaceChildren();
    for (const line of lines) pane.append(line);
  }
  const dialog = part("dialog", "conflict");
  dialog.returnValue = "later";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve((dialog.returnValue || "later") as Resolution), { once: true });
  });
}
