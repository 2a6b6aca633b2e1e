// Adds to the score's lanes what one track gives to the instances that it starts.
import { parameterIndex } from "../runtime/classes.js";
import { type ClassValue, MovingValue } from "../runtime/values.js";
import type { Lanes } from "./lanes.js";
import type { RowReader, TrackReader } from "./rows.js";
import type { Takeovers } from "./takeovers.js";
import type { Extent, TrackPatch } from "./trackPatch.js";

/** A value that was handed down has its lane further up. A pitch has none: it is drawn with its note. */
function hasLane(reader: RowReader, { builtIn, sends }: TrackReader): boolean {
  const { moves, entries, begins } = reader.content;
  if (entries.length > 1 && sends.includes(reader)) return true;
  if (!moves || reader === builtIn.pitch) return false;
  return begins !== undefined || entries.some((entry) => entry instanceof MovingValue && !entry.isTied);
}

export class TrackLanes {
  private readonly readers: RowReader[] = [];

  constructor(
    private readonly lanes: Lanes,
    private readonly rows: TrackReader,
    private readonly patch: TrackPatch,
    private readonly takeovers: Takeovers,
  ) {}

  get hasRows(): boolean {
    return this.readers.length > 0;
  }

  startPass(): void {
    const { rows, readers } = this;
    if (readers.length > 0) readers.length = 0;
    for (let index = 0; index < rows.followed.length; index++)
      if (hasLane(rows.followed[index], rows)) readers.push(rows.followed[index]);
  }

  add(extent: Extent): void {
    const { rows, readers } = this;
    const selected = rows.select.value as ClassValue;
    if (this.patch.hasMovingValues) {
      const { start, length } = extent;
      this.lanes.addArguments(selected, rows.select.row.value.span, start, start + length, this.patch.clock);
    }
    for (let index = 0; index < readers.length; index++) this.addRow(readers[index], selected, extent);
  }

  private addRow(reader: RowReader, { target }: ClassValue, extent: Extent): void {
    const { rows, takeovers } = this;
    const { row } = reader;
    const isParameter = rows.parameters.includes(reader);
    const index = isParameter ? parameterIndex(target, row.name) : undefined;
    const kind = index === undefined ? undefined : target.parameters[index].variable.type.kind;
    if (isParameter && kind !== "number" && kind !== "pitch") return;
    const fallback = index === undefined ? Number(reader === rows.builtIn.gain) : this.patch.rowDefault(index, extent);
    const first = reader.atStart ?? fallback;
    // A block may be given a control or a split, to hand on.
    if (typeof first !== "number" && !(first instanceof MovingValue)) return;
    const isRestIgnored = isParameter && target.kind !== "block";
    const value = takeovers.follow(reader, first, isRestIgnored ? undefined : fallback);
    const name = rows.sends.includes(reader) ? `-> ${row.name}` : row.name;
    const heading = { name, span: row.value.span, isPitch: kind === "pitch" };
    this.lanes.add(heading, target.name, extent.start, extent.start + extent.length, value);
  }
}
