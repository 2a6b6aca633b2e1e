// Plays one note or effect of a score with the evaluator, cycle by cycle: what the kernels must match.
import type { CheckedClass } from "../analysis/program.js";
import { type SidechainReader, valueAt } from "../runtime/curve.js";
import { Instance } from "../runtime/instance.js";
import { sampleNotFinite } from "../runtime/messages/runtime.js";
import { branch } from "../runtime/random.js";
import { classRoutines, type Routine } from "../runtime/routines.js";
import type { Value } from "../runtime/values.js";
import type { World } from "../runtime/world.js";
import { namesReadBy } from "./reads.js";
import type { Bus, Effect, LegatoChange, MovingSetting, Note, Score, Timeline } from "./score.js";

export type NoteSetting = Pick<
  Note,
  "patch" | "start" | "length" | "pitch" | "velocity" | "tempo" | "key" | "track" | "moving"
>;
export type EffectSetting = Omit<Effect, "end">;

export function applySetting(
  instance: Instance,
  owner: CheckedClass,
  target: LegatoChange["target"],
  value: Value,
): void {
  if (target === "pitch") instance.selectedPitch = value as number;
  else instance.slots[owner.parameters[target].variable.slot] = value;
}

/** As init sees it, to which a side-chain is 0. */
function startMoving(
  instance: Instance,
  { patch, moving }: NoteSetting | EffectSetting,
  start: number,
  clock: Timeline,
): Instance {
  for (const { target, curve } of moving) applySetting(instance, patch.target, target, valueAt(curve, start));
  if (namesReadBy(patch.target).has("position")) instance.position = clock.wholeNotesAt(start);
  return instance;
}

/** `clock` is that of the block that started it. */
export function noteInstance(world: World, note: NoteSetting, clock: Timeline): Instance {
  const { patch, key, start, track } = note;
  const instance = new Instance(world, { patch, key, start, origin: track?.select.span });
  instance.length = note.length;
  instance.outerTempo = note.tempo;
  instance.selectedPitch = note.pitch;
  instance.selectedVelocity = note.velocity;
  instance.selectedWave = patch.wave;
  instance.voices = patch.voices;
  return startMoving(instance, note, start, clock);
}

/** `start` is its bus's. `channel` is 0 unless the DSP runs once for each channel. */
export function effectInstance(
  world: World,
  effect: EffectSetting,
  start: number,
  channel: number,
  clock: Timeline,
): Instance {
  const { patch, key, span: origin } = effect;
  const instance = new Instance(world, { patch, key: branch(key, channel), start, origin });
  instance.length = effect.length;
  instance.outerTempo = effect.tempo;
  return startMoving(instance, effect, start, clock);
}

/** What reaches an instance from outside after its start. */
interface Inputs {
  readonly start: number;
  readonly changes: readonly LegatoChange[];
  readonly moving: readonly MovingSetting[];
  readonly clock: Timeline;
  readonly sidechain: SidechainReader | undefined;
}

export class EvaluatedInstance {
  private readonly routines: { readonly init: Routine; readonly run: Routine };
  private cycle: number = 0;
  private nextChange: number = 0;

  private constructor(
    readonly instance: Instance,
    readonly target: CheckedClass,
    private readonly inputs: Inputs,
  ) {
    this.routines = classRoutines(target);
  }

  /** Without a reader, side-chains are silent. */
  static ofNote(score: Score, note: Note, sidechain?: SidechainReader): EvaluatedInstance {
    const { start, changes, moving } = note;
    const clock = score.clockOf(note.block);
    return new EvaluatedInstance(noteInstance(score.world, note, clock), note.patch.target, {
      start,
      changes,
      moving,
      clock,
      sidechain,
    });
  }

  static ofEffect(
    score: Score,
    bus: Bus,
    effect: Effect,
    channel: number,
    sidechain?: SidechainReader,
  ): EvaluatedInstance {
    const { start } = bus;
    const clock = score.clockOf(bus.block);
    const instance = effectInstance(score.world, effect, start, channel, clock);
    return new EvaluatedInstance(instance, effect.patch.target, {
      start,
      changes: [],
      moving: effect.moving,
      clock,
      sidechain,
    });
  }

  /** The last cycle's sample. In a mono class both sides are the same. */
  get left(): number {
    return this.instance.outputLeft;
  }

  get right(): number {
    return this.instance.outputRight;
  }

  /** Runs the next cycle, and before the first one the init sections. Throws a `DimhcsError`. */
  step(inputLeft: number = 0, inputRight: number = inputLeft): void {
    const { instance, routines } = this;
    this.beginCycle(inputLeft, inputRight);
    if (instance.lifetime === 0) instance.execute(routines.init);
    this.setMoving();
    instance.execute(routines.run);
    this.endCycle();
  }

  /** The parts of `step` around the class's own statements, for a debugger, which runs those itself. */
  beginCycle(inputLeft: number, inputRight: number): void {
    const { instance, target, cycle } = this;
    const { start, changes, clock } = this.inputs;
    instance.beginCycle(this.cycle++);
    instance.inputLeft = inputLeft;
    instance.inputRight = inputRight;
    instance.outputLeft = 0;
    instance.outputRight = 0;
    instance.position = clock.wholeNotesAt(start + cycle);
    for (; this.nextChange < changes.length && changes[this.nextChange].at <= cycle; this.nextChange++) {
      applySetting(instance, target, changes[this.nextChange].target, changes[this.nextChange].value);
    }
  }

  setMoving(): void {
    const { instance, target } = this;
    const { start, moving, sidechain } = this.inputs;
    for (const setting of moving)
      applySetting(instance, target, setting.target, valueAt(setting.curve, start + instance.lifetime, sidechain));
  }

  endCycle(): void {
    this.requireFinite(this.left);
    this.requireFinite(this.right);
  }

  private requireFinite(sample: number): void {
    if (Number.isFinite(Math.fround(sample))) return;
    throw this.instance.error(sampleNotFinite(sample), this.instance.lastOutput ?? this.target.span);
  }
}
