// Writes down the notes that one frame of a track starts, each with its pitch, its changes, its tail and its level.
import type { Span } from "../diagnostics/source.js";
import { parameterIndex } from "../runtime/classes.js";
import { Fault } from "../runtime/fault.js";
import { entryAt } from "../runtime/lists.js";
import type { Quantity } from "../runtime/moving.js";
import { equal, identical } from "../runtime/operators.js";
import { Control, List, MovingValue, type Value } from "../runtime/values.js";
import { sum } from "./curves.js";
import type { NoteSetting } from "./evaluatedInstance.js";
import type { Expansion } from "./expansion.js";
import { instanceKey } from "./keys.js";
import { narrowedLevel } from "./levels.js";
import { controlInChord, splitInChord } from "./messages/rows.js";
import { requireWithinPiece, sendsOf } from "./mix.js";
import { areSameSettings, isReassigned, separateMoving, settleMoving } from "./movingSettings.js";
import { NO_CHANGES, NO_MOVING, type NoteDraft } from "./noteWriter.js";
import type { KnownPatch } from "./patches.js";
import type { RowReader, TrackReader } from "./rows.js";
import type { Destination, Scope } from "./scope.js";
import type { LegatoChange } from "./score.js";
import { knownTail, noteTail } from "./tails.js";
import { type HeldEntry, heldFramesOf } from "./takeovers.js";
import type { TrackLevels } from "./trackLevels.js";
import type { TrackPatch } from "./trackPatch.js";

const CHANGE_BYTES = 80;

function voicesIn(pitches: Value | undefined): number {
  return pitches instanceof List ? pitches.length : 1;
}

const moves = ({ value }: LegatoChange): boolean => value instanceof MovingValue;

export class TrackNotes {
  private readonly span: Span;
  /** What `note.sends` was made from, unless that depended on the note's times. */
  private stillSends: readonly Destination[] | undefined;

  /** Notes that share this object share their entry in the note table's extras. */
  private latestMoving: NoteDraft["moving"] = NO_MOVING;

  /** `note` comes with its times, frame, key, velocity and choke group filled in. */
  constructor(
    private readonly expansion: Expansion,
    private readonly scope: Scope,
    private readonly rows: TrackReader,
    private readonly patch: TrackPatch,
    private readonly levels: TrackLevels,
    private readonly note: NoteDraft,
  ) {
    this.span = rows.select.row.span;
  }

  start(patch: KnownPatch, held: readonly HeldEntry[]): void {
    const { note, scope, expansion } = this;
    const pitches = this.rows.builtIn.pitch?.atStart;
    const voices = voicesIn(pitches);
    note.tempo = scope.clock.tempoAt(note.start);
    expansion.budget.spend("notes", voices, this.span);
    note.heldFrames = heldFramesOf(held);
    const moving = this.patch.movingValues(note);
    const changes = held.length === 0 ? moving : this.withLegato(patch, moving, held);
    for (let voice = 0; voice < voices; voice++) {
      const pitch = pitches === undefined ? 0 : this.pitchOf(pitches, voice);
      note.voice = voice;
      note.patch = patch.index;
      note.moving = NO_MOVING;
      if (typeof pitch === "number" && changes.length === 0) {
        note.pitch = pitch;
        note.changes = NO_CHANGES;
        note.tail = patch.tail ?? knownTail(patch, note) ?? this.tailOf(patch);
      } else this.settleChanges(patch, pitch, changes);
      const end = note.start + note.length + note.tail;
      if (note.tail > 0) requireWithinPiece(note.start, end, expansion.world, this.span);
      scope.mix.hear(note.start, end, patch.isStereo);
      this.settleLevels(end, patch.isStereo);
      expansion.budget.hold(expansion.notes.add(note), this.span);
    }
  }

  /** `pitches` is a value of the `pitch` row. */
  private pitchOf(pitches: Value, voice: number): Quantity {
    const { transposition } = this.patch;
    if (typeof pitches === "number" && typeof transposition === "number") return pitches + transposition;
    const { span } = (this.rows.builtIn.pitch as RowReader).row.value;
    const pitch = pitches instanceof List ? entryAt(pitches, voice, span) : pitches;
    if (typeof pitch === "number" || pitch instanceof MovingValue) return sum(pitch, transposition);
    throw new Fault(pitch instanceof Control ? controlInChord() : splitInChord(), span);
  }

  private tailOf(patch: KnownPatch): number {
    const { start, length, pitch, velocity, tempo, frame, voice, moving, changes } = this.note;
    const key = instanceKey(this.note.key, frame, voice);
    const track = this.expansion.notes.tracks[this.note.track];
    const setting: NoteSetting = { patch, start, length, pitch, velocity, tempo, key, track, moving };
    return noteTail(patch, setting, changes, this.scope.clock, this.expansion);
  }

  /** A change of pitch holds the row's value, which may be a chord. */
  private withLegato(patch: KnownPatch, first: readonly LegatoChange[], held: readonly HeldEntry[]): LegatoChange[] {
    const { rows, note } = this;
    const changes = [...first];
    const settings = [...patch.parameters];
    for (const { target, value } of first) settings[target as number] = value;
    for (const { reader, sample, value: written } of held) {
      // Init has the first cycle's values, so a frame shorter than a sample gets that one cycle.
      const at = Math.max(1, sample - note.start);
      if (written === undefined) continue;
      if (reader === rows.builtIn.pitch) changes.push({ at, target: "pitch", value: written });
      const index = rows.parameters.includes(reader) ? parameterIndex(patch.target, reader.row.name) : undefined;
      if (index === undefined) continue;
      const value = this.patch.handed(written, index, reader, note);
      if (!isReassigned(patch.target, index) && identical(value, settings[index])) continue;
      settings[index] = value;
      if (!(value instanceof MovingValue)) this.expansion.patches.keep([value], CHANGE_BYTES, reader.row.value.span);
      changes.push({ at, target: index, value });
    }
    return changes;
  }

  private changesOfVoice(changes: readonly LegatoChange[], first: Quantity): LegatoChange[] {
    const { voice } = this.note;
    let pitch = first;
    const own: LegatoChange[] = typeof first === "number" ? [] : [{ at: 0, target: "pitch", value: first }];
    for (const change of changes) {
      if (change.target !== "pitch") own.push(change);
      else if (voice < voicesIn(change.value) && !equal(this.pitchOf(change.value, voice), pitch)) {
        pitch = this.pitchOf(change.value, voice);
        own.push({ at: change.at, target: "pitch", value: pitch });
      }
    }
    this.expansion.budget.spend("scoreSteps", changes.length, this.span);
    return own;
  }

  /** For a note whose pitch or parameters change or move. */
  private settleChanges(patch: KnownPatch, pitch: Quantity, ofAllVoices: readonly LegatoChange[]): void {
    const { note } = this;
    const { budget, patches } = this.expansion;
    note.pitch = typeof pitch === "number" ? pitch : 0;
    note.changes = this.changesOfVoice(ofAllVoices, pitch);
    if (note.changes.some(moves)) Object.assign(note, separateMoving(note, patch.parameters));
    note.tail = this.tailOf(patch);
    const cycles = note.length + note.tail;
    // A gate can end the note before its held frames do.
    note.changes = note.changes.filter(({ at }) => at < cycles);
    if (note.changes.length === 0) note.changes = NO_CHANGES;
    else budget.hold(CHANGE_BYTES * (note.changes.length + 1), this.span);
    if (note.moving.length === 0) return;
    const { moving, parameters } = settleMoving(patch, note.moving, note.start, note.start + cycles, patches);
    if (parameters !== patch.parameters) note.patch = this.patch.withParameters(parameters).index;
    const isNew = !areSameSettings(moving, this.latestMoving);
    if (isNew) this.latestMoving = moving;
    note.moving = this.latestMoving;
    if (!isNew) return;
    for (const { curve } of moving) budget.holdCurve(curve, this.span);
  }

  private settleLevels(end: number, isStereo: boolean): void {
    const { note } = this;
    const { sends } = this.levels;
    const { left, right, motion } = narrowedLevel(this.levels.level, note.start, end - 1);
    note.left = left;
    note.right = right;
    note.motion = motion;
    if (sends.length === 0) return;
    for (const { mix, isPanned } of sends) mix.receive(note.start, end, isStereo || isPanned);
    if (sends === this.stillSends) return;
    note.sends = sendsOf(sends, note.start, end);
    this.stillSends = sends.every(({ level }) => level.motion === undefined) ? sends : undefined;
  }
}
