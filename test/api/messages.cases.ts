import { command, type MessageCases, main, playing, song } from "../support/messageCases.js";

const NOTE = main("matrix 1/64 { select organ }");
const KIT = 'instrument kit { addwave default "kick.wav"; }';

export const cases: MessageCases = {
  "empty-piece": main(""),
  "empty-range": song(NOTE, { from: 60 }),
  "held-limit": main("matrix 7000 { select [ . ] }"),
  "missing-file": 'include "kit.dim";',
  "part-of-loop": song(NOTE, { loop: true, from: 0.01 }),
  print: main('print "bar", 1;'),
  "print-limit": playing("print lifetime;"),
  "unknown-part": song(NOTE, { solo: "orgen" }),
  "unreadable-sound": song(KIT, { files: { "kick.wav": new Uint8Array(64) } }),
  "not-a-file": command("check song.dim --json", { "song.dim": KIT, "kick.wav/notes.txt": "" }),
};
