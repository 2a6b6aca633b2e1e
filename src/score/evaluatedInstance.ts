// Plays one note or effect of a score with the evaluator, cycle by cycle: what the kernels must match.
import type { CheckedClass } from "../analysis/program.js";
import { Instance } from "../runtime/instance.js";
import { sampleNotFinite } from "../runtime/messages/runtime.js";
import { branch } from "../runtime/random.js";
import { classRoutines, type Routine } from "../runtime/routines.js";
import type { World } from "../runtime/world.js";
import type { Effect, LegatoChange, Note } from "./score.js";

export type NoteSetting = Pick<Note, "patch" | "start" | "length" | "pitch" | "velocity" | "tempo" | "key" | "track">;
export type EffectSetting = Omit<Effect, "end">;

export function noteInstance(world: World, note: NoteSetting): Instance {
  const { patch, key, start, track } = note;
  const instance = new Instance(world, { patch, key, start, origin: track?.select.span });
  instance.length = note.length;
  instance.outerTempo = note.tempo;
  instance.selectedPitch = note.pitch;
  instance.selectedVelocity = note.velocity;
  instance.selectedWave = patch.wave;
  return instance;
}

/** `start` is its bus's. `channel` is 0 unless the DSP runs once for each channel. */
export function effectInstance(world: World, effect: EffectSetting, start: number, channel: number): Instance {
  const instance = new Instance(world, {
    patch: effect.patch,
    key: branch(effect.key, channel),
    start,
    origin: effect.span,
  });
  instance.length = effect.length;
  instance.outerTempo = effect.tempo;
  return instance;
}

export class EvaluatedInstance {
  private readonly routines: { readonly init: Routine; readonly run: Routine };
  private cycle: number = 0;
  private nextChange: number = 0;

  private constructor(
    readonly instance: Instance,
    private readonly target: CheckedClass,
    private readonly changes: readonly LegatoChange[],
  ) {
    this.routines = classRoutines(target);
  }

  static ofNote(world: World, note: Note): EvaluatedInstance {
    return new EvaluatedInstance(noteInstance(world, note), note.patch.target, note.changes);
  }

  static ofEffect(world: World, effect: Effect, start: number, channel: number): EvaluatedInstance {
    return new EvaluatedInstance(effectInstance(world, effect, start, channel), effect.patch.target, []);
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
    const { instance, changes } = this;
    instance.beginCycle(this.cycle);
    instance.inputLeft = inputLeft;
    instance.inputRight = inputRight;
    instance.outputLeft = 0;
    instance.outputRight = 0;
    for (; this.nextChange < changes.length && changes[this.nextChange].at <= this.cycle; this.nextChange++) {
      const { target, value } = changes[this.nextChange];
      if (target === "pitch") instance.selectedPitch = value as number;
      else instance.slots[this.target.parameters[target].variable.slot] = value;
    }
    if (this.cycle++ === 0) instance.execute(this.routines.init);
    instance.execute(this.routines.run);
    this.requireFinite(instance.outputLeft);
    this.requireFinite(instance.outputRight);
  }

  private requireFinite(sample: number): void {
    if (Number.isFinite(Math.fround(sample))) return;
    throw this.instance.error(sampleNotFinite(sample), this.instance.lastOutput ?? this.target.span);
  }
}
