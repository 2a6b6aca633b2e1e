// Asks what to do when the page and the file have both changed.
import { counted } from "../../../../diagnostics/message.js";
import { make, part } from "../dom.js";
import { type ComparedLine, compare, type Versions } from "./merge.js";

export type Resolution = "mine" | "theirs" | "both" | "later";

const CONTEXT_LINES: number = 12;
const TAGS = { same: "span", added: "ins", removed: "del" } as const;

/** Long runs of unchanged lines are left out, so that a song of any size shows at once. */
function rowsOf(lines: readonly ComparedLine[]): HTMLElement[] {
  const isNearChange = (at: number): boolean =>
    lines.slice(Math.max(at - CONTEXT_LINES, 0), at + CONTEXT_LINES + 1).some(({ change }) => change !== "same");
  return lines.flatMap(({ number, change, text }, at) => {
    if (isNearChange(at)) return make(TAGS[change], {}, make("i", {}, `${number ?? "−"}`), text);
    return at === 0 || isNearChange(at - 1) ? make("span", {}, make("i", {}, "⋮")) : [];
  });
}

export function askAboutConflict(versions: Versions, overlaps: number): Promise<Resolution> {
  part("p", "conflict-merge").textContent =
    overlaps === 0
      ? "The changes are in different places, so Keep both makes them all."
      : `Both changed the same lines in ${counted(overlaps, "place")}. There, Keep both adds the file's as comments.`;
  const dialog = part("dialog", "conflict");
  dialog.returnValue = "later";
  dialog.showModal();
  for (const side of ["mine", "theirs"] as const) {
    const pane = part("pre", `conflict-${side}`);
    pane.replaceChildren();
    for (const row of rowsOf(compare(versions.base, versions[side]))) pane.append(row);
    pane.scrollTo(0, (pane.querySelector<HTMLElement>("ins, del")?.offsetTop ?? 0) - pane.clientHeight / 4);
  }
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve((dialog.returnValue || "later") as Resolution), { once: true });
  });
}
