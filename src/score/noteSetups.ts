// What notes have in common. Most songs have few setups, so the renderer works things out for each, not for each note.
import { identical } from "../runtime/operators.js";
import type { LegatoChange, Level, MovingSetting, NoteSetup, Patch, Send } from "./score.js";

export const NO_CHANGES: readonly LegatoChange[] = [];
export const NO_MOVING: readonly MovingSetting[] = [];
export const NO_SENDS: readonly Send[] = [];

/** A patch's earlier setups are not searched, so two setups may be equal. */
const MOST_SEARCHED = 8;
const BYTES_OF_PART = 96;
const PARTS_OF_FADE = 4;

export function isPlain({ moving, motion, sends }: NoteSetup): boolean {
  return moving.length === 0 && motion === undefined && sends.length === 0;
}

function areSame<Entry>(a: readonly Entry[], b: readonly Entry[], isSame: (a: Entry, b: Entry) => boolean): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (!isSame(a[index], b[index])) return false;
  return true;
}

const isSameMotion = (a: Level["motion"], b: Level["motion"]): boolean => a?.left === b?.left && a?.right === b?.right;
const isSameSetting = (a: MovingSetting, b: MovingSetting): boolean => a.target === b.target && a.curve === b.curve;
const isSameChange = (a: LegatoChange, b: LegatoChange): boolean =>
  a.at === b.at && a.target === b.target && identical(a.value, b.value);
const isSameSend = (a: Send, b: Send): boolean =>
  a.bus === b.bus && Object.is(a.left, b.left) && Object.is(a.right, b.right) && isSameMotion(a.motion, b.motion);

export function areSameSettings(a: readonly MovingSetting[], b: readonly MovingSetting[]): boolean {
  return areSame(a, b, isSameSetting);
}

export function areSameChanges(a: readonly LegatoChange[], b: readonly LegatoChange[]): boolean {
  return areSame(a, b, isSameChange);
}

function isSameSetup(a: NoteSetup, b: NoteSetup): boolean {
  return (
    a.track === b.track &&
    a.bus === b.bus &&
    a.heldFrames === b.heldFrames &&
    a.chokedAt === b.chokedAt &&
    isSameMotion(a.motion, b.motion) &&
    areSameSettings(a.moving, b.moving) &&
    areSameChanges(a.changes, b.changes) &&
    areSame(a.sends, b.sends, isSameSend)
  );
}

export class NoteSetups {
  readonly all: NoteSetup[] = [];
  private readonly byPatch: Map<Patch, number[]> = new Map();

  /** `hold` is told the bytes that a new setup takes for what few notes have. */
  constructor(private readonly hold?: (bytes: number, setup: NoteSetup) => void) {}

  /** Its index in `all`. `given` is copied, so it can be used again. */
  numberOf(given: NoteSetup): number {
    const { patch, track, bus, changes, moving, motion, sends, heldFrames, chokedAt } = given;
    const numbers = this.byPatch.get(patch) ?? [];
    for (let at = numbers.length - 1; at >= 0; at--) if (isSameSetup(this.all[numbers[at]], given)) return numbers[at];
    const setup = { patch, track, bus, changes, moving, motion, sends, heldFrames, chokedAt };
    const number = this.all.push(setup) - 1;
    if (numbers.push(number) === 1) this.byPatch.set(patch, numbers);
    else if (numbers.length > MOST_SEARCHED) numbers.shift();
    const parts =
      moving.length + sends.length + (heldFrames?.length ?? 0) + (chokedAt === undefined ? 0 : PARTS_OF_FADE);
    if (parts + changes.length > 0 || motion !== undefined) this.hold?.(BYTES_OF_PART * (1 + parts), setup);
    return number;
  }
}
