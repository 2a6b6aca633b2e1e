// What an editor sees of one stop: each sounding instance is a thread, with frames, scopes and variables.
import { Handles } from "@vscode/debugadapter";
import type { DebugProtocol } from "@vscode/debugprotocol";
import { formatType } from "../../analysis/types.js";
import type { Debugger, StackFrame } from "../../tools/debug/debugger.js";
import { isAssignment } from "../../tools/debug/expression.js";
import { frameName } from "../../tools/debug/prompt.js";
import type { Watched } from "../../tools/debug/snapshot.js";
import { entryCount, entryOf, type Group, groupsOf, mixOf, textOfValue } from "../../tools/debug/variables.js";
import { Refused } from "./launch.js";

/** The instance that stopped always has this thread, so that an editor's focus stays with it. */
export const FIRST_THREAD = 1;

/** A change in a block makes all frames anew, so they are found again each time. */
interface FrameAddress {
  readonly thread: number;
  readonly index: number;
}

interface Container {
  readonly frame: FrameAddress;
  children(first: number, count: number): readonly Watched[];
  /** The text that reaches a child, where one does. */
  nameOf?(child: string): string;
}

const MOST_UNPAGED_ENTRIES = 1000;

export class Inspector {
  private readonly frames: Handles<FrameAddress> = new Handles();
  private readonly containers: Handles<Container> = new Handles();
  /** By thread, from the first. */
  private readonly ids: readonly (string | undefined)[];

  constructor(private readonly core: Debugger) {
    const { current, instances } = core;
    this.ids = [current?.id, ...instances.filter((each) => each !== current).map(({ id }) => id)];
  }

  threads(): DebugProtocol.Thread[] {
    return this.ids.flatMap((_, index) => {
      const id = FIRST_THREAD + index;
      const subject = this.subjectOf(id);
      if (subject !== undefined) return { id, name: this.core.describe(subject) };
      return index === 0 ? { id, name: "the piece" } : [];
    });
  }

  stackOf(thread: number): StackFrame[] {
    const subject = this.subjectOf(thread);
    if (subject === undefined && thread !== FIRST_THREAD) throw new Refused("there is no such thread");
    return this.core.stackOf(subject);
  }

  stackFrames(thread: number): { id: number; name: string; frame: StackFrame }[] {
    return this.stackOf(thread).map((frame, index) => {
      const cycle = `${frame.isAtEnd ? "end of " : ""}cycle ${frame.frame.instance.lifetime}`;
      const name = frame.callee?.name ?? `${frameName(frame)}, ${cycle}`;
      return { id: this.frames.create({ thread, index }), name, frame };
    });
  }

  scopes(frameId: number): DebugProtocol.Scope[] {
    const frame = this.addressOf(frameId);
    const groups = (): Group[] => groupsOf(this.core, this.frameAt(frame) as StackFrame);
    const scopes = groups().flatMap(({ title, values }, index) => {
      if (values.length === 0) return [];
      const container = { frame, children: () => groups()[index].values, nameOf: (child: string) => child };
      return { name: title, variablesReference: this.containers.create(container), expensive: false };
    });
    const mix = this.containers.create({ frame, children: () => mixOf(this.core) });
    return [...scopes, { name: "Mix", variablesReference: mix, expensive: true }];
  }

  variables({
    variablesReference,
    start = 0,
    count,
    filter,
  }: DebugProtocol.VariablesArguments): DebugProtocol.Variable[] {
    const { frame, children, nameOf } = this.containerOf(variablesReference);
    const all = children(start, count || MOST_UNPAGED_ENTRIES);
    return all
      .filter(({ name }) => filter === undefined || name.startsWith("[") === (filter === "indexed"))
      .map((child) => {
        const evaluateName = nameOf?.(child.name);
        return { name: child.name, evaluateName, ...this.present(child, frame, evaluateName) };
      });
  }

  async setVariable({ variablesReference, name, value }: DebugProtocol.SetVariableArguments): Promise<Presented> {
    const { frame, nameOf } = this.containerOf(variablesReference);
    if (nameOf === undefined) throw new Refused("this can't be changed");
    return this.assign(nameOf(name), value, frame);
  }

  setExpression({ expression, value, frameId }: DebugProtocol.SetExpressionArguments): Promise<Presented> {
    return this.assign(expression, value, this.addressOf(frameId));
  }

  /** Only the console may assign: a watch or a hover is evaluated again and again. */
  async evaluate({
    expression,
    frameId,
    context,
  }: DebugProtocol.EvaluateArguments): Promise<Presented & { isChange: boolean }> {
    const address = this.addressOf(frameId);
    const frame = this.frameAt(address);
    const isChange = isAssignment(expression) && context !== "watch" && context !== "hover";
    const result = isChange ? await this.core.assign(expression, frame) : this.core.evaluate(expression, frame);
    const isName = /^[\p{L}\p{M}\p{N}_]+$/u.test(result.name);
    return { ...this.present(result, address, isName ? result.name : undefined), isChange };
  }

  private async assign(target: string, value: string, address: FrameAddress): Promise<Presented> {
    const text = `${target} = ${value}`;
    if (!isAssignment(text)) throw new Refused("only a variable or a list's entry can be changed");
    await this.core.assign(text, this.frameAt(address));
    return this.present(this.core.evaluate(target, this.frameAt(address)), address, target);
  }

  private present(watched: Watched, frame: FrameAddress, name: string | undefined): Presented {
    const shown = { value: textOfValue(this.core, watched), type: formatType(watched.type) };
    const indexedVariables = entryCount(watched);
    if (indexedVariables === 0) return { ...shown, variablesReference: 0 };
    const children = (first: number, count: number): Watched[] => {
      const now = name === undefined ? watched : this.core.evaluate(name, this.frameAt(frame));
      const length = Math.max(0, Math.min(count, entryCount(now) - first));
      return Array.from({ length }, (_, index) => entryOf(now, first + index));
    };
    const nameOf = name === undefined ? undefined : (child: string) => name + child;
    return { ...shown, indexedVariables, variablesReference: this.containers.create({ frame, children, nameOf }) };
  }

  private subjectOf(thread: number): Debugger["current"] {
    return this.core.instances.find(({ id }) => id === this.ids[thread - FIRST_THREAD]);
  }

  private addressOf(frameId: number | undefined): FrameAddress {
    const address = frameId === undefined ? { thread: FIRST_THREAD, index: 0 } : this.frames.get(frameId);
    if (address === undefined) throw new Refused("that frame belongs to an earlier stop");
    return address;
  }

  private frameAt({ thread, index }: FrameAddress): StackFrame | undefined {
    return this.stackOf(thread)[index];
  }

  private containerOf(reference: number): Container {
    const container = this.containers.get(reference);
    if (container === undefined) throw new Refused("that variable belongs to an earlier stop");
    return container;
  }
}

export type Presented = Pick<DebugProtocol.Variable, "value" | "type" | "variablesReference" | "indexedVariables">;
