// One page of the reference, for the prelude or for the language itself. All of it is plain data and plain text.

export type ReferenceKind =
  | ("instrument" | "dsp" | "block" | "generator" | "function" | "constant")
  | ("readOnly" | "property" | "row" | "keyword");

export interface ReferenceParameter {
  readonly name: string;
  /** As written in the source. Absent if the parameter must be given. */
  readonly default?: string;
  /** Such as `Hz`, or what it takes if that is no plain number: `list of pitches`. */
  readonly unit: string;
  /** The values that it is meant for. Nothing enforces them. */
  readonly range?: readonly [low: number, high: number];
  readonly description: string;
}

export interface ReferenceEntry {
  readonly name: string;
  readonly kind: ReferenceKind;
  /** The title of its section, such as `Filters`. */
  readonly topic: string;
  /** How it is written, with any defaults: `lowpass(x, cutoff, q = 0.7071)`. */
  readonly signature: string;
  /** One paragraph, with code in backquotes. */
  readonly purpose: string;
  readonly parameters: readonly ReferenceParameter[];
  /** Other words that a musician might look it up by: `lfo`, `fade`. */
  readonly keywords: readonly string[];
  /** A whole file that passes `dimhcs check`, given any file that it names. It has a `main`, or else an instrument to render by name. */
  readonly example: string;
}

export interface ReferenceTopic {
  readonly title: string;
  readonly introduction: string;
  readonly entries: readonly ReferenceEntry[];
}
