// What the language service tells an editor. All of it is plain data, and every place is a UTF-16 offset.
import type { TextRange } from "../../syntax/tree.js";

export type { TextRange };

/** Both parts are plain text that may come from a stranger's song: never show them as markup. */
export interface Description {
  /** In the language's own notation, such as `cutoff: number`. */
  readonly heading: string;
  /** Paragraphs, separated by blank lines. May be empty. */
  readonly text: string;
  /** A piece of source that shows its use. */
  readonly example?: string;
}

export interface Hover extends Description, TextRange {}

export type NameKind =
  | ("instrument" | "block" | "dsp" | "function" | "constant" | "bus" | "sidechain")
  | ("variable" | "parameter" | "readOnly" | "wave" | "row" | "property" | "keyword");

export interface Suggestion extends Description {
  readonly label: string;
  readonly kind: NameKind;
  /** What to put in the text, where that is more than the label: `cutoff = `. */
  readonly insert?: string;
}

/** The range is the whole word at the cursor. The suggestions are not filtered by it, and the likeliest come first. */
export interface Completion extends TextRange {
  readonly suggestions: readonly Suggestion[];
  /** Where the word up to the cursor matches none of those: the few that it may be a slip for, to show unfiltered. */
  readonly corrections: readonly Suggestion[];
}

export interface Definition extends TextRange {
  /** For the prelude, from the package's root: `prelude/drums.dim`. */
  readonly path: string;
  readonly isPrelude: boolean;
  /** That file's text. */
  readonly text: string;
}

/** The range is the whole definition. */
export interface OutlineEntry extends TextRange {
  readonly name: string;
  readonly nameRange: TextRange;
  readonly kind: NameKind | "matrix" | "track";
  readonly detail: string;
  readonly children: readonly OutlineEntry[];
}

export type TokenClass =
  | ("comment" | "string" | "number" | "pitch" | "control" | "boolean" | "operator")
  | (
      | "keyword"
      | "class"
      | "function"
      | "constant"
      | "variable"
      | "parameter"
      | "readOnly"
      | "wave"
      | "row"
      | "property"
    );

export interface Highlight extends TextRange {
  readonly tokenClass: TokenClass;
}
