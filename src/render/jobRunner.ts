// Takes jobs from the shared queue and does them. The main thread and the workers run this same code.
import { Horizon } from "./horizon.js";
import { CONTROL, JOB, PART } from "./jobs.js";
import { Machine, type MachineParts, type Printer } from "./machine.js";
import { Views } from "./memory.js";
import { VoiceRunner } from "./voices.js";

export class JobRunner {
  readonly views: Views;
  readonly voices: VoiceRunner;
  private readonly machine: Machine;
  private readonly horizon: Horizon;
  /** How many samples of the job's buffers hold anything. Past them, a part is written rather than added. */
  private written: number = 0;

  constructor(parts: MachineParts, scratch: number, printer?: Printer) {
    this.views = new Views(parts.memory);
    this.machine = new Machine(parts, printer);
    this.horizon = new Horizon(this.views);
    this.voices = new VoiceRunner(this.machine, this.views, this.horizon, scratch);
  }

  /** Gives false if every published job is taken. */
  runNextJob(): boolean {
    const { words } = this.views;
    const number = Atomics.load(words, CONTROL.claimed);
    if (number === Atomics.load(words, CONTROL.published)) return false;
    if (Atomics.compareExchange(words, CONTROL.claimed, number, number + 1) !== number) return true;
    this.runJob(words[(words[CONTROL.table] >> 2) + number - words[CONTROL.firstInTable]]);
    Atomics.add(this.views.words, CONTROL.finished, 1);
    return true;
  }

  private runJob(job: number): void {
    const { views, voices } = this;
    const { mixing, kernels } = this.machine;
    const count = views.get(job, JOB.count);
    const channels = views.get(job, JOB.right) === 0 ? 1 : 2;
    this.written = views.get(job, JOB.written);

    let batchStart = views.get(job, JOB.firstPart);
    let size = 0;
    for (let part = batchStart; part !== 0; part = views.get(part, PART.next)) {
      if (views.get(part, PART.record) !== 0) voices.voices[size++].part = part;
      const next = views.get(part, PART.next);
      if (next !== 0 && views.get(part, PART.endsBatch) === 0) continue;
      // A DSP hears the whole sum, silence included.
      if (views.get(part, PART.isMixed) === 0) this.clearUpTo(job, count);
      if (size > 0) voices.run(kernels[views.get(voices.voices[0].part, PART.kernel)], size);
      this.deliverBatch(job, batchStart, next);
      batchStart = next;
      size = 0;
    }
    this.clearUpTo(job, count);

    for (let channel = 0; channel < channels; channel++) {
      const [to, from] = [views.get(job, JOB.copyLeft + channel), views.get(job, JOB.left + channel)];
      if (to === 0) continue;
      if (views.get(job, JOB.narrows) === 0) mixing.copy(to, from, count);
      else if (mixing.narrow(to, from, count) !== 0) this.findOverflow(job, from);
    }
  }

  /** Parts are mixed in their written order, however they were computed. */
  private deliverBatch(job: number, first: number, end: number): void {
    const { views } = this;
    let voiceIndex = 0;
    for (let part = first; part !== end; part = views.get(part, PART.next)) {
      if (views.get(part, PART.record) === 0) {
        this.deliver(
          job,
          part,
          views.get(part, PART.sourceLeft),
          views.get(part, PART.sourceRight),
          views.get(part, PART.count),
        );
        continue;
      }
      const { left, right, done, record } = this.voices.voices[voiceIndex++];
      const { channels } = this.machine.kernels[views.get(part, PART.kernel)];
      this.deliver(job, part, left, channels === 2 ? right : left, done);
      if (views.get(part, PART.endsInstance) !== 0) this.machine.heap.freeAll(record);
    }
  }

  private deliver(job: number, part: number, left: number, right: number, count: number): void {
    const { doubles } = this.views;
    const { mixing } = this.machine;
    const [inJob, inPart] = [job >> 3, part >> 3];
    if (doubles[inPart + PART.copyLeft] !== 0) mixing.copy(doubles[inPart + PART.copyLeft], left, count);
    if (doubles[inPart + PART.copyRight] !== 0) mixing.copy(doubles[inPart + PART.copyRight], right, count);
    if (doubles[inPart + PART.isMixed] === 0) return;
    const lead = doubles[inPart + PART.from] - doubles[inJob + JOB.from];
    const [to, from] = [Math.max(lead, 0), Math.max(-lead, 0)];
    const overlap = Math.min(count - from, doubles[inJob + JOB.count] - to);
    if (overlap <= 0) return;
    this.clearUpTo(job, to);
    const added = Math.min(overlap, this.written - to);
    for (let channel = 0; channel < 2 && doubles[inJob + JOB.left + channel] !== 0; channel++) {
      const target = doubles[inJob + JOB.left + channel] + to * 8;
      const source = (channel === 0 ? left : right) + from * 8;
      const gain = doubles[inPart + PART.gainLeft + channel];
      if (added > 0) mixing.add(target, source, added, gain);
      if (added < overlap) mixing.set(target + added * 8, source + added * 8, overlap - added, gain);
    }
    this.written = Math.max(this.written, to + overlap);
  }

  private clearUpTo(job: number, end: number): void {
    const { views, written } = this;
    if (end <= written) return;
    for (let channel = 0; channel < 2 && views.get(job, JOB.left + channel) !== 0; channel++) {
      this.machine.mixing.clear(views.get(job, JOB.left + channel) + written * 8, end - written);
    }
    this.written = end;
  }

  /** Finite samples can still add up to more than 32 bits hold. That fault belongs to no part. */
  private findOverflow(job: number, buffer: number): void {
    const { views } = this;
    const samples = views.doubles.subarray(buffer >> 3, (buffer >> 3) + views.get(job, JOB.count));
    const index = samples.findIndex((sample) => !Number.isFinite(Math.fround(sample)));
    if (index >= 0) this.horizon.report(views.get(job, JOB.from) + index, 2 ** 31);
  }
}
