// Chooses the voices of the notes that play a bank. Each such note's patch is replaced by one that has them.
import type { CheckedClass } from "../analysis/program.js";
import { classCode, nodesReachedBy, reaches } from "../analysis/walk.js";
import {
  BALANCE,
  type BankSample,
  clamp,
  EXPRESSION,
  MODULATION,
  PRESSURE,
  VOLUME,
  type Voice,
  WHEEL,
  WHEEL_PER_SEMITONE,
} from "../audio/banks/bank.js";
import { BANK_LIMITS } from "../audio/banks/limits.js";
import type { OpenBank } from "../audio/banks/openBank.js";
import { chokeAt, Performer, type Preview, type Sounding, type Stroke } from "../audio/banks/performer.js";
import { AudioFileError } from "../audio/error.js";
import { DimhcsError, diagnose } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import { bankOf, keyOf, midiVelocity, pitchesOf, withPreset } from "../runtime/banks.js";
import { valueAt } from "../runtime/curve.js";
import { Fault } from "../runtime/fault.js";
import { memoised } from "../runtime/memo.js";
import * as messages from "../runtime/messages/recorded.js";
import { branch, draw } from "../runtime/random.js";
import { type Value, Wave } from "../runtime/values.js";
import { KEY_OF_C0 } from "../runtime/waveFacts.js";
import type { World } from "../runtime/world.js";
import { formatPitch } from "../syntax/pitch.js";
import type { Expansion } from "./expansion.js";
import type { NoteTable } from "./noteTable.js";
import type { Note, Patch } from "./score.js";

/** `multisampler`'s parameter for each controller, and how it becomes a position. The prelude does the same sums. */
const CONTROLLERS: ReadonlyMap<number, readonly [name: string, position: (value: number) => number | undefined]> =
  new Map([
    [MODULATION, ["modulation", (value: number) => (value < 0 ? undefined : 127 * Math.min(value, 1))]],
    [VOLUME, ["volume", (value: number) => 127 * clamp(value, 0, 1)]],
    [BALANCE, ["balance", (value: number) => 64 + 64 * clamp(value, -1, 1)]],
    [EXPRESSION, ["expression", (value: number) => 127 * clamp(value, 0, 1)]],
    [PRESSURE, ["pressure", (value: number) => 127 * clamp(value, 0, 1)]],
    [WHEEL, ["bend", (value: number) => 64 + WHEEL_PER_SEMITONE * value]],
  ]);
/** The site of the bank's draws in a note's stream, far from those of its class's text. */
const DRAW_SITE = 2 ** 30;
/** A fall in pitch can make a sample outlast the tail, so such a note ends with a fade. */
const LAST_FADE_SECONDS = 0.005;
const VOICE_BYTES = 120;

export const playsBank: (target: CheckedClass) => boolean = memoised((target) =>
  nodesReachedBy(target).some((node) => node.kind === "native" && node.name === "internal_start_voices"),
);

const indexesOf: (target: CheckedClass) => ReadonlyMap<string, number> = memoised(
  ({ parameters }) => new Map(parameters.map(({ name }, index) => [name, index])),
);

/** Those whose own text names no bank. */
const checkedClasses: WeakSet<CheckedClass> = new WeakSet();

/** Only `multisampler` can play a bank, and only as its selected wave. Anywhere else one would be silent. */
export function requireNoStrayBank({ target, parameters, wave }: Patch, world: World, span: Span): void {
  const check = (value: Value | undefined, at: Span): boolean => {
    if (value instanceof Wave && value.facts.bank) throw new Fault(messages.bankAsWave(value.facts.bank.name), at);
    return false;
  };
  for (const value of playsBank(target) ? parameters : [...parameters, wave]) check(value, span);
  if (checkedClasses.has(target)) return;
  reaches(classCode(target), (node) => {
    if (node.kind === "constant") return check(world.constant(node.constant), node.span);
    return node.kind === "wave" && check(world.wave(node.file), node.span);
  });
  checkedClasses.add(target);
}

function settingAtStart({ patch, moving, start }: Note, name: string): number {
  const index = indexesOf(patch.target).get(name) as number;
  const curve = moving.find(({ target }) => target === index)?.curve;
  return curve === undefined ? (patch.parameters[index] as number) : valueAt(curve, start);
}

function strokeOf(note: Note): Stroke {
  const { start, length, tail } = note;
  return {
    key: keyOf(note.pitch),
    velocity: midiVelocity(note.velocity),
    start,
    length,
    end: start + length + tail,
    controller(number: number): number | undefined {
      const setting = CONTROLLERS.get(number);
      return setting?.[1](settingAtStart(note, setting[0]));
    },
    draw: (index) => draw(branch(note.key, DRAW_SITE), index),
  };
}

function bends({ patch, moving, changes }: Note): boolean {
  const bend = indexesOf(patch.target).get("bend");
  return [...moving, ...changes].some(({ target }) => target === "pitch" || target === bend);
}

const spanOf = ({ track, patch }: Note): Span => track?.select.span ?? patch.target.span;

interface Played {
  readonly index: number;
  readonly patch: Patch;
  readonly span: Span;
  readonly bank: OpenBank;
  readonly key: number;
  readonly soundings: readonly Sounding[];
}

function perform(notes: NoteTable, { world, warnings, budget }: Expansion): Played[] {
  const performers = new Map<Preview, Performer>();
  const played: Played[] = [];
  for (let index = 0; index < notes.count; index++) {
    if (!playsBank(notes.patchOf(index).target)) continue;
    const note = notes.get(index);
    const [stroke, span, bank] = [strokeOf(note), spanOf(note), bankOf(note.patch.wave as Wave, world.sampleRate)];
    const soundings = withPreset(
      bank,
      settingAtStart(note, "bank"),
      settingAtStart(note, "preset"),
      span,
      (preview) => {
        const performer = performers.get(preview) ?? new Performer(preview, world.sampleRate);
        performers.set(preview, performer);
        if (stroke.velocity > 0 && performer.isFirstUnanswered(stroke)) {
          const pitch = formatPitch(stroke.key - KEY_OF_C0);
          warnings.add(span, messages.silentKey(preview.preset.name, pitch, note.velocity, pitchesOf(preview.preset)));
        }
        return performer.play(stroke, (text) => warnings.add(span, messages.bankRemark(bank.name, text)));
      },
    );
    const fade = Math.ceil(LAST_FADE_SECONDS * world.sampleRate);
    if (bends(note))
      for (const sounding of soundings) chokeAt(sounding, Math.max(0, note.length + note.tail - fade), fade);
    budget.hold(VOICE_BYTES * (1 + soundings.length), span);
    played.push({ index, patch: note.patch, span, bank, key: stroke.key, soundings });
  }
  return played;
}

/** Notes that sound alike share a patch, so they are computed once. */
export function chooseVoices(notes: NoteTable, expansion: Expansion): void {
  const { patches } = expansion;
  if (!patches.all.some(({ target }) => playsBank(target))) return;
  const numbers = new Map<Voice | Patch | OpenBank, number>();
  const numberOf = (thing: Voice | Patch | OpenBank): number =>
    numbers.get(thing) ?? numbers.set(thing, numbers.size).size - 1;
  const knownVoices = new Map<string, Patch["voices"]>();
  const knownPatches = new Map<string, Patch>();
  for (const { index, patch, span, bank, key, soundings } of perform(notes, expansion)) {
    let name = `${numberOf(bank)} ${key}`;
    for (const { voice, releaseAt, chokeAt, chokeSamples } of soundings) {
      name += `,${numberOf(voice)}`;
      if (Math.min(releaseAt, chokeAt) < Number.POSITIVE_INFINITY) name += ` ${releaseAt} ${chokeAt} ${chokeSamples}`;
    }
    if (!knownVoices.has(name)) knownVoices.set(name, { bank, key, soundings });
    const patchName = `${numberOf(patch)} ${name}`;
    if (!knownPatches.has(patchName))
      knownPatches.set(patchName, patches.withVoices(patch, knownVoices.get(name), span));
    notes.replaceSetup(index, { ...notes.setupOf(index), patch: knownPatches.get(patchName) as Patch });
  }
}

/** What one render has taken of its banks. What other renders decoded doesn't count against its limit. */
export interface PlayedSamples {
  readonly samples: Set<BankSample>;
  readonly sizes: Map<OpenBank, number>;
}

export const playedSamples = (): PlayedSamples => ({ samples: new Set(), sizes: new Map() });

/** Decodes the samples that a note plays, which must be done before it is computed. Rejects with a `DimhcsError`. */
export async function loadSamples(note: Note, { samples, sizes }: PlayedSamples = playedSamples()): Promise<void> {
  if (note.patch.voices === undefined) return;
  const { bank, soundings } = note.patch.voices;
  try {
    for (const { voice } of soundings) {
      if (samples.has(voice.sample)) continue;
      samples.add(voice.sample);
      const size = sizes.get(bank) ?? 0;
      sizes.set(bank, size + (await bank.load(voice.sample, BANK_LIMITS.playedSamples - size)));
    }
  } catch (error) {
    if (!(error instanceof AudioFileError)) throw error;
    throw new DimhcsError([diagnose(messages.unreadableBank(bank.name, error.message), spanOf(note))]);
  }
}
