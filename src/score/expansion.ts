// Expands block instances, depth first, into notes and buses.
import type { CheckedClass } from "../analysis/program.js";
import { type Diagnostic, DimhcsError, diagnose } from "../diagnostics/diagnostic.js";
import { diagnoseRuntimeFault } from "../diagnostics/runtimeFault.js";
import type { Span } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import { Fault } from "../runtime/fault.js";
import { branch } from "../runtime/random.js";
import type { World } from "../runtime/world.js";
import type { BlockEntry } from "./blockEntry.js";
import { BlockCache, BlockRun, replayPasses } from "./blockRun.js";
import { Budget } from "./budget.js";
import type { Clock } from "./clock.js";
import { blockAlwaysCut, nestedTooDeep } from "./messages.js";
import { CHILDREN_BRANCH, Mix } from "./mix.js";
import { NoteWriter } from "./noteTable.js";
import type { Pass } from "./passes.js";
import { Patches } from "./patches.js";
import { RowCheck } from "./rowCheck.js";
import { nearestSample } from "./samples.js";
import type { Level } from "./score.js";
import { TrackExpansion } from "./trackExpansion.js";

/** What a block hands down to all that it starts. */
export interface Surroundings extends Level {
  readonly mix: Mix;
  readonly transposition: number;
  /** Of the block itself: `main` is 1. */
  readonly depth: number;
}

/** A block instance that has run, while its passes are turned into instances. */
export interface Scope extends Surroundings {
  readonly entry: BlockEntry;
  readonly index: number;
  readonly clock: Clock;
}

/** The instance of a block that came nearest to the end of its first pass. */
interface Cut {
  readonly passLength: number;
  readonly given: number;
  readonly origin: Span;
}

export class Expansion {
  readonly budget: Budget;
  readonly patches: Patches;
  readonly notes: NoteWriter = new NoteWriter();
  readonly rowCheck: RowCheck = new RowCheck();
  readonly blocks: BlockEntry[] = [];
  readonly file: Mix = new Mix(0, -1, -1, 0, 0, 1, 1);
  readonly buses: Mix[] = [this.file];
  /** An offset can move a block's silent end past all sound. */
  latestBlockEnd: number = 0;
  private readonly cache: BlockCache = new BlockCache();
  private readonly cuts: Map<CheckedClass, Cut | "played"> = new Map();

  constructor(readonly world: World) {
    this.budget = new Budget(world);
    this.patches = new Patches(world, this.budget);
  }

  /** Gives the block's clock. */
  expandBlock(started: BlockEntry, around: Surroundings): Clock {
    const { budget, blocks } = this;
    const span = started.origin ?? started.target.span;
    budget.spend("blockInstances", 1, span);
    if (around.depth > LIMITS.blockDepth) throw new Fault(nestedTooDeep(this.chainTo(started)), span);

    const { clock, route, passes, firstPass, passBytes, end } = this.runBlock(started);
    const entry = end === started.end ? started : { ...started, end };
    const index = blocks.push(entry) - 1;
    this.latestBlockEnd = Math.max(this.latestBlockEnd, end);
    this.noticeCut(entry, clock, firstPass);

    let { mix, left, right } = around;
    if (route !== undefined) {
      mix = new Mix(this.buses.length, mix.index, index, entry.start, end, left, right);
      this.buses.push(mix);
      left = 1;
      right = 1;
    }
    const scope = { entry, index, clock, mix, left, right, transposition: around.transposition, depth: around.depth };
    if (passes === undefined) replayPasses(this.world, started, (pass) => this.expandPass(scope, pass));
    else for (const pass of passes) this.expandPass(scope, pass);
    budget.release(passBytes);

    if (route !== undefined && end > entry.start) {
      const channels = mix.addEffects(route, entry, clock, this);
      around.mix.hear(mix.start, mix.end, channels === 2);
    } else if (route !== undefined) this.buses.pop();
    return clock;
  }

  warnings(): Diagnostic[] {
    return [...this.cuts].flatMap(([{ name, span }, cut]) => {
      if (cut === "played") return [];
      const labels = [{ span, message: "the block is defined here" }];
      return [diagnose(blockAlwaysCut(name, cut.passLength, cut.given), cut.origin, labels)];
    });
  }

  /** Lets go of the instance's variables before the blocks below it run. */
  private runBlock(
    entry: BlockEntry,
  ): Pick<BlockRun, "clock" | "route" | "passes" | "firstPass" | "passBytes" | "end"> {
    const run = new BlockRun(this.world, entry, this.budget, this.cache);
    try {
      run.runToEnd();
    } catch (thrown) {
      throw thrown instanceof Fault ? run.instance.error(thrown.message, thrown.span) : thrown;
    }
    const { clock, route, passes, firstPass, passBytes, end } = run;
    return { clock, route, passes, firstPass, passBytes, end };
  }

  private expandPass(scope: Scope, pass: Pass): void {
    const passKey = branch(branch(scope.entry.key, CHILDREN_BRANCH), pass.index);
    const { matrices } = pass.content;
    for (let matrix = 0; matrix < matrices.length; matrix++) {
      const { grid, tracks } = matrices[matrix];
      const matrixKey = branch(passKey, matrix);
      for (let track = 0; track < tracks.length; track++) {
        const expansion = new TrackExpansion(this, scope, pass.position, grid, tracks[track], branch(matrixKey, track));
        try {
          expansion.expand();
        } catch (thrown) {
          throw thrown instanceof Fault ? this.located(thrown, scope.entry, expansion.sample) : thrown;
        }
      }
    }
  }

  private located({ message, span }: Fault, { target, origin }: BlockEntry, sample: number): DimhcsError {
    const context = { kind: target.kind, name: target.name, seconds: sample / this.world.sampleRate, origin };
    return new DimhcsError([diagnoseRuntimeFault(message, [span], context)]);
  }

  private noticeCut({ target, origin, end, exactEnd }: BlockEntry, clock: Clock, first: Pass | undefined): void {
    const known = this.cuts.get(target);
    if (known === "played") return;
    const passLength = first?.content.length ?? 0;
    if (
      first === undefined ||
      origin === undefined ||
      nearestSample(clock.sampleAt(first.position + passLength)) <= end
    ) {
      this.cuts.set(target, "played");
      return;
    }
    const given = clock.wholeNotesAt(exactEnd);
    if (known === undefined || given > known.given) this.cuts.set(target, { passLength, given, origin });
  }

  private chainTo(entry: BlockEntry): string[] {
    const names = [entry.target.name];
    for (let { parent } = entry; parent >= 0; parent = this.blocks[parent].parent) {
      names.unshift(this.blocks[parent].target.name);
    }
    return names;
  }
}
