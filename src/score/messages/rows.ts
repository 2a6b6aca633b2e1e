// Faults and warnings of a matrix's rows that show only in their values.
import type { CheckedClass } from "../../analysis/program.js";
import type { Message } from "../../diagnostics/diagnostic.js";
import { error, quoted, warning } from "../../diagnostics/message.js";
import type { Meter } from "../../runtime/groove.js";

export function noSelectedWave(instrument: CheckedClass): Message {
  const message = `instrument \`${instrument.name}\` reads \`selected_wave\`, but is given no wave`;
  const hint = 'give the track a `wave` row, or the instrument `addwave default "file.wav";`';
  return error("no-wave", message, hint);
}

export function badSubdivision(size: number): Message {
  return error("bad-subdivision", `this subdivision is ${size}, but must be a finite number above 0`);
}

export function emptySubdivision(): Message {
  return error("bad-subdivision", "this list of subdivisions is empty");
}

export function badRowEntry(row: string, value: number): Message {
  return error("bad-row-entry", `the \`${row}\` row holds ${value}, but needs a finite number`);
}

export function readOnlyAtStart(parameter: string, owner: string): Message {
  const message = `${quoted(owner)} reads ${quoted(parameter)} only at its start, so it won't follow this moving value`;
  const isEcho = owner === "echo" || owner === "ping_pong";
  return warning(
    "read-at-start",
    message,
    isEcho ? "`tempo_echo` has an `interval` that may move" : "give it a plain value",
  );
}

export function controlInChord(): Message {
  const hint = "a control stands for the whole chord: `pitch [ [C3 E3] - . ]`";
  return error("control-in-chord", "a chord can't hold a rest, hold or keep", hint);
}

export function splitInChord(): Message {
  const hint = "put the split around the chords: `pitch [ ([C3 E3] [C3 F3]) ]`";
  return error("split-in-chord", "a chord can't hold a split", hint);
}

export function movingTransposeOfList(): Message {
  const message = "`transpose` moves during this note, but a list of pitches that is given to an instrument can't";
  return error(
    "moving-in-list",
    message,
    "give each pitch a parameter of its own, or give the list as an argument, which isn't transposed",
  );
}

export function badGate(share: number): Message {
  const hint = "it is a share of the note's length: 0.5 is staccato, and 1.1 overlaps the next note";
  return error("bad-row-entry", `the \`gate\` row holds ${share}, but needs 0 or more`, hint);
}

export function tempoSlideNotPlain(isHandedDown: boolean): Message {
  const why = isHandedDown ? "this value already moves with time" : "this value is worked out from one";
  const hint = isHandedDown
    ? "hand its two ends down as parameters, and write `tempo first~last` here"
    : "do the arithmetic on its ends: `{ (base * 2)~(base / 2) }`";
  return error(
    "bad-tempo-row",
    `the tempo row takes only a plain slide, which moves with the position, but ${why}`,
    hint,
  );
}

export function ignoredInHeldFrame(row: string, canMove: boolean): Message {
  const hint = canMove
    ? "the held frames take over once any entry of the row is a slide or a split, as in `[ 1 1~0.5 ]` or `[ 1 (0.5) ]`; or start a new instance there"
    : "a block gets such a parameter only at its start: select it again there";
  return warning("ignored-in-held-frame", `${quoted(row)} has a new value in a held frame, which is ignored`, hint);
}

export function velocitySlideReadOnce(): Message {
  const message = "only one note reads this slide, and a note takes its velocity once, at its start";
  return warning("velocity-slide", message, "for a swell or a fade within a note, put the slide in a `gain` row");
}

/** `bars` counts from the start of the pass. */
export function barLineInsideBar(bars: number, { beats, unit }: Meter): Message {
  const into = Number(((bars - Math.floor(bars)) * beats).toPrecision(4));
  const message = `this bar line falls ${into} ${into === 1 ? "beat" : "beats"} into bar ${Math.floor(bars) + 1}, in ${beats}/${unit}`;
  return warning("bar-line", message, "count the entries before it, or give the block another `meter`");
}
