// What is known about a built-in. Every later stage reads it from here.

/** `ordered` is a number or a pitch, and the same one wherever it stands in one call. A `spectrum` is two lists. */
export type TypeName = "number" | "pitch" | "string" | "wave" | "spectrum" | "ordered";

/** A list of any type, and its entries' type. */
export type GenericName = "list" | "entry";

export interface ManualEntry {
  /** One paragraph, with code in backquotes. */
  readonly purpose: string;
  /** A whole song. The tests run it. */
  readonly example: string;
  /** Other words that a musician might look it up by, with commas between. */
  readonly keywords?: string;
}

export interface Signature<Name extends string = TypeName> {
  /** In order. The names are for the manual: arguments go by position. */
  readonly parameters: Readonly<Record<string, Name>>;
  readonly result: Name;
}

export interface BuiltInFunction<Name extends string = TypeName> extends Signature<Name>, ManualEntry {}

/** What a formula is written with. The compiler supplies it, and `Value` is one of its instructions. */
export interface FormulaBuilder<Value> {
  apply(operation: FormulaOperation, a: Value | number, b?: Value | number): Value;
  select(condition: Value, yes: Value | number, no: Value | number): Value;
  round(value: Value): Value;
}

type FormulaOperation = "add" | "subtract" | "multiply" | "divide" | "negate" | "less" | "lessOrEqual" | "equal";

export type Formula = <Value>(b: FormulaBuilder<Value>, x: Value, y: Value) => Value;

/**
 * - `call`: kernels call `compute`. That is always right, and takes some 25 instructions' time.
 * - `inline`: the same where it runs once a note. For the sample loop, the optimiser has an expansion by its name.
 * - `instruction`: the compiler has an operation by its name.
 * - A formula, which must give the bits that `compute` gives.
 */
export type Compilation = "call" | "inline" | "instruction" | Formula;

/** A function of one or two numbers, which can't fail. */
export interface MathsFunction extends BuiltInFunction {
  /** The plain meaning. It declares as many parameters as the function has. */
  readonly compute: (x: number, y: number) => number;
  readonly compiled: Compilation;
  /** Whether no larger argument gives a smaller result, so that the ends of a range give the ends of the result's. */
  readonly neverFalls?: boolean;
}
