import type { Description } from "../../../../tools/editor/answers.js";
import { make, withCode } from "../dom.js";

export function describe({ heading, text, example }: Description): HTMLElement {
  const paragraphs = text.split(/\n{2,}/).filter((paragraph) => paragraph !== "");
  return make(
    "div",
    { className: "description" },
    make("code", {}, heading),
    ...paragraphs.map((paragraph) => make("p", {}, ...withCode(paragraph))),
    ...(example === undefined ? [] : [make("pre", {}, example)]),
  );
}
