// Turns statements into steps.
import type { Body, Expression, Statement } from "../analysis/program.js";
import { type Assembler, Label } from "./assembler.js";
import { addAssignment } from "./assignments.js";
import { evaluateUpToLastCall, expressionCode, type Of, valueCode } from "./expressions.js";
import { Fault } from "./fault.js";
import { formatValue } from "./formatValue.js";
import type { Code, Step } from "./frame.js";
import { addLoop } from "./loops.js";
import { badTail, badTempo, notRenderedYet } from "./messages/evaluation.js";
import type { ClassValue, Value } from "./values.js";

export function addBody(body: Body, assembler: Assembler): void {
  for (const statement of body) if (assembler.kept?.has(statement) ?? true) addStatement(statement, assembler);
}

function addStatement(node: Statement, assembler: Assembler): void {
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
    case "bus":
    case "swing":
    case "meter":
      assembler.add(() => {
        throw new Fault(notRenderedYet("this statement"), node.span);
      });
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
  node: Of<"evaluate" | "return" | "print" | "output" | "tempo" | "tail" | "route">,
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
        const line = values.map((value, index) => formatValue(value(frame), node.values[index].type)).join(" ");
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
      const value = valueCode<number>(node.value, assembler);
      return (frame) => {
        const tempo = value(frame);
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
  }
}
