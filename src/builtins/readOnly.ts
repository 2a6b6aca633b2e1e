// What an instance knows about itself. The evaluator and the compiler each say where they keep the value.
import type { ManualEntry, TypeName } from "./record.js";

type ClassKind = "instrument" | "dsp" | "block";

export interface ReadOnly extends ManualEntry {
  readonly type: Exclude<TypeName, "ordered">;
  readonly kinds: readonly ClassKind[];
  /** Whether a song may give the name to something of its own, which then hides it. */
  readonly canBeHidden: boolean;
}

const RECORDS = {
  lifetime: {
    type: "number",
    kinds: ["instrument", "dsp", "block"],
    canBeHidden: false,
    purpose: "The samples since this instance began, from 0.",
    example: "instrument tone { output 0.2 * sin(2 * pi * 440 * lifetime / sample_rate); }",
  },
  length: {
    type: "number",
    kinds: ["instrument", "dsp"],
    canBeHidden: false,
    purpose: "A note's length in samples, without its tail. In an effect, the length of its block's frames.",
    example: "instrument tone { output 0.2 * sine(440) * (1 - lifetime / length); }",
  },
  selected_pitch: {
    type: "pitch",
    kinds: ["instrument"],
    canBeHidden: false,
    purpose: "In an instrument, the note's pitch. It changes in a legato note.",
    example: "instrument tone { output 0.2 * triangle(selected_pitch:frequency); }",
  },
  selected_velocity: {
    type: "number",
    kinds: ["instrument"],
    canBeHidden: false,
    purpose: "In an instrument, the note's velocity.",
    example: "instrument tone { output 0.2 * selected_velocity * sine(440); }",
  },
  selected_wave: {
    type: "wave",
    kinds: ["instrument"],
    canBeHidden: false,
    purpose:
      "In an instrument, the wave from the `wave` row, or else its `default` wave. Outside its ends it reads as 0.",
    example:
      "const click = [ 0.5 -0.5 ];\ninstrument player { output selected_wave[lifetime]; }\nblock main { tempo 120; matrix 1/4 { select [ player ] wave [ click ] } }",
  },
  input: {
    type: "number",
    kinds: ["dsp"],
    canBeHidden: false,
    purpose: "In an effect, the sample coming in. In a stereo effect, the mean of the two sides.",
    example:
      "dsp fuzz { output tanh(8 * input) / 4; }\nblock main { tempo 120; route -> fuzz; matrix 1/4 { select [ string_pad ] pitch [ A2 ] } }",
  },
  input_left: {
    type: "number",
    kinds: ["dsp"],
    canBeHidden: true,
    purpose: "In an effect, the left sample coming in. Reading it makes one instance handle both sides.",
    example:
      "dsp swap { output input_right, input_left; }\nblock main { tempo 120; route -> swap; matrix 1/4 { select [ string_pad ] pitch [ A2 ] } }",
  },
  input_right: {
    type: "number",
    kinds: ["dsp"],
    canBeHidden: true,
    purpose: "In an effect, the right sample coming in. Reading it makes one instance handle both sides.",
    example:
      "dsp swap { output input_right, input_left; }\nblock main { tempo 120; route -> swap; matrix 1/4 { select [ string_pad ] pitch [ A2 ] } }",
  },
  output: {
    type: "number",
    kinds: ["instrument", "dsp"],
    canBeHidden: false,
    purpose:
      "This cycle's sample so far, so that a child can shape its parent's sound. In stereo, the mean of the two sides.",
    example: "instrument gritty : organ { output tanh(10 * output) / 8; }",
  },
  output_left: {
    type: "number",
    kinds: ["instrument", "dsp"],
    canBeHidden: true,
    purpose: "This cycle's left sample so far.",
    example: "instrument lopsided : string_pad { output output_left, 0.5 * output_right; }",
  },
  output_right: {
    type: "number",
    kinds: ["instrument", "dsp"],
    canBeHidden: true,
    purpose: "This cycle's right sample so far.",
    example: "instrument lopsided : string_pad { output output_left, 0.5 * output_right; }",
  },
  sample_rate: {
    type: "number",
    kinds: ["instrument", "dsp", "block"],
    canBeHidden: true,
    purpose: "The samples in a second of this render.",
    example: 'instrument show { init: print length / sample_rate, "seconds"; }',
  },
  tempo: {
    type: "number",
    kinds: ["instrument", "dsp", "block"],
    canBeHidden: false,
    purpose: "In an instrument or effect, its block's tempo when it started. In a block, its parent's current tempo.",
    example:
      "block hurry { tempo tempo * 2; matrix 1/4 { select [ snare ] } }\nblock main { tempo 120; matrix 1/4 { select [ hurry - ] } }",
  },
  position: {
    type: "number",
    kinds: ["instrument", "dsp", "block"],
    canBeHidden: true,
    purpose:
      "In a block, the whole notes since this instance began. In an instrument or effect, its block's position at this very sample, which keeps a wobble on the beat when the tempo changes.",
    example:
      "block roll { matrix 1/16 { select [ snare ] velocity 0.1 + position } }\nblock main { tempo 120; matrix 1/4 { select [ roll - - ] } }",
  },
  pass: {
    type: "number",
    kinds: ["block"],
    canBeHidden: true,
    purpose: "In a block, how many times it has looped, from 0.",
    example:
      "block climb { matrix 1/8 { select [ pluck ] pitch C3 + 2 * pass } }\nblock main { tempo 120; matrix 1/4 { select [ climb - - ] } }",
  },
} as const satisfies Record<string, ReadOnly>;

export type ReadOnlyName = keyof typeof RECORDS;

export const READ_ONLY_NAMES: Readonly<Record<ReadOnlyName, ReadOnly>> = RECORDS;

export function isReadOnlyName(name: string): name is ReadOnlyName {
  return Object.hasOwn(READ_ONLY_NAMES, name);
}
