// Problems with slides, moving values, splits and the tempo row. The score reports those that only a run shows.
import type { Message } from "../../diagnostics/diagnostic.js";
import { error, quoted } from "../../diagnostics/message.js";

export function slideInSound(): Message {
  const hint = "declare a `param`, and give it the slide from a block; or use `ramp(from, to, seconds)` here";
  return error("moving-in-sound", "a slide can't be used in code that an instrument or DSP runs", hint);
}

export function splitInSound(): Message {
  const hint = "a split divides a frame, so it only means something in a matrix";
  return error("split-in-sound", "a split can't be used in code that an instrument or DSP runs", hint);
}

export function badSlideEnds(operator: string, from: string, to: string): Message {
  const hint =
    operator === "~~"
      ? "`~~` joins two numbers; `C3~C4` already moves a pitch by equal ratios"
      : "a slide joins two numbers, `0~1`, or two pitches, `C3~G3`";
  return error("wrong-operand", `${quoted(operator)} can't slide from ${from} to ${to}`, hint);
}

export function badRatioEnds(): Message {
  const hint = "`~` moves evenly through 0; for a fade, write `decibels(-60~0)`";
  return error("bad-slide", "a `~~` slide moves by ratios, so its ends must have one sign, and not be 0", hint);
}

export function movingSlideEnd(): Message {
  const hint = "arithmetic joins moving values: `a + (b - a) * (0~1)` goes from `a` to `b` as they move";
  return error("bad-slide", "a slide's end can't itself move", hint);
}

export function movingDefault(): Message {
  const hint = "give the slide as an argument or a row: `lead(cutoff = 200~~8000)`";
  return error("moving-default", "a parameter's default can't move", hint);
}

export function movingTempo(): Message {
  const hint = "use a tempo row in a matrix instead: `tempo [ 120~80 ]`";
  return error("moving-tempo", "the `tempo` statement can't take a moving value, but the `tempo` row can", hint);
}

export function movingIntoGenerator(name: string): Message {
  const hint = "call it in an instrument or DSP, on a `param` that is given the moving value";
  return error("moving-into-generator", `${quoted(name)} is a unit generator, so it can't take a moving value`, hint);
}

export function movingListForSound(): Message {
  const hint = "give each value that moves a parameter of its own; a split belongs in a row";
  return error("moving-in-list", "a list given to an instrument or DSP can't hold a moving value or a split", hint);
}

export function splitOfEmptyList(): Message {
  return error("empty-split", "an empty list can't be made into a split", "`split([ a b ])` halves a frame");
}

export function secondTempoRow(): Message {
  const hint = "write all the changes in one row, or put this part in a block of its own";
  return error("repeated-row", "a block, with its ancestors, can have only one `tempo` row", hint);
}

export function tempoRowAndStatement(): Message {
  const hint = "remove the statement: the row's first entry sets the tempo at the start";
  return error("tempo-twice", "a block with a `tempo` row can't have a `tempo` statement too", hint);
}

export function tempoRowStartsEmpty(): Message {
  return error(
    "bad-tempo-row",
    "the `tempo` row must start with a value",
    "write the first tempo: `tempo [ 120 - 90 ]`",
  );
}

export function tempoSlideNotPlain(): Message {
  const hint = "do the arithmetic on its ends: `(2 * 60)~(2 * 40)`";
  return error("bad-tempo-row", "the only moving value that the `tempo` row takes is a plain slide", hint);
}
