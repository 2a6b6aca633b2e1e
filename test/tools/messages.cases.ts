import { traceClass } from "../../src/tools/debug/traceClass.js";
import { scoreCheckGivenUp } from "../../src/tools/editor/messages.js";
import { call, command, type MessageCases, playing, worded } from "../support/messageCases.js";
import { debug, open } from "./debug/session.js";

const SONG = playing("env = 1; output env;");

const typed = (line: string) =>
  call(`(dimhcs) ${line}`, async () => {
    await (await debug(SONG)).run(line);
    return [];
  });

export const cases: MessageCases = {
  "bad-breakpoint": typed("break when"),
  "bad-breakpoint: a time": typed("break at 90"),
  "bad-command": typed("cycle twice"),
  "bad-condition": typed("print 1; const two = 2"),
  "not-at-hand": typed("frame 3"),
  "not-at-hand: a file": typed('print load("hall.wav")'),
  "unknown-command": typed("contineu"),
  "nothing-traced": call("$ dimhcs trace song.dim --class lead --from 5", async () =>
    traceClass(await open(SONG), { className: "lead", from: 5, cycles: 1 }),
  ),
  "not-formatted": command("fmt --check song.dim --json", { "song.dim": "const  root = C3;\n" }),
  "mixed-encoding": command("fmt song.dim --json", {
    "song.dim": Buffer.concat([Buffer.from("const  blå = 1; const grøn = 2;\n"), Buffer.from("// blå", "latin1")]),
  }),
  "score-unchecked": worded("a score that takes seconds, in an editor", scoreCheckGivenUp()),
};
