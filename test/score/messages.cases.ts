import { type MessageCases, main, playing, song } from "../support/messageCases.js";

const NOTE = main("matrix 1/4 { select organ }");

export const cases: MessageCases = {
  "bad-row-entry": main("matrix 1/4 { select organ gain 1 / 0 }"),
  "bad-setting": song("block main { init: param bpm = 120; run: tempo bpm; }", { set: { bpm: "fast" } }),
  "bad-subdivision": main("matrix 0 { select organ }"),
  "block-cut": main("matrix 1/2 { select verse }", "block verse { matrix 1 { select organ } }"),
  "control-in-chord": main("matrix 1/4 { select organ pitch [ [C3 . G3] ] }"),
  "length-limit": main("matrix 1e9 { select organ }"),
  "no-main": "block verse { matrix 1 { select organ } }",
  "no-tempo": "block main { matrix 1 { select organ } }",
  "no-wave": playing("output selected_wave[lifetime];"),
  "route-changed": main("if (lifetime < 9) route -> chorus; else route -> reverb; matrix 1/4 { select organ }"),
  "unknown-class": song(NOTE, { block: "mian" }),
  "wrong-kind": song(NOTE, { block: "organ" }),
};
