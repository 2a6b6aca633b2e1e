// Runs one block instance from its first cycle to its last, and gathers its clock, its route and its passes.

import type { Span } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import { EditCursor } from "../runtime/edits.js";
import { Fault } from "../runtime/fault.js";
import { type Meter, sameMeter } from "../runtime/groove.js";
import { Instance } from "../runtime/instance.js";
import { type Route, requireSameRoute } from "../runtime/routes.js";
import { classRoutines, type Routine } from "../runtime/routines.js";
import type { Value } from "../runtime/values.js";
import type { World } from "../runtime/world.js";
import type { BlockCache, FixedResult } from "./blockCache.js";
import type { BlockEntry } from "./blockEntry.js";
import { type Budget, stepsOf } from "./budget.js";
import { Clock } from "./clock.js";
import { type CyclePlan, cyclePlan } from "./cyclePlan.js";
import { noTempo } from "./messages/blocks.js";
import { pieceTooLong, tooManyBlockCycles } from "./messages/limits.js";
import { bytesOfContent, evaluatePass, hasTempoRow, type Pass, type PassContent } from "./passes.js";
import { namesReadBy } from "./reads.js";
import { ExactSum, nearestSample } from "./samples.js";
import { type Forecast, forecastTempo, type Times } from "./tempoForecast.js";

export const FALLBACK_TEMPO = 120;

const PASS_BYTES = 104;
const METER_BYTES = 200;
/** A run keeps no more of its passes than this. Past it, they are evaluated again when they are needed. */
const MOST_PASS_BYTES = LIMITS.scoreMemoryBytes / 32;
/** Passes that are expanded while they are young cost the garbage collector nothing. */
const PASS_BYTES_BEFORE_PAUSE = 2 ** 16;
/** The blocks below a paused one run while it keeps its variables, at every depth. */
const MOST_BYTES_WHILE_PAUSED = 2 ** 16;
/** How long a run section that may fail by chance is run in full: whichever ends first. */
const TRIAL_CYCLES = 256;
const TRIAL_STEPS = 20_000;
/** In cycles: the stretches over which a tempo is forecast. */
const SHORTEST_FORECAST = 1024;
const LONGEST_FORECAST = 2 ** 24;
const STEPS_BETWEEN_CHECKS = 2 ** 16;
/** A block is refused once it has been heading past a limit for this many steps. Its tempo might have recovered. */
const STEPS_BEFORE_REFUSAL = 2 ** 24;

export type BlockResult = Pick<BlockRun, "clock" | "route" | "passes" | "firstPass" | "passBytes" | "end" | "meters"> &
  Pick<Instance, "buses" | "missingSidechains"> & {
    /** Present if it has only paused. Its next result has the passes that follow. */
    readonly paused: BlockRun | undefined;
  };

export class BlockRun {
  readonly instance: Instance;
  /** Both are settled by the first cycle. */
  clock!: Clock;
  route: Route | undefined;
  /** Those that have samples, unless they were too many to keep: then `replayPasses` gives them. */
  passes: Pass[] | undefined = [];
  firstPass: Pass | undefined;
  /** Each meter of its own, from the pass that first has it. */
  meters: { readonly position: number; readonly meter: Meter }[] | undefined;
  /** Charged to the budget for `passes`. */
  passBytes: number = 0;
  /** Rounded. That of the block being rendered moves with its tempo. */
  end: number;
  /** Whether `position` is kept up to date between the starts of passes. */
  tracksPosition: boolean;

  private readonly plan: CyclePlan;
  private readonly run: Routine;
  private readonly followsOuterTempo: boolean;
  /** A debugger changes or watches it before this cycle, so until then no statement is left out. */
  private watchedUntil: number = 0;
  private tempo: number = 0;
  /** Once it is known, nothing more is evaluated. */
  private fixedResult: FixedResult | undefined;

  private mayPause: boolean = true;
  private pausedCycle: number = 0;

  private passesAreOver: boolean = false;
  private passCount: number = 0;
  private readonly nextPassPosition: ExactSum = new ExactSum();
  private nextPassSample: number;
  private content: PassContent | undefined;
  private counted: Set<object> | undefined;

  /** The run section is run in full on every cycle below this. */
  private fullUntil: number = 0;
  private nextForecast: number = 0;
  private forecastLength: number = SHORTEST_FORECAST;
  private trialSteps: number = 0;
  private unchargedSteps: number = 0;
  private checkedCycle: number = 0;
  private stepsHeadingPastLimit: number = 0;
  private clockBytes: number = 0;

  constructor(
    private readonly world: World,
    private readonly entry: BlockEntry,
    private readonly budget: Budget,
    private readonly cache: BlockCache,
    private readonly onPass?: (pass: Pass) => void,
  ) {
    const { target, outerClock, start, end } = entry;
    const names = namesReadBy(target);
    this.instance = new Instance(world, entry);
    this.end = end;
    this.nextPassSample = start;
    this.followsOuterTempo =
      names.has("tempo") && outerClock !== undefined && !outerClock.readsOneTempo(start, end - 1);
    this.tracksPosition = names.has("position");
    this.plan = cyclePlan(target, this.followsOuterTempo);
    this.run = classRoutines(target).run;
    if (this.plan.mayFailByChance && !cache.tried.has(target)) {
      cache.tried.add(target);
      this.fullUntil = TRIAL_CYCLES;
    }
    const edits = world.editsOf?.(entry);
    const fixedResult = cache.fixedResults.get(target);
    if (edits?.length) {
      this.instance.edits = new EditCursor(edits);
      // A change late in a cycle is first seen by the next.
      this.watch(edits[edits.length - 1].cycle + 2);
    } else if (fixedResult?.patch === entry.patch) {
      this.fixedResult = fixedResult;
      Object.assign(this.instance, fixedResult.settings);
    }
  }

  /** Runs every statement of the cycles before `until`. */
  watch(until: number = Infinity): void {
    this.watchedUntil = until;
    this.tracksPosition = true;
  }

  /** Runs to the block's end, or to a pause. Skips the cycles that can make no difference. */
  runOn(): BlockResult {
    const { start } = this.entry;
    const { between, hasEffects } = this.plan;
    for (let cycle = this.pausedCycle; cycle === 0 || start + cycle < this.end; ) {
      if (this.passBytes > PASS_BYTES_BEFORE_PAUSE && this.canPause()) return this.pause(cycle);
      this.runCycle(cycle, cycle < Math.max(this.fullUntil, this.watchedUntil) ? this.run : (between ?? this.run));
      const passIsAhead = !this.passesAreOver && this.nextPassSample < this.end;
      if (cycle + 1 < this.watchedUntil) cycle++;
      else if (cycle + 1 < this.fullUntil || (between !== undefined && (hasEffects || passIsAhead)))
        cycle = this.afterForecastCycles(cycle);
      else if (passIsAhead) cycle = this.nextPassSample - start;
      else break;
    }
    if (this.end > LIMITS.pieceSamples) throw this.tooLong();
    this.chargeBudget();
    if (this.budget.cycleSteps > LIMITS.blockCycleSteps) throw new Fault(tooManyBlockCycles(), this.entry.target.span);
    return this.result(undefined);
  }

  /** Cycles come in rising order, and leave out no start of a pass. `routine` is for one that starts none. */
  runCycle(cycle: number, routine: Routine = this.run): void {
    const startsPass = this.beginCycle(cycle);
    if (this.fixedResult === undefined) {
      if (cycle === 0) this.instance.execute(classRoutines(this.entry.target).init);
      this.instance.execute(startsPass ? this.run : routine);
    }
    this.endCycle(cycle, startsPass);
  }

  /** What comes before a cycle's statements. Gives whether it starts a pass. */
  beginCycle(cycle: number): boolean {
    const { instance, entry } = this;
    const sample = entry.start + cycle;
    const startsPass = !this.passesAreOver && sample >= this.nextPassSample;
    instance.beginCycle(cycle);
    if (cycle === 0 || this.followsOuterTempo) instance.outerTempo = entry.outerClock?.tempoAt(sample);
    if (startsPass) this.setPassNames(sample);
    else if (this.tracksPosition) instance.position = this.clock.wholeNotesAt(sample);
    return startsPass;
  }

  /** What comes after them. `values` are those of the pass's expressions, if the caller has evaluated them. */
  endCycle(cycle: number, startsPass: boolean, values?: readonly Value[]): void {
    const { instance } = this;
    const sample = this.entry.start + cycle;
    if (cycle === 0) this.settleFirstCycle();
    else if (instance.tempo !== this.tempo) this.changeTempo(sample);
    if (instance.route !== this.route) this.requireSameRoute();
    if (startsPass) this.startPass(sample, values);
    else this.countCycle(cycle);
  }

  private result(paused: BlockRun | undefined): BlockResult {
    const { clock, route, passes, firstPass, passBytes, end, meters } = this;
    const { buses, missingSidechains } = this.instance;
    return { clock, route, passes, firstPass, passBytes, end, meters, buses, missingSidechains, paused };
  }

  private canPause(): boolean {
    this.mayPause &&=
      this.plan.canPause && this.end <= LIMITS.pieceSamples && this.instance.bytesInUse() < MOST_BYTES_WHILE_PAUSED;
    return this.mayPause;
  }

  private pause(cycle: number): BlockResult {
    const result = this.result(this);
    this.pausedCycle = cycle;
    this.passes = [];
    this.passBytes = 0;
    this.counted = undefined;
    return result;
  }

  /** The next cycle to run. The stretch that is tried grows while the tempo is steady, and shrinks when it is not. */
  private afterForecastCycles(cycle: number): number {
    const { instance, clock, entry } = this;
    const { memoryless } = this.plan;
    if (memoryless === undefined || cycle < Math.max(this.nextForecast, this.fullUntil)) return cycle + 1;
    const first = entry.start + cycle + 1;
    const last =
      Math.min(first + this.forecastLength, this.passesAreOver ? this.end : this.nextPassSample, this.end) - 1;
    if (last <= first) return cycle + 1;
    const times: Times = {
      lifetime: [cycle + 1, last - entry.start],
      position: [clock.wholeNotesAt(first), clock.wholeNotesAt(last)],
      outerTempo: this.followsOuterTempo ? undefined : instance.outerTempo,
    };
    const forecast = forecastTempo(instance, entry.target.run, memoryless, times);
    const isShortest = this.forecastLength === SHORTEST_FORECAST;
    this.forecastLength =
      forecast === "steady"
        ? Math.min(this.forecastLength * 2, LONGEST_FORECAST)
        : Math.max(this.forecastLength / 2, SHORTEST_FORECAST);
    if (forecast === "steady") return last - entry.start;
    if (isShortest) this.nextForecast = cycle + SHORTEST_FORECAST / 2;
    return isShortest && forecast !== undefined ? this.follow(forecast, times) : cycle + 1;
  }

  /** Stands in for the cycles that a formula covers, and gives the next. The run section reports a bad tempo itself. */
  private follow(tempoAt: Exclude<Forecast, "steady">, times: Times): number {
    const { instance, clock, entry } = this;
    const [first, last] = times.lifetime;
    const [lowest, highest] = times.position;
    const nextPass = this.nextPassPosition.value;
    let cycle = first;
    for (; cycle <= last && clock.wholeNotesAt(entry.start + cycle + 1) < nextPass; cycle++) {
      const position = clock.wholeNotesAt(entry.start + cycle);
      const tempo = tempoAt(cycle, position);
      if (!(position >= lowest && position <= highest && tempo > 0 && tempo < Infinity)) break;
      if (tempo !== this.tempo) clock.setTempo(entry.start + cycle, tempo);
      this.tempo = tempo;
    }
    instance.tempo = this.tempo;
    this.locateNextPass();
    this.countSteps(cycle - first, cycle - 1);
    return cycle;
  }

  private settleFirstCycle(): void {
    const { instance, entry, world } = this;
    const { target, outerClock } = entry;
    this.route = instance.route;
    this.tempo = instance.tempo;
    if (this.tempo > 0) this.clock = Clock.steady(world.sampleRate, this.tempo, entry.exactStart);
    // The first pass replaces this tempo with the row's first.
    else if (hasTempoRow(target)) this.clock = Clock.steady(world.sampleRate, FALLBACK_TEMPO, entry.exactStart);
    else if (outerClock !== undefined) this.clock = outerClock.follower(entry.outerPosition);
    else if (target.matrices.length === 0) this.clock = Clock.steady(world.sampleRate, FALLBACK_TEMPO);
    else throw new Fault(noTempo(), target.span);
  }

  private changeTempo(sample: number): void {
    this.tempo = this.instance.tempo;
    this.clock.setTempo(sample, this.tempo);
    this.locateNextPass();
  }

  private locateNextPass(): void {
    this.nextPassSample = nearestSample(this.clock.sampleAt(this.nextPassPosition.value));
    if (this.entry.exactEnd === Infinity) this.end = this.nextPassSample;
  }

  private requireSameRoute(): void {
    requireSameRoute(this.route, this.instance.route as Route, "a block's route");
    this.instance.route = this.route;
  }

  private setPassNames(sample: number): void {
    this.instance.passStart = sample;
    this.instance.pass = this.passCount;
    this.instance.position = this.nextPassPosition.value;
  }

  /** A pass that has no samples is passed over, and the next one starts on the same cycle. */
  private startPass(sample: number, firstValues?: readonly Value[]): void {
    const { instance, entry, budget } = this;
    const span = entry.origin ?? entry.target.span;
    for (let values = firstValues; ; values = undefined) {
      budget.spend("passes", 1, span);
      const content = this.fixedResult?.content ?? evaluatePass(entry.target, instance, this.content, values);
      if (this.plan.isFixed && !instance.dependsOnPlace && this.watchedUntil === 0)
        this.fixedResult ??= this.cache.remember(entry.patch, instance, content, budget, span);
      const pass = this.newPass(content, span);
      const firstSample = this.nextPassSample;
      this.content = content;
      this.nextPassPosition.add(content.length);
      this.locateNextPass();
      // An empty pass would start the next at the same moment, for ever.
      this.passesAreOver = !entry.loops || content.length === 0;
      if (this.nextPassSample > firstSample) this.keepPass(pass, span);
      budget.spend("scoreSteps", content.values.length, span);
      if (this.passesAreOver || this.nextPassSample > sample) break;
      this.setPassNames(sample);
      // The run section has not yet seen this pass.
      this.fullUntil = Math.max(this.fullUntil, instance.lifetime + 2);
    }
    budget.spend("scoreSteps", stepsOf(instance), span);
  }

  private newPass(content: PassContent, span: Span): Pass {
    const { swing, meter } = this.instance;
    const { tempoChanges } = content;
    const position = this.nextPassPosition.value;
    if (tempoChanges !== undefined) {
      for (const change of tempoChanges)
        this.clock.setTempoFrom(position + change.position, change.tempo, change.slide);
      this.budget.spend("scoreSteps", tempoChanges.length, span);
      this.chargeBudget();
    }
    if (meter !== undefined && !sameMeter(meter, this.meters?.at(-1)?.meter)) {
      this.budget.hold(METER_BYTES, span);
      this.meters ??= [];
      this.meters.push({ position, meter });
    }
    const hasOwnTempo = this.tempo > 0 || tempoChanges !== undefined;
    return { index: this.passCount++, position, content, swing, meter, hasOwnTempo };
  }

  private keepPass(pass: Pass, span: Span): void {
    const { passes, budget } = this;
    this.firstPass ??= pass;
    this.onPass?.(pass);
    if (passes === undefined) return;
    let bytes = PASS_BYTES;
    if (this.fixedResult === undefined && pass.content !== passes.at(-1)?.content) {
      this.counted ??= new Set();
      bytes += bytesOfContent(pass.content, this.counted);
    }
    if (passes.length > 0 && this.passBytes + bytes > MOST_PASS_BYTES) {
      budget.release(this.passBytes);
      this.passBytes = 0;
      this.passes = undefined;
      this.counted = undefined;
      return;
    }
    budget.hold(bytes, span);
    this.passBytes += bytes;
    passes.push(pass);
  }

  private countCycle(cycle: number): void {
    const steps = stepsOf(this.instance);
    if (cycle < this.fullUntil) {
      this.trialSteps += steps;
      if (this.trialSteps > TRIAL_STEPS) this.fullUntil = 0;
    }
    this.countSteps(steps, cycle);
  }

  private countSteps(steps: number, cycle: number): void {
    this.unchargedSteps += steps;
    if (this.unchargedSteps >= STEPS_BETWEEN_CHECKS) this.checkLimits(cycle);
  }

  /** Refuses, long before it gets there, a block that is heading past a limit at its present tempo and cost. */
  private checkLimits(cycle: number): void {
    const { budget, entry, unchargedSteps: steps } = this;
    const stepsToCome = ((this.end - entry.start - cycle) * steps) / (cycle - this.checkedCycle);
    this.checkedCycle = cycle;
    this.chargeBudget();

    const isTooLong = this.end > LIMITS.pieceSamples;
    const isHeadingPastLimit = isTooLong || budget.cycleSteps + stepsToCome > LIMITS.blockCycleSteps;
    this.stepsHeadingPastLimit = isHeadingPastLimit ? this.stepsHeadingPastLimit + steps : 0;
    if (this.stepsHeadingPastLimit < STEPS_BEFORE_REFUSAL && budget.cycleSteps <= LIMITS.blockCycleSteps) return;
    throw isTooLong ? this.tooLong() : new Fault(tooManyBlockCycles(), entry.target.span);
  }

  private chargeBudget(): void {
    const { budget, clock } = this;
    if (this.unchargedSteps > 0) this.world.poll?.();
    budget.cycleSteps += this.unchargedSteps;
    this.unchargedSteps = 0;
    budget.hold(clock.bytes - this.clockBytes, this.entry.target.span);
    this.clockBytes = clock.bytes;
  }

  private tooLong(): Fault {
    return new Fault(pieceTooLong(this.world.sampleRate), this.content?.longest?.span ?? this.entry.target.span);
  }
}
