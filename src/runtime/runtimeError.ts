import type { CheckedClass } from "../analysis/program.js";
import { type Diagnostic, DimhcsError } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import type { Frame } from "./frame.js";

export interface ErrorSite {
  /** In the piece. */
  readonly sample: number;
  /** Absent where no instance is to blame. */
  readonly target?: CheckedClass;
  /** If the evaluator met the error: its innermost frame, as the error left it, and the text there. */
  readonly frame?: Frame;
  readonly span?: Span;
}

/** An error that has a time in the piece, so that a debugger can go there. */
export class RuntimeError extends DimhcsError {
  // Private in JavaScript too, so that whoever prints the error doesn't print the song's whole state.
  readonly #site: ErrorSite;

  constructor(diagnostic: Diagnostic, site: ErrorSite) {
    super([diagnostic]);
    this.#site = site;
  }

  get site(): ErrorSite {
    return this.#site;
  }
}
