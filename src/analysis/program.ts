// The checked program: what analysis hands to the evaluator, the score and the compiler.
// Names are resolved, inheritance is flattened, and a function has one copy for each way it is called.

import type { MathsName } from "../builtins/maths.js";
import type { NativeName } from "../builtins/native.js";
import type { ReadOnlyName } from "../builtins/readOnly.js";
import type { SourceFile, Span } from "../diagnostics/source.js";
import type { ArithmeticOperator, BusRole, ClassKind, ComparisonOperator, ControlName } from "../syntax/tree.js";

export type { ArithmeticOperator, BusRole, ClassKind, ComparisonOperator, ControlName };

/**
 * A wave is a list of numbers; that it is a wave is known at run time. `unknown` is the type of a control, or
 * of the entries of an empty list, that no use has settled. `nothing` is the result of a function with no `return`.
 */
export type Type =
  | { readonly kind: "number" | "boolean" | "pitch" | "string" | ClassKind | "unknown" | "nothing" }
  | { readonly kind: "list"; readonly entry: Type };

export interface Variable {
  readonly name: string;
  readonly type: Type;
  /** Its index in its class's or function's `variables`. */
  readonly slot: number;
  /** Its first assignment. */
  readonly span: Span;
}

export type { ReadOnlyName };

export type Property =
  | ("note" | "octave" | "frequency" | "length" | "left" | "right" | "root" | "loop_start" | "loop_end")
  /** For the prelude's `convolver`: the rate of the wave's file, or 0. */
  | "internal_file_rate"
  /** For the prelude's `sampler`: a wave before its rate was converted, and that rate. Else the wave itself, and 0. */
  | ("internal_original" | "internal_original_rate");

export interface ClassArgument {
  readonly name: string;
  readonly value: Expression;
  readonly span: Span;
}

/** A `|` in a short list. */
export interface BarLine {
  /** The index of the entry after it. */
  readonly before: number;
  readonly span: Span;
}

type Operands = { readonly left: Expression; readonly right: Expression };

/** No node is shared between two places: a node's identity keys generator state and random draws. */
export type Expression = { readonly type: Type; readonly span: Span } & (
  | /** A number, a pitch in semitones above C0, a boolean or a string. `pi` is one too. */
  { readonly kind: "literal"; readonly value: number | boolean | string }
  | { readonly kind: "control"; readonly control: ControlName }
  | { readonly kind: "variable"; readonly variable: Variable }
  | { readonly kind: "constant"; readonly constant: CheckedConstant }
  | { readonly kind: "readOnly"; readonly name: ReadOnlyName }
  | { readonly kind: "class"; readonly target: CheckedClass }
  /** `lead(cutoff = 400)`. Where `base` is not a class's own name, the arguments are checked at run time. */
  | { readonly kind: "configure"; readonly base: Expression; readonly arguments: readonly ClassArgument[] }
  /** One of the running class's own waves, `kit:snare` where `kit` is a class's name, or `load(…)`. */
  | { readonly kind: "wave"; readonly file: WaveFile }
  /** `voice:snare` where the instrument is known only at run time. */
  | { readonly kind: "waveOf"; readonly owner: Expression; readonly name: string }
  | { readonly kind: "list"; readonly entries: readonly Expression[]; readonly barLines?: readonly BarLine[] }
  /** `( … )` in a short list, or `split(xs)`. It has the type of the list's entries. */
  | { readonly kind: "split"; readonly list: Expression }
  /** `from~to`, or by equal ratios `from~~to`. */
  | { readonly kind: "slide"; readonly isExponential: boolean; readonly from: Expression; readonly to: Expression }
  /** `sidechain:name` */
  | { readonly kind: "sidechain"; readonly name: string }
  /** Turns a list of pitches into a list of chords of one. Controls stay as they are. */
  | { readonly kind: "chords"; readonly list: Expression }
  /** Turns one pitch, or each of a split's, into a chord of one. A control stays as it is. */
  | { readonly kind: "chord"; readonly pitch: Expression }
  | { readonly kind: "subscript"; readonly list: Expression; readonly index: Expression }
  | { readonly kind: "pick"; readonly list: Expression }
  | { readonly kind: "random"; readonly low: Expression; readonly high: Expression }
  | { readonly kind: "property"; readonly property: Property; readonly of: Expression }
  | { readonly kind: "negate" | "not"; readonly operand: Expression }
  /** On numbers and pitches. */
  | ({ readonly kind: "arithmetic"; readonly operator: ArithmeticOperator } & Operands)
  | ({ readonly kind: "compare"; readonly operator: ComparisonOperator } & Operands)
  | ({ readonly kind: "and" | "or" } & Operands)
  | ({ readonly kind: "join" } & Operands)
  /** The list is evaluated first, on whichever side it was written. */
  | { readonly kind: "repeat"; readonly list: Expression; readonly count: Expression }
  | { readonly kind: "choose"; readonly condition: Expression; readonly yes: Expression; readonly no: Expression }
  /** It has one operand for each parameter of its record. */
  | { readonly kind: "math"; readonly name: MathsName; readonly operands: readonly Expression[] }
  | { readonly kind: "native"; readonly name: NativeName; readonly operands: readonly Expression[] }
  /** The arguments are evaluated in this order, the written one. `parameter` is a variable of the callee. */
  | {
      readonly kind: "call";
      readonly callee: CheckedFunction;
      readonly arguments: readonly { readonly parameter: Variable; readonly value: Expression }[];
    }
);

export type Statement = { readonly span: Span } & (
  | /**
   * `variable[a][b] op= value`: the subscripts are evaluated in order, then the value, then the old entry is read.
   * With an operator, the type of the target tells list operations from arithmetic.
   */
  {
      readonly kind: "assign";
      readonly variable: Variable;
      readonly subscripts: readonly Expression[];
      readonly operator?: ArithmeticOperator;
      readonly value: Expression;
    }
  | { readonly kind: "evaluate"; readonly value: Expression }
  | { readonly kind: "if"; readonly condition: Expression; readonly yes: Body; readonly no: Body }
  | { readonly kind: "while"; readonly condition: Expression; readonly body: Body }
  /** Iteration k, from 0, sets the variable to `from + k * step`, and runs unless that has passed `to`. */
  | {
      readonly kind: "forRange";
      readonly variable: Variable;
      readonly from: Expression;
      readonly to: Expression;
      readonly step: Expression;
      readonly body: Body;
    }
  | { readonly kind: "forEach"; readonly variable: Variable; readonly list: Expression; readonly body: Body }
  | { readonly kind: "break" }
  | { readonly kind: "return"; readonly value?: Expression }
  | { readonly kind: "print"; readonly values: readonly Expression[] }
  /** One value, or left and right. This and the statements below stand only in a class's own text. */
  | { readonly kind: "output"; readonly values: readonly Expression[] }
  | { readonly kind: "tempo" | "tail"; readonly value: Expression }
  | { readonly kind: "route"; readonly chain: readonly Expression[] }
  /** Never inside an `if` or a loop. A parent's that a child replaces is left out. */
  | { readonly kind: "bus"; readonly role: BusRole; readonly name: string; readonly chain: readonly Expression[] }
  | { readonly kind: "swing"; readonly share: Expression; readonly unit?: Expression }
  | { readonly kind: "meter"; readonly beats: Expression; readonly unit: Expression }
);

export type Body = readonly Statement[];

export interface CheckedFunction {
  readonly name: string;
  readonly span: Span;
  readonly variables: readonly Variable[];
  readonly result: Type;
  /** Assigns the parameters that this copy's calls leave out. Runs on every call, after the arguments are bound. */
  readonly defaults: Body;
  /** Present in a unit generator, whose variables last from call to call. Other functions start from zeros. */
  readonly init?: Body;
  readonly run: Body;
}

export interface CheckedConstant {
  readonly name: string;
  readonly span: Span;
  readonly value: Expression;
}

export interface Parameter {
  readonly name: string;
  readonly variable: Variable;
  /** The youngest class's default: a constant expression. */
  readonly default: Expression;
}

/** One `addwave` or `load`. A child that inherits it holds the same object. */
export interface WaveFile {
  readonly name: string;
  /** As written: relative to `span.source.path`. */
  readonly path: string;
  /** The path's string. */
  readonly span: Span;
}

/** An expression that gives a list of entries or, if `single`, one entry. */
export interface Entries {
  readonly value: Expression;
  readonly single: boolean;
}

/** A built-in row, or one named after a parameter. */
export interface Row extends Entries {
  readonly name: string;
  /** The row's name. */
  readonly span: Span;
}

/** Built-in rows whose names a parameter may take. */
export type OverridableRow = "gate" | "choke_group";

export interface Track {
  readonly select: Row;
  /** The other rows, as written. */
  readonly rows: readonly Row[];
  /** Each has the name of its bus or side-chain. */
  readonly sends: readonly Row[];
}

export interface Matrix {
  readonly subdivision: Entries;
  readonly tracks: readonly Track[];
  /** A block has at most one, and then no `tempo` statement. */
  readonly tempo?: Row;
  readonly span: Span;
}

export interface CheckedClass {
  readonly kind: ClassKind;
  readonly name: string;
  /** Its name in its definition. */
  readonly span: Span;
  /** Oldest first. The members below already hold theirs. */
  readonly ancestorNames: readonly string[];
  readonly variables: readonly Variable[];
  readonly parameters: readonly Parameter[];
  readonly init: Body;
  readonly run: Body;
  readonly matrices: readonly Matrix[];
  /** By name; `default` is the default wave. */
  readonly waves: ReadonlyMap<string, WaveFile>;
}

export interface CheckedProgram {
  /** The song, then the files it includes. */
  readonly sources: readonly SourceFile[];
  /** By the names that the song sees: all its own classes, and those of the prelude that it reaches or asked for. */
  readonly classes: ReadonlyMap<string, CheckedClass>;
  readonly constants: readonly CheckedConstant[];
  readonly waveFiles: readonly WaveFile[];
  /** Every name that some block declares as a bus or a side-chain. */
  readonly buses: ReadonlyMap<string, BusRole>;
  /** The rows that are only a parameter's in this song, because some class has a parameter of their name. */
  readonly parameterRows: ReadonlySet<OverridableRow>;
}
