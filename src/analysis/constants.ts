// Checks constants, each when it is first needed.

import type { Span } from "../diagnostics/source.js";
import type { ConstantDefinition } from "../syntax/tree.js";
import type { Checker } from "./checker.js";
import { checkValue } from "./expressions.js";
import { type Global, nameSpanOf } from "./globals.js";
import { constantCycle } from "./messages/functions.js";
import type { CheckedConstant } from "./program.js";
import { Locals, noteName, type Scope } from "./scope.js";

type ConstantGlobal = Global<ConstantDefinition>;

export class Constants {
  private readonly checked: Map<ConstantGlobal, CheckedConstant> = new Map();
  private readonly inProgress: Set<ConstantGlobal> = new Set();

  constructor(private readonly checker: Checker) {}

  /** Each comes after those that it uses. */
  all(): CheckedConstant[] {
    return [...this.checked.values()];
  }

  /** Gives nothing for a constant that needs its own value. */
  check(global: ConstantGlobal, use: Span): CheckedConstant | undefined {
    const known = this.checked.get(global);
    if (known !== undefined) return known;
    const { checker } = this;
    const { definition, source } = global;
    if (this.inProgress.has(global)) {
      const names = [...this.inProgress].map((member) => member.definition.name.name);
      const message = constantCycle(names.slice([...this.inProgress].indexOf(global)));
      checker.problems.add({
        message,
        span: nameSpanOf(global),
        labels: [{ span: use, message: "its value is needed here" }],
      });
      return undefined;
    }
    const text = { source, owner: definition, declared: new Map(), locals: new Locals() };
    const scope: Scope = { checker, problems: checker.problems, runner: "constant", section: "run", ...text };
    this.inProgress.add(global);
    checker.descend(1, use);
    const value = checker.functions.apart(() => checkValue(scope, definition.value));
    checker.depth--;
    this.inProgress.delete(global);
    const constant = { name: definition.name.name, span: nameSpanOf(global), value };
    noteName(scope, definition.name, "const", value.type, constant.span);
    this.checked.set(global, constant);
    return constant;
  }
}
