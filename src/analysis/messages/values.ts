// What analysis reports where the text shows it, and the evaluator and the kernels where only a run does.
import type { Message } from "../../diagnostics/diagnostic.js";
import { error } from "../../diagnostics/message.js";

export function assignmentToWave(): Message {
  return error("wave-assigned", "a wave can't be assigned to", "`w + [ ]` makes a list of it that can");
}

export function noSuchWave(instrument: string, wave: string): Message {
  return error("unknown-wave", `instrument \`${instrument}\` has no wave called \`${wave}\``);
}

export function controlInSound(): Message {
  const message = "a rest, hold or keep can't be used in code that an instrument or DSP runs";
  return error("control-in-sound", message);
}
