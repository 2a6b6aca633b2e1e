// Where the variables that outlive a cycle are kept.
import type { Type } from "../../analysis/program.js";
import type { Builder } from "../ir/builder.js";
import { type Instruction, type IrType, isConstant, type StateUpdate } from "../ir/ir.js";
import { LIST } from "../layout.js";
import { type Environment, isPermanent, Place } from "./environment.js";

export function irTypeOf({ kind }: Type): IrType {
  return kind === "list" ? "int" : kind === "boolean" ? "bool" : "float";
}

/** Memory holds every type as a double. */
export function toStored(b: Builder, value: Instruction): Instruction {
  if (value.type === "bool") return b.select(value, 1, 0);
  return value.type === "int" ? b.apply("toFloat", value) : value;
}

export function fromStored(b: Builder, stored: Instruction, type: IrType): Instruction {
  if (type === "bool") return b.apply("notEqual", stored, 0);
  return type === "int" ? b.apply("toInt", stored) : stored;
}

/** Numbers the slots of a record or a bank. The first cycle and the later ones share it. */
export class Layout {
  private readonly slots: Map<string, number> = new Map();
  private readonly banks: Map<string, Layout> = new Map();
  /** The slots that hold the address of a list or a bank. */
  readonly listSlots: Set<number> = new Set();

  constructor(private readonly first: number = 0) {}

  get size(): number {
    return this.first + this.slots.size;
  }

  slot(key: string): number {
    if (!this.slots.has(key)) this.slots.set(key, this.size);
    return this.slots.get(key) as number;
  }

  bank(key: string): Layout {
    if (!this.banks.has(key)) this.banks.set(key, new Layout());
    return this.banks.get(key) as Layout;
  }
}

export abstract class StateScope {
  protected readonly places: Map<number, Place> = new Map();

  constructor(
    protected readonly b: Builder,
    readonly layout: Layout,
  ) {}

  /** A `settled` place is assigned in the first cycle only. */
  place(key: string, type: IrType, settled: boolean = false): Place {
    const slot = this.layout.slot(key);
    if (type === "int") this.layout.listSlots.add(slot);
    if (!this.places.has(slot)) this.places.set(slot, new Place(() => this.initial(slot, type, settled)));
    return this.places.get(slot) as Place;
  }

  /** Whether a flag that is never cleared was set by the end of the first cycle. */
  isAlreadySet(_key: string): boolean {
    return false;
  }

  updates(): StateUpdate[] {
    return [...this.places].flatMap(([slot, { assigned }]) => (assigned === undefined ? [] : { slot, next: assigned }));
  }

  protected abstract initial(slot: number, type: IrType, settled: boolean): Instruction;
}

/** The record as the first cycle finds it: zeros, but for the places that the class's parameters were put in. */
export class FreshRecord extends StateScope {
  protected initial(_slot: number, type: IrType): Instruction {
    return this.b.constant(type, 0);
  }
}

/** The record in later cycles, knowing what the first one left. */
export class RunningRecord extends StateScope {
  constructor(
    b: Builder,
    layout: Layout,
    private readonly left: ReadonlyMap<number, Instruction>,
    private readonly changedFromOutside: ReadonlySet<number>,
  ) {
    super(b, layout);
  }

  override isAlreadySet(key: string): boolean {
    const value = this.left.get(this.layout.slot(key));
    return value !== undefined && isConstant(value) && value.immediate !== 0;
  }

  /** A list that a cycle replaces is no longer the one that the first cycle filled. */
  override updates(): StateUpdate[] {
    const updates = super.updates();
    for (const { slot, next } of updates) {
      const filled = this.left.get(slot)?.filled;
      if (filled !== undefined && next.filled !== filled) filled.escaped = true;
    }
    return updates;
  }

  protected initial(slot: number, type: IrType, settled: boolean): Instruction {
    const left = this.left.get(slot) ?? this.b.constant(type, 0);
    const isKnown = !this.changedFromOutside.has(slot);
    if (settled && isKnown && isConstant(left)) {
      return left.known ? this.b.list(left.known) : this.b.constant(type, left.immediate);
    }
    const state = this.b.leaf("state", type, slot, !settled);
    state.permanent = settled && isPermanent(left);
    state.filled = isKnown ? left.filled : undefined;
    return state;
  }
}

/** One row of a bank: the generators' state for one iteration of a loop, or one call that is not inlined. */
export class BankRow extends StateScope {
  private readonly body: Instruction[];

  constructor(
    b: Builder,
    layout: Layout,
    private readonly row: Instruction,
  ) {
    super(b, layout);
    this.body = b.currentBody;
  }

  /** Ends the row's use. */
  save(environment: Environment): void {
    for (const { slot, next } of this.updates()) {
      this.b.emit("store", [this.row, this.b.int(0), toStored(this.b, next)], LIST.entries + slot * 8);
    }
    for (const place of this.places.values()) environment.forget(place);
  }

  // The first use may be deep in a branch, so the load goes to the region that holds them all.
  protected initial(slot: number, type: IrType): Instruction {
    const { b, body } = this;
    const stored = b.appendTo(body, "load", "float", [this.row, b.int(0)], LIST.entries + slot * 8);
    if (type === "float") return stored;
    if (type === "int") return b.appendTo(body, "toInt", type, [stored], 0);
    return b.appendTo(body, "notEqual", type, [stored, b.float(0)], 0);
  }
}
