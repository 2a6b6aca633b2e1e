// The syntax tree: plain data, which survives JSON. Every node is a range of its file's text, so the written
// form of a literal is `text.slice(start, end)`. After a syntax error the tree holds what could be made out.
import type { SourceFile } from "../diagnostics/source.js";

export type { OfKind } from "./visitor.js";

export type ClassKind = "instrument" | "block" | "dsp";
export type ControlName = "rest" | "hold" | "keep";
export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%" | "^";
export type ComparisonOperator = "==" | "!=" | "<" | "<=" | ">" | ">=";

/** A span within one file, as UTF-16 offsets; `end` is not included. */
export interface TextRange {
  readonly start: number;
  readonly end: number;
}

/** `name` is in composed form (NFC). It is empty where the text lacks a name that it needs. */
export interface Name extends TextRange {
  readonly kind: "name";
  readonly name: string;
}

export interface StringLiteral extends TextRange {
  readonly kind: "string";
  readonly value: string;
}

export interface Operator<Text extends string> extends TextRange {
  readonly text: Text;
}

export type BinaryOperator = ArithmeticOperator | ComparisonOperator | "and" | "or";
export type AssignOperator = "=" | `${ArithmeticOperator}=`;
export type SlideOperator = "~" | "~~";
export type BusRole = "bus" | "sidechain";

/** A `|` in a short list. */
export interface BarLine extends TextRange {
  /** The index of the entry after it. */
  readonly before: number;
}

export interface Argument extends TextRange {
  readonly kind: "argument";
  readonly name?: Name;
  readonly value: Expression;
}

/** Calls a function, or gives arguments to a class. */
export interface Call extends TextRange {
  readonly kind: "call";
  readonly callee: Expression;
  readonly arguments: readonly Argument[];
}

/** `output`, `tempo`, `default`, `sin` and `cos` are names too, where they stand for a value. */
export type Expression =
  | Name
  | StringLiteral
  | Call
  | (TextRange &
      (
        | /** In a short list, `-3` and `1/32` are one number each. A pitch's value is in semitones above C0. */
        { readonly kind: "number" | "pitch"; readonly value: number }
        | { readonly kind: "boolean"; readonly value: boolean }
        | { readonly kind: "control"; readonly control: ControlName }
        /** Short: `[ a b ]`. Otherwise `{ a, b }`. */
        | {
            readonly kind: "list";
            readonly short: boolean;
            readonly entries: readonly Expression[];
            readonly barLines?: readonly BarLine[];
          }
        /** `( a b )` in a short list. */
        | { readonly kind: "split"; readonly entries: readonly Expression[] }
        | {
            readonly kind: "slide";
            readonly operator: Operator<SlideOperator>;
            readonly from: Expression;
            readonly to: Expression;
          }
        /** `(inner)` */
        | { readonly kind: "group"; readonly inner: Expression }
        | { readonly kind: "unary"; readonly operator: "+" | "-" | "not"; readonly operand: Expression }
        | {
            readonly kind: "binary";
            readonly operator: Operator<BinaryOperator>;
            readonly left: Expression;
            readonly right: Expression;
          }
        | { readonly kind: "choose"; readonly condition: Expression; readonly yes: Expression; readonly no: Expression }
        | { readonly kind: "subscript"; readonly list: Expression; readonly index: Expression }
        /** `list[?]` */
        | { readonly kind: "pick"; readonly list: Expression }
        /** `?(low, high)` */
        | { readonly kind: "random"; readonly low: Expression; readonly high: Expression }
        /** `owner:name`. Analysis tells where `sidechain:name` reads a side-chain. */
        | { readonly kind: "access"; readonly owner: Expression; readonly name: Name }
        /** Stands where a syntax error left no expression. */
        | { readonly kind: "missing" }
      ));

/** A statement's range includes its `;`. */
export type Statement = TextRange &
  (
    | {
        readonly kind: "assign";
        readonly target: Name;
        readonly subscripts: readonly Expression[];
        readonly operator: Operator<AssignOperator>;
        readonly value: Expression;
      }
    /** A call, or after a syntax error the name that began the statement. */
    | { readonly kind: "evaluate"; readonly value: Expression }
    /** `{ … }` as the body of an `if` or a loop. */
    | { readonly kind: "braces"; readonly statements: readonly Statement[] }
    | { readonly kind: "if"; readonly condition: Expression; readonly yes: Statement; readonly no?: Statement }
    | { readonly kind: "while"; readonly condition: Expression; readonly body: Statement }
    | {
        readonly kind: "forRange";
        readonly variable: Name;
        readonly from: Expression;
        readonly to: Expression;
        readonly step?: Expression;
        readonly body: Statement;
      }
    | { readonly kind: "forEach"; readonly variable: Name; readonly list: Expression; readonly body: Statement }
    | { readonly kind: "break" | "empty" }
    | { readonly kind: "return"; readonly value?: Expression }
    /** A route's values are its chain of DSPs. */
    | { readonly kind: "print" | "output" | "route"; readonly values: readonly Expression[] }
    | { readonly kind: "tempo"; readonly value: Expression }
    | { readonly kind: "tail"; readonly value: Expression }
    /** `bus hall -> reverb;` or `sidechain kicks;` */
    | { readonly kind: "bus"; readonly role: BusRole; readonly name: Name; readonly chain: readonly Expression[] }
    | { readonly kind: "swing"; readonly share: Expression; readonly unit?: Expression }
    | { readonly kind: "meter"; readonly beats: Expression; readonly unit: Expression }
    | { readonly kind: "param"; readonly name: Name; readonly value: Expression }
    /** The path is absent after a syntax error. */
    | { readonly kind: "addwave"; readonly name: Name; readonly path?: StringLiteral }
  );

/** Statements under `init:`, under `run:`, or under no label. The range starts at the label. */
export interface Section extends TextRange {
  readonly kind: "section";
  readonly label?: "init" | "run";
  readonly statements: readonly Statement[];
}

/** `select` and `tempo` are rows' names too. */
export interface Row extends TextRange {
  readonly kind: "row";
  /** `-> hall 0.4`, whose name is a bus's or a side-chain's. */
  readonly isSend?: boolean;
  readonly name: Name;
  readonly value: Expression;
}

export interface Matrix extends TextRange {
  readonly kind: "matrix";
  readonly subdivision: Expression;
  readonly rows: readonly Row[];
}

export interface ClassDefinition extends TextRange {
  readonly kind: ClassKind;
  readonly name: Name;
  readonly parent?: Name;
  readonly sections: readonly Section[];
  readonly matrices: readonly Matrix[];
}

export interface FunctionParameter extends TextRange {
  readonly kind: "parameter";
  readonly name: Name;
  readonly default?: Expression;
}

/** Has a `value` (`function f(x) = value;`) or sections. */
export interface FunctionDefinition extends TextRange {
  readonly kind: "function";
  readonly name: Name;
  readonly parameters: readonly FunctionParameter[];
  readonly value?: Expression;
  readonly sections: readonly Section[];
  /** It holds a syntax error, so parameters or a `return` may have been lost. */
  readonly damaged: boolean;
}

export interface ConstantDefinition extends TextRange {
  readonly kind: "const";
  readonly name: Name;
  readonly value: Expression;
}

export interface Include extends TextRange {
  readonly kind: "include";
  /** Absent after a syntax error. */
  readonly path?: StringLiteral;
}

export type Definition = ClassDefinition | FunctionDefinition | ConstantDefinition;

export interface SyntaxTree {
  readonly source: SourceFile;
  readonly items: readonly (Definition | Include)[];
  /** Names in text that syntax errors made the parser skip. That text may have defined them. */
  readonly skippedNames: readonly string[];
  /** An error, such as a comment that is never closed, hid the rest of the file. */
  readonly isCutShort: boolean;
}

export type SyntaxNode =
  Definition | Include | FunctionParameter | Section | Matrix | Row | Statement | Argument | Expression;
