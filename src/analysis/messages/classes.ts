// Problems in classes, their parameters and their matrices.
import type { Message } from "../../diagnostics/diagnostic.js";
import { chainOf, didYouMean, error, quoted, quotedList, warning } from "../../diagnostics/message.js";

export function unknownParent(kind: string, name: string): Message {
  return error("unknown-name", `there is no ${kind === "dsp" ? "DSP" : kind} called ${quoted(name)} to inherit from`);
}

export function parentOfOtherKind(child: string, parent: string, found: string): Message {
  return error(
    "wrong-parent",
    `${child} can't inherit from ${quoted(parent)}, which is ${found}`,
    "a parent must be of its child's kind",
  );
}

export function inheritanceCycle(names: readonly string[], hidesPrelude: boolean): Message {
  const hint = hidesPrelude
    ? `your ${quoted(names[0])} hides the prelude's; to inherit from that, give yours another name`
    : undefined;
  return error(
    "inheritance-cycle",
    `${quoted(names[0])} inherits from itself: ${chainOf([...names, names[0]], " : ")}`,
    hint,
  );
}

export function clashWithAncestor(heir: string, cause: Message): Message {
  const hint = "a class shares its ancestors' variables; give yours another name";
  return error(cause.code, `${quoted(heir)} breaks the text that it inherits from the prelude: ${cause.message}`, hint);
}

const BETTER_PLACES: Readonly<Record<string, string>> = {
  output: "a block's sound comes from what its matrices select; a function hands a value back with `return`",
  addwave: "add the wave to an instrument, and reach it from here as `kit:name`",
  bus: "declare it in a block, and send tracks to it with the row `-> name level`",
  sidechain: "declare it in a block, and give `sidechain:name` to a parameter",
  swing: "it moves the notes of the block that it stands in, and of the blocks below",
  meter: "it counts the bars of the block that it stands in, and of the blocks below",
  route: "put the track in a block of its own, and route that",
};

export function misplaced(word: string, owners: readonly string[], here: string): Message {
  return error("misplaced", `${quoted(word)} belongs in ${owners.join(" and ")}, not in ${here}`, BETTER_PLACES[word]);
}

export function outsideInit(word: string): Message {
  return error(
    "misplaced",
    `${quoted(word)} belongs in the init section`,
    "put it under `init:`, and what runs on every cycle under `run:`",
  );
}

export function nestedParam(): Message {
  return error(
    "misplaced",
    "`param` can't stand inside an `if` or a loop",
    "parameters get their values before any statement runs",
  );
}

export function paramInFunction(): Message {
  return error(
    "misplaced",
    "`param` belongs in classes, not in a function",
    "give the function a parameter: `function f(x, amount = 1)`",
  );
}

export function outputInInit(): Message {
  return warning(
    "output-in-init",
    "this `output` is in the init section, so it makes only the first sample",
    "is a `run:` missing above it?",
  );
}

export function parameterNamedAsRow(name: string): Message {
  return error(
    "parameter-name",
    `a parameter can't be called ${quoted(name)}: that is a built-in row`,
    "give it another name",
  );
}

function parametersAre(names: readonly string[]): string {
  return names.length === 0
    ? "`param name = 1;` in its init section declares one"
    : `the parameters are ${quotedList(names)}`;
}

export function unknownParameter(
  owner: string,
  name: string,
  names: readonly string[],
  near: string | undefined,
  isRow: boolean,
): Message {
  const hint = isRow
    ? `${quoted(name)} is a row: write it after the \`select\` row`
    : (didYouMean(near) ?? parametersAre(names));
  return error("unknown-parameter", `${quoted(owner)} has no parameter called ${quoted(name)}`, hint);
}

export function unknownRow(owners: readonly string[], name: string, names: readonly string[], near?: string): Message {
  const owner = owners.length === 1 ? quoted(owners[0]) : "anything that this track selects";
  return error(
    "unknown-row",
    `${quoted(name)} is neither a built-in row nor a parameter of ${owner}`,
    didYouMean(near) ?? parametersAre(names),
  );
}

export const ROW_HINTS = {
  send: (name: string): string => `a send starts with an arrow: ${quoted(`-> ${name} 0.4`)}`,
  statement: (name: string): string =>
    `it is a statement, above the matrices: ${quoted(name === "swing" ? "swing 0.57;" : "meter 7/8;")}`,
  overridden: (name: string): string =>
    `some class has a parameter called ${quoted(name)}, which turns the built-in row off in the whole song; rename that`,
  ofEffect: (effect: string, name: string): string =>
    `it is a parameter of the DSP ${quoted(effect)}: give that a slide, ${quoted(`${effect}(${name} = a~b)`)}, or declare ${quoted(`param ${name}`)} in the block that routes to it and hand it on, ${quoted(`${effect}(${name} = ${name})`)}`,
} as const;

export function repeatedRow(name: string): Message {
  return error(
    "repeated-row",
    `this track already has a row for ${quoted(name)}`,
    "a new track starts with a `select` row",
  );
}

export function rowForOtherKind(name: string, kinds: string, isStrum: boolean): Message {
  const instead: Readonly<Record<string, string>> = {
    pitch: isStrum ? "`strum` takes its chords in a `notes` row" : "`transpose` moves a block's pitches",
    velocity: isStrum ? "`strum` takes its velocity in a `strength` row" : "`gain` makes a block louder or softer",
    transpose:
      "move the pitches instead: `pitch transpose([ C3 E3 ], 12)`; or put the track in a block and transpose that",
  };
  return error("wrong-row", `a ${quoted(name)} row is only for ${kinds}`, instead[name]);
}

export function wrongRowType(name: string, wanted: string, found: string, hint?: string): Message {
  return error("wrong-type", `the ${quoted(name)} row takes ${wanted}, but this is ${found}`, hint);
}

export function badSelect(found: string, entryKind: string): Message {
  const hints: Readonly<Record<string, string>> = {
    dsp: "a DSP isn't selected: `route -> name;` sends a block's sound through it",
    pitch: "pitches go in a `pitch` row, after a `select` row that names an instrument",
    list: "to play two things at once, give each a `select` row; waves go in a `wave` row",
  };
  return wrongRowType("select", "instruments or blocks", found, hints[entryKind]);
}

export function badSubdivision(found: string): Message {
  const hint = "it is a frame's length in whole notes: `matrix 1/8`";
  return error("wrong-type", `a subdivision must be a number or a list of numbers, but this is ${found}`, hint);
}
