// Most frames of most tracks start a note like the last, but for its pitch and velocity. This writes those down in one
// loop, which takes a fifth of the time that `TrackExpansion` does. Any other frame is left to that.
import { Control, type Value } from "../runtime/values.js";
import type { NoteDraft, NoteWriter } from "./noteWriter.js";
import type { RowEntries, TrackContent } from "./rowContent.js";
import type { TrackReader } from "./rows.js";
import { nearestSample } from "./samples.js";
import type { Scope } from "./scope.js";

const FEWEST_FRAMES = 4;
/** The caller charges the budget afterwards, so it can be passed by no more than this. */
const MOST_FRAMES_AT_ONCE = 4096;
const { keep: KEEP, rest: REST, hold: HOLD } = Control;
const NO_ROW: RowEntries = [KEEP];

function isUniform(entries: RowEntries): boolean {
  const first = entries[0];
  if (first === undefined || first instanceof Control) return false;
  for (let index = 1; index < entries.length; index++)
    if (entries[index] !== KEEP && !Object.is(entries[index], first)) return false;
  return true;
}

/** Whether its notes keep to their frames, and only the `select`, `pitch` and `velocity` rows say anything new. */
export function hasPlainFrames({ frames, parts, rows }: TrackContent, { builtIn }: TrackReader): boolean {
  if (frames < FEWEST_FRAMES || parts !== undefined) return false;
  if (builtIn.offset !== undefined || builtIn.gate !== undefined || builtIn.choke_group !== undefined) return false;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const mayVary = row === builtIn.pitch?.content || row === builtIn.velocity?.content;
    if (row.moves || row.entries.length === 0 || !(mayVary || isUniform(row.entries))) return false;
  }
  return true;
}

/** A track in one pass. `note` is the latest that it has started. */
export interface PlainTrack {
  readonly content: TrackContent;
  readonly rows: TrackReader;
  readonly scope: Scope;
  readonly passPosition: number;
  readonly transposition: number;
  readonly note: NoteDraft;
  readonly setup: number;
}

/** Gives the first frame from `first` on that it has not read. `note` and the rows are left as reading would leave them. */
export function writePlainFrames(track: PlainTrack, first: number, writer: NoteWriter): number {
  const { content, rows, scope, passPosition, transposition, note, setup } = track;
  const { clock, entry } = scope;
  const { grid, frames } = content;
  const { pitch: pitchRow, velocity: velocityRow } = rows.builtIn;
  const selected = rows.select.value;
  const classes = content.select.entries;
  const pitches = pitchRow?.content.entries ?? NO_ROW;
  const velocities = velocityRow?.content.entries ?? NO_ROW;
  const classCount = classes.length;
  const pitchCount = pitches.length;
  const velocityCount = velocities.length;
  const last = Math.min(frames, first + MOST_FRAMES_AT_ONCE);
  const cut = entry.end;
  const hasOneTempo = clock.readsOneTempo(note.start, cut);

  let pitch: Value | undefined = pitchRow?.value;
  let velocity: Value | undefined = velocityRow?.value;
  let frame = first;
  let start = nearestSample(clock.sampleAt(passPosition + grid.startOf(frame)));
  let nextClass = frame < classCount ? classes[frame] : KEEP;
  let nextPitch = pitches[frame % pitchCount];
  let nextVelocity = velocities[frame % velocityCount];
  for (; frame < last; frame++) {
    if (nextClass !== KEEP && nextClass !== selected && nextClass !== REST) break;
    if (typeof nextPitch !== "number" && nextPitch !== KEEP && nextPitch !== REST) break;
    if (typeof nextVelocity !== "number" && nextVelocity !== KEEP && nextVelocity !== REST) break;
    const rests = nextClass === REST || nextPitch === REST || nextVelocity === REST;
    const ownPitch: Value | undefined = typeof nextPitch === "number" ? nextPitch : pitch;
    const ownVelocity: Value | undefined = typeof nextVelocity === "number" ? nextVelocity : velocity;
    const after = frame + 1;
    nextClass = after < classCount ? classes[after] : KEEP;
    nextPitch = pitches[after % pitchCount];
    nextVelocity = velocities[after % velocityCount];
    if (nextClass === undefined || nextPitch === undefined || nextVelocity === undefined) break;
    if (after < frames && !rests && (nextClass === HOLD || nextPitch === HOLD || nextVelocity === HOLD)) break;
    const end = nearestSample(clock.sampleAt(passPosition + grid.startOf(after)));
    // A chord that is kept is no plain note.
    if (!(start < cut && end <= cut) || typeof ownPitch === "object") break;
    pitch = ownPitch;
    velocity = ownVelocity;
    if (!rests && end > start) {
      note.start = start;
      note.length = end - start;
      note.frame = frame;
      if (pitch !== undefined) note.pitch = (pitch as number) + transposition;
      if (velocity !== undefined) note.velocity = velocity as number;
      if (!hasOneTempo) note.tempo = clock.tempoAt(start);
      writer.add(note, setup);
    }
    start = end;
  }
  if (pitchRow !== undefined) pitchRow.value = pitch;
  if (velocityRow !== undefined) velocityRow.value = velocity;
  return frame;
}
