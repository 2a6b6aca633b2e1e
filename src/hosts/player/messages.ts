// What the player has to say about a song.
import { type Diagnostic, DimhcsError, diagnoseFile, type Message } from "../../diagnostics/diagnostic.js";
import { error } from "../../diagnostics/message.js";
import type { SongText } from "./jobs.js";
import { messageOf } from "./remote.js";

function renderBroke(reason: string): Message {
  return error("render-failed", `the render ended early: ${reason}`, "an edit starts it again");
}

/** Any failure of a render, as diagnostics. */
export function diagnosticsOf(failure: unknown, { path }: SongText): readonly Diagnostic[] {
  return failure instanceof DimhcsError ? failure.diagnostics : [diagnoseFile(renderBroke(messageOf(failure)), path)];
}
