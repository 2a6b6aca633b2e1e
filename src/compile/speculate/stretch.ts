// Across voices, cycles run in stretches. Within one, no line's counter wraps, so its entries lie in a row, and no
// comparison of a count with a steady value changes its answer. What is steady in a stretch is worked out at its start.
import type { Builder } from "../ir/builder.js";
import { type Graph, type Instruction, isConstant, isExactly, type StateUpdate } from "../ir/ir.js";
import type { Mapped } from "../ir/rewrite.js";
import { CALL_SAMPLES, FIELD } from "../layout.js";
import { wholeRemainder } from "../optimise/expandMaths.js";
import { LARGEST_RING, ringOf } from "../optimise/rings.js";
import type { Assumptions } from "./assumptions.js";
import type { LineSurvey } from "./lineSurvey.js";

/** Both are steady, and depend on the leaf `stretchStart`. */
export interface Stretches {
  /** How many cycles a lane may run. It is at least 1. */
  readonly room: Instruction;
  /** The counters that the cycles don't carry. They are stored at the end, where the next stretch would start. */
  readonly counters: readonly StateUpdate[];
}

/** The value is `(lifetime + phase) % size`. Both are steady values of the new graph. */
interface Round {
  readonly phase: Instruction;
  readonly size: Instruction;
}

/** The limit, if `next` is `counter + 1`, or 0 once that has reached a limit. */
function limitOf(counter: Instruction, { operation, operands }: Instruction): Instruction | undefined {
  if (operation !== "select") return undefined;
  const [test, yes, no] = operands;
  const wrapsIfTrue = isExactly(yes, 0);
  if (test.operation !== (wrapsIfTrue ? "lessOrEqual" : "less") || !isExactly(wrapsIfTrue ? yes : no, 0))
    return undefined;
  const [limit, increased] = wrapsIfTrue ? test.operands : test.operands.toReversed();
  const isIncreased =
    increased.operation === "add" && increased.operands[0] === counter && isExactly(increased.operands[1], 1);
  return isIncreased && increased === (wrapsIfTrue ? no : yes) ? limit : undefined;
}

export class Stretch {
  private room: Instruction;
  private readonly counters: StateUpdate[] = [];
  private readonly lifetime: Instruction;
  private readonly start: Instruction;
  /** By instructions of the old graph. */
  private readonly rounds: Map<Instruction, Round> = new Map();
  private readonly subscripts: ReadonlySet<Instruction>;
  /** The values of the new graph that go up by 1 in each cycle, and where they start. */
  private readonly starts: Map<Instruction, Instruction> = new Map();

  constructor(
    private readonly b: Builder,
    private readonly assumptions: Assumptions,
    { prologue, updates }: Graph,
    { lines }: LineSurvey,
  ) {
    this.room = b.float(CALL_SAMPLES);
    this.lifetime = b.leaf("lifetime", "float", 0, true);
    this.start = b.leaf("stretchStart", "float", 0, false);
    this.starts.set(this.lifetime, this.start);
    this.subscripts = new Set([...lines.values()].flatMap(({ subscripts }) => [...subscripts]));
    for (const subscript of this.subscripts) {
      const ring = ringOf(subscript);
      if (ring) this.rounds.set(subscript, { phase: b.float(ring.phase), size: b.float(ring.size) });
    }
    const nextOf = new Map(updates.map(({ slot, next }) => [slot, next]));
    for (const counter of prologue) {
      const next = counter.operation === "state" ? nextOf.get(counter.immediate) : undefined;
      const limit = next && (this.subscripts.has(counter) || this.subscripts.has(next)) && limitOf(counter, next);
      // `findRings` has taken the constant limits that are worth it.
      if (limit && limit.operation === "state" && !nextOf.has(limit.immediate)) this.addCounter(counter, next, limit);
    }
  }

  /** If the subscript goes round, how many entries it reaches. */
  sizeOf(whole: Instruction): Instruction | undefined {
    return this.rounds.get(whole)?.size;
  }

  /** A rewriter. What goes round is given as a float, even in place of an int. */
  replace(old: Instruction, mapped: Mapped): Instruction | undefined {
    const round = this.rounds.get(old);
    if (round) return this.subscripts.has(old) ? this.countOf(round) : this.placeAt(this.lifetime, round);
    const { operation, operands } = old;
    return operation === "less" || operation === "lessOrEqual"
      ? this.compare(operation, operands.map(mapped))
      : undefined;
  }

  /** Nothing, if the graph has no use for stretches. */
  finish(): Stretches | undefined {
    const { room, counters } = this;
    return isConstant(room) && counters.length === 0 ? undefined : { room, counters };
  }

  private addCounter(counter: Instruction, next: Instruction, limit: Instruction): void {
    const { b } = this;
    const [first, given, firstCycle] = [counter.immediate, limit.immediate, FIELD.lifetime].map((slot) =>
      b.leaf("state", "float", slot, false),
    );
    const size = b.apply("atLeast", b.apply("ceil", given), 1);
    const isWhole = b.apply("equal", first, b.apply("abs", b.apply("floor", first)));
    for (const condition of [isWhole, b.apply("less", first, size), b.apply("lessOrEqual", size, LARGEST_RING)])
      this.assumptions.require(condition);
    const round = { phase: b.subtract(first, firstCycle), size };
    this.rounds.set(counter, round).set(next, { phase: b.add(round.phase, 1), size });
    this.counters.push({ slot: counter.immediate, next: this.placeAt(this.start, round) });
  }

  private placeAt(time: Instruction, { phase, size }: Round): Instruction {
    return wholeRemainder(this.b, isExactly(phase, 0) ? time : this.b.add(time, phase), size);
  }

  private countOf(round: Round): Instruction {
    const { b } = this;
    const start = this.placeAt(this.start, round);
    const count = b.add(this.lifetime, b.subtract(start, this.start));
    this.starts.set(count, start);
    this.endWithin(b.subtract(round.size, start));
    return count;
  }

  private compare(operation: "less" | "lessOrEqual", [x, y]: readonly Instruction[]): Instruction | undefined {
    const { b } = this;
    const [count, bound] = x.varies ? [x, y] : [y, x];
    const start = this.starts.get(count);
    if (start === undefined || bound.varies) return undefined;
    // The least count that gets the other answer.
    const isPastAtBound = (operation === "less") === (count === x);
    const edge = isPastAtBound ? b.apply("ceil", bound) : b.add(b.apply("floor", bound), 1);
    this.endWithin(b.select(b.apply("less", start, edge), b.subtract(edge, start), CALL_SAMPLES));
    return count === x ? b.apply(operation, start, bound) : b.apply(operation, bound, start);
  }

  private endWithin(cycles: Instruction): void {
    this.room = this.b.apply("atMost", cycles, this.room);
  }
}
