// Emits a graph for several samples or voices at once, two to a vector, with the same bits as the scalar code.
// Branches run under masks.
import { forEachInstruction, type Graph, type Instruction, isConstant, isExactly } from "../ir/ir.js";
import type { LiveSet } from "../ir/liveness.js";
import type { Operation } from "../ir/operations.js";
import { HOLE_HIGH_BITS, MOST_ITERATIONS_IN_LANES, ROUNDER } from "../layout.js";
import type { Code } from "./code.js";
import { Cursors, shiftsOf } from "./cursors.js";
import { outlivingLoops, spoilingSamples } from "./laneSurvey.js";
import { LaneValues } from "./laneValues.js";
import { OP, SIMD } from "./opcodes.js";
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

/** Well below the largest sample, since samples of both signs partly cancel. The mixer catches any that cancel wholly. */
const SUSPECT_SUM = 1e24;

export class LaneEmitter extends LaneValues {
  /** Bytes from the first sample to the current one. */
  readonly offset: number = this.code.local("i32");
  /** These three are the kernel's to set. */
  pushFirstLifetime: (vector: number) => void = () => this.code.op(OP.unreachable);
  giveUp: () => void = () => this.code.op(OP.unreachable);
  pushRingAddress: (ring: number) => Code = () => this.code.op(OP.unreachable);
  /** The lanes that are running the current branch or loop. Absent when all are. */
  private mask: readonly number[] | undefined;
  /** The values that make a sample NaN whenever they are. An entry that was never assigned is found that way. */
  private heard: LiveSet = new Set();
  private outliving: LiveSet = new Set();
  /** Made ahead of the loop: a steady list's origin (see `addressesOf`), and a steady length as a float. */
  private readonly origins: Map<Instruction, readonly number[]> = new Map();
  private readonly lengths: Map<Instruction, readonly number[]> = new Map();
  private readonly cursors: Cursors = new Cursors(this.code, this.offset);

  /** It may be given in two parts, the second inside a loop over stretches. */
  override emitPrologue(graph: Graph, live: LiveSet, kept: readonly Instruction[]): void {
    super.emitPrologue(graph, live, kept);
    this.heard = spoilingSamples(graph);
    this.outliving = outlivingLoops(graph, live, kept);
    const prepare = (forms: Map<Instruction, readonly number[]>, int: Instruction, finish?: () => void): void => {
      if (!this.isAtHand(int) || forms.has(int)) return;
      const made = Array.from({ length: this.copiesOf(int) }, (_, vector) => {
        this.push(int, vector);
        this.intToFloat();
        finish?.();
        return this.code.pin(this.code.save("v128"));
      });
      forms.set(int, made);
    };
    const toOrigin = (): void => {
      this.splat(1 / 8).simd(SIMD.f64Mul);
      this.splat(ROUNDER / 8).simd(SIMD.f64Add);
    };
    forEachInstruction(graph.body, (value) => {
      if (!live.has(value)) return;
      const [x, y] = value.operands;
      if (value.operation === "inRange") prepare(this.lengths, y);
      if (!["load", "settledLoad", "store"].includes(value.operation)) return;
      prepare(this.origins, x, toOrigin);
      this.prepareCursors(value);
    });
  }

  private isAtHand(value: Instruction): boolean {
    return !value.varies && (isConstant(value) || this.locals.has(value));
  }

  private prepareCursors(access: Instruction): void {
    const { code, cursors } = this;
    const [list, index] = access.operands;
    const [origin, shifts] = [this.origins.get(list), shiftsOf(index)];
    if (!origin || !shifts?.every((shift) => this.isAtHand(shift)) || cursors.has(access)) return;
    // The lanes of one instance hold entries that lie side by side, which is used only to read its tables.
    if (this.isOneInstance && !list.known) return;
    const lanes = Array.from({ length: this.isOneInstance ? 1 : this.vectors }, (_, vector) => {
      this.pushFirstLifetime(vector);
      for (const shift of shifts) this.push(shift, vector).simd(SIMD.f64Add);
      return code
        .get(origin[vector] ?? origin[0])
        .simd(SIMD.f64Add)
        .pinLanes();
    });
    cursors.add(access, lanes.flat());
  }

  /** Leaves on the stack whether the sum of these locals is not finite in some lane, or far too large. */
  pushSuspicion([first, ...others]: readonly number[]): Code {
    this.code.get(first);
    for (const local of others) this.code.get(local).simd(SIMD.f64Add);
    this.code.simd(SIMD.f64Abs);
    return this.splat(SUSPECT_SUM).simd(SIMD.f64Le).simd(SIMD.i64Bitmask).int(3).op(OP.i32Ne);
  }

  giveUpUnless(condition: Instruction): void {
    const { code } = this;
    if (isExactly(condition, 1)) return;
    const opposite = condition.operation === "not" ? condition.operands[0] : undefined;
    if (opposite?.operation === "isHole" && this.heard.has(opposite.operands[0])) return;
    if (opposite && this.locals.has(opposite)) this.pushAny(opposite, true);
    else this.pushAny(condition, false);
    code.when(this.giveUp);
  }

  protected emitPlain(instruction: Instruction): void {
    const { operation, operands, immediate } = instruction;
    if (operation === "check" || operation === "checked") this.giveUpUnless(operands[0]);
    if (operation === "checkSample")
      this.pushSuspicion(this.saveEach((vector) => this.push(operands[0], vector))).when(this.giveUp);
    if (operation === "store") for (let vector = 0; vector < this.vectors; vector++) this.store(instruction, vector);
    if (operation === "ringStore") {
      this.pushRingAddress(immediate);
      this.push(operands[0], 0).simd(SIMD.store, 0, 0);
    }
    if (instruction.type === "void" || isConstant(instruction)) return;
    const locals = this.define(instruction);
    for (let vector = 0; vector < locals.length; vector++) this.compute(instruction, vector).set(locals[vector]);
  }

  protected emitIf({ operands: [condition], regions = [] }: Instruction, results: readonly Instruction[]): void {
    const { mask } = this;
    const sizes = regions.map(({ body }) => body.filter((instruction) => this.isWanted(instruction)).length);
    // The first arm sets every lane, and the second only its own. An arm with work runs only if some lane takes it.
    const first = sizes[1] === 0 || (sizes[0] > 0 && sizes[1] > sizes[0]) ? 1 : 0;
    for (const arm of [first, 1 - first]) {
      const { body, yields } = regions[arm];
      const run = (): void => {
        const taken = this.lanesWhere(condition, arm === 0);
        this.mask = taken;
        this.emitBody(body, yields);
        this.mask = mask;
        this.assignAll(results, yields, arm === first ? undefined : taken);
      };
      if (arm === first && sizes[arm] === 0) this.assignAll(results, yields);
      else this.pushAny(condition, arm === 0).when(run);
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
      this.pushSigns(running, SIMD.or);
    });
    this.mask = mask;
  }

  private assignAll(results: readonly Instruction[], values: readonly Instruction[], lanes?: readonly number[]): void {
    const { code } = this;
    for (let vector = 0; vector < this.vectors; vector++) {
      for (const result of results) {
        this.push(values[result.immediate], vector);
        // A lane that has left a loop needs to keep only what is used after it.
        if (lanes && (result.owner?.operation === "if" || this.outliving.has(result)))
          this.push(result, vector).get(lanes[vector]).simd(SIMD.bitselect);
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

  /** Leaves on the stack whether the condition holds, or fails, in some lane that is running. */
  private pushAny(condition: Instruction, holds: boolean): Code {
    if (holds || this.mask) return this.pushSigns(this.lanesWhere(condition, holds), SIMD.or);
    return this.pushSigns(this.lanesWhere(condition, true), SIMD.and).int(3).op(OP.i32Ne);
  }

  /** Joins masks into one, and gives a bit for each of its lanes. */
  private pushSigns(lanes: readonly number[], join: number): Code {
    const { code } = this;
    code.get(lanes[0]);
    for (const local of lanes.slice(1)) code.get(local).simd(join);
    return code.simd(SIMD.i64Bitmask);
  }

  /** Gives what pushes each lane's address. Lanes that are not running may hold any, so they get 0. */
  private addressesOf(access: Instruction, vector: number): (lane: number) => Code {
    const { code, mask, cursors } = this;
    const [list, index] = access.operands;
    if (cursors.has(access) && !this.isOneInstance && (mask === undefined || access.operation === "store"))
      return (lane) => cursors.pushAddress(access, vector * 2 + lane);
    const origin = this.origins.get(list);
    if (origin && index?.operation === "toInt" && this.locals.has(index.operands[0])) {
      // An origin's last bit is worth 1/8, and its low bits are the list's address. So one addition does it all.
      this.push(index.operands[0], vector)
        .get(origin[vector] ?? origin[0])
        .simd(SIMD.f64Add);
    } else {
      this.push(list, vector);
      if (index !== undefined) this.push(index, vector).int(3).simd(SIMD.i64Shl).simd(SIMD.i32Add);
    }
    if (mask) code.get(mask[vector]).simd(SIMD.and);
    const addresses = code.save("v128");
    return (lane) => code.get(addresses).simd(SIMD.i32ExtractLane, lane * 2);
  }

  private load(instruction: Instruction, vector: number): Code {
    const { type, immediate } = instruction;
    // Lanes that are not running read a little past the entry of one that is, and a table has room for that.
    if (this.isOneInstance && this.cursors.has(instruction))
      return this.cursors.pushAddress(instruction, 0).simd(SIMD.load, 0, immediate + vector * 16);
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
    const { 0: x, 1: y, 2: z } = operands;
    const push = (value: Instruction): Code => this.push(value, vector);
    const direct = DIRECT_SIMD[operation];
    const shift = SHIFTS[operation];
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
      case "inRange": {
        const length = this.lengths.get(y);
        this.splat(0);
        push(x).simd(SIMD.f64Le);
        push(x);
        if (length) code.get(length[vector] ?? length[0]);
        else push(y) && this.intToFloat();
        return code.simd(SIMD.f64Lt).simd(SIMD.and);
      }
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
