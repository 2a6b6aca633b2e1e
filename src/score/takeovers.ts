// The values in an instance's held frames, and what a row makes of them.
import { valueAt } from "../runtime/curve.js";
import { Fault, required } from "../runtime/fault.js";
import type { Quantity } from "../runtime/moving.js";
import { identical } from "../runtime/operators.js";
import type { Value } from "../runtime/values.js";
import { inSteps, type Step } from "./curves.js";
import { badRowEntry, ignoredInHeldFrame } from "./messages/rows.js";
import type { RowReader } from "./rows.js";
import type { HeldFrame } from "./score.js";
import type { Extent } from "./trackPatch.js";
import type { Warnings } from "./warnings.js";

/** An entry of a held frame that is a value or a rest. */
export interface HeldEntry {
  readonly reader: RowReader;
  readonly frame: number;
  /** The frame's first, after swing and offset. */
  readonly sample: number;
  /** Tied. Absent for a rest. */
  readonly value: Value | undefined;
}

export const NO_HELD_ENTRIES: readonly HeldEntry[] = [];

export function heldFramesOf(held: readonly HeldEntry[]): HeldFrame[] | undefined {
  if (held.length === 0) return undefined;
  return held.map(({ reader, frame, sample }) => ({ row: reader.row.name, frame, sample }));
}

/** Of the instance being started. */
export class Takeovers {
  held: readonly HeldEntry[] = NO_HELD_ENTRIES;
  /** In frames as they were written. */
  trackLength: number = 0;

  constructor(
    private readonly extent: Extent,
    private readonly warnings: Warnings,
  ) {}

  /** Of `gain`, `pan` and `transpose`, or of a send, whose held frames always take over. */
  level(reader: RowReader | undefined, fallback: number, isSend: boolean = false): Quantity {
    if (reader === undefined) return fallback;
    const first = (reader.atStart ?? fallback) as Quantity;
    const { start, length } = this.extent;
    this.requireFinite(reader, first, start);
    if (this.held.length === 0) return this.requireFinite(reader, first, start + length - 1);
    if (!(isSend || reader.content.moves)) return this.ignore(reader, first);
    for (const { reader: other, sample, value } of this.held) {
      if (other === reader && value !== undefined) this.requireFinite(reader, value as Quantity, sample);
    }
    return this.requireFinite(reader, this.follow(reader, first, fallback), start + length - 1);
  }

  /** A rest takes over with `fallback`, if there is one. */
  follow(reader: RowReader, first: Value, fallback: Value | undefined): Quantity {
    const { span } = reader.row.value;
    const steps: Step[] = [{ sample: this.extent.start, value: required<Quantity>(first, span) }];
    for (const { reader: other, sample, value = fallback } of this.held) {
      if (other === reader && value !== undefined) steps.push({ sample, value: required<Quantity>(value, span) });
    }
    return inSteps(steps, span);
  }

  /** A shorter row is a pattern, which may well fall on holds. Nor is it a slip to repeat the value that stands. */
  ignore<Kept extends Value>(reader: RowReader, first: Kept): Kept {
    const { row, length } = reader.content;
    const isLost = (entry: HeldEntry): boolean =>
      entry.reader === reader && entry.value !== undefined && !identical(entry.value, first);
    if (length === this.trackLength && this.held.some(isLost)) {
      const { kind } = row.single || row.value.type.kind !== "list" ? row.value.type : row.value.type.entry;
      this.warnings.add(row.value.span, ignoredInHeldFrame(row.name, kind === "number" || kind === "pitch"));
    }
    return first;
  }

  private requireFinite({ row }: RowReader, value: Quantity, sample: number): Quantity {
    const number = typeof value === "number" ? value : value.readsSidechain ? 0 : valueAt(value.curve, sample);
    if (!Number.isFinite(number)) throw new Fault(badRowEntry(row.name, number), row.value.span);
    return value;
  }
}
