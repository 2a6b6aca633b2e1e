// Calls of functions and unit generators.
import { movingIntoGenerator } from "../analysis/messages/movement.js";
import type { CheckedFunction, CheckedProgram, Variable } from "../analysis/program.js";
import { classCode, functionCode, reaches } from "../analysis/walk.js";
import { LIMITS } from "../limits.js";
import type { Assembler } from "./assembler.js";
import { variablesWrittenInto } from "./assignments.js";
import { expressionCode, type Of, storedCode } from "./expressions.js";
import { Fault } from "./fault.js";
import { type Code, Frame, type Slots, type Step, zerosOf } from "./frame.js";
import { intrinsicFor } from "./intrinsics.js";
import { memoised } from "./memo.js";
import { recursionTooDeep } from "./messages/runtime.js";
import { placeBelow, reachesGenerator } from "./places.js";
import { branch } from "./random.js";
import { functionRoutine } from "./routines.js";
import { List, MovingValue, type Value } from "./values.js";

/** Without it, no list need be searched for a moving value. */
const hasMovement: (program: CheckedProgram) => boolean = memoised(({ classes, constants }) =>
  reaches(
    [...[...classes.values()].flatMap(classCode), ...constants.map(({ value }) => value)],
    ({ kind }) => kind === "slide" || kind === "sidechain",
  ),
);

function holdsMoving(value: Value | undefined): boolean {
  return value instanceof MovingValue || (value instanceof List && value.entries.some(holdsMoving));
}

const traitsOf: (callee: CheckedFunction) => { written: ReadonlySet<Variable>; hasState: boolean } = memoised(
  (callee) => {
    const code = functionCode(callee);
    return { written: variablesWrittenInto(code), hasState: callee.init !== undefined || reachesGenerator(code) };
  },
);

/** A unit generator goes from sample to sample, which a block's moving value never does. */
function refuseMoving({ callee, arguments: given }: Of<"call">, { instance }: Frame, slots: Slots): void {
  for (const { parameter, value } of given) {
    const argument = slots[parameter.slot];
    if (typeof argument === "object" && hasMovement(instance.world.program) && holdsMoving(argument)) {
      throw new Fault(movingIntoGenerator(callee.name), value.span);
    }
  }
}

/** Adds the steps of a call, and gives the code that reads its result. */
export function addCall(node: Of<"call">, assembler: Assembler): Code {
  const { callee, span } = node;
  const { written, hasState } = traitsOf(callee);
  // A callee that never writes into a list only borrows it, so the caller can go on writing with no copy.
  const values = node.arguments.map(({ parameter, value }) =>
    (written.has(parameter) ? storedCode : expressionCode)(value, assembler),
  );
  const intrinsic = intrinsicFor(callee);
  if (intrinsic !== undefined) {
    const evaluated = (frame: Frame): Value[] => values.map((value) => value(frame));
    return assembler.store((frame) => intrinsic(evaluated(frame), frame, span));
  }
  const parameterSlots = node.arguments.map(({ parameter }) => parameter.slot);
  const zeros = zerosOf(callee.variables);
  const site = assembler.drawSites.get(node);
  let routine: readonly Step[] | undefined;

  assembler.add((frame) => {
    const place = hasState ? placeBelow(frame, frame.place, node, span) : frame.place;
    const kept = callee.init === undefined ? undefined : place.slots;
    const slots = kept ?? zeros.slice();
    for (let index = 0; index < values.length; index++) slots[parameterSlots[index]] = values[index](frame);
    if (callee.init !== undefined && !frame.instance.makesSound) refuseMoving(node, frame, slots);
    if (frame.depth >= LIMITS.callDepth) throw new Fault(recursionTooDeep(callee.name), span);
    if (frame.depth > 0) frame.instance.countWork(1, span);
    if (callee.init !== undefined) place.slots = slots;
    routine ??= functionRoutine(callee);
    const key = site === undefined ? frame.key : branch(frame.key, site);
    const inner = new Frame(frame.instance, routine, slots, key, place, frame, span);
    inner.isFirstCall = kept === undefined;
    return inner;
  });
  return assembler.store((frame) => frame.result);
}
