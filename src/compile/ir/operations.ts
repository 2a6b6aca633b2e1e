import { modulo } from "../../builtins/arithmetic.js";
import { MATHS, type MathsCompiledAs } from "../../builtins/maths.js";
import type { MathsFunction } from "../../builtins/record.js";
import { LIMITS } from "../../limits.js";
import type { IrType } from "./ir.js";

/**
 * `pure` may be moved, shared and run on a guess. `pinned` reads memory or a loop's counter, so it stays where it
 * is. `fallible` may stop the render. `effect` writes.
 */
type Purity = "pure" | "pinned" | "fallible" | "effect";

export interface OperationTraits {
  /** Absent where each instruction names its own. */
  readonly type?: IrType;
  readonly purity: Purity;
  /** Roughly, in machine instructions. */
  readonly cost: number;
  readonly fold?: (a: number, b: number, immediate: number) => number | boolean;
}

type Fold = OperationTraits["fold"];
const pure = (type: IrType, fold?: Fold, cost: number = 1): OperationTraits => ({ type, purity: "pure", cost, fold });
const other = (purity: Purity, cost: number, type?: IrType): OperationTraits => ({ type, purity, cost });

export type HostMaths = "modulo" | "power" | MathsCompiledAs<"call" | "inline">;

const called = Object.entries(MATHS).filter(([, { compiled }]) => compiled === "call" || compiled === "inline");

/** What kernels import as `maths`: two operators, and the built-ins that are no instruction and no formula. */
export const HOST_MATHS = {
  modulo,
  power: Math.pow,
  ...Object.fromEntries(called.map(([name, { compute }]) => [name, compute])),
} as Readonly<Record<HostMaths, MathsFunction["compute"]>>;

const hostMaths = Object.fromEntries(
  Object.entries(HOST_MATHS).map(([name, compute]) => [name, pure("float", compute, 25)]),
) as Record<HostMaths, OperationTraits>;

const TRAITS = {
  ...hostMaths,

  // Values that come from outside the graph.
  constant: other("pure", 0),
  record: other("pure", 0, "int"),
  state: other("pure", 0),
  parameter: other("pure", 0),
  bankSize: other("pure", 0, "float"),
  lifetime: other("pure", 0, "float"),
  cycle: other("pure", 0, "int"),
  /** A stream's sample. The immediate is the record's slot that holds its address. */
  input: other("pure", 0, "float"),

  add: pure("float", (a, b) => a + b),
  subtract: pure("float", (a, b) => a - b),
  multiply: pure("float", (a, b) => a * b),
  divide: pure("float", (a, b) => a / b, 5),
  negate: pure("float", (a) => -a),
  abs: pure("float", MATHS.abs.compute),
  sqrt: pure("float", MATHS.sqrt.compute, 8),
  floor: pure("float", MATHS.floor.compute),
  ceil: pure("float", MATHS.ceil.compute),
  truncate: pure("float", Math.trunc),
  min: pure("float", MATHS.min.compute, 4),
  max: pure("float", MATHS.max.compute, 4),
  // One machine instruction each, where the second operand is never NaN.
  atMost: pure("float", (a, b) => Math.min(a, b)),
  atLeast: pure("float", (a, b) => Math.max(a, b)),
  /** Its operand's value, which kernels that go across time compute by rotation. */
  rotor: pure("float"),

  // On the 64 bits of a float.
  bitsShiftLeft: pure("float"),
  bitsShiftRight: pure("float"),
  bitsAdd: pure("float"),
  bitsAnd: pure("float"),
  bitsXor: pure("float"),

  less: pure("bool", (a, b) => a < b),
  lessOrEqual: pure("bool", (a, b) => a <= b),
  equal: pure("bool", (a, b) => a === b),
  notEqual: pure("bool", (a, b) => a !== b),
  isHole: pure("bool", () => false),
  /** Whether a whole float indexes a list of an int's length. */
  inRange: pure("bool", (a, b) => a >= 0 && a < b, 2),
  /** Whether a cycle may have this many loop iterations. Lanes allow fewer. */
  mayIterate: pure("bool", (a) => a <= LIMITS.loopIterations),
  and: pure("bool", (a, b) => a & b),
  or: pure("bool", (a, b) => a | b),
  not: pure("bool", (a) => !a),
  select: other("pure", 2),

  // Ints are unsigned and wrap.
  intAdd: pure("int", (a, b) => (a + b) >>> 0),
  intMultiply: pure("int", (a, b) => Math.imul(a, b) >>> 0),
  intXor: pure("int", (a, b) => (a ^ b) >>> 0),
  intShiftRight: pure("int", (a, _, bits) => a >>> bits),
  intRemainder: pure("int", (a, b) => a % b, 4),
  intLess: pure("bool", (a, b) => a < b),
  toInt: pure("int", (a) => a >>> 0),
  toFloat: pure("float", (a) => a),

  /** A field of a list's header. A write gives a new value for the list, so this is pure. */
  header: pure("int"),
  writableLength: other("pinned", 1, "int"),
  /** Unchecked. The immediate is a byte offset. */
  load: other("pinned", 2, "float"),
  /** A load from a list that nothing writes to, at an index that is always safe. */
  settledLoad: pure("float", undefined, 2),
  store: other("effect", 2, "void"),
  /** As the language has them. `expandLists` turns them into the above. */
  listOf: other("effect", 40, "int"),
  listRead: other("fallible", 10, "float"),
  listWrite: other("effect", 10, "int"),

  /** Faults unless its first operand holds. The other two are details for the message. */
  check: other("fallible", 1, "void"),
  // Only in speculative code.
  /** `lifetime` where the current stretch began. */
  stretchStart: other("pure", 0, "float"),
  /** Its second operand, once its first is known to hold. */
  checked: other("fallible", 1, "float"),
  /** Gives up if its operand may be no good as a sample. */
  checkSample: other("fallible", 1, "void"),
  /** Two cycles' entries of the ring with this number. */
  ringLoad: other("pinned", 1, "float"),
  ringStore: other("effect", 1, "void"),
  /** The first lanes of two values, and one value's second lane in both. */
  firstLanes: other("pure", 1),
  secondLane: other("pure", 1),

  callRuntime: other("effect", 20),
  callFunction: other("effect", 20),
  if: other("pinned", 2, "void"),
  loop: other("pinned", 50, "void"),
  result: other("pinned", 0),
} as const;

export type Operation = keyof typeof TRAITS;
export const OPERATIONS: Readonly<Record<Operation, OperationTraits>> = TRAITS;

type Signatures = Record<string, { parameters: readonly IrType[]; result: IrType }>;

/** From src/render/engine/natives.wat, and the modules behind it. */
export const NATIVE_FUNCTIONS = {
  firstHole: { parameters: ["int"], result: "float" },
  isPowerOfTwo: { parameters: ["float"], result: "bool" },
  fourier: { parameters: ["int", "int", "int", "bool"], result: "int" },
  newConvolver: { parameters: ["int", "int", "int"], result: "int" },
  convolve: { parameters: ["int", "float", "float", "float", "float"], result: "void" },
  newPlayer: { parameters: ["int", "int", "float"], result: "int" },
  playVoices: { parameters: ["int", "float", "float", "float", "float", "float", "float", "float"], result: "void" },
} as const satisfies Signatures;

/** The functions that kernels import: those, and others from src/render/engine/heap.wat and from the host. */
export const RUNTIME_FUNCTIONS = {
  ...NATIVE_FUNCTIONS,
  retain: { parameters: ["int"], result: "void" },
  release: { parameters: ["int"], result: "void" },
  create: { parameters: ["int", "int", "int"], result: "int" },
  append: { parameters: ["int", "int", "int", "int"], result: "int" },
  repeat: { parameters: ["int", "int", "float", "int"], result: "int" },
  prepareWrite: { parameters: ["int", "int", "float", "int"], result: "int" },
  storeList: { parameters: ["int", "int", "float", "int"], result: "int" },
  chords: { parameters: ["int", "int"], result: "int" },
  reserve: { parameters: ["int", "int", "float"], result: "int" },
  printValue: { parameters: ["float"], result: "void" },
  printLine: { parameters: ["int", "int"], result: "void" },
  fault: { parameters: ["int", "int", "float", "float"], result: "void" },
} as const satisfies Signatures;

export type RuntimeFunction = keyof typeof RUNTIME_FUNCTIONS;
export const RUNTIME_NAMES = Object.keys(RUNTIME_FUNCTIONS) as RuntimeFunction[];
