// One instance's cycles, whole or in parts, with all that reaches it from the rest of the piece.
import type { SidechainReader } from "../../runtime/curve.js";
import type { Instance } from "../../runtime/instance.js";
import { classRoutines, type Routine } from "../../runtime/routines.js";
import type { Value } from "../../runtime/values.js";
import type { World } from "../../runtime/world.js";
import { BlockCache } from "../../score/blockCache.js";
import type { BlockEntry } from "../../score/blockEntry.js";
import { BlockRun } from "../../score/blockRun.js";
import { Budget } from "../../score/budget.js";
import { EvaluatedInstance } from "../../score/evaluatedInstance.js";
import { matrixRoutines } from "../../score/passes.js";
import type { Note, Score } from "../../score/score.js";

export interface Cycles {
  readonly instance: Instance;
  /** Runs the next cycle at once. */
  step(cycle: number): void;
  /** The same in parts: `begin`, then `listen` before each routine that it gives, then `end` with their values. */
  begin(cycle: number): readonly Routine[];
  /** Takes in what comes from outside. It may be called again, if that has changed. */
  listen(routine: Routine): void;
  end(cycle: number, values: readonly Value[]): void;
  /** Of a block: its tempo now, if it has one yet, and where it ends at that tempo. */
  tempo?(): number | undefined;
  endSample?(): number;
}

export interface Sides {
  readonly left: number;
  readonly right: number;
}

/** The sound of the piece, wherever an instance hears it. */
export interface MixReader {
  readonly score: Score;
  readonly sidechain: SidechainReader;
  /** Of a bus, after so many of its DSPs. It is valid until the next call. */
  soundAt(bus: number, effects: number, sample: number): Sides;
}

export type Channel = "left" | "right";

const SILENCE: Sides = { left: 0, right: 0 };

function soundCycles(evaluated: EvaluatedInstance, inputOf: (cycle: number) => Sides): Cycles {
  const { instance, target } = evaluated;
  const { init, run } = classRoutines(target);
  const [first, later] = [[init, run], [run]];
  return {
    instance,
    step(cycle) {
      const { left, right } = inputOf(cycle);
      evaluated.step(left, right);
    },
    begin(cycle) {
      evaluated.beginCycle(0, 0);
      return cycle === 0 ? first : later;
    },
    listen(routine) {
      ({ left: instance.inputLeft, right: instance.inputRight } = inputOf(instance.lifetime));
      if (routine === run) evaluated.setMoving();
    },
    end: () => evaluated.endCycle(),
  };
}

export function noteCycles({ score, sidechain }: MixReader, note: Note): Cycles {
  return soundCycles(EvaluatedInstance.ofNote(score, note, sidechain), () => SILENCE);
}

/** `channel` is that of a DSP that runs once for each. */
export function effectCycles(around: MixReader, bus: number, index: number, channel?: Channel): Cycles {
  const { score, sidechain } = around;
  const { start, effects } = score.buses[bus];
  const side = channel === "right" ? 1 : 0;
  return soundCycles(EvaluatedInstance.ofEffect(score, score.buses[bus], effects[index], side, sidechain), (cycle) => {
    const sound = around.soundAt(bus, index, start + cycle);
    return channel === undefined ? sound : { left: sound[channel], right: sound[channel] };
  });
}

export function blockCycles(world: World, entry: BlockEntry): Cycles {
  // The score counted only the cycles that matter against the limit. Here all are run.
  const budget = Object.assign(new Budget(world), { cycleSteps: -Infinity });
  const block = new BlockRun(world, entry, budget, new BlockCache());
  block.watch();
  block.passes = undefined;
  const { instance } = block;
  const { init, run } = classRoutines(entry.target);
  const rows = matrixRoutines(entry.target);
  const betweenPasses = [run];
  let startsPass = false;
  return {
    instance,
    step(cycle) {
      try {
        block.runCycle(cycle);
      } catch (thrown) {
        throw instance.located(thrown);
      }
    },
    begin(cycle) {
      startsPass = block.beginCycle(cycle);
      if (cycle > 0 && !startsPass) return betweenPasses;
      return [...(cycle === 0 ? [init] : []), run, ...(startsPass ? rows : [])];
    },
    listen() {},
    end(cycle, values) {
      try {
        block.endCycle(cycle, startsPass, startsPass ? values.slice(values.length - rows.length) : undefined);
      } catch (thrown) {
        throw instance.located(thrown);
      }
    },
    // The first cycle makes the clock.
    tempo: () => instance.tempo || (block.clock?.tempoAt(entry.start + instance.lifetime) ?? instance.outerTempo),
    endSample: () => block.end,
  };
}
