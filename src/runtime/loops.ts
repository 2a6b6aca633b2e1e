// `while` and the two kinds of `for`.
import { reaches } from "../analysis/walk.js";
import { type Assembler, Label, makesCall } from "./assembler.js";
import { variablesWrittenInto } from "./assignments.js";
import { evaluateUpToLastCall, type Of, valueCode } from "./expressions.js";
import { Fault } from "./fault.js";
import { type Frame, Loop } from "./frame.js";
import { entryAt, type Sequence, share } from "./lists.js";
import { badLoopStep } from "./messages/runtime.js";
import { placeBelow, reachesGenerator } from "./places.js";
import { branch } from "./random.js";
import { addBody } from "./statements.js";

export type LoopStatement = Of<"while" | "forRange" | "forEach">;

/** The parts in which the kinds of loop differ. */
interface LoopControl {
  /** Reads the bounds or the list, once. */
  begin(frame: Frame, loop: Loop): void;
  /** Whether the iteration runs. Sets the loop's variable. */
  proceed(frame: Frame, loop: Loop): boolean;
}

function rangeControl(node: Of<"forRange">, assembler: Assembler): LoopControl {
  evaluateUpToLastCall([node.from, node.to, node.step], assembler);
  const [from, to, step] = [node.from, node.to, node.step].map((bound) => valueCode<number>(bound, assembler));
  const { slot } = node.variable;
  return {
    begin(frame, loop) {
      loop.from = from(frame);
      loop.to = to(frame);
      loop.step = step(frame);
      if (!(loop.step > 0 || loop.step < 0)) throw new Fault(badLoopStep(loop.step), node.step.span);
    },
    proceed(frame, loop) {
      const value = loop.from + loop.iteration * loop.step;
      if (!(loop.step > 0 ? value <= loop.to : value >= loop.to)) return false;
      frame.slots[slot] = value;
      return true;
    },
  };
}

function listControl(node: Of<"forEach">, assembler: Assembler): LoopControl {
  const list = valueCode<Sequence>(node.list, assembler);
  const written = variablesWrittenInto(node.body);
  const bodyMayChangeList = reaches([node.list], (part) => part.kind === "variable" && written.has(part.variable));
  const { slot } = node.variable;
  return {
    begin(frame, loop) {
      loop.list = bodyMayChangeList ? share(list(frame)) : list(frame);
    },
    proceed(frame, { list: entries, iteration }) {
      if (entries === undefined || iteration >= entries.length) return false;
      frame.slots[slot] = share(entryAt(entries, iteration, node.list.span));
      return true;
    },
  };
}

/** A condition that makes a call is tested by steps of its own, after this. */
function whileControl({ condition }: Of<"while">, assembler: Assembler): LoopControl {
  return { begin: () => {}, proceed: makesCall(condition) ? () => true : valueCode<boolean>(condition, assembler) };
}

function controlOf(node: LoopStatement, assembler: Assembler): LoopControl {
  if (node.kind === "while") return whileControl(node, assembler);
  return node.kind === "forRange" ? rangeControl(node, assembler) : listControl(node, assembler);
}

export function addLoop(node: LoopStatement, assembler: Assembler): void {
  const { span } = node;
  const { begin, proceed } = controlOf(node, assembler);
  const depth = assembler.loopExits.length;
  const site = assembler.drawSites.get(node);
  const hasState = reachesGenerator([node]);
  const testsLater = node.kind === "while" && makesCall(node.condition);
  const [top, exit] = [new Label(), new Label()];

  const iterate = (frame: Frame, loop: Loop): Frame => {
    if (site !== undefined) frame.key = branch(branch(loop.key, site), loop.iteration);
    if (hasState) frame.place = placeBelow(frame, placeBelow(frame, loop.place, node, span), loop.iteration, span);
    const runs = proceed(frame, loop);
    if (runs && !testsLater) frame.instance.countIteration(span);
    frame.next = runs ? top.step : exit.step;
    loop.iteration++;
    return frame;
  };

  assembler.add((frame) => {
    const loop = new Loop(frame.key, frame.place);
    begin(frame, loop);
    frame.loops[depth] = loop;
    return iterate(frame, loop);
  });
  assembler.place(top);
  if (testsLater) {
    assembler.jumpUnless(valueCode(node.condition, assembler), exit);
    assembler.add((frame) => {
      frame.instance.countIteration(span);
      return frame;
    });
  }
  assembler.loopExits.push(exit);
  addBody(node.body, assembler);
  assembler.loopExits.pop();
  assembler.mark(span);
  assembler.add((frame) => iterate(frame, frame.loops[depth]));
  assembler.place(exit);
  assembler.add((frame) => {
    const loop = frame.loops[depth];
    frame.key = loop.key;
    frame.place = loop.place;
    loop.list = undefined;
    return frame;
  });
}
