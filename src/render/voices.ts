// Runs a batch of instances of one kernel, each into a buffer of its own, by the fastest variant that applies.
import {
  ANCHOR_SAMPLES,
  FIELD,
  FIRST_SLOT,
  LANE_OUTCOME,
  LARGEST_SAMPLE,
  MOST_STAGED_VALUES,
  OVERRUN_SAMPLES,
  SPAN_SAMPLES,
  STAGE_STRIDE_BYTES,
  VANISHING,
} from "../compile/layout.js";
import type { Horizon } from "./horizon.js";
import { BATCH_VOICES, CHANGE, CHUNK_SAMPLES, PART } from "./jobs.js";
import { type Kernel, KernelFault, type Machine } from "./machine.js";
import type { Views } from "./memory.js";

/** With room on both sides for lanes that go across time. The odd size keeps buffers apart in the CPU's cache. */
const BUFFER_BYTES = (ANCHOR_SAMPLES + CHUNK_SAMPLES + 2 * OVERRUN_SAMPLES) * 8;
const STAGE_AT = BATCH_VOICES * 2 * BUFFER_BYTES;
const SAVED_AT = STAGE_AT + MOST_STAGED_VALUES * STAGE_STRIDE_BYTES;
const RECORDS_AT = SAVED_AT + 2 * ANCHOR_SAMPLES * 8;
/** What each thread needs for itself. */
export const SCRATCH_BYTES = RECORDS_AT + FIRST_SLOT * 8;

export class Voice {
  part: number = 0;
  record: number = 0;
  /** Samples wanted and computed. A fault shortens `count`. */
  count: number = 0;
  done: number = 0;
  hasJustBegun: boolean = false;

  constructor(
    readonly left: number,
    readonly right: number,
  ) {}
}

export class VoiceRunner {
  readonly voices: readonly Voice[];
  /** The time of the running instance's first cycle. */
  startTime: number = 0;

  constructor(
    private readonly machine: Machine,
    private readonly views: Views,
    private readonly horizon: Horizon,
    private readonly scratch: number,
  ) {
    const buffer = (index: number): number => scratch + index * BUFFER_BYTES + ANCHOR_SAMPLES * 8;
    this.voices = Array.from(
      { length: BATCH_VOICES },
      (_, index) => new Voice(buffer(2 * index), buffer(2 * index + 1)),
    );
  }

  /** Runs the first `size` voices, whose `part` is set. */
  run(kernel: Kernel, size: number): void {
    for (let index = 0; index < size; index++) this.begin(kernel, this.voices[index]);
    if (size > 1 && kernel.voices.length > 0) this.runTogether(kernel, size);
    for (let index = 0; index < size; index++) {
      const voice = this.voices[index];
      for (let span = this.nextSpan(kernel, voice); span > 0; span = this.nextSpan(kernel, voice)) {
        if (kernel.goesAcrossTime) this.runAcrossTime(kernel, voice, span);
        else this.runScalar(kernel.later, voice, span);
      }
    }
  }

  private begin(kernel: Kernel, voice: Voice): void {
    const { views } = this;
    const { part } = voice;
    voice.record = views.get(part, PART.record);
    voice.count = views.get(part, PART.count);
    voice.done = 0;
    views.set(voice.record, FIELD.stage, this.scratch + STAGE_AT);
    voice.hasJustBegun = views.get(voice.record, FIELD.lifetime) === 0;
    if (voice.hasJustBegun) this.runScalar(kernel.first, voice, 1);
    views.set(voice.record, FIELD.lifetime, views.get(part, PART.lifetime) + voice.done);
  }

  /** Does what is due between two calls of a kernel, and gives how many samples the next call may compute. */
  private nextSpan(kernel: Kernel, voice: Voice): number {
    if (voice.done >= voice.count) return 0;
    const { doubles } = this.views;
    const [record, part] = [voice.record >> 3, voice.part >> 3];
    const lifetime = doubles[record + FIELD.lifetime];
    if (lifetime % SPAN_SAMPLES === 0) {
      if (kernel.writesLists) this.machine.heap.sweep(voice.record, lifetime / SPAN_SAMPLES, SPAN_SAMPLES, VANISHING);
      for (const slot of kernel.changingSlots)
        if (Math.abs(doubles[record + slot]) < VANISHING) doubles[record + slot] *= 0;
    }
    let change = doubles[part + PART.change] >> 3;
    for (; change !== 0 && doubles[change + CHANGE.lifetime] <= lifetime; change = doubles[change + CHANGE.next] >> 3) {
      doubles[record + doubles[change + CHANGE.slot]] = doubles[change + CHANGE.value];
    }
    const hasChanged = doubles[part + PART.change] !== change << 3;
    if (hasChanged || lifetime === 1 || voice.hasJustBegun || lifetime % SPAN_SAMPLES === 0)
      kernel.anchor?.(voice.record);
    voice.hasJustBegun = false;
    doubles[part + PART.change] = change << 3;
    const span = Math.min(voice.count - voice.done, SPAN_SAMPLES - (lifetime % SPAN_SAMPLES));
    return change === 0 ? span : Math.min(span, doubles[change + CHANGE.lifetime] - lifetime);
  }

  /** Points the record at the next sample, less `back`. */
  private aim({ record, part, done, left, right }: Voice, back: number = 0): void {
    const { doubles } = this.views;
    const [at, offset] = [record >> 3, (done - back) * 8];
    doubles[at + FIELD.outputLeft] = left + offset;
    doubles[at + FIELD.outputRight] = right + offset;
    doubles[at + FIELD.inputLeft] = doubles[(part >> 3) + PART.sourceLeft] + offset;
    doubles[at + FIELD.inputRight] = doubles[(part >> 3) + PART.sourceRight] + offset;
  }

  private advance(voice: Voice, count: number): void {
    voice.done += count;
    this.views.set(voice.record, FIELD.lifetime, this.views.get(voice.part, PART.lifetime) + voice.done);
  }

  private runScalar(entry: Kernel["later"], voice: Voice, wanted: number): void {
    const { views } = this;
    const { part, record } = voice;
    const [time, order] = [views.get(part, PART.from) + voice.done, views.get(part, PART.order)];
    const lifetime = views.get(record, FIELD.lifetime);
    const count = this.horizon.allowed(time, wanted, order);
    if (count < wanted) voice.count = voice.done + count;
    if (count === 0) return;
    this.startTime = time - lifetime;
    this.aim(voice);
    try {
      entry(record, count);
      this.advance(voice, count);
    } catch (error) {
      // A function with very many variables can exhaust the engine's stack before the language's limit.
      const fault =
        error instanceof RangeError ? new KernelFault(views.get(record, FIELD.callerSite), lifetime, 0, 0) : error;
      if (!(fault instanceof KernelFault)) throw fault;
      views.set(part, PART.faultSite, fault.site);
      views.set(part, PART.faultFirst, fault.first);
      views.set(part, PART.faultSecond, fault.second);
      this.horizon.report(this.startTime + fault.cycle, order);
      voice.done += fault.cycle - lifetime;
      voice.count = voice.done;
    }
  }

  private runAcrossTime(kernel: Kernel, voice: Voice, count: number): void {
    const { views, machine } = this;
    if (this.horizon.hasFault && !kernel.rotates) {
      this.runScalar(kernel.later, voice, count);
      return;
    }
    const lifetime = views.get(voice.record, FIELD.lifetime);
    // A rotation starts at its last anchor, so its bits don't depend on where chunks happen to begin.
    const back = kernel.rotates ? lifetime % ANCHOR_SAMPLES : 0;
    const overwritten = Math.min(back, voice.done);
    const [saved, offset] = [this.scratch + SAVED_AT, (voice.done - overwritten) * 8];
    if (overwritten > 0) {
      machine.mixing.copy(saved, voice.left + offset, overwritten);
      machine.mixing.copy(saved + ANCHOR_SAMPLES * 8, voice.right + offset, overwritten);
    }
    this.aim(voice, back);
    views.set(voice.record, FIELD.lifetime, lifetime - back);
    const outcome = kernel.time?.(voice.record, back + count);
    views.set(voice.record, FIELD.lifetime, lifetime);
    if (overwritten > 0) {
      machine.mixing.copy(voice.left + offset, saved, overwritten);
      machine.mixing.copy(voice.right + offset, saved + ANCHOR_SAMPLES * 8, overwritten);
    }
    if (
      outcome === LANE_OUTCOME.done ||
      (outcome === LANE_OUTCOME.suspectOutput && this.isFinite(kernel, voice, count))
    ) {
      this.advance(voice, count);
    } else if (kernel.rotates && back + count > ANCHOR_SAMPLES)
      this.runAcrossTime(kernel, voice, ANCHOR_SAMPLES - back);
    else this.runScalar(kernel.later, voice, count);
  }

  private isFinite({ channels }: Kernel, { left, right, done }: Voice, count: number): boolean {
    return [left, right].slice(0, channels).every((buffer) => {
      const first = (buffer >> 3) + done;
      return this.views.doubles.subarray(first, first + count).every((sample) => Math.abs(sample) <= LARGEST_SAMPLE);
    });
  }

  /** Fills lanes for as long as two voices have samples left. The voices need not be at the same time. */
  private runTogether(kernel: Kernel, size: number): void {
    const { voiceLanes } = kernel;
    const records = this.scratch + RECORDS_AT;
    let waiting = this.voices.slice(0, size);
    while (!this.horizon.hasFault) {
      waiting = waiting.filter(({ done, count }) => done < count);
      if (waiting.length < 2) return;
      let variant = 0;
      while (variant + 1 < voiceLanes.length && voiceLanes[variant] < waiting.length) variant++;
      const lanes = voiceLanes[variant];
      // The longest go first, so that few are left to finish alone.
      if (waiting.length > lanes) waiting.sort((a, b) => b.count - b.done - (a.count - a.done));
      const running = waiting.slice(0, lanes);
      let count = SPAN_SAMPLES;
      for (const voice of running) {
        count = Math.min(count, this.nextSpan(kernel, voice));
        this.aim(voice);
      }
      // A spare lane repeats a voice, and writes the same values to the same places.
      const { words } = this.views;
      for (let lane = 0; lane < lanes; lane++) words[(records >> 2) + lane] = running[lane % running.length].record;
      const isDone = kernel.voices[variant](records, count) === LANE_OUTCOME.done;
      for (const voice of running) {
        if (isDone) this.advance(voice, count);
        else this.runScalar(kernel.later, voice, count);
      }
    }
  }
}
