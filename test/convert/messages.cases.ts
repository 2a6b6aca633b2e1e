import { exportMidi, importComposition } from "../../src/index.js";
import { call, type MessageCases, main, song } from "../support/messageCases.js";
import { toneFont } from "../support/soundFonts.js";
import { midi, note, single, tempo, track } from "./midiFiles.js";

const tune = (bytes: Uint8Array | string) => song(bytes, { path: "tune.mid" });
const exported = (source: string) => call(`to MIDI: ${source}`, () => exportMidi(source));
const generator = (source: string) => song(source, { path: "tone.sgp", samples: 9 });
const OUTPUT = '#output o to "o.wav" length 9 datatype int16\n';
const mu = (source: string) => song(source, { path: "tone.mu" });
const mus10 = (source: string) => song(source, { path: "tone.mus" });
const played = (statement: string, calls = "TONE 0, 0.01;") =>
  mus10(`ARRAY F1(512);\nINSTRUMENT TONE; ${statement} END;\nPLAY; ${calls} FINISH;`);

export const cases: MessageCases = {
  "already-running": played("OUTA←OUTA+COSCIL(1,1,F1);", "TONE 0, 1; TONE 0.5, 1;"),
  "bad-array": mus10("ARRAY F1(0);"),
  "bad-assignment": mus10("PI←3;"),
  "bad-clauses": mu(`${OUTPUT}o(s) = 1 for s < 4`),
  "bad-data": mus10("ARRAY F1(512); SYNTH(F1);"),
  "bad-delay": played("OUTA←OUTA+REV1(1,600,0.5,F1);"),
  "bad-length": mu('#output o to "o.wav" length 0 datatype int16\no(s) = 0'),
  "bad-midi": tune(single([0, 144, 200, 1])),
  "channel-overwritten": mus10(
    "INSTRUMENT A; OUTA←OUTA+1; END;\nINSTRUMENT B; OUTA←2; END;\nPLAY; A 0, 1; B 0, 1; FINISH;",
  ),
  "circular-constant": mu(`${OUTPUT}A = B\nB = A\no(s) = A`),
  "division-by-zero": generator("begin Output := 1 / Input end."),
  "duplicate-name": mus10("VARIABLE X; ARRAY X(9);"),
  "further-output": mu(`${OUTPUT}#output p to "p.wav" length 9 datatype int16\no(s) = 0\np(s) = 1`),
  "invalid-operation": generator("begin Output := Sqrt(Input - 1) end."),
  "left-out": tune(single(...note(0, 48, 60), [9, 208, 99])),
  "midi-limit": tune(midi([track(note(2 ** 27, 1, 60))], { division: 1 })),
  "midi-ports": exported(main("matrix 1 { select organ pitch { [ C3 ] * 16 } }")),
  "midi-range": exported(main("matrix 1 { select organ velocity 2 }")),
  "midi-tracks": tune(midi([track(note(0, 48, 60))], { count: 2 })),
  "missing-field": played("OUTA←OUTA+OSCIL(1,1,P3);"),
  "negative-increment": played("OUTA←OUTA+OSCIL(1,-1,F1);"),
  "no-notes": tune(single(tempo(0, 500_000))),
  "no-output": mu("o(s) = 0"),
  "preset-replaced": song(single([0, 192, 40], ...note(0, 48, 60)), {
    path: "tune.mid",
    soundfont: "keys.sf2",
    files: {
      "keys.sf2": toneFont([
        [0, 0, "Piano"],
        [0, 6, "Harpsichord"],
      ]),
    },
  }),
  "not-importable": mus10("EXTERNAL FUNCTION WARBLE(X);"),
  "not-midi": tune("block main { }"),
  overflow: generator("begin Output := Exp(9999 + Input) end."),
  "setting-ignored": mus10("SRATE←12800;"),
  "type-mismatch": generator("begin Output := Input > 1 end."),
  "unknown-datatype": mu('#output o to "o.wav" length 9 datatype int7\no(s) = 0'),
  "unknown-format": call("import tune.txt", () => importComposition("", { path: "tune.txt" })),
};
