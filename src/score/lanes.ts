// Keeps the values that move as they were written, for pictures and listings. The sound doesn't depend on them.
import type { Span } from "../diagnostics/source.js";
import { type Moving, sameCurve } from "../runtime/curve.js";
import { curveOf, type Quantity } from "../runtime/moving.js";
import { type ClassValue, MovingValue } from "../runtime/values.js";
import type { BlockEntry } from "./blockEntry.js";
import type { Budget } from "./budget.js";
import type { Clock } from "./clock.js";
import { tied } from "./curves.js";
import type { Lane } from "./score.js";

const STRETCH_BYTES = 56;

export type LaneHeading = Pick<Lane, "name" | "span" | "isPitch">;

interface GrowingLane extends Lane {
  readonly owners: string[];
  readonly stretches: { readonly start: number; end: number; readonly value: Moving }[];
}

export class Lanes {
  /** Each heir of a block has its own copy of the text, so a place is told by its offset. */
  private readonly lanes: Map<string, GrowingLane> = new Map();

  constructor(private readonly budget: Budget) {}

  /** `value` is tied. One that reads a side-chain isn't known yet, and leaves a gap. */
  add(heading: LaneHeading, owner: string, start: number, end: number, value: Quantity): void {
    if (end <= start || (value instanceof MovingValue && value.readsSidechain)) return;
    const { name, span } = heading;
    const key = `${name} ${span.start} ${span.source.path}`;
    const lane = this.lanes.get(key) ?? { ...heading, owners: [], stretches: [] };
    if (lane.stretches.length === 0) this.lanes.set(key, lane);
    if (!lane.owners.includes(owner)) lane.owners.push(owner);
    const curve = curveOf(value);
    const last = lane.stretches.at(-1);
    // A curve goes on through the rests between the notes that read it.
    const isJoined = last !== undefined && start >= last.start && (start <= last.end || typeof curve !== "number");
    if (isJoined && sameCurve(last.value, curve)) last.end = Math.max(last.end, end);
    else {
      this.budget.hold(STRETCH_BYTES, span);
      this.budget.holdCurve(curve, span);
      lane.stretches.push({ start, end, value: curve });
    }
  }

  /** For the arguments whose slides get their span from this instance. `span` is the text that chose the class. */
  addArguments({ target, given }: ClassValue, span: Span, start: number, end: number, clock: Clock): void {
    for (const { name, variable } of target.parameters) {
      const value = given.get(name);
      if (!(value instanceof MovingValue) || value.isTied) continue;
      const heading = { name, span, isPitch: variable.type.kind === "pitch" };
      this.add(heading, target.name, start, end, tied(value, start, end, clock));
    }
  }

  /** For a block instance that has run, if it has a tempo row or its own statements change the tempo. */
  addTempo({ target, start, end }: BlockEntry, clock: Clock): void {
    if (!clock.isSetHere) return;
    const row = target.matrices.find(({ tempo }) => tempo !== undefined)?.tempo;
    const isSteady = clock.readsOneTempo(start, end - 1);
    if (isSteady && row === undefined) return;
    const heading = { name: "tempo", span: row?.value.span ?? target.span, isPitch: false };
    const curve = { kind: "computed", at: (sample: number) => clock.tempoAt(sample) } as const;
    this.add(
      heading,
      target.name,
      start,
      end,
      isSteady ? clock.tempoAt(start) : new MovingValue(curve, 1, true, false),
    );
  }

  /** Once the whole piece has been seen. Those that only ever hold one number are left out. */
  all(): Lane[] {
    const moves = ({ stretches }: Lane): boolean =>
      stretches.some(({ value }) => typeof value !== "number" || value !== stretches[0].value);
    const lanes = [...this.lanes.values()].filter(moves);
    for (const { stretches } of lanes) stretches.sort((a, b) => a.start - b.start);
    return lanes.sort((a, b) => a.stretches[0].start - b.stretches[0].start);
  }
}
