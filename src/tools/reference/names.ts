// Reference text for the language's read-only names, properties and functions.
import type { BuiltIn } from "./language.js";

export const READ_ONLY_NAMES: readonly BuiltIn[] = [
  [
    "lifetime",
    "The samples since this instance began, from 0.",
    "instrument tone { output 0.2 * sin(2 * pi * 440 * lifetime / sample_rate); }",
  ],
  [
    "length",
    "A note's length in samples, without its tail. In an effect, the length of its block's frames.",
    "instrument tone { output 0.2 * sine(440) * (1 - lifetime / length); }",
  ],
  [
    "selected_pitch",
    "In an instrument, the note's pitch. It changes in a legato note.",
    "instrument tone { output 0.2 * triangle(selected_pitch:frequency); }",
  ],
  [
    "selected_velocity",
    "In an instrument, the note's velocity.",
    "instrument tone { output 0.2 * selected_velocity * sine(440); }",
  ],
  [
    "selected_wave",
    "In an instrument, the wave from the `wave` row, or else its `default` wave. Outside its ends it reads as 0.",
    "const click = [ 0.5 -0.5 ];\ninstrument player { output selected_wave[lifetime]; }\nblock main { tempo 120; matrix 1/4 { select [ player ] wave [ click ] } }",
  ],
  [
    "input",
    "In an effect, the sample coming in. In a stereo effect, the mean of the two sides.",
    "dsp fuzz { output tanh(8 * input) / 4; }\nblock main { tempo 120; route -> fuzz; matrix 1/4 { select [ string_pad ] pitch [ A2 ] } }",
  ],
  [
    "input_left",
    "In an effect, the left sample coming in. Reading it makes one instance handle both sides.",
    "dsp swap { output input_right, input_left; }\nblock main { tempo 120; route -> swap; matrix 1/4 { select [ string_pad ] pitch [ A2 ] } }",
  ],
  [
    "input_right",
    "In an effect, the right sample coming in. Reading it makes one instance handle both sides.",
    "dsp swap { output input_right, input_left; }\nblock main { tempo 120; route -> swap; matrix 1/4 { select [ string_pad ] pitch [ A2 ] } }",
  ],
  [
    "output",
    "This cycle's sample so far, so that a child can shape its parent's sound. In stereo, the mean of the two sides.",
    "instrument gritty : organ { output tanh(10 * output) / 8; }",
  ],
  [
    "output_left",
    "This cycle's left sample so far.",
    "instrument lopsided : string_pad { output output_left, 0.5 * output_right; }",
  ],
  [
    "output_right",
    "This cycle's right sample so far.",
    "instrument lopsided : string_pad { output output_left, 0.5 * output_right; }",
  ],
  [
    "sample_rate",
    "The samples in a second of this render.",
    'instrument show { init: print length / sample_rate, "seconds"; }',
  ],
  [
    "tempo",
    "In an instrument or effect, its block's tempo when it started. In a block, its parent's current tempo.",
    "block hurry { tempo tempo * 2; matrix 1/4 { select [ snare ] } }\nblock main { tempo 120; matrix 1/4 { select [ hurry - ] } }",
  ],
  [
    "position",
    "In a block, the whole notes since this instance began.",
    "block roll { matrix 1/16 { select [ snare ] velocity 0.1 + position } }\nblock main { tempo 120; matrix 1/4 { select [ roll - - ] } }",
  ],
  [
    "pass",
    "In a block, how many times it has looped, from 0.",
    "block climb { matrix 1/8 { select [ pluck ] pitch C3 + 2 * pass } }\nblock main { tempo 120; matrix 1/4 { select [ climb - - ] } }",
  ],
  ["pi", "Half a turn in radians: 3.14159…", "instrument show { init: print 2 * pi; }"],
];

export const PROPERTIES: readonly BuiltIn[] = [
  ["pitch:frequency", "The pitch in Hz. A3 is 440.", "instrument show { init: print C3:frequency; }", "frequency"],
  [
    "pitch:note",
    "The semitones above the C at or below it: from 0 up to 12.",
    "instrument show { init: print G3:note; }",
    "note",
  ],
  ["pitch:octave", "The number of the pitch's octave.", "instrument show { init: print G3:octave; }", "octave"],
  [
    "list:length",
    "The number of entries in a list, or of samples in a wave.",
    "instrument show { init: print major_scale:length; }",
    "length",
  ],
  [
    "wave:left",
    "A wave's left channel. A mono wave is the same on both sides.",
    "const click = [ 0.5 -0.5 ];\ninstrument player { output selected_wave:left[lifetime], selected_wave:right[lifetime]; }\nblock main { tempo 120; matrix 1/4 { select [ player ] wave [ click ] } }",
    "left",
  ],
  [
    "wave:right",
    "A wave's right channel. A mono wave is the same on both sides.",
    "const click = [ 0.5 -0.5 ];\ninstrument player { output selected_wave:left[lifetime], selected_wave:right[lifetime]; }\nblock main { tempo 120; matrix 1/4 { select [ player ] wave [ click ] } }",
    "right",
  ],
];

export const FUNCTIONS: readonly BuiltIn[] = [
  [
    "?(low, high)",
    "A random number between the two, fixed by the seed. `list[?]` picks a random entry.",
    "block main { tempo 120; notes = [ C3 E3 G3 ]; matrix 1/4 { select [ pluck ] pitch notes[?] velocity ?(0.5, 1) } }",
  ],
  ["sin(angle)", "The sine.", "instrument show { init: print sin(pi / 6); }"],
  ["cos(angle)", "The cosine.", "instrument show { init: print cos(pi / 3); }"],
  ["tan(angle)", "The tangent.", "instrument show { init: print tan(pi / 4); }"],
  ["asin(x)", "The angle whose sine is x.", "instrument show { init: print asin(0.5); }"],
  ["acos(x)", "The angle whose cosine is x.", "instrument show { init: print acos(0.5); }"],
  ["atan(x)", "The angle whose tangent is x.", "instrument show { init: print atan(1); }"],
  ["atan2(y, x)", "The angle of the point (x, y), from -pi to pi.", "instrument show { init: print atan2(1, -1); }"],
  ["tanh(x)", "The hyperbolic tangent: a soft clip between -1 and 1.", "instrument show { init: print tanh(3); }"],
  ["exp(x)", "e to the power of x.", "instrument show { init: print exp(1); }"],
  ["ln(x)", "The natural logarithm.", "instrument show { init: print ln(10); }"],
  [
    "log2(x)",
    "The logarithm to base 2: a frequency ratio in octaves.",
    "instrument show { init: print log2(880 / 110); }",
  ],
  ["log10(x)", "The logarithm to base 10.", "instrument show { init: print 20 * log10(0.5); }"],
  ["sqrt(x)", "The square root.", "instrument show { init: print sqrt(2); }"],
  ["abs(x)", "The number without its sign.", "instrument show { init: print abs(-3); }"],
  ["floor(x)", "The whole number at or below x.", "instrument show { init: print floor(-1.5); }"],
  ["ceil(x)", "The whole number at or above x.", "instrument show { init: print ceil(1.2); }"],
  ["round(x)", "The nearest whole number. Halves go up.", "instrument show { init: print round(2.5); }"],
  ["sign(x)", "-1, 0 or 1, as x is negative, zero or positive.", "instrument show { init: print sign(-3); }"],
  ["min(a, b)", "The smaller of the two.", "instrument show { init: print min(2, 3); }"],
  ["max(a, b)", "The larger of the two.", "instrument show { init: print max(2, 3); }"],
];
