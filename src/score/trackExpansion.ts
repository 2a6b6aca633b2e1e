// Turns one track of a block instance, a pass at a time, into the instances that it starts: which frames each has, and when that is.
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
import type { NoteDraft } from "./noteWriter.js";
import type { KnownPatch } from "./patches.js";
import { hasPlainFrames } from "./plainFrames.js";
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

  // The pass.
  private groove: Groove;
  private key: RandomKey;
  /** Some row moves, splits or sends, so an instance may have more to notice than its values. */
  private hasMovement: boolean = false;
  /** Frames from this one on have not been read. */
  private unread: number = 0;

  // The instance being started: its place before swing and offset, and its exact times after all that moves them.
  private position: number = 0;
  private exactStart: number = 0;
  private exactEnd: number = 0;
  /** Where its frames end, before anything moves that. The next instance mostly starts there. */
  private endPosition: number = Number.NaN;
  private exactEndOfFrames: number = 0;
  /** Held frames reach it up to this sample, which a gate doesn't bring forward. */
  private heldUntil: number = 0;
  /** A block, too, has its start, length, frame and key here. */
  private readonly note: NoteDraft;

  constructor(
    private readonly expansion: Expansion,
    private readonly scope: Scope,
    private content: TrackContent,
  ) {
    this.groove = scope.groove;
    this.key = scope.entry.key;
    this.rows = new TrackReader(content, expansion.world.program);
    this.span = content.track.select.span;
    this.note = {
      start: 0,
      length: 0,
      tail: 0,
      pitch: 0,
      velocity: 1,
      tempo: 0,
      left: 1,
      right: 1,
      key: this.key,
      frame: 0,
      voice: 0,
      block: scope.index,
    };
    this.times = new TrackTimes(scope.clock, content);
    this.patch = new TrackPatch(expansion.patches, this.rows, scope.transposition, scope.clock);
    this.takeovers = new Takeovers(this.note, expansion.warnings);
    this.levels = new TrackLevels(expansion, scope, this.rows);
    this.lanes = new TrackLanes(expansion.lanes, this.rows, this.patch, this.takeovers);
    this.startValues = new StartValues(this.rows, expansion.warnings);
    this.notes = new TrackNotes(expansion, scope, this.rows, this.patch, this.levels, this.note);
  }

  expand(position: number, groove: Groove, content: TrackContent, key: RandomKey): void {
    this.startPass(position, groove, content, key);
    const { rows, times, scope, expansion } = this;
    const { clock, entry } = scope;
    const { frames } = content;
    if (rows.builtIn.pan !== undefined) scope.mix.channels = 2;
    let steps = rows.parameters.length === 0 ? 0 : expansion.rowCheck.notice(entry.target, content);
    const isPlain = groove.swing === undefined && !this.lanes.hasRows && hasPlainFrames(content, rows);
    while (this.unread < frames) {
      const frame = this.unread++;
      this.position = times.positionOf(frame);
      this.exactStart = this.position === this.endPosition ? this.exactEndOfFrames : clock.sampleAt(this.position);
      this.sample = nearestSample(this.exactStart);
      if (this.sample >= entry.end) break;
      if (!rows.read(frame)) continue;
      let after = frame + 1;
      while (after < frames && rows.isHeld(after)) after++;
      steps += after - frame - 1;
      const startsNote = this.start(frame, after);
      // A held frame may have selected another class for those that follow.
      if (isPlain && startsNote && after === frame + 1 && after < frames)
        this.unread = this.notes.startPlainFrames(content, position, after);
    }
    expansion.budget.spend("scoreSteps", steps + this.unread * (1 + content.rows.length), this.span);
  }

  private startPass(position: number, groove: Groove, content: TrackContent, key: RandomKey): void {
    const { rows } = content;
    this.rows.restart(content);
    this.times.startPass(position, groove.swingOrigin, content);
    this.content = content;
    this.groove = groove;
    this.key = key;
    this.note.key = key;
    this.unread = 0;
    this.endPosition = Number.NaN;
    this.takeovers.trackLength = content.length;
    this.hasMovement = this.rows.sends.length > 0;
    for (let index = 0; index < rows.length; index++) this.hasMovement ||= rows[index].moves;
    this.lanes.startPass();
    this.startValues.startPass();
  }

  /**
   * The instance has the frames from `frame` up to `after`. Those that it doesn't read, `expand` reads as holds.
   * Gives whether it has started a note, or several.
   */
  private start(frame: number, after: number): boolean {
    const { note, rows, times } = this;
    const { parts } = this.content;
    const isBlock = (rows.select.value as ClassValue).target.kind === "block";
    times.swing = isBlock ? undefined : this.groove.swing;
    this.place(frame, after, isBlock);
    if (note.length <= 0) return false;
    note.frame = parts === undefined ? frame : parts.frames[frame];
    if (parts !== undefined) note.key = partKey(this.key, note.frame, parts.ranks[frame]);

    const patch = this.patch.current(note);
    const { followed, builtIn } = rows;
    const { velocity, choke_group: group } = builtIn;
    const hasMovement = this.hasMovement || this.patch.hasMovingValues;
    let chokeGroup = 0;
    // A note reads these once, at the start of its frame.
    if (!isBlock) {
      note.velocity = velocity === undefined ? 1 : times.numberAt(velocity, frame, 1);
      if (group !== undefined) chokeGroup = times.finiteNumberAt(group, frame, 0);
      if (hasMovement) this.startValues.noticeNote(this.patch.hasMovingValues);
    }
    const loops = isBlock && builtIn.loop?.value !== false;
    for (let index = 0; index < followed.length; index++) {
      const reader = followed[index];
      reader.atStart = typeof reader.value === "object" ? times.tiedValue(reader) : reader.value;
    }
    const held = this.unread < after && followed.length > 0 ? this.readHeld(after) : NO_HELD_ENTRIES;
    this.takeovers.held = held;
    if (this.levels.hasRows) this.levels.settle(this.takeovers);
    if (hasMovement) this.lanes.add(note);
    if (isBlock) this.startBlock(patch, loops);
    return !isBlock && this.notes.start(patch, held, chokeGroup) > 0;
  }

  /** In order: the cut, swing, the gate, the offset, and the one rounding. */
  private place(frame: number, after: number, isBlock: boolean): void {
    const { clock, entry } = this.scope;
    const { note, times } = this;
    const { offset, gate } = this.rows.builtIn;
    let end = times.positionOf(after);
    const exactEnd = clock.sampleAt(end);
    const endSample = nearestSample(exactEnd);
    this.endPosition = end;
    this.exactEndOfFrames = exactEnd;
    this.exactEnd = exactEnd;
    if (offset === undefined && gate === undefined && times.swing === undefined && endSample <= entry.end) {
      this.heldUntil = endSample;
      note.start = this.sample;
      note.length = endSample - this.sample;
      return;
    }
    if (endSample > entry.end) {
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
