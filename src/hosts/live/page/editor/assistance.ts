// Hover, completion and indentation. The answers come from the language service, in its worker.
import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import { type IndentContext, indentService } from "@codemirror/language";
import { EditorState, type Extension } from "@codemirror/state";
import { hoverTooltip, type Tooltip } from "@codemirror/view";
import type { Description, NameKind } from "../../../../tools/editor/answers.js";
import type { SongText } from "../../jobs.js";
import { make, withCode } from "../dom.js";
import type { LanguageThread } from "../workers.js";

const WORD: RegExp = /[\p{L}\p{M}\p{N}_#]*$/u;
const KIND_NAMES: Partial<Record<NameKind, string>> = { readOnly: "read-only", dsp: "DSP" };

function describe({ heading, text, example }: Description): HTMLElement {
  const paragraphs = text.split(/\n{2,}/).filter((paragraph) => paragraph !== "");
  return make(
    "div",
    { className: "description" },
    make("code", {}, heading),
    ...paragraphs.map((paragraph) => make("p", {}, ...withCode(paragraph))),
    ...(example === undefined ? [] : [make("pre", {}, example)]),
  );
}

/** One level in from the brace that is still open; `init:`, `run:` and the closing brace stand level with it. */
function indentation(context: IndentContext, position: number): number | null {
  const above = context.state.sliceDoc(0, position).replace(/\/\/.*|\/\*[\s\S]*?\*\//g, "");
  const open: number[] = [];
  for (const { 0: bracket, index } of above.matchAll(/[{}[\]()]/g)) {
    if ("{[(".includes(bracket)) open.push(index);
    else open.pop();
  }
  const opener = open.at(-1);
  if (opener === undefined) return 0;
  const level = context.countColumn(/^[ \t]*/.exec(above.slice(above.lastIndexOf("\n", opener) + 1))?.[0] ?? "");
  return /^\s*([}\])]|init:|run:)/.test(context.textAfterPos(position)) ? level : level + context.unit;
}

export function assistance(language: LanguageThread, song: () => SongText): Extension {
  const hover = async (_: unknown, offset: number, side: -1 | 1): Promise<Tooltip | null> => {
    const answer = await language.call("hover", song(), side < 0 ? offset - 1 : offset);
    if (answer === undefined) return null;
    return { pos: answer.start, end: answer.end, above: true, create: () => ({ dom: describe(answer) }) };
  };
  const complete = async (context: CompletionContext): Promise<CompletionResult | null> => {
    // Numbers and pitches are typed without suggestions, and a colon asks for them only after a value.
    const word = context.matchBefore(WORD)?.text ?? "";
    const afterColon = context.matchBefore(/(?<!\binit|\brun)(?<=\S):$/) !== null;
    if (!context.explicit && !afterColon && !/^[\p{Ll}\p{Lo}]/u.test(word)) return null;
    const { start, suggestions } = await language.call("complete", song(), context.pos);
    const options = suggestions.map((suggestion, index) => ({
      label: suggestion.label,
      apply: suggestion.insert,
      detail: KIND_NAMES[suggestion.kind] ?? suggestion.kind,
      sortText: `${index}`.padStart(6, "0"),
      info: suggestion.text === "" && suggestion.heading === suggestion.label ? undefined : () => describe(suggestion),
    }));
    return { from: start, options, validFor: /^[\p{L}\p{M}\p{N}_]*$/u };
  };
  return [
    hoverTooltip(hover, { hideOnChange: true }),
    autocompletion({ override: [complete], icons: false }),
    indentService.of(indentation),
    EditorState.languageData.of(() => [
      {
        commentTokens: { line: "//", block: { open: "/*", close: "*/" } },
        // A lone `"` is a control, so it is not paired.
        closeBrackets: { brackets: ["(", "[", "{"] },
        indentOnInput: /^\s*(\}|init:|run:)$/,
        wordChars: "#",
      },
    ]),
  ];
}
