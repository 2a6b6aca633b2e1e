// The instances of a class in a score, each ready to be run again one cycle at a time.

import type { CheckedClass } from "../../analysis/program.js";
import type { MixPoint } from "../../render/settings.js";
import { unprinted } from "../../render/unprinted.js";
import { Fault } from "../../runtime/fault.js";
import type { Instance } from "../../runtime/instance.js";
import { loadSamples } from "../../score/bankNotes.js";
import type { BlockEntry } from "../../score/blockEntry.js";
import { BlockCache, BlockRun } from "../../score/blockRun.js";
import { Budget } from "../../score/budget.js";
import { channelsAfter, channelUse } from "../../score/channels.js";
import { EvaluatedInstance } from "../../score/evaluatedInstance.js";
import type { Score } from "../../score/score.js";

/** What a DSP hears, in chunks that hold an array for each channel. Nothing in it prints. */
async function* soundAt(score: Score, point: MixPoint): AsyncGenerator<Float32Array[]> {
  const { renderScore } = await import("../../render/renderScore.js");
  const { start: from, end: to } = score.buses[point.bus];
  yield* renderScore(unprinted(score), { from, to, point, threads: 1, reuse: true });
}

export interface Stepper {
  readonly instance: Instance;
  /** Gives how many cycles may be stepped before this is called again. */
  prepare(): Promise<number>;
  step(cycle: number): void;
  /** Of a block, in the cycle last stepped. */
  tempo?(): number;
  close?(): Promise<unknown>;
}

export interface Subject {
  readonly target: CheckedClass;
  readonly start: number;
  /** Includes its tail. */
  readonly end: number;
  /** An index into the score's `blocks`: the one that selected or routed it. */
  readonly block: number;
  /** Of a DSP that runs once for each channel. */
  readonly channel?: "left" | "right";
  open(): Stepper;
}

const CYCLES_BETWEEN_POLLS = 16_384;

const alwaysReady = async (): Promise<number> => CYCLES_BETWEEN_POLLS;

function* noteSubjects(score: Score, isTraced: (target: CheckedClass) => boolean): Iterable<Subject> {
  const { notes } = score;
  for (let index = 0; index < notes.count; index++) {
    if (!isTraced(notes.patchOf(index).target)) continue;
    const note = notes.get(index);
    const open = (): Stepper => {
      const evaluated = EvaluatedInstance.ofNote(score, note);
      const prepare = (): Promise<number> => loadSamples(note).then(alwaysReady);
      return { instance: evaluated.instance, prepare, step: () => evaluated.step() };
    };
    yield { target: note.patch.target, start: note.start, end: notes.endOf(index), block: note.block, open };
  }
}

function blockSubject({ world }: Score, entry: BlockEntry): Subject {
  const open = (): Stepper => {
    const run = new BlockRun(world, entry, new Budget(world), new BlockCache());
    run.tracksPosition = true;
    const { instance } = run;
    const step = (cycle: number): void => {
      try {
        run.runCycle(cycle);
      } catch (thrown) {
        throw thrown instanceof Fault ? instance.error(thrown.message, thrown.span) : thrown;
      }
    };
    return { instance, prepare: alwaysReady, step, tempo: () => run.clock.tempoAt(entry.start + instance.lifetime) };
  };
  return { target: entry.target, start: entry.start, end: entry.end, block: entry.parent, open };
}

function effectStepper(score: Score, bus: number, index: number, side: number | undefined): Stepper {
  const { effects } = score.buses[bus];
  const evaluated = EvaluatedInstance.ofEffect(score, score.buses[bus], effects[index], side ?? 0);
  const chunks = soundAt(score, { bus, effects: index });
  let left: ArrayLike<number> = [];
  let right: ArrayLike<number> = [];
  let at = 0;
  return {
    instance: evaluated.instance,
    async prepare(): Promise<number> {
      const next = await chunks.next();
      const channels = next.done ? [new Float32Array(CYCLES_BETWEEN_POLLS)] : next.value;
      left = channels[side ?? 0] ?? channels[0];
      right = channels[side ?? 1] ?? left;
      at = 0;
      return left.length;
    },
    step: () => evaluated.step(left[at], right[at++]),
    close: async () => chunks.return(undefined),
  };
}

function effectSubjects(score: Score, isTraced: (target: CheckedClass) => boolean): Subject[] {
  const subjects: Subject[] = [];
  score.buses.forEach(({ effects, start, block, channels: entering }, bus) => {
    let channels = entering;
    effects.forEach(({ patch: { target }, end }, index) => {
      const sides = channels === 2 && !channelUse(target).hearsBoth ? [0, 1] : [undefined];
      channels = channelsAfter(target, channels);
      for (const side of isTraced(target) ? sides : []) {
        const channel = side === undefined ? undefined : side === 0 ? "left" : "right";
        subjects.push({
          target,
          start,
          end,
          block,
          channel,
          open: () => effectStepper(score, bus, index, side),
        });
      }
    });
  });
  return subjects;
}

/** By rising start. Those of the class's descendants count too, since they run its code. */
export function subjectsOf(score: Score, traced: CheckedClass): Iterable<Subject> {
  const isTraced = (target: CheckedClass): boolean =>
    target === traced || (target.kind === traced.kind && target.ancestorNames.includes(traced.name));
  if (traced.kind === "instrument") return noteSubjects(score, isTraced);
  const entries = score.blocks as readonly BlockEntry[];
  const subjects =
    traced.kind === "dsp"
      ? effectSubjects(score, isTraced)
      : entries.filter(({ target }) => isTraced(target)).map((entry) => blockSubject(score, entry));
  return subjects.filter(({ start, end }) => end > start).sort((a, b) => a.start - b.start);
}
