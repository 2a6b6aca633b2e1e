// Builds a graph. Each instruction is folded, shared with an equal one, and hoisted as it is added.
import type { List, Wave } from "../../runtime/values.js";
import { type Instruction, type IrType, isConstant } from "./ir.js";
import { OPERATIONS, type Operation, RUNTIME_FUNCTIONS, RUNTIME_NAMES, type RuntimeFunction } from "./operations.js";
import { simplify } from "./simplify.js";

/** A plain number stands for a float constant. */
export type Operand = Instruction | number;

/** Arms that cost no more than this together are both computed, and one result selected. */
const SELECT_COST = 8;

interface OpenRegion {
  readonly body: Instruction[];
  readonly shared: string[];
}

export class Builder {
  readonly prologue: Instruction[] = [];
  readonly body: Instruction[] = [];
  /** How many instructions have been made. */
  size: number = 0;
  private readonly available: Map<string, Instruction> = new Map();
  private readonly floats: Map<number, Instruction> = new Map();
  private readonly bools: readonly Instruction[];
  private readonly lists: Map<List | Wave, Instruction> = new Map();
  private open: OpenRegion = { body: this.body, shared: [] };

  /** Code that runs once gains nothing from hoisting, which would keep all its values alive at once. */
  constructor(private readonly hoists: boolean) {
    this.bools = [0, 1].map((value) => this.leaf("constant", "bool", value, false));
  }

  get currentBody(): Instruction[] {
    return this.open.body;
  }

  constant(type: IrType, value: number): Instruction {
    if (type === "bool") return this.bools[value];
    // A map takes 0 and -0 for one key.
    if (type !== "float" || Object.is(value, -0)) return this.leaf("constant", type, value, false);
    let constant = this.floats.get(value);
    if (constant === undefined) {
      constant = this.create("constant", type, [], value, false);
      this.floats.set(value, constant);
      this.prologue.push(constant);
    }
    return constant;
  }

  float(value: Operand): Instruction {
    return typeof value === "number" ? this.constant("float", value) : value;
  }

  int(value: number): Instruction {
    return this.constant("int", value >>> 0);
  }

  bool(value: boolean): Instruction {
    return this.constant("bool", Number(value));
  }

  list(value: List | Wave): Instruction {
    let constant = this.lists.get(value);
    if (constant === undefined) {
      constant = this.create("constant", "int", [], 0, false);
      constant.known = value;
      this.lists.set(value, constant);
      this.prologue.push(constant);
    }
    return constant;
  }

  /** A value from outside the graph. Whoever emits the graph supplies it. */
  leaf(operation: Operation, type: IrType, immediate: number, varies: boolean): Instruction {
    const key = `${operation}:${type}:${Object.is(immediate, -0) ? "-0" : immediate}`;
    let leaf = this.available.get(key);
    if (leaf === undefined) {
      leaf = this.create(operation, type, [], immediate, varies);
      this.available.set(key, leaf);
      this.prologue.push(leaf);
    }
    return leaf;
  }

  record(): Instruction {
    return this.leaf("record", "int", 0, false);
  }

  apply(operation: Operation, a: Operand, b?: Operand): Instruction {
    return this.emit(operation, b === undefined ? [this.float(a)] : [this.float(a), this.float(b)]);
  }

  add(a: Operand, b: Operand): Instruction {
    return this.apply("add", a, b);
  }

  subtract(a: Operand, b: Operand): Instruction {
    return this.apply("subtract", a, b);
  }

  multiply(a: Operand, b: Operand): Instruction {
    return this.apply("multiply", a, b);
  }

  divide(a: Operand, b: Operand): Instruction {
    return this.apply("divide", a, b);
  }

  /** Halves go up. */
  round(value: Instruction): Instruction {
    return value.operation === "toFloat" ? value : this.apply("floor", this.add(value, 0.5));
  }

  select(condition: Instruction, yes: Operand, no: Operand): Instruction {
    const operands = [condition, this.float(yes), this.float(no)];
    return this.emit("select", operands, 0, operands[1].type);
  }

  check(condition: Instruction, site: number, first: Operand = 0, second: Operand = 0): void {
    this.emit("check", [condition, this.float(first), this.float(second)], site);
  }

  callRuntime(name: RuntimeFunction, ...operands: Instruction[]): Instruction {
    return this.emit("callRuntime", operands, RUNTIME_NAMES.indexOf(name), RUNTIME_FUNCTIONS[name].result);
  }

  emit(operation: Operation, operands: readonly Instruction[], immediate: number = 0, given?: IrType): Instruction {
    const traits = OPERATIONS[operation];
    const type = given ?? traits.type ?? "void";
    const simpler = simplify(this, operation, operands, immediate);
    if (simpler !== undefined) return simpler;
    if (traits.purity !== "pure" && traits.purity !== "fallible") {
      return this.appendTo(this.open.body, operation, type, operands, immediate);
    }
    // A second fallible instruction on the same operands can't fail, whatever its site.
    let key = traits.purity === "pure" ? `${operation}:${immediate}` : operation;
    let varies = traits.purity !== "pure";
    for (let at = 0; at < operands.length; at++) {
      key += `,${operands[at].id}`;
      varies ||= operands[at].varies;
    }
    const equal = this.available.get(key);
    if (equal !== undefined) return equal;
    const instruction = this.create(operation, type, operands, immediate, varies);
    this.available.set(key, instruction);
    if (this.hoists && !varies) this.prologue.push(instruction);
    else {
      this.open.body.push(instruction);
      this.open.shared.push(key);
    }
    return instruction;
  }

  /** Adds an instruction to a region that is still open, ahead of any region being built inside it. */
  appendTo(
    body: Instruction[],
    operation: Operation,
    type: IrType,
    operands: readonly Instruction[],
    immediate: number,
  ): Instruction {
    const instruction = this.create(operation, type, operands, immediate, true);
    body.push(instruction);
    return instruction;
  }

  /** Collects what `build` adds, apart from the current region. */
  region(build: () => void): Instruction[] {
    const outer = this.open;
    const inner: OpenRegion = { body: [], shared: [] };
    this.open = inner;
    build();
    for (const key of inner.shared) this.available.delete(key);
    this.open = outer;
    return inner.body;
  }

  splice(body: readonly Instruction[]): void {
    for (const instruction of body) this.open.body.push(instruction);
  }

  /** Joins two arms made by `region`. Gives one value for each pair of a yes and a no. */
  merge(
    condition: Instruction,
    arms: readonly [Instruction[], Instruction[]],
    yes: readonly Instruction[],
    no: readonly Instruction[],
  ): Instruction[] {
    // A steady condition is always predicted, so a real branch is free and computing both arms is waste.
    if (costOfGuessing(arms[0]) + costOfGuessing(arms[1]) <= (condition.varies ? SELECT_COST : 1)) {
      for (const arm of arms) this.splice(arm);
      return yes.map((value, index) => this.select(condition, value, no[index]));
    }
    // A steady choice between steady values is made once, whatever else the arms do.
    const isSteady = (index: number): boolean =>
      this.hoists && !(condition.varies || yes[index].varies || no[index].varies);
    const merged = yes.map((value, index) => (isSteady(index) ? this.select(condition, value, no[index]) : value));
    const differing = yes.flatMap((value, index) => (value === no[index] || isSteady(index) ? [] : index));
    const branch = this.appendTo(this.open.body, "if", "void", [condition], 0);
    branch.regions = [yes, no].map((values, arm) => ({ body: arms[arm], yields: differing.map((at) => values[at]) }));
    const results = differing.map((at, index) => this.resultOf(branch, yes[at].type, index));
    branch.results = results;
    for (const [index, at] of differing.entries()) merged[at] = results[index];
    return merged;
  }

  branch(condition: Instruction, yes: () => Instruction[], no: () => Instruction[]): Instruction[] {
    if (isConstant(condition)) return condition.immediate ? yes() : no();
    const values: Instruction[][] = [];
    const arms = [this.region(() => values.push(yes())), this.region(() => values.push(no()))] as const;
    return this.merge(condition, arms, values[0], values[1]);
  }

  /** A branch whose second arm is for rare cases. */
  usually(condition: Instruction, usual: () => Instruction[], rare: () => Instruction[]): Instruction[] {
    const before = this.open.body.at(-1);
    const values = this.branch(condition, usual, rare);
    const last = this.open.body.at(-1);
    if (last !== before && last?.operation === "if" && last.operands[0] === condition) last.isUsuallyTrue = true;
    return values;
  }

  /** `build` gives the next values, and last whether to go round again. The results are the last values given. */
  loop(first: readonly Instruction[], build: (carried: readonly Instruction[]) => Instruction[]): Instruction[] {
    const loop = this.create("loop", "void", first, 0, true);
    const carried = first.map(({ type }, index) => this.resultOf(loop, type, index));
    let yields: Instruction[] = [];
    const body = this.region(() => {
      yields = build(carried);
    });
    loop.results = carried;
    loop.regions = [{ body, yields }];
    this.open.body.push(loop);
    return carried;
  }

  private resultOf(owner: Instruction, type: IrType, index: number): Instruction {
    const result = this.create("result", type, [], index, true);
    result.owner = owner;
    return result;
  }

  private create(
    operation: Operation,
    type: IrType,
    operands: readonly Instruction[],
    immediate: number,
    varies: boolean,
  ): Instruction {
    // Every field is set here, so that all instructions have one shape and walks over them stay fast.
    return {
      id: this.size++,
      operation,
      type,
      operands,
      immediate,
      varies,
      known: undefined,
      permanent: false,
      filled: undefined,
      isDropped: false,
      isUsuallyTrue: false,
      regions: undefined,
      results: undefined,
      owner: undefined,
    };
  }
}

function costOfGuessing(body: readonly Instruction[]): number {
  let cost = 0;
  for (const { operation } of body) {
    if (OPERATIONS[operation].purity !== "pure") return Number.POSITIVE_INFINITY;
    cost += OPERATIONS[operation].cost;
  }
  return cost;
}
