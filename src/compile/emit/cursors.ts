// Where a subscript goes up by 1 in each cycle, each lane's entry is at a pointer plus the sample loop's offset.
import type { Instruction } from "../ir/ir.js";
import type { Code } from "./code.js";
import { OP } from "./opcodes.js";

/** For a subscript that is `lifetime` plus steady values: those. */
export function shiftsOf({ operation, operands: [whole] }: Instruction): readonly Instruction[] | undefined {
  if (operation === "cycle") return [];
  if (operation !== "toInt" || whole.operation !== "add") return undefined;
  const [time, shift] = whole.operands;
  return time.operation === "lifetime" && !shift.varies ? [shift] : undefined;
}

const keyOf = ({ operands: [list, index] }: Instruction): string => `${list.id},${index?.id}`;

/** Each method takes a load or a store. Those of one entry share their cursors. */
export class Cursors {
  private readonly locals: Map<string, readonly number[]> = new Map();

  constructor(
    private readonly code: Code,
    private readonly offset: number,
  ) {}

  has(access: Instruction): boolean {
    return this.locals.has(keyOf(access));
  }

  /** `lanes` are the locals that hold each lane's address at offset 0. */
  add(access: Instruction, lanes: readonly number[]): void {
    this.locals.set(keyOf(access), lanes);
  }

  pushAddress(access: Instruction, lane: number): Code {
    const lanes = this.locals.get(keyOf(access)) as readonly number[];
    return this.code.get(lanes[lane]).get(this.offset).op(OP.i32Add);
  }
}
