// Faults in calls of the built-ins on waves.
import type { Message } from "../../diagnostics/diagnostic.js";
import { error, quoted } from "../../diagnostics/message.js";

export function pathNotWritten(): Message {
  const hint = 'to choose among files, load each: `{ load("a.wav"), load("b.wav") }[n]`';
  return error("computed-path", "`load` needs a path in quotes, since files are read before the song runs", hint);
}

export function onlyForBlocks(name: string): Message {
  const hint = `call it in a constant or a block, and hand the wave on: \`const slow = ${name}(…);\``;
  return error("stretch-in-sound", `an instrument or DSP can't call ${quoted(name)}`, hint);
}
