// Emits a graph for several samples or voices at once, two to a vector, with the same bits as the scalar code.
// A bool is a 64-bit mask, and an int lies in the low half of its lane. Branches run under masks.
import { type Instruction, isConstant, isExactly } from "../ir/ir.js";
import type { Operation } from "../ir/operations.js";
import { HOLE_HIGH_BITS, MOST_ITERATIONS_IN_LANES, ROUNDER } from "../layout.js";
import type { Code } from "./code.js";
import type { Constants } from "./constants.js";
import { Emitter } from "./emitter.js";
import { type LocalType, OP, SIMD } from "./opcodes.js";
import { applyScalar } from "./scalar.js";

const DIRECT_SIMD: Readonly<Partial<Record<Operation, number>>> = {
  add: SIMD.f64Add,
  subtract: SIMD.f64Sub,
  multiply: SIMD.f64Mul,
  divide: SIMD.f64Div,
  negate: SIMD.f64Neg,
  abs: SIMD.f64Abs,
  sqrt: SIMD.f64Sqrt,
  floor: SIMD.f64Floor,
  ceil: SIMD.f64Ceil,
  truncate: SIMD.f64Trunc,
  min: SIMD.f64Min,
  max: SIMD.f64Max,
  atMost: SIMD.f64PseudoMin,
  atLeast: SIMD.f64PseudoMax,
  bitsAdd: SIMD.i64Add,
  bitsAnd: SIMD.and,
  bitsXor: SIMD.xor,
  less: SIMD.f64Lt,
  lessOrEqual: SIMD.f64Le,
  equal: SIMD.f64Eq,
  notEqual: SIMD.f64Ne,
  and: SIMD.and,
  or: SIMD.or,
  not: SIMD.not,
  intAdd: SIMD.i32Add,
  intMultiply: SIMD.i32Mul,
  intXor: SIMD.xor,
};

const SHIFTS: Readonly<Partial<Record<Operation, number>>> = {
  bitsShiftLeft: SIMD.i64Shl,
  bitsShiftRight: SIMD.i64ShrU,
  intShiftRight: SIMD.i32ShrU,
};

/** As a bit pattern: the low half of a lane. */
const LOW_HALF = (2 ** 32 - 1) * Number.MIN_VALUE;

export class LaneEmitter extends Emitter {
  /** These two are the kernel's to set. */
  giveUp: () => void = () => this.code.op(OP.unreachable);
  pushRingAddress: (ring: number) => Code = () => this.code.op(OP.unreachable);
  /** The lanes that are running the current branch or loop. Absent when all are. */
  private mask: readonly number[] | undefined;
  private readonly splats: Map<string, number> = new Map();

  constructor(
    code: Code,
    constants: Constants,
    readonly vectors: number,
    /** Whether all lanes belong to one instance, so that steady values are the same in all. */
    private readonly isOneInstance: boolean,
  ) {
    super(code, constants);
  }

  /** Calls `build` for each vector, and saves what it leaves on the stack. */
  saveEach(build: (vector: number) => void): number[] {
    return Array.from({ length: this.vectors }, (_, vector) => {
      build(vector);
      return this.code.save("v128");
    });
  }

  push(value: Instruction, vector: number): Code {
    if (!isConstant(value)) return this.code.get(this.localOf(value, vector));
    if (value.type === "float") return this.splat(value.immediate);
    if (value.type === "bool") return this.splat(-value.immediate, "int");
    if (value.known === undefined) return this.splat(value.immediate, "int");
    return this.splatOnce(`list${this.constants.globalOf(value.known)}`, () =>
      this.pushIntConstant(value).simd(SIMD.i32Splat),
    );
  }

  splat(value: number, type: "float" | "int" = "float"): Code {
    const { code } = this;
    return this.splatOnce(`${type}${Object.is(value, -0) ? "-0" : value}`, () =>
      type === "float" ? code.float(value).simd(SIMD.f64Splat) : code.int(value).simd(SIMD.i32Splat),
    );
  }

  /** Constants are made once, ahead of the loops: the engine would rebuild a literal vector at every use. */
  private splatOnce(key: string, make: () => Code): Code {
    const { code, splats } = this;
    if (!splats.has(key))
      splats.set(
        key,
        code.atOpening(() => code.pin(make().save("v128"))),
      );
    return code.get(splats.get(key) as number);
  }

  /** These two convert the top of the stack. */
  floatToInt(): Code {
    return this.splat(ROUNDER).simd(SIMD.f64Add);
  }

  intToFloat(): Code {
    this.splat(2 ** 52);
    this.splat(LOW_HALF).simd(SIMD.bitselect);
    return this.splat(2 ** 52).simd(SIMD.f64Sub);
  }

  giveUpUnless(condition: Instruction): void {
    const { code } = this;
    if (isExactly(condition, 1)) return;
    const opposite = condition.operation === "not" ? condition.operands[0] : undefined;
    if (opposite && this.locals.has(opposite)) this.pushAny(this.lanesWhere(opposite, true));
    else if (this.mask) this.pushAny(this.lanesWhere(condition, false));
    else this.pushSigns(this.lanesWhere(condition, true), SIMD.and).int(3).op(OP.i32Ne);
    code.when(this.giveUp);
  }

  protected localType(): LocalType {
    return "v128";
  }

  protected copiesOf({ varies }: Instruction): number {
    return this.isOneInstance && !varies ? 1 : this.vectors;
  }

  protected emitPlain(instruction: Instruction): void {
    const { operation, operands, immediate } = instruction;
    if (operation === "check" || operation === "checked") this.giveUpUnless(operands[0]);
    if (operation === "store") for (let vector = 0; vector < this.vectors; vector++) this.store(instruction, vector);
    if (operation === "ringStore") {
      this.pushRingAddress(immediate);
      this.push(operands[0], 0).simd(SIMD.store, 0, 0);
    }
    if (instruction.type === "void" || isConstant(instruction)) return;
    for (const [vector, local] of this.define(instruction).entries()) this.compute(instruction, vector).set(local);
  }

  protected emitIf({ operands: [condition], regions = [] }: Instruction, results: readonly Instruction[]): void {
    const { code, mask } = this;
    const isEmpty = regions.map(({ body }) => !body.some((instruction) => this.isWanted(instruction)));
    // An empty arm goes first and sets every lane. An arm with work runs only if some lane takes it.
    for (const arm of isEmpty[1] ? [1, 0] : [0, 1]) {
      const { body, yields } = regions[arm];
      const setsEveryLane = isEmpty[arm] && (arm === 1 || !isEmpty[1]);
      const taken = setsEveryLane ? undefined : this.lanesWhere(condition, arm === 0);
      const run = (): void => {
        this.mask = taken;
        this.emitBody(body, yields);
        this.mask = mask;
        this.assignAll(results, yields, taken);
      };
      if (taken === undefined) run();
      else {
        this.pushAny(taken);
        code.when(run);
      }
    }
  }

  protected emitLoop({ operands, regions = [] }: Instruction, results: readonly Instruction[]): void {
    const { code, mask } = this;
    const [{ body, yields }] = regions;
    const running = this.saveEach((vector) => (mask ? code.get(mask[vector]) : this.splat(-1, "int")));
    this.assignAll(results, operands);
    this.mask = running;
    code.repeat(() => {
      this.emitBody(body, yields);
      const goingOn = this.lanesWhere(yields[yields.length - 1], true);
      this.assignAll(results, yields, running);
      for (const [vector, local] of running.entries()) code.get(goingOn[vector]).set(local);
      this.pushAny(running);
    });
    this.mask = mask;
  }

  private assignAll(results: readonly Instruction[], values: readonly Instruction[], lanes?: readonly number[]): void {
    const { code } = this;
    for (let vector = 0; vector < this.vectors; vector++) {
      for (const result of results) {
        this.push(values[result.immediate], vector);
        if (lanes) this.push(result, vector).get(lanes[vector]).simd(SIMD.bitselect);
      }
      for (const result of results.toReversed()) code.set(this.localOf(result, vector));
    }
  }

  private lanesWhere(condition: Instruction, holds: boolean): number[] {
    const { code, mask } = this;
    return this.saveEach((vector) => {
      if (mask) code.get(mask[vector]);
      this.push(condition, vector);
      if (mask) code.simd(holds ? SIMD.and : SIMD.andNot);
      else if (!holds) code.simd(SIMD.not);
    });
  }

  private pushAny(lanes: readonly number[]): void {
    this.pushSigns(lanes, SIMD.or);
  }

  /** Joins masks into one, and gives a bit for each of its lanes. */
  private pushSigns(lanes: readonly number[], join: number): Code {
    const { code } = this;
    code.get(lanes[0]);
    for (const local of lanes.slice(1)) code.get(local).simd(join);
    return code.simd(SIMD.i64Bitmask);
  }

  /** Lanes 0 and 1 are of the lower vector on the stack, and 2 and 3 of the upper. */
  private pickLanes(...lanes: [number, number]): Code {
    return this.code.simd(SIMD.shuffle, ...Array.from({ length: 16 }, (_, byte) => lanes[byte >> 3] * 8 + (byte & 7)));
  }

  /** Copies one 32-bit half of each lane over the other. */
  private widenMask(half: 0 | 1): Code {
    const { code } = this;
    const bytes = Array.from({ length: 16 }, (_, byte) => (byte & 8) + half * 4 + (byte & 3));
    const local = code.save("v128");
    return code
      .get(local)
      .get(local)
      .simd(SIMD.shuffle, ...bytes);
  }

  /** For what has no vector form. `build` leaves one lane's result on the stack. */
  private byLane(instruction: Instruction, build: (lane: number) => void): Code {
    const { code } = this;
    const isFloat = instruction.type === "float";
    build(0);
    code.simd(isFloat ? SIMD.f64Splat : SIMD.i32Splat);
    if (this.isOneInstance && !instruction.varies) return code;
    build(1);
    return isFloat ? code.simd(SIMD.f64ReplaceLane, 1) : code.simd(SIMD.i32ReplaceLane, 2);
  }

  private pushLane(value: Instruction, vector: number, lane: number): Code {
    if (value.type === "float") return this.push(value, vector).simd(SIMD.f64ExtractLane, lane);
    if (isConstant(value)) return this.pushIntConstant(value);
    return this.push(value, vector).simd(SIMD.i32ExtractLane, lane * 2);
  }

  /** Gives what pushes each lane's address. Lanes that are not running may hold any, so they get 0. */
  private addressesOf({ operands: [list, index] }: Instruction, vector: number): (lane: number) => Code {
    const { code, mask } = this;
    this.push(list, vector);
    if (index !== undefined) this.push(index, vector).int(3).simd(SIMD.i64Shl).simd(SIMD.i32Add);
    if (mask) code.get(mask[vector]).simd(SIMD.and);
    const addresses = code.save("v128");
    return (lane) => code.get(addresses).simd(SIMD.i32ExtractLane, lane * 2);
  }

  private load(instruction: Instruction, vector: number): Code {
    const { type, immediate } = instruction;
    const pushAddress = this.addressesOf(instruction, vector);
    if (type !== "float") return this.byLane(instruction, (lane) => pushAddress(lane).access(OP.i32Load, immediate));
    pushAddress(1);
    return pushAddress(0).simd(SIMD.load64Zero, 0, immediate).simd(SIMD.load64Lane, 0, immediate, 1);
  }

  private store(instruction: Instruction, vector: number): void {
    const { code, mask } = this;
    const pushAddress = this.addressesOf(instruction, vector);
    for (const lane of [0, 1]) {
      const write = (): void => {
        pushAddress(lane);
        this.push(instruction.operands[2], vector).simd(SIMD.store64Lane, 0, instruction.immediate, lane);
      };
      if (mask)
        code
          .get(mask[vector])
          .simd(SIMD.i32ExtractLane, lane * 2)
          .when(write);
      else write();
    }
  }

  private compute(instruction: Instruction, vector: number): Code {
    const { code } = this;
    const { operation, operands, immediate } = instruction;
    const [x, y, z] = operands;
    const push = (value: Instruction): Code => this.push(value, vector);
    const [direct, shift] = [DIRECT_SIMD[operation], SHIFTS[operation]];
    if (shift !== undefined) return push(x).int(immediate).simd(shift);
    if (direct !== undefined) {
      operands.forEach(push);
      return code.simd(direct);
    }
    switch (operation) {
      case "rotor":
        return push(x);
      case "checked":
        return push(y);
      case "firstLanes":
        operands.forEach(push);
        return this.pickLanes(0, 2);
      case "secondLane":
        [x, x].forEach(push);
        return this.pickLanes(1, 1);
      case "ringLoad":
        return this.pushRingAddress(immediate).simd(SIMD.load, 0, 0);
      case "select":
        if (isExactly(z, 0) || isExactly(y, 0)) {
          push(isExactly(z, 0) ? y : z);
          return push(x).simd(isExactly(z, 0) ? SIMD.and : SIMD.andNot);
        }
        [y, z, x].forEach(push);
        return code.simd(SIMD.bitselect);
      case "toInt":
        push(x);
        return this.floatToInt();
      case "toFloat":
        push(x);
        return this.intToFloat();
      case "intLess":
        operands.forEach(push);
        code.simd(SIMD.i32LtU);
        return this.widenMask(0);
      case "mayIterate":
        push(x);
        return this.splat(MOST_ITERATIONS_IN_LANES).simd(SIMD.f64Le);
      case "isHole":
        push(x);
        this.splat(HOLE_HIGH_BITS, "int").simd(SIMD.i32Eq);
        return this.widenMask(1);
      case "inRange":
        this.splat(0);
        push(x).simd(SIMD.f64Le);
        operands.forEach(push);
        return this.intToFloat().simd(SIMD.f64Lt).simd(SIMD.and);
      case "header":
      case "load":
      case "settledLoad":
        return this.load(instruction, vector);
      default:
        return this.byLane(instruction, (lane) => {
          for (const operand of operands) this.pushLane(operand, vector, lane);
          applyScalar(code, operation);
        });
    }
  }
}
