// A tail is set in init, but the score must know it. So only the part of init that it depends on is run here.
import type { CheckedClass, ReadOnlyName } from "../analysis/program.js";
import { reaches } from "../analysis/walk.js";
import type { Instance } from "../runtime/instance.js";
import { memoised } from "../runtime/memo.js";
import { isDraw } from "../runtime/random.js";
import { type Routine, sectionRoutine } from "../runtime/routines.js";
import { type Budget, stepsOf } from "./budget.js";
import type { NoteSetting } from "./evaluatedInstance.js";
import type { KnownPatch } from "./patches.js";
import { readOnlyNamesIn } from "./reads.js";
import { nearestSample } from "./samples.js";
import type { LegatoChange } from "./score.js";
import { Section, statementsOf, variablesIn } from "./slice.js";

/** What a note gives its init section, beside its patch and its random stream. */
type NoteInput = "length" | "pitch" | "velocity" | "tempo";

export type KnownTail = Readonly<Record<NoteInput | "tail", number>>;

interface TailRule {
  readonly routine: Routine;
  readonly inputs: readonly NoteInput[];
  readonly draws: boolean;
  /** What the tail depends on and the run section reads too, so that a later value can outlast the tail. */
  readonly followed: ReadonlySet<LegatoChange["target"]>;
}

const INPUTS_BY_NAME: ReadonlyMap<ReadOnlyName, NoteInput> = new Map([
  ["length", "length"],
  ["selected_pitch", "pitch"],
  ["selected_velocity", "velocity"],
  ["tempo", "tempo"],
]);
const MOST_KNOWN_TAILS = 16;

const tailRule: (target: CheckedClass) => TailRule = memoised((target) => {
  const init = new Section(target.init);
  const lines = init.slice(init.ofKind("tail"));
  const operands = lines.flatMap((line) => line.operands);
  const names = readOnlyNamesIn(operands);
  const [inTail, inRun] = [new Set(lines.flatMap(({ reads }) => reads)), new Set(variablesIn(target.run))];
  const followed = new Set<LegatoChange["target"]>(
    target.parameters.flatMap(({ variable }, index) => (inTail.has(variable) && inRun.has(variable) ? index : [])),
  );
  if (names.has("selected_pitch") && readOnlyNamesIn(target.run).has("selected_pitch")) followed.add("pitch");
  return {
    followed,
    routine: sectionRoutine(target, target.init, statementsOf(lines)),
    inputs: [...names].flatMap((name) => INPUTS_BY_NAME.get(name) ?? []),
    draws: reaches(operands, isDraw),
  };
});

/** In samples. `instance` is a fresh one of `target`, and is used up. A DSP's input reads as silence. */
export function measureTail(target: CheckedClass, instance: Instance, budget: Budget): number {
  instance.isQuiet = true;
  instance.execute(tailRule(target).routine);
  budget.spend("scoreSteps", stepsOf(instance), target.span);
  return nearestSample(instance.tailSeconds * instance.world.sampleRate);
}

/** The note as its changes leave it, if its tail depends on one of them. */
export function afterChanges(note: NoteSetting, changes: readonly LegatoChange[]): NoteSetting | undefined {
  const { followed } = tailRule(note.patch.target);
  if (!changes.some(({ target }) => followed.has(target))) return undefined;
  const parameters = [...note.patch.parameters];
  let { pitch } = note;
  for (const { target, value } of changes) {
    if (!followed.has(target)) continue;
    if (target === "pitch") pitch = value as number;
    else parameters[target] = value;
  }
  return { ...note, pitch, patch: { ...note.patch, parameters } };
}

/** The tail of an earlier note that can't have differed in it. */
export function knownTail(
  { target, knownTails }: KnownPatch,
  note: Readonly<Record<NoteInput, number>>,
): number | undefined {
  const { inputs } = tailRule(target);
  return knownTails.find((known) => inputs.every((input) => Object.is(known[input], note[input])))?.tail;
}

export function rememberTail(patch: KnownPatch, { length, pitch, velocity, tempo }: NoteSetting, tail: number): void {
  const { inputs, draws } = tailRule(patch.target);
  if (draws) return;
  if (inputs.length === 0) patch.tail = tail;
  else
    patch.knownTails = [{ length, pitch, velocity, tempo, tail }, ...patch.knownTails.slice(0, MOST_KNOWN_TAILS - 1)];
}
