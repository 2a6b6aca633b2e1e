// Emits a graph for one sample of one instance. This code reports the faults.
import { LIMITS } from "../../limits.js";
import { type Instruction, type IrType, isConstant } from "../ir/ir.js";
import { type Operation, RUNTIME_NAMES } from "../ir/operations.js";
import { HOLE_HIGH_BITS, LARGEST_SAMPLE, ROUNDER } from "../layout.js";
import { type Code, RECORD } from "./code.js";
import type { Constants } from "./constants.js";
import { Emitter } from "./emitter.js";
import { FIRST_OWN_FUNCTION, hostMathsIndex, scalarType } from "./module.js";
import { type LocalType, OP, SIMD } from "./opcodes.js";

const DIRECT: Readonly<Partial<Record<Operation, number>>> = {
  add: OP.f64Add,
  subtract: OP.f64Sub,
  multiply: OP.f64Mul,
  divide: OP.f64Div,
  negate: OP.f64Neg,
  abs: OP.f64Abs,
  sqrt: OP.f64Sqrt,
  floor: OP.f64Floor,
  ceil: OP.f64Ceil,
  truncate: OP.f64Trunc,
  min: OP.f64Min,
  max: OP.f64Max,
  less: OP.f64Lt,
  lessOrEqual: OP.f64Le,
  equal: OP.f64Eq,
  notEqual: OP.f64Ne,
  and: OP.i32And,
  or: OP.i32Or,
  not: OP.i32Eqz,
  intAdd: OP.i32Add,
  intMultiply: OP.i32Mul,
  intXor: OP.i32Xor,
  intRemainder: OP.i32RemU,
  intLess: OP.i32LtU,
  toFloat: OP.f64ConvertI32U,
};

const ON_BITS: Readonly<Partial<Record<Operation, number>>> = {
  bitsShiftLeft: OP.i64Shl,
  bitsShiftRight: OP.i64ShrU,
  bitsAdd: OP.i64Add,
  bitsAnd: OP.i64And,
  bitsXor: OP.i64Xor,
};

/** Far quicker than the checked conversions, and exact for a whole number. */
export function floatToInt(code: Code): Code {
  return code.float(ROUNDER).op(OP.f64Add).op(OP.i64ReinterpretF64).op(OP.i32WrapI64);
}

export function loadSlot(code: Code, record: number, slot: number, type: IrType): Code {
  code.get(record).access(OP.f64Load, slot * 8);
  if (type === "bool") return code.float(0).op(OP.f64Ne);
  return type === "int" ? floatToInt(code) : code;
}

export class ScalarEmitter extends Emitter {
  private readonly addresses: Map<string, () => Code> = new Map();
  constructor(
    code: Code,
    constants: Constants,
    /** The local that holds the cycle's number, for faults. */
    private readonly cycle: number,
  ) {
    super(code, constants);
  }

  push(value: Instruction): Code {
    const { code } = this;
    if (value.operation === "record") return code.get(RECORD);
    if (value.operation !== "constant" || this.locals.has(value)) return code.get(this.localOf(value));
    return value.type === "float" ? code.float(value.immediate) : this.pushIntConstant(value);
  }

  /** The caller has a quicker way to the entry of this list at this index. */
  supplyAddress(list: Instruction, index: Instruction, push: () => Code): void {
    this.addresses.set(`${list.id},${index.id}`, push);
  }

  /** Stores a sample. With a site, it faults if the sample is too large or no number. */
  giveOut(pushSample: () => Code, pushAddress: () => Code, site: Instruction | undefined): void {
    if (site !== undefined) {
      pushSample().op(OP.f64Abs).float(LARGEST_SAMPLE).op(OP.f64Le);
      this.faultUnless(() => this.push(site), [pushSample, pushSample]);
    }
    pushAddress();
    pushSample().access(OP.f64Store, 0);
  }

  /** The top of the stack tells whether all is well. */
  private faultUnless(pushSite: () => void, pushDetails: readonly (() => void)[]): void {
    const { code } = this;
    code.op(OP.i32Eqz).when(() => {
      pushSite();
      code.get(this.cycle);
      for (const push of pushDetails) push();
      code.op(OP.call, RUNTIME_NAMES.indexOf("fault")).op(OP.unreachable);
    });
  }

  /** All are read before any is written, since one may be another's old value. */
  assignAll(targets: readonly Instruction[], values: readonly Instruction[]): void {
    for (const value of values) this.push(value);
    for (const target of targets.toReversed()) this.code.set(this.localOf(target));
  }

  /** A float constant, or a list's address, takes two instructions to make, and one to load. */
  protected override pin(value: Instruction): void {
    if (isConstant(value) && (value.type === "float" ? value.immediate !== 0 : value.known !== undefined))
      this.supply(value, [this.push(value).save(scalarType(value.type))]);
    super.pin(value);
  }

  protected localType({ type }: Instruction): LocalType {
    return scalarType(type);
  }

  protected copiesOf(): number {
    return 1;
  }

  protected emitPlain(instruction: Instruction): void {
    if (instruction.operation === "constant" || instruction.operation === "record") return;
    this.compute(instruction);
    if (instruction.type !== "void") this.code.set(this.define(instruction)[0]);
  }

  protected emitIf({ operands, regions = [] }: Instruction, results: readonly Instruction[]): void {
    this.push(operands[0]).open(OP.if);
    for (const [arm, { body, yields }] of regions.entries()) {
      this.emitBody(body, yields);
      const values = results.map(({ immediate }) => yields[immediate]);
      this.assignAll(results, values);
      this.code.op(arm === 0 ? OP.else : OP.end);
    }
  }

  protected emitLoop({ operands, regions = [] }: Instruction, results: readonly Instruction[]): void {
    const [{ body, yields }] = regions;
    const pick = (values: readonly Instruction[]): Instruction[] => results.map(({ immediate }) => values[immediate]);
    this.assignAll(results, pick(operands));
    this.code.repeat(() => {
      this.emitBody(body, yields);
      this.push(yields[yields.length - 1]);
      this.assignAll(results, pick(yields));
    });
  }

  private pushEntryAddress([list, index]: readonly Instruction[]): Code {
    const supplied = this.addresses.get(`${list.id},${index.id}`);
    if (supplied) return supplied();
    this.push(list);
    return this.push(index).int(3).op(OP.i32Shl).op(OP.i32Add);
  }

  private compute({ operation, operands, immediate, type }: Instruction): Code | undefined {
    const { code } = this;
    const { 0: x, 1: y, 2: z } = operands;
    const onBits = ON_BITS[operation];
    if (onBits !== undefined) {
      for (const operand of operands) this.push(operand).op(OP.i64ReinterpretF64);
      if (y === undefined) code.op(OP.i64Const, immediate);
      return code.op(onBits).op(OP.f64ReinterpretI64);
    }
    switch (operation) {
      case "state":
        return loadSlot(code, RECORD, immediate, type);
      case "rotor":
        return this.push(x);
      // The vector forms have no branches.
      case "atMost":
      case "atLeast":
        for (const operand of operands) this.push(operand).simd(SIMD.f64Splat);
        return code.simd(operation === "atMost" ? SIMD.f64PseudoMin : SIMD.f64PseudoMax).simd(SIMD.f64ExtractLane, 0);
      case "select":
        for (const operand of [y, z, x]) this.push(operand);
        return code.op(OP.select);
      case "intShiftRight":
        return this.push(x).int(immediate).op(OP.i32ShrU);
      case "toInt":
        return floatToInt(this.push(x));
      case "mayIterate":
        return this.push(x).float(LIMITS.loopIterations).op(OP.f64Le);
      case "isHole":
        this.push(x).op(OP.i64ReinterpretF64).op(OP.i64Const, 32).op(OP.i64ShrU).op(OP.i32WrapI64);
        return code.int(HOLE_HIGH_BITS).op(OP.i32Eq);
      // As an unsigned number, a negative, huge or NaN index is above every length.
      case "inRange":
        this.push(x).float(ROUNDER).op(OP.f64Add).op(OP.i64ReinterpretF64);
        code.float(ROUNDER).op(OP.i64ReinterpretF64).op(OP.i64Sub);
        return this.push(y).op(OP.i64ExtendI32U).op(OP.i64LtU);
      case "header":
      case "writableLength":
        return this.push(x).access(OP.i32Load, immediate);
      case "load":
      case "settledLoad":
        return this.pushEntryAddress(operands).access(OP.f64Load, immediate);
      case "store":
        this.pushEntryAddress(operands);
        return this.push(z).access(OP.f64Store, immediate);
      case "check":
        this.push(x);
        this.faultUnless(() => code.int(immediate), [() => this.push(y), () => this.push(z)]);
        return undefined;
      default:
        if (operation === "callFunction") code.get(RECORD);
        for (const operand of operands) this.push(operand);
        if (operation === "callFunction") return code.op(OP.call, FIRST_OWN_FUNCTION + immediate);
        if (operation === "callRuntime") return code.op(OP.call, immediate);
        return applyScalar(code, operation);
    }
  }
}

/** For an operation that is one instruction or a call to the host, with its operands on the stack. */
export function applyScalar(code: Code, operation: Operation): Code {
  const direct = DIRECT[operation];
  return direct === undefined ? code.op(OP.call, hostMathsIndex(operation)) : code.op(direct);
}
