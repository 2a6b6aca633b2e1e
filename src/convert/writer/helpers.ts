// Small DIMHCS functions that stand in for another language's built-ins. Only those in use are written.
import type { Message } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import { at, BLANK, type Body, call, comment, definition, type Expression, INIT, RUN, type Statement } from "./code.js";
import type { Names } from "./names.js";

/** Says something if the condition holds. An error also stops the render. */
export interface Check {
  readonly when: string;
  readonly say: Message;
}

export type HelperLine = string | Check;

export interface Helper {
  readonly name: string;
  readonly parameters: string;
  readonly purpose: string;
  readonly init?: readonly HelperLine[];
  /** A lone string is the expression that the function gives. */
  readonly run: string | readonly HelperLine[];
}

function stopping(message: string): string[] {
  return [`print ${message};`, "nothing = [ 0 ] * 0;", "print nothing[0];"];
}

export class Helpers {
  private readonly names: Map<Helper, string> = new Map();
  private readonly definitions: Statement[] = [];
  private stop: string | undefined;

  /**
   * With `copyPerCall`, each call of a helper that checks something gets a copy of its own, so that a
   * diagnostic from inside it leads back to that call. It suits text that nobody reads.
   */
  constructor(
    private readonly globals: Names,
    private readonly copyPerCall: boolean,
  ) {}

  call(helper: Helper, operands: readonly Expression[], span?: Span): Expression {
    const checks = [helper.init ?? [], helper.run].flat().some((line) => typeof line !== "string");
    const isCopied = this.copyPerCall && checks;
    let name = this.names.get(helper);
    if (name === undefined || isCopied) {
      name = this.globals.fresh(helper.name);
      this.names.set(helper, name);
      const code = at(isCopied ? span : undefined, this.define(helper, name));
      this.definitions.push(BLANK, comment(helper.purpose), code);
    }
    return at(span, call(name, ...operands));
  }

  written(): Body {
    if (this.stop === undefined) return this.definitions;
    const purpose = comment("Ends the render with a message: reading from an empty list is an error.");
    const body = stopping("message").map((text) => this.line(text));
    return [...this.definitions, BLANK, purpose, definition(`function ${this.stop}(message)`, body)];
  }

  private define({ parameters, init, run }: Helper, name: string): Statement {
    const header = `function ${name}(${parameters})`;
    if (typeof run === "string") return { kind: "line", text: `${header} = ${run};` };
    const lines = (texts: readonly HelperLine[]): Statement[] => texts.map((text) => this.line(text));
    return definition(header, init ? [INIT, ...lines(init), RUN, ...lines(run)] : lines(run));
  }

  private line(line: HelperLine): Statement {
    if (typeof line === "string") return { kind: "line", text: line };
    const message = `"${line.say.message}"`;
    let action = `print ${message};`;
    if (line.say.severity === "error" && this.copyPerCall) action = `{ ${stopping(message).join(" ")} }`;
    else if (line.say.severity === "error") {
      this.stop ??= this.globals.fresh("stop");
      action = `${this.stop}(${message});`;
    }
    return { kind: "line", text: `if (${line.when}) ${action}`, says: line.say };
  }
}
