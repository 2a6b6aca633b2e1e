// A tail is set in init, but the score must know it. So only the part of init that it depends on is run here, with
// the instance's first values. The prelude's tails are worked out again with the values that stand while they ring.
import type { CheckedClass, ReadOnlyName } from "../analysis/program.js";
import { reaches } from "../analysis/walk.js";
import { DimhcsError } from "../diagnostics/diagnostic.js";
import { type Curve, valueAt } from "../runtime/curve.js";
import type { Instance } from "../runtime/instance.js";
import { memoised } from "../runtime/memo.js";
import { isDraw } from "../runtime/random.js";
import { type Routine, sectionRoutine } from "../runtime/routines.js";
import type { World } from "../runtime/world.js";
import { type Budget, stepsOf } from "./budget.js";
import { cornersOf } from "./curves.js";
import {
  applySetting,
  type EffectSetting,
  effectInstance,
  type NoteSetting,
  noteInstance,
} from "./evaluatedInstance.js";
import type { KnownPatch } from "./patches.js";
import { readOnlyNamesIn } from "./reads.js";
import { nearestSample } from "./samples.js";
import type { LegatoChange, MovingSetting, Timeline } from "./score.js";
import { Section, statementsOf, variablesIn } from "./slice.js";

/** What a note gives its init section, beside its patch and its random stream. */
type NoteInput = "length" | "pitch" | "velocity" | "tempo";
type Target = LegatoChange["target"];

export type KnownTail = Readonly<Record<NoteInput | "tail", number>>;

interface TailRule {
  readonly routine: Routine;
  readonly inputs: readonly NoteInput[];
  /** The parameters that it depends on. */
  readonly parameters: ReadonlySet<Target>;
  /** It draws or reads `position`, so no two instances need agree. */
  readonly isUnique: boolean;
  /** What it depends on and the run section reads too, so that a later value can outlast the tail. */
  readonly followed: ReadonlySet<Target>;
  /** It depends on the tempo, which the run section follows by `position`. */
  readonly followsTempo: boolean;
}

interface Context {
  readonly world: World;
  readonly budget: Budget;
}

/** An instance whose tail may have to grow. */
interface Ringing {
  readonly target: CheckedClass;
  readonly start: number;
  /** Where its tail begins. */
  readonly end: number;
  readonly changes: readonly LegatoChange[];
  readonly moving: readonly MovingSetting[];
  newInstance(): Instance;
}

const INPUTS_BY_NAME: ReadonlyMap<ReadOnlyName, NoteInput> = new Map([
  ["length", "length"],
  ["selected_pitch", "pitch"],
  ["selected_velocity", "velocity"],
  ["tempo", "tempo"],
]);
const MOST_KNOWN_TAILS = 16;
/** A longer tail meets more of a curve, which may lengthen it again. */
const MOST_ROUNDS = 16;
/** Where a curve is searched for its extremes. Steps of the golden ratio fall in step with no LFO. */
const PROBES: readonly number[] = Array.from({ length: 48 }, (_, index) => ((index + 1) * 0.618033988749895) % 1);

const tailRule: (target: CheckedClass) => TailRule = memoised((target) => {
  const init = new Section(target.init);
  const tails = init.ofKind("tail");
  const lines = init.slice(tails);
  const operands = lines.flatMap((line) => line.operands);
  const names = readOnlyNamesIn(operands);
  const [inTail, inRun] = [new Set(lines.flatMap(({ reads }) => reads)), new Set(variablesIn(target.run))];
  const parameters = target.parameters.flatMap(({ variable }, index) => (inTail.has(variable) ? index : []));
  // A song's own `tail` is just as long as it says.
  const canGrow = tails.every(({ statement }) => statement.span.source.isPrelude);
  const namesInRun = canGrow ? readOnlyNamesIn(target.run) : new Set<ReadOnlyName>();
  const followed = new Set<Target>(parameters.filter((at) => canGrow && inRun.has(target.parameters[at].variable)));
  if (names.has("selected_pitch") && namesInRun.has("selected_pitch")) followed.add("pitch");
  return {
    routine: sectionRoutine(target, target.init, statementsOf(lines)),
    inputs: [...names].flatMap((name) => INPUTS_BY_NAME.get(name) ?? []),
    parameters: new Set(parameters),
    isUnique: names.has("position") || reaches(operands, isDraw),
    followed,
    followsTempo: names.has("tempo") && namesInRun.has("position"),
  };
});

/** In samples. `instance` is a fresh one of `target`, and is used up. A DSP's input reads as silence. */
function measureTail(target: CheckedClass, instance: Instance, budget: Budget): number {
  instance.isQuiet = true;
  instance.execute(tailRule(target).routine);
  budget.spend("scoreSteps", stepsOf(instance), target.span);
  return nearestSample(instance.tailSeconds * instance.world.sampleRate);
}

/** The samples from `first` to `last` on which the curve is least and greatest, or nearly so. */
function extremesOf(curve: Curve, first: number, last: number): number[] {
  if (curve.kind === "slide") return [first, last];
  const samples = [
    first,
    last,
    ...cornersOf(curve, first, last),
    ...PROBES.map((share) => first + Math.round(share * (last - first))),
  ];
  const values = samples.map((sample) => valueAt(curve, sample));
  const best = (sign: number): number =>
    values.reduce((leader, value, index) => (sign * value > sign * values[leader] ? index : leader), 0);
  return [samples[best(-1)], samples[best(1)]];
}

/** What init would set, were it run with the values that stand on this sample. */
function tailOnSample(
  { target, start, changes, moving, newInstance }: Ringing,
  sample: number,
  budget: Budget,
): number {
  const instance = newInstance();
  for (const change of changes)
    if (start + change.at <= sample) applySetting(instance, target, change.target, change.value);
  for (const setting of moving) applySetting(instance, target, setting.target, valueAt(setting.curve, sample));
  try {
    return measureTail(target, instance, budget);
  } catch (thrown) {
    // Init never really meets these values, so what it would refuse is no fault of the song.
    if (thrown instanceof DimhcsError) return 0;
    throw thrown;
  }
}

/** A sound that dies away no slower than its slowest setting is over when that setting's tail is. */
function lengthened(first: number, all: Ringing, budget: Budget): number {
  const { followed } = tailRule(all.target);
  const changes = all.changes.filter(({ target }) => followed.has(target));
  const moving = all.moving.filter(({ target }) => followed.has(target));
  if (changes.length + moving.length === 0) return first;
  const { start, end } = all;
  const ringing = { ...all, changes, moving };
  const tried = new Set<number>();
  let tail = first;
  for (let round = 0, before = -1; round < MOST_ROUNDS && tail > before; round++) {
    before = tail;
    const last = end + Math.max(0, tail - 1);
    const changed = changes.map(({ at }) => start + at).filter((sample) => sample > end && sample <= last);
    for (const sample of [end, ...changed, ...moving.flatMap(({ curve }) => extremesOf(curve, end, last))]) {
      if (!tried.has(sample)) tail = Math.max(tail, tailOnSample(ringing, sample, budget));
      tried.add(sample);
    }
  }
  return tail;
}

/** Whether the notes of a chord all have one tail. */
export function chordHasOneTail(target: CheckedClass): boolean {
  const { isUnique, inputs } = tailRule(target);
  return !isUnique && !inputs.includes("pitch");
}

/** The tail of an earlier note that can't have differed in it. */
export function knownTail(
  { target, knownTails }: KnownPatch,
  note: Readonly<Record<NoteInput, number>>,
): number | undefined {
  const { inputs } = tailRule(target);
  return knownTails.find((known) => inputs.every((input) => Object.is(known[input], note[input])))?.tail;
}

function rememberTail(patch: KnownPatch, { length, pitch, velocity, tempo }: NoteSetting, tail: number): void {
  if (tailRule(patch.target).inputs.length === 0) patch.tail = tail;
  else
    patch.knownTails = [{ length, pitch, velocity, tempo, tail }, ...patch.knownTails.slice(0, MOST_KNOWN_TAILS - 1)];
}

/** In samples. */
export function noteTail(
  patch: KnownPatch,
  note: NoteSetting,
  changes: readonly LegatoChange[],
  clock: Timeline,
  { world, budget }: Context,
): number {
  const { target } = patch;
  const { start, length, moving } = note;
  const { parameters, isUnique } = tailRule(target);
  const newInstance = (): Instance => noteInstance(world, note, clock);
  const isShared = !isUnique && !moving.some((setting) => parameters.has(setting.target));
  let tail = isShared ? (patch.tail ?? knownTail(patch, note)) : undefined;
  if (tail === undefined) {
    tail = measureTail(target, newInstance(), budget);
    if (isShared) rememberTail(patch, note, tail);
  }
  return lengthened(tail, { target, start, end: start + length, changes, moving, newInstance }, budget);
}

/** In samples. The DSP starts on the sample `start`, and its input ends on `end`. */
export function effectTail(
  effect: EffectSetting,
  start: number,
  end: number,
  channel: number,
  clock: Timeline,
  { world, budget }: Context,
): number {
  const { target } = effect.patch;
  const tailAt = (tempo: number): number => {
    const newInstance = (): Instance => effectInstance(world, { ...effect, tempo }, start, channel, clock);
    const ringing = { target, start, end, changes: [], moving: effect.moving, newInstance };
    return lengthened(measureTail(target, newInstance(), budget), ringing, budget);
  };
  const first = tailAt(effect.tempo);
  if (!tailRule(target).followsTempo) return first;
  const slowest = Math.min(clock.tempoAt(end), clock.tempoAt(end + first));
  return slowest < effect.tempo ? tailAt(slowest) : first;
}
