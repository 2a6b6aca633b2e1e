import { fileProblem, wavesTooLong } from "../../src/api/messages.js";
import { integers, wavFile } from "../support/audioFiles.js";
import { command, type MessageCases, main, playing, song, worded } from "../support/messageCases.js";

const NOTE = main("matrix 1/64 { select organ }");
const KIT = 'instrument kit { addwave default "kick.wav"; }';
const held = (body: string) => main("matrix 1/2 { select lead }", `instrument lead { ${body} }`);
const HITS = held("output sine(997) * (if (lifetime % 20000 < 200) 1 else 0.05);");
const SQUARED = main(
  "route -> square; matrix 1/64 { select a select b }",
  "dsp square { output input * input; } instrument a { output 0.25; } instrument b { output 0.25; }",
);
const SOUGHT = { written: "kick.wav", path: "kick.wav", mostBytes: 2 ** 30 };

export const cases: MessageCases = {
  "empty-piece": main(""),
  "empty-range": song(NOTE, { from: 60 }),
  "held-limit": main("matrix 7000 { select [ . ] }"),
  "empty-loop": song(NOTE, { loopFrom: "2w" }),
  "heavy-limiting": song(HITS, { lufs: -12 }),
  "lossy-clipping": command("song.dim -o song.ogg --json", { "song.dim": held("output 0.999 * sign(sine(1000));") }),
  "no-loudness": song(held("output 0;"), { lufs: -14 }),
  "not-in-format": command("song.dim -o song.smp --tag title=Dawn --loop-from 0 --json", { "song.dim": NOTE }),
  "not-in-format: a bit depth": command("song.dim -o song.mp3 --bit-depth 24 --json", { "song.dim": NOTE }),
  "nothing-to-master": command("song.dim --multitrack parts --lufs -14 --json", { "song.dim": NOTE }),
  "part-of-loop: after an introduction": song(NOTE, { loopFrom: 0.01, to: 0.02 }),
  "short-for-loudness": song(playing("output sine(997);"), { lufs: -23 }),
  "stems-dont-sum": command("song.dim --stems stems --json", { "song.dim": SQUARED }),
  "unreachable-loudness": song(held("output sine(997);"), { lufs: -1 }),
  "missing-file": 'include "kit.dim";',
  "part-of-loop": song(NOTE, { loop: true, from: 0.01 }),
  print: main('print "bar", 1;'),
  "print-limit": playing("print lifetime;"),
  "unknown-part": song(NOTE, { solo: "orgen" }),
  "unreadable-sound": song(KIT, { files: { "kick.wav": new Uint8Array(64) } }),
  "damaged-sound": song(KIT, { files: { "kick.wav": wavFile(integers([1, 2, 3, 4], 2)).subarray(0, -4) } }),
  "unreadable-file": song(KIT, {
    readFile() {
      throw new Error("the server is down");
    },
  }),
  "wave-limit": worded("hours of recordings", wavesTooLong("concert.wav")),
  "file-limit": worded("a huge sample", fileProblem({ kind: "tooLarge" }, SOUGHT)),
  "ambiguous-file": worded(
    "two files whose names differ only in case, which not every disk can hold",
    fileProblem({ kind: "ambiguous", paths: ["KICK.wav", "Kick.wav"] }, SOUGHT),
  ),
  "not-a-file": command("check song.dim --json", { "song.dim": KIT, "kick.wav/notes.txt": "" }),
};
