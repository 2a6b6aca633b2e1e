import { type MessageCases, main, playing, song } from "../support/messageCases.js";

const NOTE = main("matrix 1/4 { select organ }");

export const cases: MessageCases = {
  "bad-row-entry": main("matrix 1/4 { select organ gain 1 / 0 }"),
  "bad-row-entry: a gate": main("matrix 1/4 { select organ gate -1 }"),
  "bad-setting": song("block main { init: param bpm = 120; run: tempo bpm; }", { set: { bpm: "fast" } }),
  "bad-setting: a slide": song("block main { init: param bpm = 120; run: tempo bpm; }", { set: { bpm: "120~80" } }),
  "bad-subdivision": main("matrix 0 { select organ }"),
  "bad-tempo-row: a control first": "block main { tempos = [ - 90 ]; matrix 1 { tempo tempos } }",
  "bad-tempo-row: a slide with a span": main(
    "matrix 1 { select verse(bpm = 120~80) }",
    "block verse { init: param bpm = 90; matrix 1 { tempo bpm } }",
  ),
  "bad-tempo-row: arithmetic": "block main { slower = 120~80; matrix 1 { tempo 2 * slower } }",
  "bar-line": main("meter 3/4; matrix 1/4 { select [ organ . . . | organ . ] }"),
  "block-cut": main("matrix 1/2 { select verse }", "block verse { matrix 1 { select organ } }"),
  "control-in-chord": main("matrix 1/4 { select organ pitch [ [C3 . G3] ] }"),
  "dry-on-bus: known only as the block runs": main("effects = [ reverb echo ]; bus hall -> effects[0];"),
  "dry-on-bus: said once": main("bus hall -> reverb; matrix 1/4 { select organ -> hall 0.4 }"),
  "ignored-in-held-frame": main("matrix 1/4 { select [ organ - ] gain [ 1 0.5 ] }"),
  "ignored-in-held-frame: what can't move": main(
    "matrix 1 { select [ verse - ] voice [ organ pluck ] }",
    "block verse { init: param voice = organ; matrix 1 { select voice } }",
  ),
  "length-limit": main("matrix 1e9 { select organ }"),
  "no-bus-above": main("matrix 1 { select verse select organ -> hall 1 }", "block verse { bus hall; }"),
  "no-bus-above: a side-chain": main(
    "matrix 1 { select verse select organ gain sidechain:kicks }",
    "block verse { sidechain kicks; }",
  ),
  "no-key": main("route -> duck; matrix 1 { select organ }"),
  "no-main": "block verse { matrix 1 { select organ } }",
  "no-tempo": "block main { matrix 1 { select organ } }",
  "nothing-sent": main("sidechain kicks; route -> duck(by = sidechain:kicks); matrix 1 { select organ select kick }"),
  "nothing-sent: a bus": main("bus hall -> reverb(mix = 1); matrix 1 { select organ }"),
  "no-wave": playing("output selected_wave[lifetime];"),
  "read-at-start": main("route -> reverb(size = 0~1); matrix 1 { select organ }"),
  "read-at-start: an echo": main(
    "route -> slap(interval = lfo(1, 0.1, 0.2)); matrix 1 { select organ }",
    "dsp slap : echo { }",
  ),
  "read-at-start: an instrument's argument": main("matrix 1 { select piano(brightness = 0~1) }"),
  "read-at-start: a row that one note reads": main("matrix 1 { select [ piano - ] brightness 0~1 }"),
  "score-limit": main("matrix 1 { select organ pitch { [ C3 ] * 6e6 } }"),
  "sidechain-circle": main(
    "sidechain low; sidechain high;\nmatrix 1 { select organ -> low sidechain:high\nselect organ -> high sidechain:low }",
  ),
  "split-in-chord": main("trill = split([ C3 D3 ]); matrix 1/4 { select organ pitch { { trill, G3 } } }"),
  "moving-in-list": main(
    "up = 0~1; matrix 1 { select lead(levels = [ up 1 ]) }",
    "instrument lead { init: param levels = [ 1 ]; }",
  ),
  "moving-in-list: under a moving transpose": main(
    "matrix 1 { select verse transpose 0~2 }",
    "instrument lead { init: param notes = [ C3 ]; }\nblock verse { matrix 1 { select lead pitch C3 notes [ C3 E3 ] } }",
  ),
  "unknown-class": song(NOTE, { block: "mian" }),
  "velocity-slide": main("matrix 1/4 { select [ organ - ] velocity 0~1 }"),
  "wrong-kind": song(NOTE, { block: "organ" }),
};
