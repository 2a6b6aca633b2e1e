// Turns one track of one pass into the instances that it starts.
import type { CheckedClass, Type } from "../analysis/program.js";
import { forEachNode } from "../analysis/walk.js";
import type { Span } from "../diagnostics/source.js";
import { parameterIndex } from "../runtime/classes.js";
import { Fault } from "../runtime/fault.js";
import { entryAt, holdsControl, type Sequence, share } from "../runtime/lists.js";
import { memoised } from "../runtime/memo.js";
import { controlInSound } from "../runtime/messages/runtime.js";
import { identical } from "../runtime/operators.js";
import type { RandomKey } from "../runtime/random.js";
import { type ClassValue, List, type Value } from "../runtime/values.js";
import { type NoteSetting, noteInstance } from "./evaluatedInstance.js";
import type { Expansion, Scope } from "./expansion.js";
import { controlInChord } from "./messages.js";
import { farSideLevel, requireWithinPiece } from "./mix.js";
import { instanceKey, NO_CHANGES, type NoteDraft } from "./noteTable.js";
import type { Grid, TrackContent } from "./passes.js";
import type { KnownPatch } from "./patches.js";
import { type RowReader, TrackReader } from "./rows.js";
import { nearestSample } from "./samples.js";
import type { LegatoChange } from "./score.js";
import { afterChanges, knownTail, measureTail, rememberTail } from "./tails.js";

const CHANGE_BYTES = 80;

/** The slots of the variables that a class assigns itself. */
const assignedSlots: (target: CheckedClass) => ReadonlySet<number> = memoised(({ init, run }) => {
  const slots = new Set<number>();
  forEachNode([...init, ...run], (node) => {
    if (node.kind === "assign" || node.kind === "forRange" || node.kind === "forEach") slots.add(node.variable.slot);
  });
  return slots;
});

function holdsPitches(type: Type): boolean {
  return type.kind === "list" ? holdsPitches(type.entry) : type.kind === "pitch";
}

function transposed(pitches: Value, semitones: number): Value {
  const moved = (value: Value): Value =>
    value instanceof List ? movedList(value) : typeof value === "number" ? value + semitones : value;
  const movedList: (list: List) => List = memoised(({ entries }) =>
    share(new List(entries.map((entry) => (entry === undefined ? entry : moved(entry))))),
  );
  return moved(pitches);
}

function voicesIn(pitches: Value | undefined): number {
  return pitches instanceof List ? pitches.length : 1;
}

export class TrackExpansion {
  /** Where the frame being read starts. */
  sample: number = 0;
  private readonly rows: TrackReader;
  private readonly span: Span;
  /** Frames from this one on have not been read. */
  private unread: number = 0;

  // The instance being started: its offset, its place before that, and its exact times after cut and offset.
  private offset: number = 0;
  private position: number = 0;
  private exactStart: number = 0;
  private exactEnd: number = 0;
  private readonly note: NoteDraft;

  private patch: KnownPatch | undefined;
  /** The values that `patch` was made from: those of the `select` row, the `wave` row and the parameter rows. */
  private readonly patchSources: (Value | undefined)[] = [];
  private readonly patchRows: readonly RowReader[];

  constructor(
    private readonly expansion: Expansion,
    private readonly scope: Scope,
    private readonly passPosition: number,
    private readonly grid: Grid,
    private readonly content: TrackContent,
    key: RandomKey,
  ) {
    this.rows = new TrackReader(content);
    const { select, builtIn, parameters } = this.rows;
    this.span = content.track.select.span;
    this.patchRows = builtIn.wave === undefined ? [select, ...parameters] : [select, builtIn.wave, ...parameters];
    this.note = {
      patch: 0,
      start: 0,
      length: 0,
      tail: 0,
      pitch: 0,
      velocity: 1,
      tempo: 0,
      left: scope.left,
      right: scope.right,
      key,
      track: expansion.notes.numberOf(content.track),
      frame: 0,
      voice: 0,
      bus: scope.mix.index,
      block: scope.index,
      changes: NO_CHANGES,
    };
  }

  expand(): void {
    const { rows, scope, content, expansion } = this;
    const { frames } = content;
    if (rows.builtIn.pan !== undefined) scope.mix.channels = 2;
    let steps = rows.parameters.length === 0 ? 0 : expansion.rowCheck.notice(scope.entry.target, content);
    while (this.unread < frames) {
      const frame = this.unread++;
      this.position = this.passPosition + this.grid.startOf(frame);
      this.exactStart = scope.clock.sampleAt(this.position);
      this.sample = nearestSample(this.exactStart);
      if (this.sample >= scope.entry.end) break;
      if (!rows.read(frame)) continue;
      let after = frame + 1;
      while (after < frames && rows.isHeld(after)) after++;
      steps += after - frame - 1;
      this.start(frame, after);
    }
    expansion.budget.spend("scoreSteps", steps + this.unread * (1 + content.rows.length), this.span);
  }

  /** The instance has the frames from `frame` up to `after`. Those that it doesn't read, `expand` reads as holds. */
  private start(frame: number, after: number): void {
    const { clock, entry } = this.scope;
    const { offset, gain, pan } = this.rows.builtIn;
    const { note } = this;
    let endPosition = this.passPosition + this.grid.startOf(after);
    this.exactEnd = clock.sampleAt(endPosition);
    if (nearestSample(this.exactEnd) > entry.end) {
      this.exactEnd = entry.exactEnd;
      endPosition = clock.wholeNotesAt(entry.exactEnd);
    }
    this.offset = offset === undefined ? 0 : offset.finiteNumber(0);
    if (this.offset !== 0) {
      this.exactStart = clock.sampleAt(this.position + this.offset);
      this.exactEnd = clock.sampleAt(endPosition + this.offset);
      requireWithinPiece(this.exactStart, this.exactEnd, this.expansion.world, offset?.row.value.span ?? this.span);
    }
    note.start = nearestSample(this.exactStart);
    note.length = nearestSample(this.exactEnd) - note.start;
    if (note.length <= 0) return;
    note.frame = frame;
    if (gain !== undefined || pan !== undefined) this.settleLevel();
    const patch = this.currentPatch();
    if (patch.target.kind === "block") this.startBlock(patch);
    else this.startNotes(patch, after);
  }

  private settleLevel(): void {
    const { gain, pan } = this.rows.builtIn;
    const factor = gain?.finiteNumber(1) ?? 1;
    const side = pan?.finiteNumber(0) ?? 0;
    this.note.left = this.scope.left * factor * (side > 0 ? farSideLevel(side) : 1);
    this.note.right = this.scope.right * factor * (side < 0 ? farSideLevel(side) : 1);
  }

  private currentPatch(): KnownPatch {
    const { patchRows, patchSources } = this;
    for (let index = 0; index < patchRows.length; index++) {
      if (Object.is(patchRows[index].value, patchSources[index])) continue;
      patchSources[index] = patchRows[index].value;
      this.patch = undefined;
    }
    this.patch ??= this.newPatch();
    return this.patch;
  }

  private newPatch(): KnownPatch {
    const { select, builtIn, parameters } = this.rows;
    const { patches } = this.expansion;
    const selected = select.value as ClassValue;
    const { target } = selected;
    const settings = patches.settingsOf(selected);
    for (const { row, value } of parameters) {
      const index = parameterIndex(target, row.name);
      if (index !== undefined && value !== undefined)
        settings[index] = this.handed(value, target, index, row.value.span);
    }
    return patches.intern(target, settings, this.span, builtIn.wave?.value as Sequence | undefined);
  }

  /** A parameter row's value, as the class gets it. */
  private handed(value: Value, target: CheckedClass, parameter: number, span: Span): Value {
    if (target.kind === "block") return value;
    if (holdsControl(value)) throw new Fault(controlInSound(), span);
    const transposition = this.rows.builtIn.pitch === undefined ? 0 : this.scope.transposition;
    const moves = transposition !== 0 && holdsPitches(target.parameters[parameter].variable.type);
    return moves ? transposed(value, transposition) : value;
  }

  /** `pitches` is a value of the `pitch` row. */
  private pitchOf(pitches: Value, voice: number): number {
    if (typeof pitches === "number") return pitches + this.scope.transposition;
    const { span } = (this.rows.builtIn.pitch as RowReader).row.value;
    const pitch = entryAt(pitches as List, voice, span);
    if (typeof pitch !== "number") throw new Fault(controlInChord(), span);
    return pitch + this.scope.transposition;
  }

  private startBlock(patch: KnownPatch): void {
    const { scope, note, exactStart, exactEnd } = this;
    const { transpose, loop } = this.rows.builtIn;
    const entry = {
      target: patch.target,
      parent: scope.index,
      start: note.start,
      end: note.start + note.length,
      track: this.content.track,
      frame: note.frame,
      patch,
      key: instanceKey(note.key, note.frame, 0),
      origin: this.span,
      outerClock: scope.clock,
      outerPosition: this.position + this.offset,
      exactStart,
      exactEnd,
      loops: loop?.value !== false,
    };
    const transposition = scope.transposition + (transpose?.finiteNumber(0) ?? 0);
    const { left, right } = note;
    this.expansion.expandBlock(entry, { mix: scope.mix, left, right, transposition, depth: scope.depth + 1 });
  }

  private startNotes(patch: KnownPatch, after: number): void {
    const { note, scope, expansion } = this;
    const { pitch, velocity } = this.rows.builtIn;
    const pitches = pitch?.value;
    const voices = voicesIn(pitches);
    note.patch = patch.index;
    note.velocity = (velocity?.value ?? 1) as number;
    note.tempo = scope.clock.tempoAt(note.start);
    expansion.budget.spend("notes", voices, this.span);
    const changes = this.unread < after ? this.readLegato(patch, after) : NO_CHANGES;
    for (let voice = 0; voice < voices; voice++) {
      note.voice = voice;
      note.pitch = pitches === undefined ? 0 : this.pitchOf(pitches, voice);
      note.changes = changes.length === 0 ? NO_CHANGES : this.changesOfVoice(changes, voice);
      note.tail = patch.tail ?? knownTail(patch, note) ?? this.tailOf(patch);
      if (note.changes.length > 0) note.tail = Math.max(note.tail, this.tailAfterChanges(patch));
      const end = note.start + note.length + note.tail;
      if (note.tail > 0) requireWithinPiece(note.start, end, expansion.world, this.span);
      scope.mix.hear(note.start, end, patch.isStereo);
      expansion.notes.add(note);
    }
  }

  private settingOf(patch: KnownPatch): NoteSetting {
    const { start, length, pitch, velocity, tempo, frame, voice } = this.note;
    const key = instanceKey(this.note.key, frame, voice);
    return { patch, start, length, pitch, velocity, tempo, key, track: this.content.track };
  }

  private tailAfterChanges(patch: KnownPatch): number {
    const { world, budget } = this.expansion;
    const setting = afterChanges(this.settingOf(patch), this.note.changes);
    return setting === undefined ? 0 : measureTail(patch.target, noteInstance(world, setting), budget);
  }

  private tailOf(patch: KnownPatch): number {
    const { world, budget } = this.expansion;
    const setting = this.settingOf(patch);
    const tail = measureTail(patch.target, noteInstance(world, setting), budget);
    rememberTail(patch, setting, tail);
    return tail;
  }

  /** Reads the held frames before the cut. A change of pitch holds the row's value, which may be a chord. */
  private readLegato(patch: KnownPatch, after: number): readonly LegatoChange[] {
    const { rows, scope, note } = this;
    const { pitch } = rows.builtIn;
    if (pitch === undefined && rows.parameters.length === 0) return NO_CHANGES;
    const { target } = patch;
    const settings = [...patch.parameters];
    const changes: LegatoChange[] = [];
    for (; this.unread < after; this.unread++) {
      const position = this.passPosition + this.grid.startOf(this.unread);
      if (nearestSample(scope.clock.sampleAt(position)) >= scope.entry.end) break;
      rows.read(this.unread);
      // Init has the first cycle's values, so a frame shorter than a sample gets that one cycle.
      const at = Math.max(1, nearestSample(scope.clock.sampleAt(position + this.offset)) - note.start);
      if (at >= note.length) continue;
      if (pitch?.isFresh) changes.push({ at, target: "pitch", value: pitch.value as Value });
      for (const { row, value: written, isFresh } of rows.parameters) {
        const index = parameterIndex(target, row.name);
        if (!isFresh || index === undefined) continue;
        const value = this.handed(written as Value, target, index, row.value.span);
        const isReassigned = assignedSlots(target).has(target.parameters[index].variable.slot);
        if (!isReassigned && identical(value, settings[index])) continue;
        settings[index] = value;
        this.expansion.patches.keep([value], CHANGE_BYTES, row.value.span);
        changes.push({ at, target: index, value });
      }
    }
    return changes;
  }

  private changesOfVoice(changes: readonly LegatoChange[], voice: number): readonly LegatoChange[] {
    let { pitch } = this.note;
    const own: LegatoChange[] = [];
    for (const change of changes) {
      if (change.target !== "pitch") own.push(change);
      else if (voice < voicesIn(change.value) && this.pitchOf(change.value, voice) !== pitch) {
        pitch = this.pitchOf(change.value, voice);
        own.push({ at: change.at, target: "pitch", value: pitch });
      }
    }
    const { budget } = this.expansion;
    budget.spend("scoreSteps", changes.length, this.span);
    if (own.length > 0) budget.hold(CHANGE_BYTES * (own.length + 1), this.span);
    return own;
  }
}
