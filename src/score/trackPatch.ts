// The class that a track selects, with the values that its arguments and parameter rows give it.
import type { CheckedClass, Type } from "../analysis/program.js";
import type { Span } from "../diagnostics/source.js";
import { parameterIndex } from "../runtime/classes.js";
import { Fault } from "../runtime/fault.js";
import { type Sequence, share } from "../runtime/lists.js";
import { memoised } from "../runtime/memo.js";
import type { Quantity } from "../runtime/moving.js";
import { type ClassValue, List, MovingValue, type Value } from "../runtime/values.js";
import type { Clock } from "./clock.js";
import { narrowed, sum, tied } from "./curves.js";
import { movingTransposeOfList } from "./messages/rows.js";
import { NO_CHANGES } from "./noteSetups.js";
import { type KnownPatch, type Patches, requireFitForSound } from "./patches.js";
import type { RowReader, TrackReader } from "./rows.js";
import type { LegatoChange } from "./score.js";

function holdsPitches(type: Type): boolean {
  return type.kind === "list" ? holdsPitches(type.entry) : type.kind === "pitch";
}

function transposed(pitches: List, semitones: number): List {
  const moved = (value: Value | undefined): Value | undefined =>
    value instanceof List ? movedList(value) : typeof value === "number" ? value + semitones : value;
  const movedList: (list: List) => List = memoised(({ entries }) => share(new List(entries.map(moved))));
  return movedList(pitches);
}

/** The first sample of an instance, and how many it has. */
export interface Extent {
  readonly start: number;
  readonly length: number;
}

export class TrackPatch {
  /** For a parameter that moves it holds the default, so that patches stay few. */
  private patch: KnownPatch | undefined;
  private selected: ClassValue | undefined;
  /** The parameters that move, each with its row unless it is an argument. */
  private moving: { readonly index: number; readonly reader: RowReader | undefined }[] = [];
  /** The values that `patch` was made from: those of the `select` row, the `wave` row and the parameter rows. */
  private readonly sources: (Value | undefined)[] = [];
  private readonly sourceRows: readonly RowReader[];
  /** What is added to the pitches that rows hand to an instrument. A track with no `pitch` row stays as it is. */
  readonly transposition: Quantity;

  constructor(
    private readonly patches: Patches,
    private readonly rows: TrackReader,
    transposition: Quantity,
    readonly clock: Clock,
  ) {
    const { select, builtIn, parameters } = rows;
    this.sourceRows = builtIn.wave === undefined ? [select, ...parameters] : [select, builtIn.wave, ...parameters];
    this.transposition = builtIn.pitch === undefined ? 0 : transposition;
  }

  get hasMovingValues(): boolean {
    return this.moving.length > 0;
  }

  /** For the frame last read. */
  current(extent: Extent): KnownPatch {
    const { sourceRows, sources } = this;
    for (let index = 0; index < sourceRows.length; index++) {
      if (Object.is(sourceRows[index].value, sources[index])) continue;
      sources[index] = sourceRows[index].value;
      this.patch = undefined;
    }
    if (this.patch === undefined || (typeof this.transposition !== "number" && sourceRows.length > 1)) {
      this.patch = this.newPatch(extent);
    }
    return this.patch;
  }

  /** The values that the current patch leaves out because they move, as changes on the first cycle. */
  movingValues(extent: Extent): readonly LegatoChange[] {
    if (this.moving.length === 0) return NO_CHANGES;
    return this.moving.map(({ index, reader }) => ({
      at: 0,
      target: index,
      value:
        reader === undefined
          ? this.rowDefault(index, extent)
          : this.handed(reader.atStart as Value, index, reader, extent),
    }));
  }

  /** What the argument, or else the default, gives the instance. */
  rowDefault(index: number, { start, length }: Extent): Value {
    const value = this.patches.settingOf(this.selected as ClassValue, index);
    return value instanceof MovingValue ? tied(value, start, start + length, this.clock) : value;
  }

  /** A parameter row's value, as the selected class gets it. */
  handed(value: Value, index: number, { row }: RowReader, extent: Extent): Value {
    const { target } = this.selected as ClassValue;
    if (target.kind === "block") return value;
    if (!(value instanceof MovingValue)) requireFitForSound(value, row.value.span);
    if (!this.isTransposed(target, index)) return value;
    if (!(value instanceof List)) return sum(value as Quantity, this.transposition);
    return transposed(value, this.stillTransposition(extent, row.value.span));
  }

  /** The current patch with other values. */
  withParameters(parameters: readonly Value[]): KnownPatch {
    const { target, wave } = this.patch as KnownPatch;
    return this.patches.intern(target, parameters, this.rows.select.row.span, wave);
  }

  private isTransposed(target: CheckedClass, index: number): boolean {
    return this.transposition !== 0 && holdsPitches(target.parameters[index].variable.type);
  }

  private stillTransposition({ start, length }: Extent, span: Span): number {
    const { transposition } = this;
    const semitones =
      typeof transposition === "number" ? transposition : narrowed(transposition.curve, start, start + length - 1);
    if (typeof semitones !== "number") throw new Fault(movingTransposeOfList(), span);
    return semitones;
  }

  private newPatch(extent: Extent): KnownPatch {
    const { select, builtIn, parameters } = this.rows;
    const selected = select.value as ClassValue;
    const { target } = selected;
    this.selected = selected;
    const settings = this.patches.settingsOf(selected);
    const readers: (RowReader | undefined)[] = [];
    for (const reader of parameters) {
      const index = parameterIndex(target, reader.row.name);
      if (index === undefined || reader.value === undefined) continue;
      settings[index] = this.handed(reader.value, index, reader, extent);
      readers[index] = reader;
    }
    this.moving = [];
    settings.forEach((value, index) => {
      if (!(value instanceof MovingValue)) return;
      this.moving.push({ index, reader: readers[index] });
      settings[index] = this.patches.defaultOf(target, index);
    });
    return this.patches.intern(target, settings, select.row.span, builtIn.wave?.value as Sequence | undefined);
  }
}
