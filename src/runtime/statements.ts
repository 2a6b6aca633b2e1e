// Turns statements into steps.
import { movingTempo } from "../analysis/messages/movement.js";
import type { Body, Expression, Statement } from "../analysis/program.js";
import { type Assembler, Label } from "./assembler.js";
import { addAssignment } from "./assignments.js";
import { evaluateUpToLastCall, expressionCode, type Of, valueCode } from "./expressions.js";
import { Fault, required } from "./fault.js";
import { formatValue } from "./formatValue.js";
import type { Code, Step } from "./frame.js";
import { DEFAULT_SWING_UNIT, nextMeter, nextSwing } from "./groove.js";
import { addLoop } from "./loops.js";
import { badTail, badTempo } from "./messages/evaluation.js";
import type { Quantity } from "./moving.js";
import { requireSameRoute } from "./routes.js";
import type { ClassValue, Value } from "./values.js";

export function addBody(body: Body, assembler: Assembler): void {
  for (const statement of body) if (assembler.kept?.has(statement) ?? true) addStatement(statement, assembler);
}

function addStatement(node: Statement, assembler: Assembler): void {
  assembler.mark(node.span);
  switch (node.kind) {
    case "assign":
      addAssignment(node, assembler);
      break;
    case "if":
      addIf(node, assembler);
      break;
    case "while":
    case "forRange":
    case "forEach":
      addLoop(node, assembler);
      break;
    case "break":
      assembler.jump(assembler.loopExits[assembler.loopExits.length - 1]);
      break;
    default:
      assembler.add(stepOf(node, assembler));
  }
}

function addIf({ condition, yes, no }: Of<"if">, assembler: Assembler): void {
  const [otherwise, end] = [new Label(), new Label()];
  assembler.jumpUnless(valueCode(condition, assembler), otherwise);
  addBody(yes, assembler);
  if (no.length > 0) assembler.jump(end);
  assembler.place(otherwise);
  addBody(no, assembler);
  assembler.place(end);
}

function valueCodes<Wanted extends Value>(nodes: readonly Expression[], assembler: Assembler): Code<Wanted>[] {
  evaluateUpToLastCall(nodes, assembler);
  return nodes.map((node) => valueCode<Wanted>(node, assembler));
}

function stepOf(
  node: Of<"evaluate" | "return" | "print" | "output" | "tempo" | "tail" | "route" | "bus" | "swing" | "meter">,
  assembler: Assembler,
): Step {
  const { span } = node;
  switch (node.kind) {
    case "evaluate": {
      const value = expressionCode(node.value, assembler);
      return (frame) => {
        value(frame);
        return frame;
      };
    }
    case "return": {
      const value: Code = node.value === undefined ? () => 0 : expressionCode(node.value, assembler);
      return (frame) => {
        (frame.caller ?? frame).result = value(frame);
        return frame.caller;
      };
    }
    case "print": {
      evaluateUpToLastCall(node.values, assembler);
      const values = node.values.map((value) => expressionCode(value, assembler));
      return (frame) => {
        const shown = (value: Code, { type, span: where }: Expression): string =>
          formatValue(value(frame), type, (moving) => frame.instance.valueInPass(moving, where));
        const line = values.map((value, index) => shown(value, node.values[index])).join(" ");
        if (!frame.instance.isQuiet) frame.instance.world.print(line, span);
        return frame;
      };
    }
    case "output": {
      const [left, right] = valueCodes<number>(node.values, assembler);
      return (frame) => {
        const { instance } = frame;
        const sample = left(frame);
        instance.outputRight = right === undefined ? sample : right(frame);
        instance.outputLeft = sample;
        instance.lastOutput = span;
        return frame;
      };
    }
    case "tempo": {
      const value = expressionCode(node.value, assembler);
      return (frame) => {
        const tempo = required<Quantity>(value(frame), node.value.span);
        if (typeof tempo !== "number") throw new Fault(movingTempo(), node.value.span);
        if (!(tempo > 0 && tempo < Infinity)) throw new Fault(badTempo(tempo), span);
        frame.instance.tempo = tempo;
        return frame;
      };
    }
    case "tail": {
      const value = valueCode<number>(node.value, assembler);
      return (frame) => {
        const seconds = value(frame);
        if (!(seconds >= 0 && seconds < Infinity)) throw new Fault(badTail(seconds), span);
        frame.instance.tailSeconds = seconds;
        return frame;
      };
    }
    case "route": {
      const chain = valueCodes<ClassValue>(node.chain, assembler);
      const spans = node.chain.map((effect) => effect.span);
      return (frame) => {
        frame.instance.route = { chain: chain.map((effect) => effect(frame)), spans };
        return frame;
      };
    }
    case "bus": {
      const chain = valueCodes<ClassValue>(node.chain, assembler);
      const spans = node.chain.map((effect) => effect.span);
      const what = node.role === "bus" ? "the route of a bus" : "the route of a side-chain";
      return (frame) => {
        const { instance } = frame;
        const route = { chain: chain.map((effect) => effect(frame)), spans };
        instance.buses ??= new Map();
        if (instance.lifetime === 0) instance.buses.set(node.name, route);
        else requireSameRoute(instance.buses.get(node.name), route, what);
        return frame;
      };
    }
    case "swing": {
      const operands = node.unit === undefined ? [node.share] : [node.share, node.unit];
      const [share, unit = () => DEFAULT_SWING_UNIT] = valueCodes<number>(operands, assembler);
      const spans = operands.map((operand) => operand.span);
      return (frame) => {
        frame.instance.swing = nextSwing(frame.instance.swing, share(frame), unit(frame), spans);
        return frame;
      };
    }
    case "meter": {
      const [beats, unit] = valueCodes<number>([node.beats, node.unit], assembler);
      const spans = [node.beats.span, node.unit.span];
      return (frame) => {
        frame.instance.meter = nextMeter(frame.instance.meter, beats(frame), unit(frame), spans);
        return frame;
      };
    }
  }
}
