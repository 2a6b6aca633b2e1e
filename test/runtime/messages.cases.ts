import { memoryExhausted } from "../../src/runtime/messages/runtime.js";
import { type MessageCases, main, playing, song, worded } from "../support/messageCases.js";
import { soundFont } from "../support/soundFonts.js";

const FONT = soundFont({
  samples: [{ values: [0, 0.5] }],
  instruments: [[{ keyRange: [36, 84], sampleID: 0 }]],
  presets: Object.entries({ 0: "Piano", 40: "Violin", 42: "Cello", 73: "Flute" }).map(([number, name]) => ({
    number: Number(number),
    name,
    zones: [{ instrument: 0 }],
  })),
});
const withBank = (files, rows) =>
  song(
    main(
      `matrix 1 { select ${rows} }`,
      `instrument real : multisampler { addwave default "${Object.keys(files)[0]}"; }`,
    ),
    { files },
  );

export const cases: MessageCases = {
  "memory-limit": worded("gigabytes of lists", memoryExhausted()),
  "bad-fft": main("z = fft([ 1 ] * 1000, [ 0 ] * 1000);"),
  "bad-fft: unequal parts": main("z = fft([ 1 2 ], [ 0 ]);"),
  "bad-meter": main("beats = 3.5; meter beats/4;"),
  "bad-repeat": main("times = -1; xs = [ 1 ] * times;"),
  "bad-slide: an end that moves": main("top = 1~2; x = 0~top;"),
  "bad-slide: an infinite end": main("low = ln(0); x = low~0;"),
  "bad-slide: ratios from 0": main("low = 0; x = low~~1;"),
  "bad-step": main("by = 0; for (i = 1 to 2 step by) print i;"),
  "bad-stretch": main("w = time_stretch([ 1 2 ], 0);"),
  "bad-stretch: a shift": main("w = pitch_shift([ 1 2 ], 100);"),
  "bad-subscript": playing("init: levels = [ 1 0.5 ]; run: output levels[lifetime];"),
  "bad-swing": main("share = 57; swing share;"),
  "bad-swing: its unit": main("unit = 0; swing 0.6, unit;"),
  "bad-tail": playing("init: tail -1;"),
  "bad-tempo": "block main { tempo 0; matrix 1 { select organ } }",
  "bank-as-wave": song(main('matrix 1 { select sampler wave load("gm.sf2") }'), { files: { "gm.sf2": FONT } }),
  "control-misused": main("levels = [ . 1 ]; if (levels[0] > 0) print 1;"),
  "empty-pick": main("xs = [ 1 ] * 0; x = xs[?];"),
  "empty-split": main("x = split([ 1 ] * 0);"),
  "endless-loop": playing("while (true) ;"),
  "ignored-in-bank": withBank({ "pad.sfz": "<region> sample=*saw eq1_gain=6 sustain_sw=off" }, "real"),
  "list-limit": main("xs = [ 0 ] * 1e9;"),
  "missing-preset": withBank({ "gm.sf2": FONT }, "real(preset = 41)"),
  "missing-return": main("x = half(-1);", "function half(x) { if (x > 0) return x / 2; }"),
  "moving-into-generator": main("up = 0~1; x = lag(up);", "function lag(x) { init: y = 0; run: y += x; return y; }"),
  "moving-limit": main("x = 0~1; for (i = 1 to 20) x = x * x;"),
  "moving-tempo": "block main { slower = 120~80; tempo slower; }",
  "nesting-limit: splits": main("x = 1; for (i = 1 to 300) x = split({ x });"),
  "not-finite": playing("output 1 / lifetime;"),
  "parameter-type": main(
    "voices = [ low high ]; matrix 1/4 { select voices[0](level = 1) }",
    "instrument low { init: param level = true; }\ninstrument high { init: param level = 1; }",
  ),
  "recursion-limit": main("x = down(1);", "function down(n) = if (n == 0) 0 else down(n + 1);"),
  "response-limit": main("route -> convolver(response = [ 0 ] * 9e6); matrix 1/64 { select kick }"),
  "route-changed": main("if (lifetime < 9) route -> chorus; else route -> reverb; matrix 1/4 { select organ }"),
  "route-changed: of a bus": main("bus hall -> reverb(decay = 1 + lifetime, mix = 1); matrix 1/4 { select organ }"),
  "sidechain-as-value": main("sidechain kicks; level = sidechain:kicks; if (level > 0.5) print 1;"),
  "silent-key": withBank({ "gm.sf2": FONT }, "real pitch C6"),
  "split-in-sound": playing("output roll[0];", "const roll = [ (1 1) ];"),
  "split-limit": main("x = 1; for (i = 1 to 30) x = split({ x, x });"),
  "split-misused": main("levels = [ (1 0.5) ]; if (levels[0] > 0) print 1;"),
  "split-misused: two splits": main("levels = [ (1 0.5) ]; x = levels[0] * levels[0];"),
  "stretch-limit": main("w = time_stretch([ 1 2 ], 1e9);"),
  "tempo-in-main": "block main { tempo tempo * 2; }",
  "unassigned-class": main("if (false) voice = organ; matrix 1/4 { select voice }"),
  "unassigned-entry": main("xs = [ 1 ]; xs[2] = 1; x = xs[1];"),
  "unreadable-bank": withBank({ "gm.sf2": FONT.subarray(0, 100) }, "real"),
  "work-limit": main("for (i = 1 to 1000) xs = [ 0 ] * 1e6;"),
};
