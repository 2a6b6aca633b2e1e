// One instance of a class: its variables, its read-only names, what its statements have set, and its limits.

import type { CheckedClass } from "../analysis/program.js";
import type { NoteVoices } from "../audio/banks/openBank.js";
import type { Message } from "../diagnostics/diagnostic.js";
import { diagnoseRuntimeFault } from "../diagnostics/runtimeFault.js";
import type { Span } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import type { EditCursor } from "./edits.js";
import { Fault } from "./fault.js";
import { Frame, Place, type Slots, type Step, zerosOf } from "./frame.js";
import type { Meter, Swing } from "./groove.js";
import { bytesInUse, ENTRY_BYTES } from "./memory.js";
import { tooMuchWork } from "./messages/evaluation.js";
import { endlessLoop, memoryExhausted } from "./messages/runtime.js";
import { valueOnSample } from "./moving.js";
import type { RandomKey } from "./random.js";
import type { Route } from "./routes.js";
import { RuntimeError } from "./runtimeError.js";
import { MovingValue, type Value, type Wave } from "./values.js";
import type { World } from "./world.js";

export interface InstanceSetting {
  readonly patch: { readonly target: CheckedClass; readonly parameters: readonly Value[] };
  readonly key: RandomKey;
  /** The sample of its first cycle. */
  readonly start: number;
  /** The text that started it. */
  readonly origin?: Span;
  /** Of a block: the nearest side-chain of each name, as an index into the score's buses. */
  readonly sidechains?: ReadonlyMap<string, number>;
}

const POLL_MASK = 0xffff;
const ENTRIES_IN_A_STEP = 4;
/** The heap is measured again after this much has been allocated, or half of what was in use if that is more. */
const LEAST_BYTES_BETWEEN_COUNTS = 2 ** 26;
/** Smaller allocations can't add up to the limit within one statement. */
const LARGE_BYTES = 2 ** 16;

export class Instance {
  lifetime: number = 0;
  length: number = 0;
  selectedPitch: number = 0;
  selectedVelocity: number = 0;
  selectedWave: Wave | undefined;
  voices: NoteVoices | undefined;
  inputLeft: number = 0;
  inputRight: number = 0;
  /** What reading `tempo` gives. `main` has none. */
  outerTempo: number | undefined;
  position: number = 0;
  pass: number = 0;
  /** The first sample of a block's present pass. */
  passStart: number;

  outputLeft: number = 0;
  outputRight: number = 0;
  lastOutput: Span | undefined;
  /** 0 until a `tempo` statement has run. */
  tempo: number = 0;
  route: Route | undefined;
  /** The chains of its buses and side-chains, by name. */
  buses: Map<string, Route> | undefined;
  swing: Swing | undefined;
  meter: Meter | undefined;
  tailSeconds: number = 0;

  /** It has read a side-chain or taken one value of a moving one, so another instance may go another way. */
  dependsOnPlace: boolean = false;
  /** The side-chains that it read and that no block above it has, by where they are written. */
  missingSidechains: Map<Span, string> | undefined;

  /** Drops what `print` writes. */
  isQuiet: boolean = false;
  /** Present under a debugger. */
  edits: EditCursor | undefined;
  /** In this cycle so far. */
  iterations: number = 0;
  work: number = 0;

  readonly slots: Slots;
  /** It is an instrument or a DSP, so it may meet no control, slide or split. */
  readonly makesSound: boolean;
  /** Its own, below those of the functions that it calls. */
  readonly frame: Frame;
  private readonly generators: Place = new Place();
  private bytesUntilCount: number = LEAST_BYTES_BETWEEN_COUNTS;
  /** Large lists built by the step now running, which no variable holds yet. */
  private building: { frame: Frame; step: number; moment: number; bytes: number } | undefined;

  /** With no setting it evaluates constants. */
  constructor(
    readonly world: World,
    readonly setting?: InstanceSetting,
  ) {
    this.slots = setting === undefined ? [] : zerosOf(setting.patch.target.variables).slice();
    setting?.patch.target.parameters.forEach(({ variable }, index) => {
      this.slots[variable.slot] = setting.patch.parameters[index];
    });
    this.passStart = setting?.start ?? 0;
    this.makesSound = setting !== undefined && setting.patch.target.kind !== "block";
    this.frame = new Frame(this, [], this.slots, setting?.key ?? { a: 0, b: 0 }, this.generators);
  }

  /** Init belongs to cycle 0, which needs no such call. */
  /** Between two cycles. */
  bytesInUse(): number {
    return bytesInUse(this.frame, this.generators);
  }

  beginCycle(lifetime: number): void {
    this.lifetime = lifetime;
    this.iterations = 0;
    this.work = 0;
    if (this.edits === undefined) return;
    this.edits.steps = -1;
    this.edits.applyDue(lifetime, this.frame);
    this.edits.steps = 0;
  }

  /** Runs a routine of this instance's class, and gives its value if it is an expression's. */
  execute(routine: readonly Step[]): Value {
    const frame = this.enter(routine);
    if (this.edits === undefined) this.complete(frame);
    else this.proceed(frame, this.edits);
    return frame.result;
  }

  /** Gives the instance's own frame, before the routine's first step. */
  enter(routine: readonly Step[]): Frame {
    this.frame.steps = routine;
    this.frame.next = 0;
    return this.frame;
  }

  /** Takes the steps that are left of a routine. */
  complete(from: Frame): void {
    let frame: Frame | undefined = from;
    try {
      while (frame !== undefined) frame = frame.steps[frame.next++](frame);
    } catch (thrown) {
      throw this.located(thrown, frame ?? from);
    }
  }

  /** The same, the debugger's slower way. Gives the frame before whose next step it paused, if it did. */
  proceed(from: Frame, edits: EditCursor, pauses?: (frame: Frame) => boolean): Frame | undefined {
    let frame: Frame | undefined = from;
    try {
      for (; frame !== undefined; edits.steps++) {
        edits.applyDue(this.lifetime, frame);
        if (pauses?.(frame)) break;
        frame = frame.steps[frame.next++](frame);
      }
    } catch (thrown) {
      throw this.located(thrown, frame ?? from);
    }
    return frame;
  }

  /** A `Fault` in that frame becomes an error. Anything else stays as it is. */
  located(thrown: unknown, frame: Frame = this.frame): unknown {
    return thrown instanceof Fault ? this.error(thrown.message, thrown.span, frame) : thrown;
  }

  valueInPass(value: MovingValue, span: Span): number {
    this.dependsOnPlace = true;
    return valueOnSample(value, this.passStart, span);
  }

  /** One that is missing still counts as moving, so that a block is refused or not wherever it is rendered. */
  sidechain(name: string, origin: Span): MovingValue {
    this.dependsOnPlace = true;
    const bus = this.setting?.sidechains?.get(name) ?? -1;
    if (bus < 0) this.missingSidechains = (this.missingSidechains ?? new Map()).set(origin, name);
    return new MovingValue({ kind: "sidechain", bus, origin }, 1, bus >= 0, true);
  }

  /** Adds the class, the time and the calls to a message. */
  error(message: Message, span: Span, frame: Frame = this.frame): RuntimeError {
    const { setting, lifetime, world } = this;
    const sample = (setting?.start ?? 0) + lifetime;
    const trail = [span];
    for (let inner: Frame | undefined = frame; inner?.call !== undefined; inner = inner.caller) trail.push(inner.call);
    const context = setting && {
      kind: setting.patch.target.kind,
      name: setting.patch.target.name,
      seconds: sample / world.sampleRate,
      origin: setting.origin,
    };
    const site = { sample, target: setting?.patch.target, frame, span };
    return new RuntimeError(diagnoseRuntimeFault(message, trail, context), site);
  }

  countIteration(loop: Span): void {
    if (++this.iterations > LIMITS.loopIterations) throw new Fault(endlessLoop(), loop);
    if ((this.iterations & POLL_MASK) === 0) this.world.poll?.();
  }

  /** For the ways of taking for ever that need few loop iterations. */
  countWork(steps: number, span: Span): void {
    const before = this.work;
    this.work += steps;
    if (this.work > LIMITS.cycleWork) throw new Fault(tooMuchWork(), span);
    if ((before ^ this.work) > POLL_MASK) this.world.poll?.();
  }

  /** To be called before the memory is taken. */
  allocate(frame: Frame, bytes: number, span: Span): void {
    this.countWork(Math.floor(bytes / (ENTRIES_IN_A_STEP * ENTRY_BYTES)), span);
    this.bytesUntilCount -= bytes;
    const unheld = bytes < LARGE_BYTES ? bytes : this.addToBuilding(frame, bytes);
    if (this.bytesUntilCount > 0) return;
    const inUse = bytesInUse(frame, this.generators) + unheld;
    if (inUse > LIMITS.instanceMemoryBytes) throw new Fault(memoryExhausted(), span);
    this.bytesUntilCount = Math.max(
      LEAST_BYTES_BETWEEN_COUNTS,
      Math.min(inUse, LIMITS.instanceMemoryBytes - inUse) / 2,
    );
  }

  private addToBuilding(frame: Frame, bytes: number): number {
    const moment = this.lifetime * (LIMITS.loopIterations + 1) + this.iterations;
    const earlier = this.building;
    const isSameStep = earlier?.frame === frame && earlier.step === frame.next && earlier.moment === moment;
    this.building = { frame, step: frame.next, moment, bytes: bytes + (isSameStep ? earlier.bytes : 0) };
    return this.building.bytes;
  }
}
