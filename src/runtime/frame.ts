// The state of one running routine. Frames are on the heap, so deep calls don't use up JavaScript's stack.
import type { Type, Variable } from "../analysis/program.js";
import type { Node } from "../analysis/walk.js";
import type { Span } from "../diagnostics/source.js";
import type { Instance } from "./instance.js";
import { memoised } from "./memo.js";
import type { RandomKey } from "./random.js";
import { List, type Value, type Wave } from "./values.js";

/** A variable of a class's kind is `undefined` until it is assigned. */
export type Slots = (Value | undefined)[];

export type Code<Result extends Value = Value> = (frame: Frame) => Result;

/** Returns the frame that goes on: the same one, a callee's or the caller's. Nothing ends the routine. */
export type Step = (frame: Frame) => Frame | undefined;

/** A spot in an instance's tree of calls and loop iterations, where a unit generator can keep its variables. */
export class Place {
  slots: Slots | undefined;
  readonly below: Map<Node | number, Place> = new Map();
}

export class Loop {
  iteration: number = 0;
  from: number = 0;
  to: number = 0;
  step: number = 0;
  list: List | Wave | undefined;

  /** Both are those of the code around the loop. */
  constructor(
    readonly key: RandomKey,
    readonly place: Place,
  ) {}
}

export class Frame {
  /** The index of the step to run next. */
  next: number = 0;
  /** What the last call returned. In an instance's own frame, at the end, the routine's value. */
  result: Value = 0;
  /** Operands that were evaluated before a call. */
  readonly temporaries: Value[] = [];
  /** The loops under way, by how deep they are nested. */
  readonly loops: Loop[] = [];
  /** In a unit generator: this is its first call at this place. */
  isFirstCall: boolean = false;
  readonly depth: number;

  constructor(
    readonly instance: Instance,
    public steps: readonly Step[],
    readonly slots: Slots,
    public key: RandomKey,
    public place: Place,
    readonly caller?: Frame,
    readonly call?: Span,
  ) {
    this.depth = caller === undefined ? 0 : caller.depth + 1;
  }
}

function zeroOf({ kind }: Type): Value | undefined {
  switch (kind) {
    case "boolean":
      return false;
    case "string":
      return "";
    case "list":
      return Object.assign(new List([]), { shared: true });
    case "instrument":
    case "block":
    case "dsp":
      return undefined;
    default:
      return 0;
  }
}

/** What variables hold before they are assigned. To be copied, not written to. */
export const zerosOf: (variables: readonly Variable[]) => Readonly<Slots> = memoised((variables) =>
  variables.map(({ type }) => zeroOf(type)),
);
