// What the formatter, the reference and the language service have to say.
import type { Diagnostic, Message } from "../../diagnostics/diagnostic.js";
import { error, quoted } from "../../diagnostics/message.js";

export function notFormatted(): Message {
  return error("not-formatted", "this file is not formatted, from here on", "`dimhcs fmt` formats it");
}

export function encodingNotKept(): Message {
  const message = "this file mixes encodings or holds bytes that aren't text, so it can't be written back as it is";
  return error("mixed-encoding", message, "save it as UTF-8");
}

export function scoreCheckGivenUp(): Message {
  const message = "the score takes too long to check while you type";
  const hint = "the piece is very large, or a loop never ends; `dimhcs check` goes on to the end";
  return { severity: "info", code: "score-unchecked", message, hint };
}

export function inIncludedFile({ severity, code, message, hint, file, line }: Diagnostic): Message {
  return { severity, code, hint, message: `in ${quoted(file.replace(/.*[/\\]/, ""))}, line ${line}: ${message}` };
}
