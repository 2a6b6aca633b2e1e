// Expands block instances, depth first, into notes and buses.
import { DimhcsError } from "../diagnostics/diagnostic.js";
import { diagnoseRuntimeFault } from "../diagnostics/runtimeFault.js";
import { LIMITS } from "../limits.js";
import { Fault } from "../runtime/fault.js";
import { branch } from "../runtime/random.js";
import type { World } from "../runtime/world.js";
import { checkBarLines } from "./barLines.js";
import type { MeterClaim } from "./bars.js";
import { BlockCache } from "./blockCache.js";
import type { BlockEntry } from "./blockEntry.js";
import { BlockMixes } from "./blockMixes.js";
import { forEachPass, runOn } from "./blockPasses.js";
import { type BlockResult, BlockRun } from "./blockRun.js";
import { Budget } from "./budget.js";
import type { Clock } from "./clock.js";
import { passKey } from "./keys.js";
import { Lanes } from "./lanes.js";
import { nestedTooDeep } from "./messages/limits.js";
import { Mix } from "./mix.js";
import { NoteSetups } from "./noteSetups.js";
import { NoteWriter } from "./noteWriter.js";
import type { Pass } from "./passes.js";
import { Patches } from "./patches.js";
import type { UnroutedBlock } from "./repeats.js";
import { RowCheck } from "./rowCheck.js";
import type { Destination, Groove, Scope, Surroundings } from "./scope.js";
import { TrackExpansion } from "./trackExpansion.js";
import { Warnings } from "./warnings.js";

/** For each block that is being expanded. Each takes about 2 kB. */
const MOST_KEPT_TRACKS = 256;

/** A swing of the block's own, or a tempo of its own, starts the grid anew. */
function grooveOf(outer: Groove, { swing, meter, hasOwnTempo }: Pass): Groove {
  if (swing === undefined && meter === undefined && (outer.swingOrigin === 0 || !hasOwnTempo)) return outer;
  return {
    swing: swing?.share === 0.5 ? undefined : (swing ?? outer.swing),
    swingOrigin: swing !== undefined || hasOwnTempo ? 0 : outer.swingOrigin,
    meter: meter ?? outer.meter,
  };
}

export class Expansion {
  readonly budget: Budget;
  readonly patches: Patches;
  readonly rowCheck: RowCheck;
  readonly lanes: Lanes;
  readonly notes: NoteWriter;
  /** Of the notes that have one, by their numbers. */
  readonly chokeGroups: Map<number, number> = new Map();
  readonly warnings: Warnings = new Warnings();
  readonly blocks: BlockEntry[] = [];
  readonly unroutedBlocks: UnroutedBlock[] = [];
  /** One for each of `blocks`. */
  readonly clocks: Clock[] = [];
  readonly meters: MeterClaim[] = [];
  readonly file: Mix = new Mix(0, "file", -1, -1);
  readonly buses: Mix[] = [this.file];
  /** An offset can move a block's silent end past all sound. */
  latestBlockEnd: number = 0;
  private readonly cache: BlockCache = new BlockCache();

  constructor(readonly world: World) {
    this.budget = new Budget(world);
    this.patches = new Patches(world, this.budget);
    const setups = new NoteSetups((bytes, { track, patch }) =>
      this.budget.hold(bytes, (track?.select ?? patch.target).span),
    );
    this.notes = new NoteWriter(setups);
    this.lanes = new Lanes(this.budget);
    this.rowCheck = new RowCheck(world.program);
  }

  /** `sends` are those of the block's track. Gives the block's clock. */
  expandBlock(given: BlockEntry, around: Surroundings, sends: readonly Destination[]): Clock {
    const { budget, blocks, warnings } = this;
    const span = given.origin ?? given.target.span;
    budget.spend("blockInstances", 1, span);
    if (around.depth > LIMITS.blockDepth) throw new Fault(nestedTooDeep(this.chainTo(given)), span);

    const index = blocks.length;
    const mixes = new BlockMixes(this, index, given, around, sends);
    const started = mixes.sidechains === given.sidechains ? given : { ...given, sidechains: mixes.sidechains };
    const first = runOn(new BlockRun(this.world, started, budget, this.cache));
    const { clock, end } = first;
    const entry = end === started.end ? started : { ...started, end };
    blocks.push(entry);
    this.clocks.push(clock);
    this.latestBlockEnd = Math.max(this.latestBlockEnd, end);
    this.lanes.addTempo(entry, clock);
    warnings.noticeCut(entry, clock, first.firstPass);

    const route = end > entry.start ? first.route : undefined;
    mixes.open(entry, route !== undefined);
    const { mix, level, destinations } = mixes.inside;
    const { transposition, groove, depth } = around;
    const scope = { entry, index, clock, mix, level, destinations, transposition, groove, depth };
    const firstNote = this.notes.count;
    const kept: TrackExpansion[] = [];
    const result = forEachPass(first, this.world, started, budget, (pass) => this.expandPass(scope, pass, kept));
    for (const [where, name] of result.missingSidechains ?? []) warnings.noticeMissingBus(where, name, "read");
    if (result.meters !== undefined) this.claimBars(entry, clock, result.meters, around.depth);
    if (mix === around.mix && this.notes.count > firstNote + 1)
      this.unroutedBlocks.push({ target: entry.target, bus: mix.index, firstNote, endNote: this.notes.count });
    mixes.close(entry, clock, route, result.buses);
    return clock;
  }

  private claimBars(entry: BlockEntry, clock: Clock, meters: NonNullable<BlockResult["meters"]>, depth: number): void {
    meters.forEach(({ position, meter }, index) => {
      const end = index + 1 < meters.length ? clock.sampleAt(meters[index + 1].position) : entry.exactEnd;
      this.meters.push({ start: clock.sampleAt(position), end, meter, clock, depth, since: entry.start });
    });
  }

  /** `kept` has the expansions of the block's first tracks, from earlier passes. */
  private expandPass(scope: Scope, pass: Pass, kept: TrackExpansion[]): void {
    const key = passKey(scope.entry.key, pass.index);
    const groove = grooveOf(scope.groove, pass);
    const { matrices } = pass.content;
    checkBarLines(scope.entry.target, pass.content, groove.meter, this.warnings);
    for (let matrix = 0, count = 0; matrix < matrices.length; matrix++) {
      const { tracks } = matrices[matrix];
      const matrixKey = branch(key, matrix);
      for (let track = 0; track < tracks.length; track++, count++) {
        const expansion = count < kept.length ? kept[count] : new TrackExpansion(this, scope, tracks[track]);
        if (count === kept.length && count < MOST_KEPT_TRACKS) kept.push(expansion);
        try {
          expansion.expand(pass.position, groove, tracks[track], branch(matrixKey, track));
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

  private chainTo(entry: BlockEntry): string[] {
    const names = [entry.target.name];
    for (let { parent } = entry; parent >= 0; parent = this.blocks[parent].parent) {
      names.unshift(this.blocks[parent].target.name);
    }
    return names;
  }
}
