// Picks the kernels that a mix graph needs, and compiles them. Nothing here belongs to one render's memory.
import type { CheckedProgram } from "../../analysis/program.js";
import { compileKernels, type KernelRequest } from "../../compile/compileKernels.js";
import type { KernelCache } from "../../compile/kernelCache.js";
import { stockRequest } from "../../compile/stock/request.js";
import { Tables } from "../../compile/tables.js";
import { type Curve, type CurveOperation, partsOf, type Slide } from "../../runtime/curve.js";
import type { World } from "../../runtime/world.js";
import type { Effect, Level, NoteSetup } from "../../score/score.js";
import type { Kernels } from "../engine/engine.js";
import type { MixGraph } from "../graph/mixGraph.js";
import { readsPosition, streamCurves } from "../graph/streams.js";
import type { RenderSettings } from "../settings.js";
import { curveRequest } from "./curveKernels.js";
import { exposureOf } from "./exposure.js";
import { type KernelPlan, type ScoreKernels, specialise } from "./specialise.js";
import { allLanes, lanesForWholePiece, Workload } from "./workload.js";

/** Kernels hold numbers from these, so all the renders of a program share them. */
const tablesByProgram: WeakMap<CheckedProgram, Tables> = new WeakMap();

function tablesOf(world: World): Tables {
  if (!tablesByProgram.has(world.program)) tablesByProgram.set(world.program, new Tables(world));
  return tablesByProgram.get(world.program) as Tables;
}

export class KernelSet {
  readonly requests: KernelRequest[] = [];
  /** How much there is to compute. */
  noteSamples: number = 0;
  effectSamples: number = 0;
  private readonly plans: ScoreKernels;
  private readonly indexes: Map<KernelPlan | KernelRequest, number> = new Map();
  private readonly workloads: Map<KernelPlan, Workload> = new Map();
  private readonly seenCurves: WeakSet<Curve> = new WeakSet();

  constructor(
    private readonly graph: MixGraph,
    { eager, kernelCache, reuse = true }: Partial<Pick<RenderSettings, "eager" | "kernelCache" | "reuse">>,
  ) {
    const { score } = graph;
    this.plans = specialise(score);
    this.addNotes();
    for (const node of graph.nodes) {
      for (const { level } of node.edges) this.addLevel(level);
      if (node.kind !== "effect") continue;
      const { effect, start } = node;
      this.workloadOf(effect).add(start, effect.end);
      this.effectSamples += effect.end - start;
      this.addStreams(effect, score.buses[node.bus].block, start, effect.end);
    }
    for (const [plan, workload] of this.workloads) {
      const { specialisation, samples, canShareLanes } = plan;
      if (specialisation.target.kind === "instrument") this.noteSamples += workload.samples;
      const lanes = kernelCache
        ? lanesForWholePiece(specialisation.target, samples, canShareLanes)
        : workload.lanesFor(specialisation.target, canShareLanes, reuse);
      this.indexes.set(plan, this.requests.length);
      const stock = eager ? undefined : stockRequest(specialisation, samples, score.world);
      this.requests.push(
        stock ?? { ...specialisation, ...exposureOf(score, plan), ...(eager ? allLanes(canShareLanes) : lanes) },
      );
    }
  }

  /** These two give indexes into `requests`. */
  indexOf({ patch, moving }: NoteSetup | Effect): number {
    return this.indexes.get(this.plans.planOf(patch, moving)) as number;
  }

  indexOfCurve(curve: Slide | CurveOperation): number {
    return this.indexes.get(curveRequest(curve)) as number;
  }

  compile(memoryIsShared: boolean, cache: KernelCache | undefined): Kernels {
    const { requests } = this;
    const target = { tables: tablesOf(this.graph.score.world), memoryIsShared };
    const compiled = cache?.compile(requests, target) ?? compileKernels(requests, target);
    return { ...compiled, tables: target.tables, classes: requests.map((request) => request.target) };
  }

  private workloadOf({ patch, moving }: NoteSetup | Effect): Workload {
    const plan = this.plans.planOf(patch, moving);
    if (!this.workloads.has(plan)) this.workloads.set(plan, new Workload());
    return this.workloads.get(plan) as Workload;
  }

  private addNotes(): void {
    const { neededNotes, score } = this.graph;
    const { notes } = score;
    const { setups, setupNumbers } = notes;
    // A setup is looked at once, unless `position` gives each of its notes a curve of its own.
    const known = new Array<Workload | undefined>(setups.length).fill(undefined);
    for (let at = 0; at < neededNotes.length; at++) {
      const index = neededNotes[at];
      let workload = known[setupNumbers[index]];
      if (workload === undefined) {
        const setup = notes.setupOf(index);
        workload = this.workloadOf(setup);
        this.addStreams(setup, notes.blockOf(index), notes.startOf(index), notes.endOf(index));
        this.addLevel(setup);
        for (const send of setup.sends) this.addLevel(send);
        if (!readsPosition(setup.patch.target)) known[setupNumbers[index]] = workload;
      }
      workload.addNote(notes, index);
    }
  }

  private addStreams(instance: NoteSetup | Effect, block: number, start: number, end: number): void {
    for (const curve of streamCurves(this.graph.score, instance, block, start, end)) this.addCurve(curve);
  }

  private addLevel({ motion }: Pick<Level, "motion">): void {
    if (motion === undefined) return;
    this.addCurve(motion.left);
    this.addCurve(motion.right);
  }

  private addCurve(curve: Curve): void {
    if (this.seenCurves.has(curve)) return;
    this.seenCurves.add(curve);
    if (curve.kind === "slide" || curve.kind === "operation") {
      const request = curveRequest(curve);
      if (!this.indexes.has(request)) this.indexes.set(request, this.requests.push(request) - 1);
    }
    for (const operand of partsOf(curve)) if (typeof operand !== "number") this.addCurve(operand);
  }
}
