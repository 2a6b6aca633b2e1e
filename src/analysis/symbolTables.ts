// The second half of object identification: each class's parent, and the names that its text sees.

import { didYouMean } from "../diagnostics/message.js";
import { nearestName } from "../diagnostics/nearest.js";
import type { Span } from "../diagnostics/source.js";
import type { ClassDefinition, Expression } from "../syntax/tree.js";
import type { Checker } from "./checker.js";
import { declarationsOf } from "./declarations.js";
import { type Global, nameSpanOf, spanIn } from "./globals.js";
import * as messages from "./messages/classes.js";
import { definedTwice } from "./messages/names.js";
import type { WaveFile } from "./program.js";
import type { Declared } from "./scope.js";
import { describeType } from "./types.js";

export type ClassGlobal = Global<ClassDefinition>;

export interface SymbolTable {
  readonly global: ClassGlobal;
  /** Oldest first, and without the class itself. */
  readonly ancestors: readonly SymbolTable[];
  /** Its variables and waves, inherited ones included. */
  readonly declared: ReadonlyMap<string, Declared>;
  readonly waves: ReadonlyMap<string, WaveFile>;
  /** An ancestor is missing, so a name that seems unknown may be that one's. */
  readonly lacksAncestor: boolean;
}

export class SymbolTables {
  readonly waveFiles: WaveFile[] = [];
  private readonly known: Map<ClassGlobal, SymbolTable> = new Map();
  private readonly loaded: Map<Expression, WaveFile> = new Map();

  constructor(private readonly checker: Checker) {}

  /** One for each `load` in the text, however many copies of its function or class there are. */
  fileLoadedAt(written: Expression, path: string, span: Span): WaveFile {
    let file = this.loaded.get(written);
    if (file === undefined) {
      file = { name: path, path, span };
      this.loaded.set(written, file);
      this.waveFiles.push(file);
    }
    return file;
  }

  of(global: ClassGlobal): SymbolTable {
    const line = new Set<ClassGlobal>();
    let next: ClassGlobal | undefined = global;
    for (; next !== undefined && !this.known.has(next) && !line.has(next); next = this.parentOf(next)) line.add(next);
    if (next !== undefined && line.has(next)) this.reportCycle([...line].slice([...line].indexOf(next)));
    let table = next && this.known.get(next);
    for (const heir of [...line].reverse()) {
      table = this.build(heir, table);
      this.known.set(heir, table);
    }
    return table as SymbolTable;
  }

  private parentOf({ definition: { kind, parent }, source }: ClassGlobal): ClassGlobal | undefined {
    if (parent === undefined) return undefined;
    const { globals, problems } = this.checker;
    const span = spanIn(source, parent);
    const found = globals.find(parent.name, source);
    if (found === undefined) {
      const findHint = (): string | undefined =>
        didYouMean(
          nearestName(
            parent.name,
            globals.names((other) => other === kind),
          ),
        );
      if (!this.checker.mayBeDefined(parent.name))
        problems.add({ message: messages.unknownParent(kind, parent.name), span, findHint });
      return undefined;
    }
    const foundKind = found.definition.kind;
    if (foundKind === kind) {
      this.checker.facts?.noteName(parent, { role: kind, type: { kind }, definition: nameSpanOf(found) });
      return found as ClassGlobal;
    }
    const what =
      foundKind === "function"
        ? "a function"
        : foundKind === "const"
          ? "a constant"
          : describeType({ kind: foundKind });
    const labels = [{ span: nameSpanOf(found), message: "it is defined here" }];
    problems.add({ message: messages.parentOfOtherKind(describeType({ kind }), parent.name, what), span, labels });
    return undefined;
  }

  private reportCycle(cycle: readonly ClassGlobal[]): void {
    const { definition, source } = cycle[0];
    const hidesPrelude = this.checker.globals.ofPrelude(definition.name.name, source) !== undefined;
    const message = messages.inheritanceCycle(
      cycle.map((member) => member.definition.name.name),
      hidesPrelude,
    );
    this.checker.problems.add({ message, span: spanIn(source, definition.parent ?? definition.name) });
  }

  private build(global: ClassGlobal, parent: SymbolTable | undefined): SymbolTable {
    const { definition, source } = global;
    const ancestors = parent === undefined ? [] : [...parent.ancestors, parent];
    const declared = new Map(parent?.declared);
    const waves = new Map(parent?.waves);
    this.checker.spend(ancestors.length + declared.size, nameSpanOf(global));
    const found = declarationsOf(definition.sections);
    for (const { name, path } of definition.kind === "instrument" ? found.waves : []) {
      const span = spanIn(source, name);
      const earlier = declared.get(name.name);
      if (earlier !== undefined && earlier !== parent?.declared.get(name.name)) {
        const labels = [{ span: earlier.span, message: "it is first added here" }];
        this.checker.problems.add({ message: definedTwice(name.name), span, labels });
      }
      const file = { name: name.name, path: path?.value ?? "", span: spanIn(source, path ?? name) };
      declared.set(name.name, { role: "wave", span });
      waves.set(name.name, file);
      if (path !== undefined) this.waveFiles.push(file);
    }
    for (const name of found.variables) {
      if (!declared.has(name.name)) declared.set(name.name, { role: "variable", span: spanIn(source, name) });
    }
    const lacksAncestor = parent?.lacksAncestor ?? definition.parent !== undefined;
    return { global, ancestors, declared, waves, lacksAncestor };
  }
}
