// The parameters and pitches that move while a note or a DSP plays.
import type { CheckedClass } from "../analysis/program.js";
import { forEachNode } from "../analysis/walk.js";
import { type Curve, type Moving, valueAt } from "../runtime/curve.js";
import { memoised } from "../runtime/memo.js";
import { curveOf, type Quantity } from "../runtime/moving.js";
import { MovingValue, type Value } from "../runtime/values.js";
import { inSteps, narrowed, type Step } from "./curves.js";
import { NO_CHANGES, NO_MOVING } from "./noteSetups.js";
import type { Patches } from "./patches.js";
import type { LegatoChange, MovingSetting, Note, Patch } from "./score.js";

/** The slots of the variables that a class assigns itself. */
const assignedSlots: (target: CheckedClass) => ReadonlySet<number> = memoised(({ init, run }) => {
  const slots = new Set<number>();
  forEachNode([...init, ...run], (node) => {
    if (node.kind === "assign" || node.kind === "forRange" || node.kind === "forEach") slots.add(node.variable.slot);
  });
  return slots;
});

/** Whether setting the parameter again, even to the same value, can make a difference. */
export function isReassigned(target: CheckedClass, parameter: number): boolean {
  return assignedSlots(target).has(target.parameters[parameter].variable.slot);
}

const rankOf = (target: MovingSetting["target"]): number => (target === "pitch" ? -1 : target);

/** Such changes come in the order of their targets. */
const movesFromStart = ({ at, value }: LegatoChange): boolean => at === 0 && value instanceof MovingValue;

/** All the changes of a pitch or parameter become one curve if any of them moves. They may be at cycle 0 here. */
export function separateMoving(
  { start, pitch }: Pick<Note, "start" | "pitch">,
  changes: readonly LegatoChange[],
  parameters: readonly Value[],
): Pick<Note, "pitch" | "changes" | "moving"> {
  if (changes.every(movesFromStart)) {
    const moving = changes.map(({ target, value }) => ({ target, curve: (value as MovingValue).curve }));
    return {
      pitch: moving[0].target === "pitch" ? valueAt(moving[0].curve, start) : pitch,
      changes: NO_CHANGES,
      moving,
    };
  }
  const targets = new Set(changes.flatMap(({ target, value }) => (value instanceof MovingValue ? target : [])));
  const plain: LegatoChange[] = changes.filter(({ target }) => !targets.has(target));
  const moving = [...targets]
    .sort((a, b) => rankOf(a) - rankOf(b))
    .flatMap((target) => {
      const first = { sample: start, value: (target === "pitch" ? pitch : parameters[target]) as Quantity };
      const later = changes.flatMap((change): Step | [] =>
        change.target === target ? { sample: start + change.at, value: change.value as Quantity } : [],
      );
      return { target, curve: asCurve(curveOf(inSteps([first, ...later])), start) };
    });
  return { pitch: moving[0].target === "pitch" ? valueAt(moving[0].curve, start) : pitch, changes: plain, moving };
}

function asCurve(value: Moving, start: number): Curve {
  return typeof value === "number" ? { kind: "steps", starts: [start], values: [value] } : value;
}

/**
 * Once it is known that the instance sounds from `start` up to `end`: what is still for all that time becomes a plain
 * value, which the compiler can fold and the renderer reuse. The others leave their default in the patch.
 */
export function settleMoving(
  { target: owner, parameters: given }: Patch,
  settings: readonly MovingSetting[],
  start: number,
  end: number,
  patches: Patches,
): { moving: readonly MovingSetting[]; parameters: readonly Value[] } {
  let parameters = given;
  const moving: MovingSetting[] = [];
  for (const { target, curve } of settings) {
    const simpler = narrowed(curve, start, end - 1);
    const isPlain = typeof simpler === "number" && (target === "pitch" || !isReassigned(owner, target));
    if (!isPlain) moving.push({ target, curve: typeof simpler === "number" ? curve : simpler });
    if (target === "pitch") continue;
    const value = isPlain ? simpler : patches.defaultOf(owner, target);
    if (!Object.is(value, parameters[target])) parameters = parameters.with(target, value);
  }
  return { moving: moving.length === 0 ? NO_MOVING : moving, parameters };
}
