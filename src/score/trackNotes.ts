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
import { isReassigned, separateMoving, settleMoving } from "./movingSettings.js";
import { areSameSettings, NO_CHANGES, NO_MOVING, NO_SENDS } from "./noteSetups.js";
import type { Draft, NoteDraft } from "./noteWriter.js";
import type { KnownPatch } from "./patches.js";
import { writePlainFrames } from "./plainFrames.js";
import type { TrackContent } from "./rowContent.js";
import type { RowReader, TrackReader } from "./rows.js";
import type { Destination, Scope } from "./scope.js";
import type { LegatoChange, Level, NoteSetup } from "./score.js";
import { chordHasOneTail, knownTail, noteTail } from "./tails.js";
import { type HeldEntry, heldFramesOf } from "./takeovers.js";
import type { TrackLevels } from "./trackLevels.js";
import type { TrackPatch } from "./trackPatch.js";

const CHANGE_BYTES = 80;

function voicesIn(pitches: Value | undefined): number {
  return pitches instanceof List ? pitches.length : 1;
}

const moves = ({ value }: LegatoChange): boolean => value instanceof MovingValue;

const changesPitch = ({ target }: LegatoChange): boolean => target === "pitch";

export class TrackNotes {
  private readonly span: Span;
  private readonly setup: Draft<NoteSetup>;
  /** Of the latest note's setup. */
  private setupNumber: number = 0;
  /** What that was made from, if nothing of the note changes or moves. The next such note has it too. */
  private stillPatch: KnownPatch | undefined;
  private stillLevel: Level | undefined;
  /** What `setup.sends` was made from, unless that depended on the note's times. */
  private stillSends: readonly Destination[] | undefined;
  /** Its curves have been charged to the budget. */
  private latestMoving: NoteSetup["moving"] = NO_MOVING;

  /** `note` comes with its times, frame, key and velocity filled in. */
  constructor(
    private readonly expansion: Expansion,
    private readonly scope: Scope,
    private readonly rows: TrackReader,
    private readonly patch: TrackPatch,
    private readonly levels: TrackLevels,
    private readonly note: NoteDraft,
  ) {
    this.span = rows.select.row.span;
    this.setup = {
      patch: scope.entry.patch,
      track: rows.track,
      bus: scope.mix.index,
      changes: NO_CHANGES,
      moving: NO_MOVING,
      motion: undefined,
      sends: NO_SENDS,
      heldFrames: undefined,
      chokedAt: undefined,
    };
  }

  /** Gives how many. */
  start(patch: KnownPatch, held: readonly HeldEntry[], chokeGroup: number): number {
    const { note, scope, expansion } = this;
    const { notes } = expansion;
    const pitches = this.rows.builtIn.pitch?.atStart;
    const voices = typeof pitches === "number" ? 1 : voicesIn(pitches);
    note.tempo = scope.clock.tempoAt(note.start);
    expansion.budget.spend("notes", voices, this.span);
    const moving = this.patch.movingValues(note);
    const isStill = held.length + moving.length === 0;
    const changes = held.length === 0 ? moving : this.withLegato(patch, moving, held);
    const heldFrames = isStill ? undefined : heldFramesOf(held);
    const voicesAreAlike = voices > 1 && chordHasOneTail(patch.target) && !changes.some(changesPitch);
    for (let voice = 0, isSettled = false; voice < voices; voice++) {
      const pitch = pitches === undefined ? 0 : this.pitchOf(pitches, voice);
      note.voice = voice;
      note.pitch = typeof pitch === "number" ? pitch : 0;
      if (typeof pitch !== "number" || !isSettled) {
        if (typeof pitch === "number" && isStill && this.isLikeLatest(patch)) {
          note.tail = patch.tail ?? knownTail(patch, note) ?? this.tailOf(patch);
        } else this.settle(patch, pitch, changes, heldFrames);
        this.extendMixes(patch, note.start);
        isSettled = voicesAreAlike && typeof pitch === "number";
      }
      if (chokeGroup !== 0) expansion.chokeGroups.set(notes.count, chokeGroup);
      notes.add(note, this.setupNumber);
    }
    return voices;
  }

  /** Goes on from the note just started, through the frames that start its like. Gives the first that it has not read. */
  startPlainFrames(content: TrackContent, passPosition: number, first: number): number {
    const { note, scope, rows, stillPatch: patch } = this;
    const { transposition } = this.patch;
    const { notes, budget } = this.expansion;
    if (patch?.tail === undefined || typeof transposition !== "number" || !this.isLikeLatest(patch)) return first;
    const [before, start] = [notes.count, note.start];
    note.voice = 0;
    const track = { content, rows, scope, passPosition, transposition, note, setup: this.setupNumber };
    const unread = writePlainFrames(track, first, notes);
    budget.spend("notes", notes.count - before, this.span);
    this.extendMixes(patch, start);
    return unread;
  }

  /** For the notes from the sample `from` to the latest. */
  private extendMixes({ isStereo }: KnownPatch, from: number): void {
    const { note } = this;
    const { sends } = this.levels;
    const end = note.start + note.length + note.tail;
    if (note.tail > 0) requireWithinPiece(note.start, end, this.expansion.world, this.span);
    this.scope.mix.hear(from, end, isStereo);
    for (let at = 0; at < sends.length; at++) sends[at].mix.receive(from, end, isStereo || sends[at].isPanned);
  }

  private isLikeLatest(patch: KnownPatch): boolean {
    const { levels } = this;
    return patch === this.stillPatch && levels.level === this.stillLevel && levels.sends === this.stillSends;
  }

  /** Works out the note's tail, its level and its setup. */
  private settle(
    patch: KnownPatch,
    pitch: Quantity,
    changes: readonly LegatoChange[],
    heldFrames: NoteSetup["heldFrames"],
  ): void {
    const { note, setup } = this;
    const { level } = this.levels;
    const isPlain = typeof pitch === "number" && changes.length === 0;
    setup.patch = patch;
    setup.moving = NO_MOVING;
    setup.changes = NO_CHANGES;
    setup.heldFrames = heldFrames;
    if (isPlain) note.tail = patch.tail ?? knownTail(patch, note) ?? this.tailOf(patch);
    else this.settleChanges(patch, pitch, changes);
    this.settleLevels(note.start + note.length + note.tail);
    this.setupNumber = this.expansion.notes.setups.numberOf(setup);
    this.stillPatch = isPlain && heldFrames === undefined && level.motion === undefined ? patch : undefined;
    this.stillLevel = level;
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
    const { start, length, pitch, velocity, tempo, frame, voice } = this.note;
    const { track, moving, changes } = this.setup;
    const key = instanceKey(this.note.key, frame, voice);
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
    const { note, setup } = this;
    const { budget, patches } = this.expansion;
    setup.changes = this.changesOfVoice(ofAllVoices, pitch);
    if (setup.changes.some(moves)) {
      const separated = separateMoving(note, setup.changes, patch.parameters);
      note.pitch = separated.pitch;
      setup.changes = separated.changes;
      setup.moving = separated.moving;
    }
    note.tail = this.tailOf(patch);
    const cycles = note.length + note.tail;
    // A gate can end the note before its held frames do.
    if (setup.changes.length > 0) setup.changes = setup.changes.filter(({ at }) => at < cycles);
    if (setup.changes.length === 0) setup.changes = NO_CHANGES;
    else budget.hold(CHANGE_BYTES * (setup.changes.length + 1), this.span);
    if (setup.moving.length === 0) return;
    const { moving, parameters } = settleMoving(patch, setup.moving, note.start, note.start + cycles, patches);
    if (parameters !== patch.parameters) setup.patch = this.patch.withParameters(parameters);
    const isNew = !areSameSettings(moving, this.latestMoving);
    if (isNew) this.latestMoving = moving;
    setup.moving = this.latestMoving;
    if (!isNew) return;
    for (const { curve } of moving) budget.holdCurve(curve, this.span);
  }

  private settleLevels(end: number): void {
    const { note, setup } = this;
    const { sends } = this.levels;
    const { left, right, motion } = narrowedLevel(this.levels.level, note.start, end - 1);
    note.left = left;
    note.right = right;
    setup.motion = motion;
    if (sends === this.stillSends) return;
    setup.sends = sends.length === 0 ? NO_SENDS : sendsOf(sends, note.start, end);
    this.stillSends = sends.every(({ level }) => level.motion === undefined) ? sends : undefined;
  }
}
