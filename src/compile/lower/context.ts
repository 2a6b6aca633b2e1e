// What the lowering of any node needs to know.
import type { CheckedClass, CheckedFunction, Statement, Variable } from "../../analysis/program.js";
import type { Node } from "../../analysis/walk.js";
import type { Message } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import { Builder } from "../ir/builder.js";
import type { Instruction, IrType } from "../ir/ir.js";
import { FIELD } from "../layout.js";
import type { Tables } from "../tables.js";
import { Environment, Place } from "./environment.js";
import type { Layout, StateScope } from "./state.js";

/** What an input stream sets on every cycle. A number is the index of a parameter. */
export type StreamTarget = number | "pitch" | "position";

export type Pair = readonly [Instruction, Instruction];

export interface FaultSite {
  /** The faulty text, then the inlined calls that led to it. */
  readonly trail: readonly Span[];
  /** It is in a function that is not inlined, so the trail goes on at the record's `callerSite`. */
  readonly inFunction: boolean;
  message(first: number, second: number): Message;
}

/** A function that is compiled on its own. */
export interface Outlined {
  readonly index: number;
  readonly callee: CheckedFunction;
  readonly parameters: readonly Variable[];
  readonly layout: Layout;
}

/** Shared by all the graphs of one class. */
export interface Unit {
  readonly target: CheckedClass;
  readonly tables: Tables;
  /** Compiled code names one by its index. */
  readonly faults: FaultSite[];
  readonly outlined: Map<CheckedFunction, Outlined>;
  /** Loops that are not to be unrolled. */
  readonly rolled: Set<Statement>;
  /** Loops around generators that have been unrolled somewhere. Their state is laid out for that. */
  readonly unrolled: Set<Statement>;
  readonly banks: Layout[];
  /** The slot that holds the address of each stream. */
  readonly streamSlots: ReadonlyMap<StreamTarget, number>;
  readonly hasMonoWaves: boolean;
  readonly inputChannels: 1 | 2;
  readonly outputChannels: 1 | 2;
  /** Names a call or loop in the keys of state slots. */
  nameOf(node: Node): number;
}

/** Shared by all the code of one graph. */
export class Cycle {
  readonly b: Builder;
  readonly environment: Environment;
  readonly outputs: readonly [Place, Place] = [this.zeroed("float"), this.zeroed("float")];
  readonly outputSite: Place = this.zeroed("int");
  readonly iterations: Place = this.zeroed("float");
  readonly outputChannels: 1 | 2;
  lifetime: Instruction;
  cycle: Instruction;
  inputs: Pair;
  /** Init sees the record's pitch, even where it moves. */
  pitchMoves: boolean = false;

  constructor(
    readonly unit: Unit,
    readonly kind: "first" | "later" | "function",
  ) {
    const b = new Builder(kind === "later");
    this.b = b;
    this.environment = new Environment(b);
    this.outputChannels = unit.outputChannels;
    this.lifetime = kind === "later" ? b.leaf("lifetime", "float", 0, true) : b.float(0);
    this.cycle = b.apply("toInt", this.lifetime);
    const input = (slot: number): Instruction => b.leaf("input", "float", slot, true);
    this.inputs = [input(FIELD.inputLeft), input(unit.inputChannels === 2 ? FIELD.inputRight : FIELD.inputLeft)];
  }

  /** A function that is not inlined has no streams, so its caller leaves these two in the record. */
  current(name: "pitch" | "position"): Instruction {
    const slot = this.unit.streamSlots.get(name);
    const isStream = slot !== undefined && this.kind !== "function" && (name === "position" || this.pitchMoves);
    return isStream ? this.b.leaf("input", "float", slot, true) : this.field(name);
  }

  topContext(state: StateScope, variables: readonly Place[]): Context {
    return {
      b: this.b,
      environment: this.environment,
      cycle: this,
      owner: this.unit.target,
      variables,
      state,
      path: "",
      key: [this.field("keyA", "int"), this.field("keyB", "int")],
      calls: [],
      depth: this.b.float(0),
      runsOnce: false,
      leaving: this.zeroed("bool"),
      returned: this.zeroed("bool"),
      result: this.zeroed("float"),
    };
  }

  /** A bank's rows are not full until every graph has been lowered, so their size is filled in afterwards. */
  sizeOf(bank: Layout): Instruction {
    return this.b.leaf("bankSize", "float", this.unit.banks.push(bank) - 1, false);
  }

  zeroed(type: IrType): Place {
    return new Place(() => this.b.constant(type, 0));
  }

  field(name: keyof typeof FIELD, type: IrType = "float"): Instruction {
    return this.b.leaf("state", type, FIELD[name], false);
  }
}

/** Where in the class or its functions the lowering stands. */
export interface Context {
  readonly b: Builder;
  readonly environment: Environment;
  readonly cycle: Cycle;
  readonly owner: CheckedClass | CheckedFunction;
  /** By the variable's slot. */
  readonly variables: readonly Place[];
  readonly state: StateScope;
  /** The chain of calls and unrolled iterations within `state`. */
  readonly path: string;
  readonly key: Pair;
  /** The calls that led here, innermost first. */
  readonly calls: readonly Span[];
  readonly depth: Instruction;
  readonly runsOnce: boolean;
  /** Set by `break` and `return`: the statements that follow are skipped. */
  readonly leaving: Place;
  readonly returned: Place;
  readonly result: Place;
}

export function faultSite(at: Context, span: Span, message: (first: number, second: number) => Message): number {
  const inFunction = at.cycle.kind === "function";
  return at.cycle.unit.faults.push({ trail: [span, ...at.calls], inFunction, message }) - 1;
}

export function fail(at: Context, span: Span, message: Message): void {
  const site = faultSite(at, span, () => message);
  at.b.check(at.b.bool(false), site);
}
