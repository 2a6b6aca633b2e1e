// Completion. The suggestions come from the language service, in its worker.
import {
  type Completion,
  type CompletionContext,
  type CompletionResult,
  type CompletionSource,
  insertCompletionText,
  pickedCompletion,
} from "@codemirror/autocomplete";
import type { EditorState } from "@codemirror/state";
import type { NameKind, Suggestion } from "../../../../tools/editor/answers.js";
import type { SongText } from "../../../player/jobs.js";
import type { LanguageThread } from "../workers.js";
import { describe } from "./description.js";

const WORD_BEFORE: RegExp = /[\p{L}\p{M}\p{N}_#]*$/u;
const WORD_AFTER: RegExp = /^[\p{L}\p{M}\p{N}_]*/u;
const KIND_NAMES: Partial<Record<NameKind, string>> = { readOnly: "read-only", dsp: "DSP" };

function wordEnd(state: EditorState, offset: number): number {
  return offset + (WORD_AFTER.exec(state.sliceDoc(offset, state.doc.lineAt(offset).to))?.[0].length ?? 0);
}

function optionFor(suggestion: Suggestion, rank: number): Completion {
  const { label, insert = label, kind, text, heading } = suggestion;
  return {
    label,
    detail: KIND_NAMES[kind] ?? kind,
    sortText: `${rank}`.padStart(6, "0"),
    info: text === "" && heading === label ? undefined : () => describe(suggestion),
    // The rest of the word is replaced too.
    apply(view, completion, from, to) {
      const changes = insertCompletionText(view.state, insert, from, wordEnd(view.state, to));
      view.dispatch({ ...changes, annotations: pickedCompletion.of(completion) });
    },
  };
}

export function completionSource(language: LanguageThread, song: () => SongText): CompletionSource {
  return async (context: CompletionContext): Promise<CompletionResult | null> => {
    const { state, pos, explicit } = context;
    // Numbers and pitches are typed without suggestions, and a colon asks for them only after a value.
    const typed = context.matchBefore(WORD_BEFORE)?.text ?? "";
    const afterColon = context.matchBefore(/(?<!\binit|\brun)(?<=\S):$/) !== null;
    if (!explicit && !afterColon && !/^[\p{Ll}\p{Lo}]/u.test(typed)) return null;
    // Before a word, as when it is selected, all of it is meant.
    const to = explicit && typed === "" ? wordEnd(state, pos) : pos;
    const { start, suggestions, corrections } = await language.call("complete", song(), to);
    if (explicit && corrections.length > 0)
      return { from: start, to, options: corrections.map(optionFor), filter: false };
    const options = suggestions.map(optionFor);
    return { from: start, to, options, validFor: /^[\p{L}\p{M}\p{N}_]*$/u };
  };
}
