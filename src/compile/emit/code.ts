// The bytes of one WebAssembly function.
import { FIELD } from "../layout.js";
import { Bytes } from "./bytes.js";
import { type LocalType, OP, SIMD, TYPE } from "./opcodes.js";

/** Every function's first parameter. */
export const RECORD = 0;

/** Engines refuse a function beyond these. */
const MOST_LOCALS = 50_000;
const MOST_BYTES = 7_000_000;

/** The engine copies its account of all the locals at each branch, so their product must be modest too. */
const MOST_LOCALS_TIMES_BRANCHES = 30_000_000;

export class Code {
  private bytes: Bytes = new Bytes();
  private branches: number = 0;
  /** How many of `when`, `repeat` and `block` are open. */
  private depth: number = 0;
  private readonly opening: Bytes = new Bytes();
  private readonly locals: LocalType[];

  constructor(
    readonly parameters: readonly LocalType[],
    readonly result?: LocalType,
  ) {
    this.locals = [...parameters];
  }

  local(type: LocalType): number {
    if (this.locals.length >= MOST_LOCALS) throw new RangeError("too many locals");
    return this.locals.push(type) - 1;
  }

  op(code: number, operand?: number): this {
    this.bytes.byte(code);
    if (operand !== undefined) this.bytes.unsigned(operand);
    return this;
  }

  simd(code: number, ...immediates: number[]): this {
    this.op(OP.simdPrefix, code);
    for (const immediate of immediates) this.bytes.unsigned(immediate);
    return this;
  }

  /** A load or store, with no promise of alignment. */
  access(code: number, offset: number): this {
    return this.op(code).op(0, offset);
  }

  get(local: number): this {
    if (this.bytes.length > MOST_BYTES) throw new RangeError("function too long");
    return this.op(OP.localGet, local);
  }

  set(local: number): this {
    return this.op(OP.localSet, local);
  }

  /** Moves the top of the stack to a new local. */
  save(type: LocalType): number {
    const local = this.local(type);
    this.set(local);
    return local;
  }

  /**
   * Fixes a local's value here, ahead of a loop. The engine would otherwise move its computation down to where it is
   * used, and into the loop if that is behind a branch or a check. It never moves a load.
   */
  pin(local: number): number {
    const [type, at] = [this.locals[local], FIELD.pinning * 8];
    this.get(RECORD).get(local);
    if (type === "v128") this.simd(SIMD.store, 0, at).get(RECORD).simd(SIMD.load, 0, at);
    else if (type === "f64") this.access(OP.f64Store, at).get(RECORD).access(OP.f64Load, at);
    else this.access(OP.i32Store, at).get(RECORD).access(OP.i32Load, at);
    this.set(local);
    return local;
  }

  /** As `pin`, for the ints in the two lanes of the vector on the stack. Gives a new local for each. */
  pinLanes(): number[] {
    const [vector, at] = [this.save("v128"), FIELD.pinning * 8];
    this.get(RECORD).get(vector).simd(SIMD.store, 0, at);
    return [at, at + 8].map((bytes) => this.get(RECORD).access(OP.i32Load, bytes).save("i32"));
  }

  int(value: number): this {
    this.bytes.byte(OP.i32Const).signed(value);
    return this;
  }

  float(value: number): this {
    this.bytes.byte(OP.f64Const).float(value);
    return this;
  }

  increase(local: number, by: number): this {
    return this.get(local).int(by).op(OP.i32Add).set(local);
  }

  /** Begins an `if` or a `loop`. */
  open(code: number): this {
    if (++this.branches * this.locals.length > MOST_LOCALS_TIMES_BRANCHES) throw new RangeError("too many branches");
    return this.op(code).op(TYPE.none);
  }

  when(build: () => void): void {
    this.nest(OP.if, build);
  }

  /** `build` leaves on the stack whether to go round again. */
  repeat(build: () => void): void {
    this.nest(OP.loop, () => {
      build();
      this.op(OP.brIf, 0);
    });
  }

  /** `build` is given what jumps to the block's end. */
  block(build: (leave: () => void) => void): void {
    const depth = this.depth + 1;
    this.nest(OP.block, () => build(() => this.op(OP.br, this.depth - depth)));
  }

  private nest(code: number, build: () => void): void {
    this.open(code).depth++;
    build();
    this.op(OP.end).depth--;
  }

  /** What `build` writes runs first, before all the other code. */
  atOpening<Result>(build: () => Result): Result {
    const { bytes } = this;
    this.bytes = this.opening;
    const result = build();
    this.bytes = bytes;
    return result;
  }

  finish(): Uint8Array {
    const whole = new Bytes().unsigned(this.locals.length - this.parameters.length);
    for (const type of this.locals.slice(this.parameters.length)) whole.byte(1).byte(TYPE[type]);
    return whole.all(this.opening.written).all(this.bytes.written).byte(OP.end).written;
  }
}
