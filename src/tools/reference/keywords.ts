// Reference text for the language's definitions, statements and rows.
import type { BuiltIn } from "./language.js";

export const DEFINITIONS: readonly BuiltIn[] = [
  [
    "instrument name : parent { init: … run: … }",
    "Defines a sound. Each note is an instance, which runs `init:` once and `run:` for every sample. The parent is optional, and its sections run first.",
    "instrument tone { output 0.2 * sine(selected_pitch:frequency) * trapezoid(); }",
  ],
  [
    "block name : parent { … matrix … }",
    "Defines a stretch of music: a bar, a verse, a whole piece. It loops to fill the frames that it is given. The piece is one pass of the block `main`.",
    "block riff { matrix 1/8 { select [ pluck ] pitch [ C3 G3 ] } }\nblock main { tempo 120; matrix 1/4 { select [ riff - - - ] } }",
  ],
  [
    "dsp name : parent { init: … run: … }",
    "Defines an effect, which reads `input` and gives `output`. A block sends its sound through it with `route`.",
    "dsp ring { output input * sine(300); }\nblock main { tempo 120; route -> ring; matrix 1/4 { select [ string_pad ] pitch [ A2 ] } }",
  ],
  [
    "function name(a, b = default) = value;",
    "Defines a function, by one expression or by `{ … return value; }`. With an `init:` section it is a unit generator: each call keeps its variables from sample to sample.",
    "function cube(x) = x * x * x;\ninstrument tone { output 0.2 * cube(sine(110)); }",
  ],
  [
    "const name = value;",
    "Names a value for the whole program. It can't use randomness.",
    "const tune = [ C3 E3 G3 ];\nblock main { tempo 120; matrix 1/4 { select [ pluck ] pitch tune } }",
  ],
  [
    'include "file.dim";',
    "Adds another file's definitions. The path is relative to this file, and each file counts once.",
    'include "kit.dim";\nblock main { tempo 120; matrix 1/4 { select [ kick ] } }',
  ],
  [
    "matrix subdivision { select … }",
    "A grid of tracks in a block. Each frame lasts the subdivision, in whole notes. A list of subdivisions is taken in turn, so `[ 1/6 1/12 ]` is long and short.",
    "block main { tempo 120; matrix [ 1/6 1/12 ] { select [ kick closed_hat snare closed_hat ] } }",
  ],
  [
    "init:",
    "Starts the statements that run once, before an instance's first sample.",
    "instrument tone { init: level = 0.2; run: output level * sine(440); level *= 0.9999; }",
  ],
  [
    "run:",
    "Starts the statements that run for every sample. With neither `init:` nor `run:`, all statements do.",
    "instrument tone { init: level = 0.2; run: output level * sine(440); level *= 0.9999; }",
  ],
];

export const STATEMENTS: readonly BuiltIn[] = [
  [
    "output sample;  output left, right;",
    "Gives this cycle's sample, from -1 to 1; the last one counts. Two values make the class stereo.",
    "instrument tone { output 0.2 * sine(220), 0.2 * sine(223); }",
  ],
  [
    "tempo beats_a_minute;",
    "Sets a block's tempo, in quarter notes. It may change on every cycle. A block without one follows its parent.",
    "block main { tempo 140 - 60 * position; matrix 1/8 { select [ snare ] * 8 } }",
    { keywords: "bpm, speed, double time" },
  ],
  [
    "route -> effect -> effect;",
    "Sends all of a block's sound through one or more effects, in order.",
    "block main { tempo 120; route -> echo -> reverb(decay = 3); matrix 1/4 { select [ pluck ] pitch [ A2 ] } }",
    { keywords: "insert, effect chain, master" },
  ],
  [
    "param name = default;",
    "In `init:`, declares a variable that can be set from outside: by an argument, by a row of its name, or by `--set`.",
    "instrument tone { init: param hz = 440; run: output 0.2 * sine(hz) * trapezoid(); }\nblock main { tempo 120; matrix 1/4 { select { tone(hz = 220) } hz [ . 330 ] } }",
    { keywords: "knob, macro, automation" },
  ],
  [
    "tail seconds;",
    "In `init:`, lets an instrument or effect run on past its end, for a release or an echo.",
    "instrument tone { init: tail 0.5; run: output 0.2 * saw(220) * adsr(release = 0.5); }",
  ],
  [
    'addwave name "file.wav";',
    "Gives an instrument a wave from an audio file, as a list of numbers. The one named `default` is played where there is no `wave` row.",
    'instrument drum : sampler { addwave default "drum.wav"; }\nblock main { tempo 120; matrix 1/4 { select [ drum ] } }',
  ],
  [
    "if (condition) … else …",
    "Chooses between statements, or between two values in an expression.",
    "instrument tone { output if (phasor(4) < 0.5) 0.2 * sine(880) else 0; }",
  ],
  [
    "for (i = first to last step by) …  for (x in list) …",
    "Repeats for each number, both ends included, or for each entry. The step is optional.",
    "instrument tone { y = 0; for (k = 1 to 5) y += sine(110 * k) / k; output 0.1 * y; }",
  ],
  [
    "while (condition) …",
    "Repeats as long as the condition holds.",
    "instrument show { init: p = C6; while (p > C3) p -= 12; print p; }",
  ],
  [
    "break;",
    "Leaves the innermost loop.",
    "instrument show { init: for (p in [ C3 E3 G3 ]) { if (p > E3) break; print p; } }",
  ],
  [
    "return value;",
    "Ends a function with its result.",
    "function half(x) { return x / 2; }\ninstrument show { init: print half(3); }",
  ],
  [
    'print value, "text";',
    "Writes a line among the diagnostics.",
    'instrument show { init: print "playing", selected_pitch; }',
  ],
  [
    "rest",
    "The control `.` in a short list: nothing starts, and what is playing ends. In a row that doesn't start notes, the row's default.",
    "block main { tempo 120; matrix 1/4 { select [ organ ] pitch { C3, rest, E3 } } }",
  ],
  [
    "hold",
    "The control `-` or `_` in a short list: what is playing lasts one frame longer.",
    "block main { tempo 120; matrix 1/4 { select [ organ ] pitch { C3, hold, E3 } } }",
    { keywords: "tie, sustain" },
  ],
  [
    "keep",
    "The control `\"` in a short list: the row's most recent value again.",
    "block main { tempo 120; matrix 1/4 { select [ organ ] pitch { C3, keep, E3 } } }",
  ],
];

export const ROWS: readonly BuiltIn[] = [
  [
    "select [ instruments or blocks ]",
    "Starts a track, and says what plays in each frame. Once it has ended, the last entry stays selected; every other row starts over.",
    "block main { tempo 120; matrix 1/4 { select [ kick . snare . ] } }",
  ],
  [
    "pitch [ pitches or chords ]",
    "Each note's pitch; C0 by default. C3 is middle C and A3 is 440 Hz. A list of pitches is a chord, and a pitch in a held frame is played legato.",
    "block main { tempo 120; matrix 1/4 { select [ organ ] pitch [ C3 D3 [C3 E3 G3] - ] } }",
    { keywords: "melody, chord, legato" },
  ],
  [
    "velocity [ numbers ]",
    "How hard each note is played; 1 by default.",
    "block main { tempo 120; matrix 1/4 { select [ snare ] * 4 velocity [ 1 0.3 ] } }",
    { keywords: "accent, ghost note" },
  ],
  [
    "wave [ waves ]",
    "The wave that each note finds in `selected_wave`; by default, the instrument's `default` wave.",
    "const blip = harmonic_table([ 0 0 0 1 ], 400);\nblock main { tempo 120; matrix 1/4 { select [ sampler ] wave [ blip ] gain 0.3 } }",
  ],
  [
    "transpose [ semitones ]",
    "Moves the pitches of a block and of those below it. Tracks with no `pitch` row stay as they are.",
    "block riff { matrix 1/8 { select [ pluck ] pitch [ C3 G3 ] } }\nblock main { tempo 120; matrix 1/4 { select [ riff ] transpose [ 0 5 7 ] } }",
  ],
  [
    "loop [ booleans ]",
    "Whether a block repeats to fill its frames; `true` by default.",
    "block riff { matrix 1/8 { select [ pluck ] pitch [ C3 G3 ] } }\nblock main { tempo 120; matrix 1/4 { select [ riff - - ] loop [ false ] } }",
  ],
  [
    "offset [ whole notes ]",
    "Moves an instance later, or earlier if below 0.",
    "block main { tempo 120; matrix 1/8 { select [ closed_hat ] * 4 offset [ 0 1/48 ] } }",
    { keywords: "nudge, microtiming, groove" },
  ],
  [
    "gain [ factors ]",
    "Scales an instrument's or a block's sound, after the block's own route; 1 by default. A slide fades it: `gain 0~1`.",
    "block main { tempo 120; matrix 1/4 { select [ kick kick ] gain { 1, decibels(-12) } } }",
    { keywords: "volume, level, fader, fade" },
  ],
  [
    "pan [ numbers ]",
    "Places the sound from -1 (left) to 1 (right), and makes the mix stereo.",
    "block main { tempo 120; matrix 1/4 { select [ tom tom tom ] pan [ -1 0 1 ] } }",
    { keywords: "stereo, balance, autopan" },
  ],
];
