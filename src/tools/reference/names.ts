// Reference text for the language's read-only names, properties and functions.
import { BUILT_IN_FUNCTIONS } from "../../builtins/functions.js";
import { READ_ONLY_NAMES as READ_ONLY_RECORDS } from "../../builtins/readOnly.js";
import type { BuiltIn } from "./language.js";

export const READ_ONLY_NAMES: readonly BuiltIn[] = [
  ...Object.entries(READ_ONLY_RECORDS).map(([name, { purpose, example }]): BuiltIn => [name, purpose, example]),
  ["pi", "Half a turn in radians: 3.14159…", "instrument show { init: print 2 * pi; }"],
];

export const PROPERTIES: readonly BuiltIn[] = [
  [
    "pitch:frequency",
    "The pitch in Hz. A3 is 440.",
    "instrument show { init: print C3:frequency; }",
    { name: "frequency" },
  ],
  [
    "pitch:note",
    "The semitones above the C at or below it: from 0 up to 12.",
    "instrument show { init: print G3:note; }",
    { name: "note" },
  ],
  [
    "pitch:octave",
    "The number of the pitch's octave.",
    "instrument show { init: print G3:octave; }",
    { name: "octave" },
  ],
  [
    "list:length",
    "The number of entries in a list, or of samples in a wave.",
    "instrument show { init: print major_scale:length; }",
    { name: "length" },
  ],
  [
    "wave:left",
    "A wave's left channel. A mono wave is the same on both sides.",
    "const click = [ 0.5 -0.5 ];\ninstrument player { output selected_wave:left[lifetime], selected_wave:right[lifetime]; }\nblock main { tempo 120; matrix 1/4 { select [ player ] wave [ click ] } }",
    { name: "left" },
  ],
  [
    "wave:right",
    "A wave's right channel. A mono wave is the same on both sides.",
    "const click = [ 0.5 -0.5 ];\ninstrument player { output selected_wave:left[lifetime], selected_wave:right[lifetime]; }\nblock main { tempo 120; matrix 1/4 { select [ player ] wave [ click ] } }",
    { name: "right" },
  ],
  ...[
    ["root", "The pitch that the wave's file says it was recorded at, or else C0."],
    ["loop_start", "Where the loop of the wave's file begins, in samples at the render's rate, or else 0."],
    ["loop_end", "The first sample after that loop, or else the wave's length. Either may have a fraction."],
  ].map(
    ([name, purpose]): BuiltIn => [
      `wave:${name}`,
      purpose,
      `instrument show { init: print [ 0.5 -0.5 ]:${name}; }`,
      { name },
    ],
  ),
];

export const FUNCTIONS: readonly BuiltIn[] = [
  [
    "?(low, high)",
    "A random number between the two, fixed by the seed. `list[?]` picks a random entry.",
    "block main { tempo 120; notes = [ C3 E3 G3 ]; matrix 1/4 { select [ pluck ] pitch notes[?] velocity ?(0.5, 1) } }",
    { keywords: "random, chance, probability" },
  ],
  ...[...BUILT_IN_FUNCTIONS].map(
    ([name, { parameters, purpose, example, keywords }]): BuiltIn => [
      `${name}(${Object.keys(parameters).join(", ")})`,
      purpose,
      example,
      { keywords },
    ],
  ),
];
