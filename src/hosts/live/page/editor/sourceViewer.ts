// Shows a place in a file that the page doesn't edit: an include, or the prelude.
import type { TextRange } from "../../../../tools/editor/answers.js";
import { make, part } from "../dom.js";

export function showSource(path: string, text: string, { start, end }: TextRange): void {
  const place = make("mark", {}, text.slice(start, end));
  const numbers = text.split("\n").map((_, line) => line + 1);
  part("h2", "source-title").textContent = `${path}, line ${text.slice(0, start).split("\n").length}`;
  part("pre", "source-text").replaceChildren(
    make("i", { ariaHidden: "true" }, numbers.join("\n")),
    make("span", {}, text.slice(0, start), place, text.slice(end)),
  );
  part("dialog", "source").showModal();
  place.scrollIntoView({ block: "center" });
}

export function showText(title: string, text: string): void {
  part("h2", "source-title").textContent = title;
  part("pre", "source-text").replaceChildren(make("span", {}, text));
  part("dialog", "source").showModal();
}
