// What the scalar and the lane emitters share: the walk over a graph, and the locals that hold its values.
import { forEachInstruction, type Graph, type Instruction } from "../ir/ir.js";
import type { LiveSet } from "../ir/liveness.js";
import type { Code } from "./code.js";
import type { Constants } from "./constants.js";
import { type LocalType, OP } from "./opcodes.js";

/** In a body this long, locals are used again, to stay within the engine's limit. */
const LONG_BODY = 300;

/** For each instruction of a body, the values of that body which it is the last to use. */
function lastUses(body: readonly Instruction[], kept: readonly Instruction[]): Map<Instruction, Instruction[]> {
  const unused = new Set(body.flatMap((instruction) => instruction.results ?? instruction));
  for (const value of kept) unused.delete(value);
  const dying = new Map<Instruction, Instruction[]>();
  for (const user of body.toReversed()) {
    const last: Instruction[] = [];
    forEachInstruction([user], ({ operands, regions = [] }) => {
      for (const value of operands.concat(...regions.map(({ yields }) => yields)))
        if (unused.delete(value)) last.push(value);
    });
    dying.set(user, last);
  }
  return dying;
}

export abstract class Emitter {
  /** A local for each of the value's vectors, or one. */
  protected readonly locals: Map<Instruction, readonly number[]> = new Map();
  private readonly supplied: Set<Instruction> = new Set();
  private readonly spare: Record<LocalType, number[]> = { i32: [], f64: [], v128: [] };
  private live: LiveSet = new Set();

  constructor(
    readonly code: Code,
    protected readonly constants: Constants,
  ) {}

  /** The caller keeps this value in these locals. */
  supply(value: Instruction, locals: readonly number[]): void {
    this.locals.set(value, locals);
    this.supplied.add(value);
  }

  /** Emits the live part of a body. The values in `kept` can be pushed afterwards. */
  emit(body: readonly Instruction[], live: LiveSet, kept: readonly Instruction[] = body): void {
    this.live = live;
    this.emitBody(body, kept);
  }

  /** Emits what comes before a sample loop. */
  emitPrologue({ prologue, body }: Graph, live: LiveSet, kept: readonly Instruction[]): void {
    this.emit(prologue, live);
    const usedInLoop = new Set(kept);
    forEachInstruction(body, (instruction) => {
      if (!live.has(instruction)) return;
      for (const operand of instruction.operands) usedInLoop.add(operand);
      for (const { yields } of instruction.regions ?? []) for (const value of yields) usedInLoop.add(value);
    });
    for (const value of prologue) if (live.has(value) && usedInLoop.has(value)) this.pin(value);
  }

  protected pin(value: Instruction): void {
    for (const local of this.locals.get(value) ?? []) this.code.pin(local);
  }

  protected isWanted(value: Instruction): boolean {
    return this.live.has(value) && !this.supplied.has(value);
  }

  protected emitBody(body: readonly Instruction[], kept: readonly Instruction[]): void {
    const dying = body.length > LONG_BODY && kept !== body ? lastUses(body, kept) : undefined;
    for (let at = 0; at < body.length; at++) {
      const instruction = body[at];
      if (this.isWanted(instruction)) {
        if (instruction.regions) this.emitStructure(instruction);
        else this.emitPlain(instruction);
      }
      if (dying === undefined) continue;
      for (const value of dying.get(instruction) ?? []) this.recycle(value);
      for (const region of instruction.regions ?? []) {
        forEachInstruction(region.body, (inner) => {
          for (const value of inner.results ?? [inner]) this.recycle(value);
        });
      }
    }
  }

  private emitStructure(instruction: Instruction): void {
    const wanted = instruction.results?.filter((result) => this.isWanted(result)) ?? [];
    for (const result of wanted) this.define(result);
    if (instruction.operation === "if") this.emitIf(instruction, wanted);
    else this.emitLoop(instruction, wanted);
  }

  private recycle(value: Instruction): void {
    if (!this.isWanted(value)) return;
    this.spare[this.localType(value)].push(...(this.locals.get(value) ?? []));
    this.locals.delete(value);
  }

  protected define(value: Instruction): readonly number[] {
    const type = this.localType(value);
    const locals: number[] = [];
    for (let copy = this.copiesOf(value); copy > 0; copy--)
      locals.push(this.spare[type].pop() ?? this.code.local(type));
    this.locals.set(value, locals);
    return locals;
  }

  localOf(value: Instruction, vector: number = 0): number {
    const locals = this.locals.get(value) as readonly number[];
    return locals[vector] ?? locals[0];
  }

  protected pushIntConstant({ known, immediate }: Instruction): Code {
    return known === undefined ? this.code.int(immediate) : this.code.op(OP.globalGet, this.constants.globalOf(known));
  }

  protected abstract localType(value: Instruction): LocalType;
  protected abstract copiesOf(value: Instruction): number;
  protected abstract emitPlain(instruction: Instruction): void;
  protected abstract emitIf(instruction: Instruction, results: readonly Instruction[]): void;
  protected abstract emitLoop(instruction: Instruction, results: readonly Instruction[]): void;
}
