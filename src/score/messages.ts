// Faults that are found while blocks run and matrices are expanded.
import type { CheckedClass, ClassKind } from "../analysis/program.js";
import type { Message } from "../diagnostics/diagnostic.js";
import { error, grouped, quoted, warning } from "../diagnostics/message.js";
import { LIMITS } from "../limits.js";
import { suggestion } from "../runtime/messages/evaluation.js";

const withArticle = (kind: ClassKind): string => (kind === "instrument" ? "an instrument" : `a ${kind}`);

export function noMain(blocks: readonly string[]): Message {
  const hint =
    blocks.length === 0
      ? "a piece starts at `block main { tempo 120; matrix 1/4 { … } }`"
      : `add one, or render another block with \`--block ${blocks[0]}\``;
  return error("no-main", "there is no block called `main`", hint);
}

export function nothingToRender(kind: ClassKind, name: string, known: readonly string[]): Message {
  return error("unknown-class", `there is no ${kind} called \`${name}\``, suggestion(name, known, `${kind}s`));
}

export function wrongKindToRender(kind: ClassKind, found: CheckedClass): Message {
  const hint = found.kind === "dsp" ? undefined : `\`--${found.kind} ${found.name}\` renders it`;
  return error("wrong-kind", `\`${found.name}\` is ${withArticle(found.kind)}, not ${withArticle(kind)}`, hint);
}

export function unreadableSetting(name: string, wanted: string, written: string, hint?: string): Message {
  return error("bad-setting", `parameter \`${name}\` takes ${wanted}, but was set to ${quoted(written)}`, hint);
}

export function noTempo(): Message {
  return error("no-tempo", "`main` has a matrix but sets no tempo", "begin it with `tempo 120;`");
}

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

export function controlInChord(): Message {
  const hint = "a control stands for the whole chord: `pitch [ [C3 E3] - . ]`";
  return error("control-in-chord", "a chord can't hold a rest, hold or keep", hint);
}

export function routeChanged(): Message {
  const hint = "set the route in `init:`, or let the DSP change its own sound";
  return error("route-changed", "a block's route can't change after its first cycle", hint);
}

/** `chain` is from the top down. */
export function nestedTooDeep(chain: readonly string[]): Message {
  const secondVisit = chain.findIndex((name, index) => chain.indexOf(name) < index);
  const shown = secondVisit < 0 ? chain : [...chain.slice(0, secondVisit + 1), "…"];
  const message = `blocks are nested more than ${LIMITS.blockDepth} deep: ${shown.join(" > ")}`;
  const hint = "a block that selects itself needs a parameter that ends the recursion";
  return error("nesting-limit", message, secondVisit < 0 ? undefined : hint);
}

export function pieceTooLong(sampleRate: number): Message {
  const hours = (LIMITS.pieceSamples / sampleRate / 3600).toFixed(1);
  const message = `the piece would last longer than the limit of ${grouped(LIMITS.pieceSamples)} samples (${hours} hours)`;
  return error("length-limit", message, "check the tempo, the subdivisions, the offsets and the tails");
}

const COUNTED = {
  notes: "notes",
  blockInstances: "block instances",
  passes: "passes of blocks",
  scoreSteps: "steps to run its blocks and read their frames",
} as const;

export type ScoreLimit = keyof typeof COUNTED;

export function scoreTooLarge(limit: ScoreLimit): Message {
  const message = `the piece needs more than the limit of ${grouped(LIMITS[limit])} ${COUNTED[limit]}`;
  return error("score-limit", message, "look for a very short block that loops, or blocks that multiply each other");
}

export function tooManyBlockCycles(): Message {
  const message = `running blocks on every cycle needs more than the limit of ${grouped(LIMITS.blockCycleSteps)} steps`;
  return error("score-limit", message, "move what need not change from cycle to cycle to `init:`");
}

export function scoreMemoryExhausted(): Message {
  const megabytes = grouped(LIMITS.scoreMemoryBytes / 2 ** 20);
  return error("memory-limit", `the score's lists and settings need more memory than the limit of ${megabytes} MB`);
}

export function blockAlwaysCut(name: string, passLength: number, longestGiven: number): Message {
  const [needed, given] = [passLength, longestGiven].map((wholeNotes) => Number(wholeNotes.toPrecision(4)));
  const hint = `in whole notes, a pass lasts ${needed} and gets ${given}: hold the block with \`-\`, or use a longer subdivision`;
  return warning("block-cut", `block \`${name}\` is always cut before the end of its first pass`, hint);
}
