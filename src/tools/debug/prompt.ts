// The debugger's commands, as lines of text in and out.
import { counted } from "../../diagnostics/message.js";
import { formatTime } from "../../diagnostics/runtimeFault.js";
import { lineOf, lineStart, lineText, type Span } from "../../diagnostics/source.js";
import { placeName, refusal } from "./breakpoints.js";
import { COMMANDS, type CommandName, findCommand } from "./commands.js";
import type { Debugger, StackFrame } from "./debugger.js";
import { isAssignment } from "./expression.js";
import * as messages from "./messages.js";
import type { Watched } from "./snapshot.js";
import type { StepKind } from "./stepping.js";
import type { Stop } from "./stops.js";
import { groupsOf, mixOf, textOfValue } from "./variables.js";

export interface Reply {
  readonly lines: readonly string[];
  /** Present if the piece has moved. Its diagnostics are for the host to show. */
  readonly stop?: Stop;
  readonly quits?: boolean;
}

const LINES_AROUND = 4;

/** `Breakpoint 2 (the start of lead) at 0:01.000, sample 44100` */
export function headline({ reason, breakpoints, sample, remark }: Stop, sampleRate: number): string {
  const met = breakpoints.map(({ number, description }) => `${number} (${description})`).join(" and ");
  const what = {
    entry: "Ready",
    breakpoint: `Breakpoint ${met}`,
    step: "Stepped",
    pause: "Paused",
    error: "Error",
    end: "The piece ends",
  };
  return `${what[reason]} at ${formatTime(sample / sampleRate)}, sample ${sample}${remark ? `: ${remark}` : ""}`;
}

export function frameName({ callee, target }: StackFrame): string {
  return callee === undefined ? `${target.kind} ${target.name}` : `function ${callee.name}`;
}

function sourceLine({ source }: Span, line: number, mark: string = " "): string {
  return `${mark}${String(line).padStart(4)} | ${lineText(source, line)}`.trimEnd();
}

export class Prompt {
  /** The instance and the call that the user is looking at, if not those of the stop. */
  private instance: string | undefined;
  private depth: number = 0;
  private shownStop: Stop;

  constructor(private readonly core: Debugger) {
    this.shownStop = core.stop;
  }

  /** Rejects with a `DimhcsError`, and then nothing has changed. */
  async run(line: string): Promise<Reply> {
    const [, word = "", operand = ""] = /^\s*(\S+)\s*(.*?)\s*$/su.exec(line) ?? [];
    if (word === "" || word.startsWith("//")) return { lines: [] };
    const command = findCommand(word);
    if (command === undefined)
      throw refusal(messages.unknownCommand(word, Object.keys(COMMANDS), this.guess(line.trim())), word);
    const { operands, usage } = COMMANDS[command];
    if (!operands.test(operand)) throw refusal(messages.misusedCommand(command, `\`${usage}\``), line.trim());
    const reply = await this.obey(command, operand);
    return Array.isArray(reply) ? { lines: reply } : reply;
  }

  /** What a stop says: why and when, the instance, and the line. */
  report(stop: Stop = this.core.stop): Reply {
    const lines = [headline(stop, this.core.song.world.sampleRate)];
    return { stop, lines: this.stack.length === 0 ? lines : [...lines, ...this.whereabouts()] };
  }

  private get subject(): Debugger["current"] {
    const { core } = this;
    if (this.shownStop !== core.stop) [this.shownStop, this.instance, this.depth] = [core.stop, undefined, 0];
    return core.instances.find(({ id }) => id === this.instance) ?? core.current;
  }

  private get stack(): StackFrame[] {
    return this.core.stackOf(this.subject);
  }

  private get frame(): StackFrame | undefined {
    const { stack } = this;
    return stack[Math.min(this.depth, stack.length - 1)];
  }

  private requireFrame(command: string): StackFrame {
    const { frame } = this;
    if (frame === undefined) throw refusal(messages.nothingRuns(), command);
    return frame;
  }

  /** A line that is no command may be an expression or an assignment. */
  private guess(line: string): string | undefined {
    if (isAssignment(line)) return `set ${line}`;
    try {
      this.core.evaluate(line, this.frame);
      return `print ${line}`;
    } catch {
      return undefined;
    }
  }

  private async obey(command: CommandName, operand: string): Promise<Reply | string[]> {
    const { core } = this;
    switch (command) {
      case "break": {
        const place = core.places.parse(operand, core.scored, this.subject?.target);
        const doubt = core.doubtAbout(place);
        return [`Breakpoint ${core.add(place).number}: ${place.description}${doubt ? `; ${doubt}` : ""}`];
      }
      case "breakpoints":
        return core.breakpoints.length === 0
          ? ["No breakpoints. A run-time error always stops."]
          : core.breakpoints.map(({ number, description }) => `${number}  ${description}`);
      case "delete":
        return this.remove(operand);
      case "continue":
        return this.report(await core.resume());
      case "step":
      case "next":
      case "finish":
      case "cycle":
        return this.step(command, Number(operand || 1));
      case "restart":
        return this.report(core.restart());
      case "print":
        return [this.shown(core.evaluate(operand, this.frame))];
      case "set":
        return this.assign(operand);
      case "variables":
        return groupsOf(core, this.requireFrame(command)).flatMap(({ title, values }) =>
          values.length === 0 ? [] : [title, ...values.map((each) => `  ${this.shown(each)}`)],
        );
      case "mix":
        this.requireFrame(command);
        return mixOf(core).map((each) => this.shown(each));
      case "where":
        return this.where();
      case "list":
        return this.listing(this.requireFrame(command).span);
      case "frame":
        return this.selectFrame(Number(operand) - 1, `frame ${operand}`);
      case "up":
      case "down":
        return this.selectFrame(this.depth + (command === "up" ? 1 : -1), command);
      case "instances":
        return operand === "" ? this.instances() : this.selectInstance(operand);
      case "help":
        return Object.values(COMMANDS).flatMap(({ usage, help }) =>
          help.map((text, index) => `${(index === 0 ? usage : "").padEnd(22)}${text}`),
        );
      case "quit":
        return { lines: [], quits: true };
    }
  }

  private shown(watched: Watched): string {
    return `${watched.name} = ${textOfValue(this.core, watched)}`;
  }

  private whereabouts(): string[] {
    const { subject } = this;
    const frame = this.requireFrame("where");
    const { span, callee, isAtEnd } = frame;
    const instance = subject === undefined ? frameName({ ...frame, callee: undefined }) : this.core.describe(subject);
    const cycle = `${isAtEnd ? "the end of " : ""}cycle ${frame.frame.instance.lifetime}`;
    const place = `${placeName(span)}, ${callee === undefined ? "" : `${frameName(frame)}, `}${cycle}`;
    return [`  ${instance}`, `  ${place}`, sourceLine(span, lineOf(span.source, span.start))];
  }

  private async step(kind: StepKind, cycles: number): Promise<Reply> {
    const from = this.frame;
    const reply = this.report(await this.core.step(kind, from, cycles));
    const { callee, frame } = from as StackFrame;
    const hasReturned = kind === "finish" && reply.stop?.reason === "step" && this.frame?.frame === frame.caller;
    if (!hasReturned || callee === undefined || callee.result.kind === "nothing") return reply;
    const value = textOfValue(this.core, { type: callee.result, value: frame.caller?.result });
    return { ...reply, lines: [`${callee.name} returned ${value}`, ...reply.lines] };
  }

  private async assign(text: string): Promise<string[]> {
    if (!isAssignment(text)) throw refusal(messages.misusedCommand("set", `\`${COMMANDS.set.usage}\``), text);
    const change = await this.core.assign(text, this.frame);
    return [`${this.shown(change)}${change.remark ? `; ${change.remark}` : ""}`];
  }

  private remove(operand: string): string[] {
    const known = this.core.breakpoints.map(({ number }) => number);
    const numbers =
      operand === ""
        ? known
        : [
            ...new Set(
              operand
                .split(/[\s,]+/)
                .filter(Boolean)
                .map(Number),
            ),
          ];
    const unknown = numbers.find((number) => !known.includes(number));
    if (unknown !== undefined) throw refusal(messages.noSuchBreakpoint(), `delete ${unknown}`);
    this.core.remove(numbers);
    return [`Deleted ${counted(numbers.length, "breakpoint")}.`];
  }

  private where(): string[] {
    const current = this.requireFrame("where");
    const calls = this.stack.map(
      (each, index) =>
        `${each.frame === current.frame ? ">" : " "} ${index + 1}  ${frameName(each)}, ${placeName(each.span)}`,
    );
    return [headline(this.core.stop, this.core.song.world.sampleRate), this.whereabouts()[0], ...calls];
  }

  private listing(span: Span): string[] {
    const here = lineOf(span.source, span.start);
    const lines = Array.from({ length: 2 * LINES_AROUND + 1 }, (_, index) => here - LINES_AROUND + index);
    return lines
      .filter((line) => lineStart(span.source, line) < span.source.text.length)
      .map((line) => sourceLine(span, line, line === here ? ">" : " "));
  }

  private selectFrame(depth: number, written: string): string[] {
    const { length } = this.stack;
    if (depth < 0 || depth >= length) throw refusal(messages.noSuch("frame", length), written);
    this.depth = depth;
    return this.whereabouts();
  }

  private instances(): string[] {
    const { core, subject } = this;
    if (core.instances.length === 0) return ["Nothing sounds here."];
    return core.instances.map((each, index) => `${each === subject ? ">" : " "} ${index + 1}  ${core.describe(each)}`);
  }

  /** By its number, or the first of a class. */
  private selectInstance(written: string): string[] {
    const { instances } = this.core;
    const chosen = instances.find(({ target }, index) => target.name === written || String(index + 1) === written);
    if (chosen === undefined) throw refusal(messages.noSuch("instance", instances.length), written);
    this.core.stackOf(chosen);
    if (chosen !== this.subject) [this.instance, this.depth] = [chosen.id, 0];
    return this.whereabouts();
  }
}
