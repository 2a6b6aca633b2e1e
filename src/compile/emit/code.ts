// The bytes of one WebAssembly function.
import { type LocalType, OP, TYPE } from "./opcodes.js";

/** Engines refuse a function beyond these. */
const MOST_LOCALS = 50_000;
const MOST_BYTES = 7_000_000;

const scratch: DataView = new DataView(new ArrayBuffer(8));

export function pushUnsigned(bytes: number[], value: number): void {
  let rest = value;
  for (; rest >= 0x80; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
}

export class Code {
  private bytes: number[] = [];
  private readonly opening: number[] = [];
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
    this.bytes.push(code);
    if (operand !== undefined) pushUnsigned(this.bytes, operand);
    return this;
  }

  simd(code: number, ...immediates: number[]): this {
    this.op(OP.simdPrefix, code);
    for (const immediate of immediates) pushUnsigned(this.bytes, immediate);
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

  int(value: number): this {
    this.bytes.push(OP.i32Const);
    let rest = value | 0;
    for (; rest < -0x40 || rest >= 0x40; rest >>= 7) this.bytes.push((rest & 0x7f) | 0x80);
    return this.op(rest & 0x7f);
  }

  float(value: number): this {
    scratch.setFloat64(0, value, true);
    this.bytes.push(OP.f64Const);
    for (let index = 0; index < 8; index++) this.bytes.push(scratch.getUint8(index));
    return this;
  }

  increase(local: number, by: number): this {
    return this.get(local).int(by).op(OP.i32Add).set(local);
  }

  when(build: () => void): void {
    this.op(OP.if).op(TYPE.none);
    build();
    this.op(OP.end);
  }

  /** `build` leaves on the stack whether to go round again. */
  repeat(build: () => void): void {
    this.op(OP.loop).op(TYPE.none);
    build();
    this.op(OP.brIf, 0).op(OP.end);
  }

  /** What `build` writes runs first, before all the other code. */
  atOpening<Result>(build: () => Result): Result {
    const { bytes } = this;
    this.bytes = this.opening;
    const result = build();
    this.bytes = bytes;
    return result;
  }

  finish(): number[] {
    const declarations: number[] = [];
    pushUnsigned(declarations, this.locals.length - this.parameters.length);
    for (const type of this.locals.slice(this.parameters.length)) declarations.push(1, TYPE[type]);
    return declarations.concat(this.opening, this.bytes, OP.end);
  }
}
