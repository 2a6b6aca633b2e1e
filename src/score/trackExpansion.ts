// Turns one track of one pass into the instances that it starts: which frames each has, and when that is.
import type { Span } from "../diagnostics/source.js";
import { parameterIndex } from "../runtime/classes.js";
import { Fault } from "../runtime/fault.js";
import { curveOf } from "../runtime/moving.js";
import type { RandomKey } from "../runtime/random.js";
import { type ClassValue, Control, type Value } from "../runtime/values.js";
import { sum } from "./curves.js";
import type { Expansion } from "./expansion.js";
import { instanceKey, partKey } from "./keys.js";
import { badGate } from "./messages/rows.js";
import { requireWithinPiece } from "./mix.js";
import { type NoteDraft, newNoteDraft } from "./noteWriter.js";
import type { KnownPatch } from "./patches.js";
import type { TrackContent } from "./rowContent.js";
import { type RowReader, TrackReader } from "./rows.js";
import { nearestSample } from "./samples.js";
import type { Groove, Scope } from "./scope.js";
import { StartValues } from "./startValues.js";
import { type HeldEntry, heldFramesOf, NO_HELD_ENTRIES, Takeovers } from "./takeovers.js";
import { TrackLanes } from "./trackLanes.js";
import { TrackLevels } from "./trackLevels.js";
import { TrackNotes } from "./trackNotes.js";
import { TrackPatch } from "./trackPatch.js";
import { TrackTimes } from "./trackTimes.js";

export class TrackExpansion {
  /** Where the frame being read starts. */
  sample: number = 0;
  private readonly rows: TrackReader;
  private readonly span: Span;
  private readonly times: TrackTimes;
  private readonly patch: TrackPatch;
  private readonly takeovers: Takeovers;
  private readonly levels: TrackLevels;
  private readonly notes: TrackNotes;
  private readonly lanes: TrackLanes;
  private readonly startValues: StartValues;
  /** Frames from this one on have not been read. */
  private unread: number = 0;

  // The instance being started: its place before swing and offset, and its exact times after all that moves them.
  private position: number = 0;
  private exactStart: number = 0;
  private exactEnd: number = 0;
  /** Held frames reach it up to this sample, which a gate doesn't bring forward. */
  private heldUntil: number = 0;
  /** A block, too, has its start, length, frame and key here. */
  private readonly note: NoteDraft;

  constructor(
    private readonly expansion: Expansion,
    private readonly scope: Scope,
    passPosition: number,
    private readonly groove: Groove,
    private readonly content: TrackContent,
    private readonly key: RandomKey,
  ) {
    this.rows = new TrackReader(content, expansion.world.program);
    this.span = content.track.select.span;
    this.note = newNoteDraft(key, expansion.notes.numberOf(content.track), scope.mix.index, scope.index);
    this.times = new TrackTimes(scope.clock, passPosition, groove.swingOrigin, content);
    this.patch = new TrackPatch(expansion.patches, this.rows, scope.transposition, scope.clock);
    this.takeovers = new Takeovers(this.note, content.length, expansion.warnings);
    this.levels = new TrackLevels(expansion, scope, this.rows);
    this.lanes = new TrackLanes(expansion.lanes, this.rows, this.patch, this.takeovers);
    this.startValues = new StartValues(this.rows, expansion.warnings);
    this.notes = new TrackNotes(expansion, scope, this.rows, this.patch, this.levels, this.note);
  }

  expand(): void {
    const { rows, scope, content, expansion } = this;
    const { frames } = content;
    if (rows.builtIn.pan !== undefined) scope.mix.channels = 2;
    let steps = rows.parameters.length === 0 ? 0 : expansion.rowCheck.notice(scope.entry.target, content);
    while (this.unread < frames) {
      const frame = this.unread++;
      this.position = this.times.positionOf(frame);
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
    const { note, rows, times } = this;
    const { parts } = this.content;
    const isBlock = (rows.select.value as ClassValue).target.kind === "block";
    times.swing = isBlock ? undefined : this.groove.swing;
    this.place(frame, after, isBlock);
    if (note.length <= 0) return;
    note.frame = parts === undefined ? frame : parts.frames[frame];
    if (parts !== undefined) note.key = partKey(this.key, note.frame, parts.ranks[frame]);

    const patch = this.patch.current(note);
    const { followed, builtIn } = rows;
    const loops = builtIn.loop?.value !== false;
    if (!isBlock) this.readNoteRows(frame);
    for (let index = 0; index < followed.length; index++) followed[index].atStart = times.tiedValue(followed[index]);
    const held = this.unread < after && followed.length > 0 ? this.readHeld(after) : NO_HELD_ENTRIES;
    this.takeovers.held = held;
    this.levels.settle(this.takeovers);
    this.lanes.add(note);
    if (isBlock) this.startBlock(patch, loops);
    else this.notes.start(patch, held);
  }

  /** In order: the cut, swing, the gate, the offset, and the one rounding. */
  private place(frame: number, after: number, isBlock: boolean): void {
    const { clock, entry } = this.scope;
    const { note, times } = this;
    const { offset, gate } = this.rows.builtIn;
    let end = times.positionOf(after);
    this.exactEnd = clock.sampleAt(end);
    if (nearestSample(this.exactEnd) > entry.end) {
      this.exactEnd = entry.exactEnd;
      end = clock.wholeNotesAt(entry.exactEnd);
    }
    times.offset = offset === undefined ? 0 : times.finiteNumberAt(offset, frame, 0);
    const share = gate === undefined || isBlock ? 1 : this.gateAt(gate, frame);
    const start = times.afterSwing(this.position);
    if (times.offset !== 0 || times.swing !== undefined) {
      end = times.afterSwing(end);
      this.exactStart = clock.sampleAt(start + times.offset);
      this.exactEnd = clock.sampleAt(end + times.offset);
      requireWithinPiece(this.exactStart, this.exactEnd, this.expansion.world, offset?.row.value.span ?? this.span);
    }
    this.heldUntil = nearestSample(this.exactEnd);
    if (share !== 1) {
      this.exactEnd = clock.sampleAt(start + share * (end - start) + times.offset);
      requireWithinPiece(this.exactStart, this.exactEnd, this.expansion.world, gate?.row.value.span ?? this.span);
      this.heldUntil = Math.max(this.heldUntil, nearestSample(this.exactEnd));
    }
    note.start = nearestSample(this.exactStart);
    note.length = nearestSample(this.exactEnd) - note.start;
  }

  private gateAt(gate: RowReader, frame: number): number {
    const share = this.times.finiteNumberAt(gate, frame, 1);
    if (share < 0) throw new Fault(badGate(share), gate.row.value.span);
    return share;
  }

  /** Those that a note reads once, at the start of its frame. */
  private readNoteRows(frame: number): void {
    const { note, times } = this;
    const { velocity, choke_group: group } = this.rows.builtIn;
    note.velocity = velocity === undefined ? 1 : times.numberAt(velocity, frame, 1);
    note.chokeGroup = group === undefined ? 0 : times.finiteNumberAt(group, frame, 0);
    this.startValues.noticeNote(this.patch.hasMovingValues);
  }

  /** Reads the held frames before the cut. */
  private readHeld(after: number): readonly HeldEntry[] {
    const { rows, scope, times } = this;
    const held: HeldEntry[] = [];
    for (; this.unread < after; this.unread++) {
      if (nearestSample(scope.clock.sampleAt(times.positionOf(this.unread))) >= scope.entry.end) break;
      rows.read(this.unread);
      const sample = times.sampleOf(this.unread, times.offset);
      if (sample >= this.heldUntil) continue;
      const frame = this.content.parts?.frames[this.unread] ?? this.unread;
      for (const reader of rows.followed) {
        if (reader.isFresh) held.push({ reader, frame, sample, value: times.tiedValue(reader) });
        else if (reader.entry === Control.rest) held.push({ reader, frame, sample, value: undefined });
      }
    }
    return held;
  }

  /** The patch with the values that move, and with the held frames of the rows that move. */
  private blockPatch(patch: KnownPatch): KnownPatch {
    const { note, takeovers } = this;
    const moving = this.patch.movingValues(note);
    if (moving.length === 0 && takeovers.held.length === 0) return patch;
    const values: Value[] = [...patch.parameters];
    for (const { target, value } of moving) values[target as number] = value;
    for (const reader of this.rows.parameters) {
      const index = parameterIndex(patch.target, reader.row.name);
      if (index === undefined || !takeovers.held.some((entry) => entry.reader === reader)) continue;
      const { kind } = patch.target.parameters[index].variable.type;
      if (!(reader.content.moves && (kind === "number" || kind === "pitch"))) takeovers.ignore(reader, values[index]);
      else values[index] = takeovers.follow(reader, values[index], this.patch.rowDefault(index, note));
    }
    return this.patch.withParameters(values);
  }

  private startBlock(unheld: KnownPatch, loops: boolean): void {
    const { scope, note, exactStart, exactEnd, groove, levels, expansion } = this;
    const patch = this.blockPatch(unheld);
    const entry = {
      target: patch.target,
      parent: scope.index,
      start: note.start,
      end: note.start + note.length,
      track: this.content.track,
      frame: note.frame,
      heldFrames: heldFramesOf(this.takeovers.held),
      patch,
      key: instanceKey(note.key, note.frame, 0),
      origin: this.span,
      outerClock: scope.clock,
      outerPosition: this.position + this.times.offset,
      exactStart,
      exactEnd,
      loops,
      sidechains: scope.entry.sidechains,
    };
    const semitones = this.takeovers.level(this.rows.builtIn.transpose, 0);
    const around = {
      mix: scope.mix,
      level: levels.level,
      destinations: levels.destinationsBelow(),
      transposition: sum(scope.transposition, semitones),
      groove: groove.swing === undefined ? groove : { ...groove, swingOrigin: groove.swingOrigin + this.position },
      depth: scope.depth + 1,
    };
    expansion.budget.holdCurve(curveOf(semitones), this.span);
    expansion.expandBlock(entry, around, levels.sends);
  }
}
