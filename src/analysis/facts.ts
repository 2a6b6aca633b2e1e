// What analysis can tell editors and other tools about a song's text, even one with errors.
import type { Span } from "../diagnostics/source.js";
import type * as syntax from "../syntax/tree.js";
import type { BusRole, CheckedClass, CheckedFunction, ClassKind, Type } from "./program.js";

export type NameRole =
  | ClassKind
  | BusRole
  | ("function" | "const")
  | ("variable" | "parameter" | "wave")
  | ("readOnly" | "math" | "property" | "row");

export interface NameFact {
  readonly role: NameRole;
  /** Of a function, its result. `unknown` where an error hides it, or it depends on a call that is never made. */
  readonly type: Type;
  /** The name in its definition or first assignment, perhaps in the prelude. Built-in names have none. */
  readonly definition?: Span;
}

/**
 * Keyed by the nodes of the song's own syntax trees. Where text is checked more than once (a function's for each
 * way it is called) the first check that gives a type stands.
 */
export class Facts {
  /** Every use and every definition of a name that is known. */
  readonly names: Map<syntax.Name, NameFact> = new Map();
  readonly types: Map<syntax.Expression, Type> = new Map();
  /** With all that they inherit. The prelude's classes that the song names are here too. */
  readonly classes: Map<syntax.ClassDefinition, CheckedClass> = new Map();
  /** One copy of each. Its parameters are its first variables. */
  readonly functions: Map<syntax.FunctionDefinition, CheckedFunction> = new Map();

  noteName(name: syntax.Name, fact: NameFact): void {
    if ((this.names.get(name)?.type.kind ?? "unknown") === "unknown") this.names.set(name, fact);
  }

  noteType(expression: syntax.Expression, type: Type): void {
    if ((this.types.get(expression)?.kind ?? "unknown") === "unknown") this.types.set(expression, type);
  }
}
