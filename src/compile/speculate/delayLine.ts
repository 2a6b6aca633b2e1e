// A delay line in speculative code. Its stores wait until the cycle's last check has passed, so that giving up changes
// nothing. That is right as long as no load should have seen one of them, which is checked too.
import type { Builder, Operand } from "../ir/builder.js";
import { type Instruction, isExactly } from "../ir/ir.js";
import type { Mapped } from "../ir/rewrite.js";
import { LIST } from "../layout.js";
import { lengthOf } from "../lower/lists.js";
import { type Ring, ringOf } from "../optimise/rings.js";
import type { Assumptions } from "./assumptions.js";
import { type LineUse, splitSubscript, subscriptOf } from "./lineSurvey.js";
import type { Stretch } from "./stretch.js";

export interface Line {
  /** These three take an instruction of the old graph. A subscript is known to be in range after `test`. */
  test(whole: Instruction, mapped: Mapped): void;
  load(old: Instruction, mapped: Mapped): Instruction;
  store(old: Instruction, mapped: Mapped): void;
  /** At the end of the cycle. Gives false if the checks would always fail. */
  checkOrder(): boolean;
  /** After all checks. A ring may instead be written after each store. */
  write(): void;
}

/** A line that is read and written only at one ring's place. Two cycles' entries then lie side by side. */
export interface RingLine extends Ring {
  readonly slot: number;
}

function requireRoom(b: Builder, assumptions: Assumptions, list: Instruction, size: Operand): void {
  assumptions.require(b.apply("lessOrEqual", size, lengthOf(b, list)));
}

export class PairedRing implements Line {
  private entry: Instruction | undefined;
  private isWritten: boolean = false;

  constructor(
    private readonly b: Builder,
    private readonly assumptions: Assumptions,
    private readonly list: Instruction,
    ring: Ring,
    private readonly number: number,
  ) {
    requireRoom(b, assumptions, list, ring.size);
  }

  test(): void {}

  load(): Instruction {
    this.entry ??= this.b.emit("ringLoad", [this.list], this.number);
    return this.entry;
  }

  store({ operands }: Instruction, mapped: Mapped): void {
    const { isInFlatArm, isTaken } = this.assumptions;
    this.entry = isInFlatArm ? this.b.select(isTaken, mapped(operands[2]), this.load()) : mapped(operands[2]);
    this.isWritten = true;
  }

  checkOrder(): boolean {
    return true;
  }

  write(): void {
    if (this.isWritten) this.b.emit("ringStore", [this.load()], this.number);
  }
}

/** Entry `offset` of a run of `width`, which starts at the float `first`. */
interface Place {
  readonly first: Instruction;
  readonly width: number;
  readonly offset: number;
  /** Whether the run lies within the line. */
  readonly isInside: Instruction;
}

interface Store extends Place {
  readonly whole: Instruction;
  value: Instruction;
  readonly isTaken: Instruction;
  /** The later loads of its cycle that took for granted that it writes elsewhere. */
  readonly missedBy: Place[];
}

/** Any other line. Each lane's entry is fetched on its own. */
export class GatheredLine implements Line {
  private readonly loads: Place[] = [];
  private readonly stores: Store[] = [];
  /** The tests of subscripts that no load has waited for, by the condition of their arm. They can wait too. */
  private readonly tests: Map<Instruction, Set<Instruction>> = new Map();

  constructor(
    private readonly b: Builder,
    private readonly assumptions: Assumptions,
    private readonly list: Instruction,
    private readonly use: LineUse,
    /** Absent in pairs. */
    private readonly stretch: Stretch | undefined,
  ) {}

  test(whole: Instruction, mapped: Mapped): void {
    const { assumptions, tests } = this;
    const { isInside } = this.placeOf(whole, mapped);
    if (isInside.varies) tests.set(assumptions.isTaken, (tests.get(assumptions.isTaken) ?? new Set()).add(isInside));
    else assumptions.require(isInside);
  }

  load(old: Instruction, mapped: Mapped): Instruction {
    const { b, assumptions } = this;
    const whole = subscriptOf(old);
    const place = this.placeOf(whole, mapped);
    const latest = this.stores.findLastIndex((store) => store.whole === whole && isExactly(store.isTaken, 1));
    let value = this.stores[latest]?.value;
    if (value === undefined) {
      const index = b.apply("toInt", b.select(assumptions.isTaken, assumptions.given(place.isInside, place.first), 0));
      this.tests.get(assumptions.isTaken)?.delete(place.isInside);
      value = b.emit("load", [this.list, index], LIST.entries + 8 * place.offset);
      this.loads.push(place);
    }
    for (const store of this.stores.slice(latest + 1)) {
      if (store.whole === whole) value = b.select(store.isTaken, store.value, value);
      else store.missedBy.push(place);
    }
    return value;
  }

  store(old: Instruction, mapped: Mapped): void {
    const whole = subscriptOf(old);
    const { isTaken } = this.assumptions;
    const [last, value] = [this.stores.at(-1), mapped(old.operands[2])];
    // An entry that is written twice in a row is written once.
    if (last?.whole === whole && isExactly(last.isTaken, 1)) last.value = this.b.select(isTaken, value, last.value);
    else this.stores.push({ ...this.placeOf(whole, mapped), whole, value, isTaken, missedBy: [] });
  }

  checkOrder(): boolean {
    const { b, stores, tests } = this;
    if (this.stretch === undefined && stores.some(({ first }) => !first.varies)) return false;
    for (const arm of new Set([...tests.keys(), ...stores.map(({ isTaken }) => isTaken)])) {
      this.when(arm, () => {
        for (const isInside of tests.get(arm) ?? []) b.check(isInside, 0);
        for (const store of stores) if (store.isTaken === arm) this.checkMissed(store);
      });
    }
    return true;
  }

  write(): void {
    const { b } = this;
    for (const { first, offset, value, isTaken } of this.stores)
      this.when(isTaken, () => b.emit("store", [this.list, b.apply("toInt", first), value], LIST.entries + 8 * offset));
  }

  private when(condition: Instruction, build: () => void): void {
    const arm = (): Instruction[] => {
      build();
      return [];
    };
    this.b.branch(condition, arm, () => []);
  }

  private checkMissed(store: Store): void {
    const { b } = this;
    const at = store.offset === 0 ? store.first : b.add(store.first, store.offset);
    for (const load of store.missedBy) this.checkApart(at, load.first, load);
    if (this.stretch) return;
    // The first cycle's store would have come before all that the second does.
    const inFirst = b.emit("firstLanes", [at, at], 0, "float");
    for (const other of [...this.loads, ...this.stores])
      if (other !== store) this.checkApart(inFirst, b.emit("secondLane", [other.first], 0, "float"), other);
  }

  /** Taps are checked as one run, unless it is this entry's own. */
  private checkApart(at: Instruction, first: Instruction, { width, offset }: Place): void {
    const { b } = this;
    const distance = b.subtract(at, first);
    if (width === 1 || this.stores.some((store) => store.width > 1)) {
      b.check(offset === 0 ? b.apply("notEqual", at, first) : b.apply("notEqual", distance, offset), 0);
    } else b.check(b.apply("less", width / 2, b.apply("abs", b.subtract(distance, (width - 1) / 2))), 0);
  }

  private placeOf(whole: Instruction, mapped: Mapped): Place {
    const { b, assumptions, list, use } = this;
    const floatOf = (value: Instruction): Instruction =>
      value.type === "int" ? wholeAsFloat(b, mapped(value)) : mapped(value);
    // An arm may be there to keep a counter within a shorter line.
    const size = ringOf(whole)?.size ?? (assumptions.isInFlatArm ? undefined : this.stretch?.sizeOf(whole));
    if (size !== undefined) requireRoom(b, assumptions, list, size);
    if (size !== undefined || !use.tested.has(whole))
      return { first: floatOf(whole), width: 1, offset: 0, isInside: b.bool(true) };
    const { base, offset } = splitSubscript(whole);
    const taps = use.taps.get(base);
    const [least, most] = taps && taps[0] <= offset && offset <= taps[1] ? taps : [offset, offset];
    const first = least === 0 ? floatOf(base) : b.add(floatOf(base), least);
    const end = b.subtract(lengthOf(b, list), most - least);
    const isInside = b.apply("and", b.apply("lessOrEqual", 0, first), b.apply("less", first, end));
    return { first, width: most - least + 1, offset: offset - least, isInside };
  }
}

/** In speculative code, an int that comes from `toInt` was a whole float that fits. */
export function wholeAsFloat(b: Builder, int: Instruction): Instruction {
  return int.operation === "toInt" ? int.operands[0] : b.apply("toFloat", int);
}
