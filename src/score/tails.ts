// A tail is set in init, but the score must know it. So only the part of init that it depends on is run here.
import type { CheckedClass, ReadOnlyName } from "../analysis/program.js";
import { reaches } from "../analysis/walk.js";
import type { Instance } from "../runtime/instance.js";
import { memoised } from "../runtime/memo.js";
import { isDraw } from "../runtime/random.js";
import { type Routine, sectionRoutine } from "../runtime/routines.js";
import { type Budget, stepsOf } from "./budget.js";
import { readOnlyNamesIn } from "./reads.js";
import { nearestSample } from "./samples.js";
import { Section, statementsOf } from "./slice.js";

interface TailRule {
  readonly routine: Routine;
  /** Instances with one patch may have different tails. */
  readonly isPersonal: boolean;
}

const PERSONAL_NAMES: readonly ReadOnlyName[] = ["length", "selected_pitch", "selected_velocity", "tempo"];

const tailRule: (target: CheckedClass) => TailRule = memoised((target) => {
  const init = new Section(target.init);
  const lines = init.slice(init.ofKind("tail"));
  const operands = lines.flatMap((line) => line.operands);
  const names = readOnlyNamesIn(operands);
  return {
    routine: sectionRoutine(target, target.init, statementsOf(lines)),
    isPersonal: PERSONAL_NAMES.some((name) => names.has(name)) || reaches(operands, isDraw),
  };
});

export function tailIsPersonal(target: CheckedClass): boolean {
  return tailRule(target).isPersonal;
}

/** In samples. `instance` is a fresh one of `target`, and is used up. A DSP's input reads as silence. */
export function measureTail(target: CheckedClass, instance: Instance, budget: Budget): number {
  instance.isQuiet = true;
  instance.execute(tailRule(target).routine);
  budget.spend("scoreSteps", stepsOf(instance), target.span);
  return nearestSample(instance.tailSeconds * instance.world.sampleRate);
}
