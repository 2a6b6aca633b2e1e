// Object identification: finds every class, function, constant and bus before any text is checked.

import type { SourceFile, Span } from "../diagnostics/source.js";
import type { Definition, TextRange } from "../syntax/tree.js";
import { isOverridableRow } from "./builtIns.js";
import { declarationsOf } from "./declarations.js";
import type { PlacedDefinition } from "./includes.js";
import { definedTwice, readOnlyAssigned } from "./messages/names.js";
import { preludeEntries } from "./prelude.js";
import type { Problems } from "./problems.js";
import type { BusRole, OverridableRow } from "./program.js";

/** There is one object for each definition, so it serves as a key. */
export interface Global<Of extends Definition = Definition> {
  readonly definition: Of;
  readonly source: SourceFile;
}

export interface DeclaredBus {
  readonly role: BusRole;
  readonly span: Span;
}

export function spanIn(source: SourceFile, { start, end }: TextRange): Span {
  return { source, start, end };
}

export function nameSpanOf({ source, definition }: Global): Span {
  return spanIn(source, definition.name);
}

export class Globals {
  private readonly own: Map<string, Global> = new Map();
  /** Each name's first declaration. These names hide nothing, and nothing hides them. */
  readonly buses: Map<string, DeclaredBus> = new Map();
  readonly parameterRows: Set<OverridableRow> = new Set();

  constructor(
    readonly definitions: readonly PlacedDefinition[],
    problems: Problems,
  ) {
    for (const global of definitions) {
      const { name } = global.definition.name;
      const earlier = this.own.get(name);
      if (name === "pi") problems.add({ message: readOnlyAssigned(name), span: nameSpanOf(global) });
      else if (earlier !== undefined) {
        const labels = [{ span: nameSpanOf(earlier), message: "it is first defined here" }];
        problems.add({ message: definedTwice(name), span: nameSpanOf(global), labels });
      } else if (name !== "") this.own.set(name, global);
      this.addDeclarations(global);
    }
  }

  /** What a class declares for the whole song. A bus that stands where it can't still makes its name known. */
  private addDeclarations({ definition, source }: Global): void {
    if (definition.kind === "const") return;
    const { buses, parameters } = declarationsOf(definition.sections);
    for (const { role, name } of buses) {
      if (!this.buses.has(name.name)) this.buses.set(name.name, { role, span: spanIn(source, name) });
    }
    for (const { name } of parameters) if (isOverridableRow(name)) this.parameterRows.add(name);
  }

  /** The song's own definition. The prelude's text never sees those. */
  ofSong(name: string, from: SourceFile): Global | undefined {
    return from.isPrelude ? undefined : this.own.get(name);
  }

  ofPrelude(name: string, from: SourceFile): Global | undefined {
    const entry = preludeEntries().get(name);
    return entry?.isInternal && !from.isPrelude ? undefined : entry;
  }

  find(name: string, from: SourceFile): Global | undefined {
    return this.ofSong(name, from) ?? this.ofPrelude(name, from);
  }

  /** The names that a song sees, of the kinds that pass the test. Its own come first. */
  names(test: (kind: Definition["kind"]) => boolean): string[] {
    const own = [...this.own].filter(([, { definition }]) => test(definition.kind)).map(([name]) => name);
    const library = [...preludeEntries().values()].filter(({ kind, isInternal }) => test(kind) && !isInternal);
    return [...own, ...library.map(({ name }) => name)];
  }
}
