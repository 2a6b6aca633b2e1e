// Reads the rows of one track in one pass, frame by frame: what rest, hold and keep mean in each.
import { BUILT_IN_ROWS } from "../analysis/builtIns.js";
import type { CheckedProgram, Row, Track } from "../analysis/program.js";
import { Fault } from "../runtime/fault.js";
import { entryNeverAssigned } from "../runtime/messages/runtime.js";
import { Control, type Value } from "../runtime/values.js";
import type { RowContent, RowEntries, TrackContent } from "./rowContent.js";
import { DECIDING_ROWS } from "./splits.js";

export class RowReader {
  readonly row: Row;
  /** The most recent value, and the frame where it began. Nothing stands for the row's default. */
  value: Value | undefined;
  since: number = 0;
  /** The entry last read. */
  entry: Value = Control.keep;
  /** `value` as the instance being started got it, with its slides tied. */
  atStart: Value | undefined;
  /** The latest value that was tied, so that the instances under one slide share it. */
  lastTied: { readonly since: number; readonly offset: number; readonly value: Value } | undefined;
  private entries: RowEntries;

  constructor(
    public content: RowContent,
    private readonly startsOver: boolean,
  ) {
    this.row = content.row;
    this.entries = content.entries;
  }

  /** For the same row in another pass. */
  restart(content: RowContent): void {
    this.content = content;
    this.entries = content.entries;
    this.value = undefined;
    this.since = 0;
    this.entry = Control.keep;
    this.atStart = undefined;
    this.lastTied = undefined;
  }

  /** The frame last read held a value, not a control. */
  get isFresh(): boolean {
    return !(this.entry instanceof Control);
  }

  entryAt(frame: number): Value {
    const { entries } = this;
    const { length } = entries;
    if (frame >= length && !(this.startsOver && length > 0)) return Control.keep;
    const entry = entries[frame % length];
    if (entry === undefined) throw new Fault(entryNeverAssigned(frame % length), this.row.value.span);
    return entry;
  }

  /** Gives the frame's entry. */
  read(frame: number): Value {
    const entry = this.entryAt(frame);
    this.entry = entry;
    if (typeof entry === "object" && entry instanceof Control) return entry;
    this.value = entry;
    if (this.content.begins?.[frame] !== 0) this.since = frame;
    return entry;
  }

  /** The frame after `value` and the holds and keeps that follow it. */
  endOfValue(frames: number): number {
    let frame = this.since + 1;
    for (; frame < frames; frame++) {
      const entry = this.entryAt(frame);
      if (entry !== Control.hold && entry !== Control.keep && this.content.begins?.[frame] !== 0) break;
    }
    return frame;
  }
}

const NO_BUILT_IN_ROWS = {
  pitch: undefined,
  velocity: undefined,
  wave: undefined,
  transpose: undefined,
  loop: undefined,
  offset: undefined,
  gain: undefined,
  pan: undefined,
  gate: undefined,
  choke_group: undefined,
} as const;

type BuiltInRow = keyof typeof NO_BUILT_IN_ROWS;

/** With the rows of parameters and sends, these reach an instance that is playing. */
const FOLLOWED_ROWS: readonly string[] = ["pitch", "transpose", "gain", "pan"];

export function isParameterRow({ name }: Row, { parameterRows }: CheckedProgram): boolean {
  return name === "gate" || name === "choke_group" ? parameterRows.has(name) : !BUILT_IN_ROWS.has(name);
}

export class TrackReader {
  readonly track: Track;
  readonly select: RowReader;
  readonly builtIn: Record<BuiltInRow, RowReader | undefined> = { ...NO_BUILT_IN_ROWS };
  readonly parameters: RowReader[] = [];
  readonly sends: RowReader[] = [];
  /** Those whose values may move, or take over in a held frame. */
  readonly followed: RowReader[] = [];
  private readonly deciding: RowReader[];
  private readonly others: RowReader[] = [];
  private readonly all: RowReader[] = [];

  constructor({ track, select, rows }: TrackContent, program: CheckedProgram) {
    this.track = track;
    this.select = new RowReader(select, false);
    this.deciding = [this.select];
    rows.forEach((content, index) => {
      const reader = new RowReader(content, true);
      const { row } = content;
      this.all.push(reader);
      const isSend = index >= track.rows.length;
      const isBuiltIn = !isSend && !isParameterRow(row, program);
      if (isBuiltIn) this.builtIn[row.name as BuiltInRow] = reader;
      else (isSend ? this.sends : this.parameters).push(reader);
      if (!isBuiltIn || FOLLOWED_ROWS.includes(row.name)) this.followed.push(reader);
      (isBuiltIn && DECIDING_ROWS.includes(row.name) ? this.deciding : this.others).push(reader);
    });
  }

  /** For the same track in another pass. */
  restart({ select, rows }: TrackContent): void {
    this.select.restart(select);
    for (let index = 0; index < rows.length; index++) this.all[index].restart(rows[index]);
  }

  /** Frames are read in order. Gives whether this one starts an instance. */
  read(frame: number): boolean {
    const { deciding, others } = this;
    let starts = true;
    for (let index = 0; index < deciding.length; index++) {
      const entry = deciding[index].read(frame);
      if (typeof entry === "object" && (entry === Control.rest || entry === Control.hold)) starts = false;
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
      if (typeof entry !== "object") continue;
      if (entry === Control.rest) return false;
      if (entry === Control.hold) isHeld = true;
    }
    return isHeld;
  }
}
