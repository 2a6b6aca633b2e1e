// Refuses what instruments tell one another through globals, sends aside: notes that run on their own can't do it.

import { quoted } from "../../diagnostics/message.js";
import type { Diagnostics } from "../diagnostics.js";
import type { Statement } from "../writer/code.js";
import type { Voice } from "./instruments.js";
import { overwritesChannel, sharedVariable } from "./messages.js";
import { useOf } from "./sends.js";
import type { Variable } from "./tree.js";

export const SCORE = "the statements outside instruments";

/** Both ends are reported, since either may be the one to change. */
export function refuseSharing(
  variable: Variable,
  [writer, write]: readonly [string, Statement | undefined],
  [reader, read]: readonly [string, Statement | undefined],
  diagnostics: Diagnostics,
): void {
  for (const span of [write?.span, read?.span])
    if (span) diagnostics.report(sharedVariable(variable.written, writer, reader), span);
}

export function nameOfVoice({ instrument }: Voice): string {
  return quoted(instrument.written);
}

export function checkSharing(voices: readonly Voice[], channels: readonly Variable[], diagnostics: Diagnostics): void {
  const writers = new Map<Variable, Voice[]>();
  for (const voice of voices) {
    for (const variable of voice.writes.keys())
      writers.set(variable, [...(writers.get(variable) ?? []), voice].slice(0, 2));
  }
  const refused = new Set<Variable>();
  for (const reader of voices.toReversed()) {
    for (const [variable, read] of reader.needs) {
      const writer = writers.get(variable)?.find((voice) => voice !== reader);
      if (writer === undefined || refused.has(variable)) continue;
      refused.add(variable);
      refuseSharing(
        variable,
        [nameOfVoice(writer), writer.writes.get(variable)],
        [nameOfVoice(reader), read],
        diagnostics,
      );
    }
  }
  for (const channel of channels) {
    const uses = voices.map((voice) => ({ voice, ...useOf(voice.body, channel.global ?? "") }));
    for (const { voice, read, overwrite } of uses.filter((use) => use.read ?? use.overwrite)) {
      const other = uses.find((use) => use.voice !== voice && use.write);
      if (other && read)
        refuseSharing(channel, [nameOfVoice(other.voice), undefined], [nameOfVoice(voice), read], diagnostics);
      else if (other && overwrite?.span) diagnostics.report(overwritesChannel(channel.written), overwrite.span);
    }
  }
}
