import type { BuiltInFunction, GenericName } from "./record.js";

export const SPLIT: BuiltInFunction<GenericName> = {
  parameters: { entries: "list" },
  result: "entry",
  purpose:
    "One entry that divides its frame evenly among the entries of a list, which can't be empty. In a short list it is written `(a b c)`, and splits nest. They make triplets, rolls and dotted rhythms.",
  example:
    "block main { tempo 120; matrix 1/4 { select [ kick (snare snare snare) ] + { split([ snare ] * 6) } gain 0.7 } }",
  keywords: "triplet, tuplet, subdivide, roll, ratchet, flam, fill",
};
