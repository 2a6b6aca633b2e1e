// Reads the rows of one track in one pass, frame by frame: what rest, hold and keep mean in each.
import { BUILT_IN_ROWS } from "../analysis/builtIns.js";
import type { Row } from "../analysis/program.js";
import { Fault } from "../runtime/fault.js";
import { entryNeverAssigned } from "../runtime/messages/runtime.js";
import { Control, type Value } from "../runtime/values.js";
import { badRowEntry } from "./messages.js";
import type { RowEntries, TrackContent } from "./passes.js";

export class RowReader {
  /** The most recent value. Nothing stands for the row's default. */
  value: Value | undefined;
  /** The frame last read held a value, not a control. */
  isFresh: boolean = false;

  constructor(
    readonly row: Row,
    private readonly entries: RowEntries,
    private readonly startsOver: boolean,
  ) {}

  entryAt(frame: number): Value {
    const { entries } = this;
    if (frame >= entries.length && !(this.startsOver && entries.length > 0)) return Control.keep;
    const entry = entries[frame % entries.length];
    if (entry === undefined) throw new Fault(entryNeverAssigned(frame % entries.length), this.row.value.span);
    return entry;
  }

  /** Gives the frame's entry. */
  read(frame: number): Value {
    const entry = this.entryAt(frame);
    this.isFresh = typeof entry !== "object" || !(entry instanceof Control);
    if (this.isFresh) this.value = entry;
    return entry;
  }

  finiteNumber(fallback: number): number {
    const value = (this.value ?? fallback) as number;
    if (!Number.isFinite(value)) throw new Fault(badRowEntry(this.row.name, value), this.row.value.span);
    return value;
  }
}

type BuiltInRow = "pitch" | "velocity" | "wave" | "transpose" | "loop" | "offset" | "gain" | "pan";

/** With `select`, they decide whether a frame starts an instance, holds one or rests. */
const DECIDING_ROWS: readonly string[] = ["pitch", "velocity", "wave"];

export function isParameterRow({ name }: Row): boolean {
  return !BUILT_IN_ROWS.has(name);
}

export class TrackReader {
  readonly select: RowReader;
  readonly builtIn: Record<BuiltInRow, RowReader | undefined> = {
    pitch: undefined,
    velocity: undefined,
    wave: undefined,
    transpose: undefined,
    loop: undefined,
    offset: undefined,
    gain: undefined,
    pan: undefined,
  };
  readonly parameters: RowReader[] = [];
  private readonly deciding: RowReader[];
  private readonly others: RowReader[] = [];

  constructor({ track, select, rows }: TrackContent) {
    this.select = new RowReader(track.select, select, false);
    this.deciding = [this.select];
    track.rows.forEach((row, index) => {
      const reader = new RowReader(row, rows[index], true);
      if (isParameterRow(row)) this.parameters.push(reader);
      else this.builtIn[row.name as BuiltInRow] = reader;
      (DECIDING_ROWS.includes(row.name) ? this.deciding : this.others).push(reader);
    });
  }

  /** Frames are read in order. Gives whether this one starts an instance. */
  read(frame: number): boolean {
    const { deciding, others } = this;
    let starts = true;
    for (let index = 0; index < deciding.length; index++) {
      const entry = deciding[index].read(frame);
      if (entry === Control.rest || entry === Control.hold) starts = false;
    }
    for (let index = 0; index < others.length; index++) {
      if (others[index].read(frame) === Control.rest) others[index].value = undefined;
    }
    return starts && this.select.value !== undefined;
  }

  /** Whether what is playing lasts through this frame. Looks ahead, and remembers nothing. */
  isHeld(frame: number): boolean {
    const { deciding } = this;
    let isHeld = false;
    for (let index = 0; index < deciding.length; index++) {
      const entry = deciding[index].entryAt(frame);
      if (entry === Control.rest) return false;
      if (entry === Control.hold) isHeld = true;
    }
    return isHeld;
  }
}
