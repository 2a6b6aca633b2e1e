// What speculative code takes for granted. It gives up where one of these fails, and the scalar kernel takes over.
import type { Builder } from "../ir/builder.js";
import { type Instruction, isExactly } from "../ir/ir.js";

export class Assumptions {
  /** All the steady ones. It is tested once, ahead of the sample loop. */
  precondition: Instruction;
  /** Inside arms that are computed whether or not they are taken: whether they are. */
  isTaken: Instruction;
  /** The steady conditions of all the arms around. */
  private canBeTaken: Instruction;

  constructor(private readonly b: Builder) {
    this.precondition = this.isTaken = this.canBeTaken = b.bool(true);
  }

  get isInFlatArm(): boolean {
    return !isExactly(this.isTaken, 1);
  }

  require(condition: Instruction): void {
    const { b } = this;
    if (condition.varies) b.check(this.implies(this.isTaken, condition), 0);
    else this.precondition = b.apply("and", this.precondition, this.implies(this.canBeTaken, condition));
  }

  /** The value, tied to the test, so that nothing which uses it can be moved ahead of that. */
  given(condition: Instruction, value: Instruction): Instruction {
    if (condition.varies) return this.b.emit("checked", [this.implies(this.isTaken, condition), value]);
    this.require(condition);
    return value;
  }

  inArm<Result>(condition: Instruction, isFlat: boolean, build: () => Result): Result {
    const { b, isTaken, canBeTaken } = this;
    if (isFlat) this.isTaken = b.apply("and", isTaken, condition);
    if (!condition.varies) this.canBeTaken = b.apply("and", canBeTaken, condition);
    const result = build();
    this.isTaken = isTaken;
    this.canBeTaken = canBeTaken;
    return result;
  }

  private implies(premise: Instruction, condition: Instruction): Instruction {
    return this.b.apply("or", this.b.apply("not", premise), condition);
  }
}
