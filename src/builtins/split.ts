import type { BuiltInFunction, GenericName } from "./record.js";

export const SPLIT: BuiltInFunction<GenericName> = {
  parameters: { entries: "list" },
  result: "entry",
  purpose:
    "One entry that divides its frame evenly among the entries of a list, which can't be empty. In a short list it is written `(a b c)`, and splits nest. They make triplets, rolls and dotted rhythms.",
  example:
    "block fill { matrix 1/4 { select { split([ snare ] * 6) } } }\nblock main { tempo 120; matrix 1/4 { select [ kick ] } }",
};
