// The times of one track's frames in one pass, and the spans that they give to slides.
import { Fault } from "../runtime/fault.js";
import { type Swing, swung } from "../runtime/groove.js";
import { share } from "../runtime/lists.js";
import { sidechainNotKnown } from "../runtime/messages/moving.js";
import { valueOnSample } from "../runtime/moving.js";
import { List, MovingValue, type Value } from "../runtime/values.js";
import type { Clock } from "./clock.js";
import { tied } from "./curves.js";
import { badRowEntry } from "./messages/rows.js";
import type { TrackContent } from "./rowContent.js";
import type { RowReader } from "./rows.js";
import { nearestSample } from "./samples.js";

const isUntied = (value: Value | undefined): value is MovingValue => value instanceof MovingValue && !value.isTied;

export class TrackTimes {
  /** Both are those of the instance being started. Swing doesn't move a block. */
  swing: Swing | undefined;
  offset: number = 0;

  private passPosition: number = 0;
  private swingOrigin: number = 0;

  constructor(
    private readonly clock: Clock,
    private content: TrackContent,
  ) {}

  startPass(position: number, swingOrigin: number, content: TrackContent): void {
    this.passPosition = position;
    this.swingOrigin = swingOrigin;
    this.content = content;
  }

  /** In whole notes of the block, before swing and offset. */
  positionOf(frame: number): number {
    return this.passPosition + this.content.grid.startOf(frame);
  }

  afterSwing(position: number): number {
    const { swing, swingOrigin } = this;
    return swing === undefined ? position : swung(swing, swingOrigin + position) - swingOrigin;
  }

  sampleOf(frame: number, offset: number): number {
    return nearestSample(this.clock.sampleAt(this.afterSwing(this.positionOf(frame)) + offset));
  }

  /** The row's most recent value, with a span for each slide that had none. Of lists, only a chord is looked into. */
  tiedValue(reader: RowReader, offset: number = this.offset): Value | undefined {
    const { value, lastTied, content } = reader;
    if (typeof value !== "object") return value;
    const isChord = value instanceof List && reader.row.name === "pitch";
    if (!(isChord ? value.entries.some(isUntied) : isUntied(value))) return value;
    const since = content.isWhole ? 0 : reader.since;
    if (lastTied?.since === since && lastTied.offset === offset) return lastTied.value;
    const { frames } = this.content;
    const start = this.sampleOf(since, offset);
    const end = this.sampleOf(content.isWhole ? frames : reader.endOfValue(frames), offset);
    const tie = (entry: Value | undefined): Value | undefined =>
      isUntied(entry) ? tied(entry, start, end, this.clock) : entry;
    const result = isChord ? share(new List(value.entries.map(tie))) : (tie(value) as Value);
    reader.lastTied = { since, offset, value: result };
    return result;
  }

  /** For a row that is read once, at the start of a frame and with no regard to the offset. */
  numberAt(reader: RowReader, frame: number, fallback: number): number {
    const { value = fallback, row } = reader;
    if (typeof value === "number") return value;
    if ((value as MovingValue).readsSidechain) throw new Fault(sidechainNotKnown(), row.value.span);
    return valueOnSample(this.tiedValue(reader, 0) as MovingValue, this.sampleOf(frame, 0), row.value.span);
  }

  finiteNumberAt(reader: RowReader, frame: number, fallback: number): number {
    const value = this.numberAt(reader, frame, fallback);
    if (!Number.isFinite(value)) throw new Fault(badRowEntry(reader.row.name, value), reader.row.value.span);
    return value;
  }
}
