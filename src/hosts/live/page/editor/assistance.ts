// Hover, completion and indentation. The answers come from the language service, in its worker.
import { autocompletion } from "@codemirror/autocomplete";
import { type IndentContext, indentService } from "@codemirror/language";
import { EditorState, type Extension } from "@codemirror/state";
import { hoverTooltip, type Tooltip } from "@codemirror/view";
import type { SongText } from "../../../player/jobs.js";
import type { LanguageThread } from "../workers.js";
import { completionSource } from "./completion.js";
import { describe } from "./description.js";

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
  return [
    hoverTooltip(hover, { hideOnChange: true }),
    autocompletion({ override: [completionSource(language, song)], icons: false }),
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
