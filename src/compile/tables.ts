// What compiled code refers to by number: print statements, strings and classes.
import type { CheckedClass, Type } from "../analysis/program.js";
import type { Span } from "../diagnostics/source.js";
import { equal } from "../runtime/operators.js";
import { ClassValue, type Control, type List, type Value, type Wave } from "../runtime/values.js";
import type { World } from "../runtime/world.js";

export interface PrintSite {
  readonly span: Span;
  readonly types: readonly Type[];
}

/** A class value's number is its class's, plus a multiple of this for its arguments. 0 is "never assigned". */
export const CLASS_NUMBERS = 2 ** 24;

export class Tables {
  readonly prints: PrintSite[] = [];
  /** How many functions of the present module are compiled on their own. */
  functionCount: number = 0;
  private readonly strings: string[] = [""];
  private readonly stringNumbers: Map<string, number> = new Map([["", 0]]);
  private readonly classValues: ClassValue[][] = [];

  constructor(readonly world: World) {}

  numberOf(value: Exclude<Value, Control | List | Wave>): number {
    if (value instanceof ClassValue) return this.numberOfClassValue(value);
    if (typeof value === "object") throw new Error("the score let a moving value or a split into a kernel");
    if (typeof value !== "string") return Number(value);
    if (!this.stringNumbers.has(value)) this.stringNumbers.set(value, this.strings.push(value) - 1);
    return this.stringNumbers.get(value) as number;
  }

  numberOfClass(target: CheckedClass): number {
    const index = this.classValues.findIndex(([plain]) => plain.target === target);
    return index >= 0 ? index + 1 : this.classValues.push([new ClassValue(target)]);
  }

  /** The inverse of `numberOf`. */
  valueAt(number: number, { kind }: Type): number | boolean | string | ClassValue {
    if (kind === "instrument" || kind === "block" || kind === "dsp") return this.classAt(number);
    if (kind === "string") return this.strings[number];
    return kind === "boolean" ? number !== 0 : number;
  }

  classAt(number: number): ClassValue {
    const variants = this.classValues[(number % CLASS_NUMBERS) - 1];
    return variants[Math.floor(number / CLASS_NUMBERS)] ?? variants[0];
  }

  private numberOfClassValue(value: ClassValue): number {
    const number = this.numberOfClass(value.target);
    const variants = this.classValues[number - 1];
    const known = variants.findIndex((variant) => equal(variant, value));
    return number + CLASS_NUMBERS * (known >= 0 ? known : variants.push(value) - 1);
  }
}
