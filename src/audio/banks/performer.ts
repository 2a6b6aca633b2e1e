// Decides what each note of a preset sounds. That depends on the notes before it (round robins, key switches) and
// after it (chokes), so it is settled for a whole score at once, and every range of it then hears the same.
import {
  type Bank,
  type Choke,
  type Conditions,
  isIn,
  MOVING_CONTROLLERS,
  type Preset,
  type Strike,
  type Voice,
  type Zone,
} from "./bank.js";
import { BANK_LIMITS } from "./limits.js";
import { loopProblem, secondsHeard } from "./region.js";

/** A note in MIDI's terms, with its times in samples. */
export interface Stroke {
  readonly key: number;
  readonly velocity: number;
  readonly start: number;
  readonly length: number;
  /** Where it stops being computed. */
  readonly end: number;
  /** Where one of `MOVING_CONTROLLERS` stands at the start, unless the bank's own setting holds. */
  controller(number: number): number | undefined;
  /** The note's nth random number. */
  draw(index: number): number;
}

/** A voice of one note. Its times count from the note's start, and later notes may still bring them forward. */
export interface Sounding {
  readonly voice: Voice;
  readonly waitsForRelease: boolean;
  releaseAt: number;
  chokeAt: number;
  chokeSamples: number;
}

interface Chokable {
  readonly sounding: Sounding;
  readonly stroke: Stroke;
  readonly choke: Choke;
  /** The sample of the piece on which it begins. */
  readonly from: number;
}

/** A zone whose ranges hold a key and a velocity. */
interface Candidate {
  readonly zone: Zone;
  readonly waitsForRelease: boolean;
  /** With every draw and moving controller at its least, and at its most. Only one, if they make no difference. */
  readonly extremes: readonly Voice[];
}

const NEVER = Number.POSITIVE_INFINITY;

export function ignoresRelease({ voice, waitsForRelease }: Pick<Sounding, "voice" | "waitsForRelease">): boolean {
  return waitsForRelease || voice.looping === "oneShot";
}

/** Its functions may throw an `AudioFileError`. */
export class Preview {
  private readonly candidates: Map<number, readonly Candidate[]> = new Map();
  private readonly zonesByKey: Map<number, readonly Zone[]> = new Map();

  constructor(
    readonly bank: Bank,
    readonly preset: Preset,
  ) {}

  candidatesFor(key: number, velocity: number): readonly Candidate[] {
    let found = this.candidates.get(key * 128 + velocity);
    if (found === undefined) {
      const zones = velocity === 0 ? [] : this.zonesOn(key).filter(({ velocities }) => isIn(velocity, velocities));
      found = zones.map((zone) => this.candidateOf(zone, key, velocity));
      this.candidates.set(key * 128 + velocity, found);
    }
    return found;
  }

  zonesOn(key: number): readonly Zone[] {
    let zones = this.zonesByKey.get(key);
    if (zones === undefined) {
      zones = this.preset.zones.filter(({ keys, conditions }) => isIn(key, keys) && this.maySound(conditions));
      this.zonesByKey.set(key, zones);
    }
    return zones;
  }

  /** How long a note may ring on after `held` seconds, whichever of its round robins and articulations it gets. */
  tailSeconds(key: number, velocity: number, held: number, cents: number): number {
    let end = held;
    for (const { waitsForRelease, extremes } of this.candidatesFor(key, velocity)) {
      for (const voice of extremes) {
        const start = voice.delay + (waitsForRelease ? held : 0);
        const released = ignoresRelease({ voice, waitsForRelease }) ? NEVER : held - start;
        end = Math.max(end, start + secondsHeard(voice, released, cents));
      }
    }
    return end - held;
  }

  resting(controller: number): number {
    return this.bank.controllers.get(controller) ?? 0;
  }

  private maySound(conditions: Conditions | undefined): boolean {
    return [...(conditions?.controllers ?? [])].every(
      ([number, range]) => MOVING_CONTROLLERS.includes(number) || isIn(this.resting(number), range),
    );
  }

  private candidateOf(zone: Zone, key: number, velocity: number): Candidate {
    let varies = false;
    const voiceAt = (share: number): Voice => {
      const extreme = (most: number): number => {
        varies = true;
        return share * most;
      };
      return zone.voice({
        key,
        velocity,
        controller: (number) => (MOVING_CONTROLLERS.includes(number) ? extreme(127) : this.resting(number)),
        draw: () => extreme(1),
        heldSeconds: () => extreme(0),
      });
    };
    const least = voiceAt(0);
    const waitsForRelease = zone.conditions?.trigger === "release";
    return { zone, waitsForRelease, extremes: varies ? [least, voiceAt(1)] : [least] };
  }
}

/** Takes one preset's notes by rising start. */
export class Performer {
  private readonly warned: Set<string> = new Set();
  private hasMissed: boolean = false;
  private readonly turns: Map<Zone, number> = new Map();
  private chokable: Chokable[] = [];
  private lastSwitch: number;
  private previous: Stroke | undefined;
  /** Until when a key is down: of all the notes so far, and of those that began before the latest did. */
  private downUntil: number = Number.NEGATIVE_INFINITY;
  private earlierDownUntil: number = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly preview: Preview,
    private readonly sampleRate: number,
  ) {
    this.lastSwitch = preview.preset.switches?.first ?? -1;
  }

  /** Whether no earlier note was like this one in having neither a zone nor an articulation to choose. */
  isFirstUnanswered({ key, velocity }: Stroke): boolean {
    const { preview } = this;
    if (this.hasMissed || preview.candidatesFor(key, velocity).length > 0) return false;
    this.hasMissed = preview.preset.switches?.keys.has(key) !== true;
    return this.hasMissed;
  }

  /** Each warning is given once. */
  play(stroke: Stroke, onWarning: (text: string) => void): Sounding[] {
    const warn = (text: string): void => {
      if (!this.warned.has(text)) onWarning(text);
      this.warned.add(text);
    };
    const { key, velocity, start, length } = stroke;
    const isSwitch = this.preview.preset.switches?.keys.has(key) === true;
    if (isSwitch) this.lastSwitch = key;
    if (start !== this.previous?.start) this.earlierDownUntil = this.downUntil;
    let draws = 0;
    const strike: Strike = {
      key,
      velocity,
      controller: (number) => stroke.controller(number) ?? this.preview.resting(number),
      draw: () => stroke.draw(++draws),
      heldSeconds: () => length / this.sampleRate,
    };
    const soundings: Sounding[] = [];
    for (const { zone, waitsForRelease, extremes } of this.preview.candidatesFor(key, velocity)) {
      if (zone.conditions !== undefined && !this.admits(zone, zone.conditions, stroke, strike)) continue;
      if (soundings.length === BANK_LIMITS.voices) {
        warn(`a note would sound more than ${BANK_LIMITS.voices} zones; the rest are left out`);
        break;
      }
      const voice = extremes.length === 1 ? extremes[0] : zone.voice(strike);
      const problem = loopProblem(voice);
      if (problem !== undefined) warn(problem);
      const sounding = { voice, waitsForRelease, releaseAt: NEVER, chokeAt: NEVER, chokeSamples: 1 };
      soundings.push(sounding);
      const from = waitsForRelease ? start + length : start;
      if (zone.choke !== undefined) this.chokeOthers({ sounding, stroke, choke: zone.choke, from });
    }
    if (!isSwitch) {
      this.previous = stroke;
      this.downUntil = Math.max(this.downUntil, start + length);
    }
    return soundings;
  }

  private admits(zone: Zone, conditions: Conditions, stroke: Stroke, strike: Strike): boolean {
    const { trigger, turn, turns, draws, controllers, lastSwitch, previousKey } = conditions;
    if (lastSwitch !== undefined && !isIn(this.lastSwitch, lastSwitch)) return false;
    if (previousKey !== undefined && previousKey !== this.previous?.key) return false;
    if (trigger === (this.earlierDownUntil > stroke.start ? "first" : "legato")) return false;
    for (const [number, range] of controllers) if (!isIn(Math.round(strike.controller(number)), range)) return false;
    const taken = this.turns.get(zone) ?? 0;
    this.turns.set(zone, taken + 1);
    const chance = stroke.draw(0);
    return taken % turns === turn && chance >= draws[0] && chance < draws[1];
  }

  /** Voices that begin together never choke each other. */
  private chokeOthers(added: Chokable): void {
    const { stroke, from, choke } = added;
    const isStopped = ({ sounding, stroke: { start } }: Chokable, at: number): boolean =>
      start + Math.min(sounding.releaseAt, sounding.chokeAt) <= at;
    this.chokable = this.chokable.filter((other) => other.stroke.end > stroke.start && !isStopped(other, stroke.start));
    const earlier = this.chokable.filter((other) => other.from < from && !isStopped(other, from));
    const beyond = (most: number | undefined, isCounted: (other: Chokable) => boolean): Chokable[] => {
      if (most === undefined) return [];
      const rivals = earlier.filter((other) => other.choke.group === choke.group && isCounted(other));
      const notes = [...new Set(rivals.map((other) => other.stroke))];
      const oldest = notes.slice(0, Math.max(0, notes.length + 1 - most));
      return rivals.filter((other) => oldest.includes(other.stroke));
    };
    const isAlike = (other: Chokable): boolean => other.sounding.waitsForRelease === added.sounding.waitsForRelease;
    const stopped = [
      ...earlier.filter((other) => other.choke.by === choke.group),
      ...beyond(choke.mostNotes, isAlike),
      ...beyond(choke.mostOnKey, (other) => isAlike(other) && other.stroke.key === stroke.key),
    ];
    for (const other of stopped) {
      const { seconds } = other.choke;
      const at = from - other.stroke.start;
      if (seconds === undefined) other.sounding.releaseAt = at;
      else chokeAt(other.sounding, at, seconds * this.sampleRate);
    }
    if (choke.by !== undefined || choke.mostNotes !== undefined || choke.mostOnKey !== undefined)
      this.chokable.push(added);
  }
}

export function chokeAt(sounding: Sounding, at: number, samples: number): void {
  if (at + samples >= sounding.chokeAt + sounding.chokeSamples) return;
  sounding.chokeAt = at;
  sounding.chokeSamples = Math.max(samples, 1);
}
