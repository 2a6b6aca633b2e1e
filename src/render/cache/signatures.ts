// Names for sounds. Two notes, or two routed blocks, with one signature have the same samples, to the bit.
import { Hash } from "../../compile/hash.js";
import { FIELD } from "../../compile/layout.js";
import type { Curve, Moving } from "../../runtime/curve.js";
import { memoised } from "../../runtime/memo.js";
import type { Effect, Level, Note, Patch } from "../../score/score.js";
import type { MixGraph } from "../graph/mixGraph.js";
import type { Edge, MixNode } from "../graph/nodes.js";
import { operandsOf, streamCurves } from "../graph/streams.js";
import type { Instances } from "../plan/instances.js";

/** What a kernel's sound depends on, beside its parameters. */
interface Dependence {
  readonly isRepeatable: boolean;
  readonly length: boolean;
  readonly pitch: boolean;
  readonly velocity: boolean;
  readonly tempo: boolean;
}

/** A curve apart from when it happens. It has no hash if it can't be known ahead. */
interface CurveShape {
  readonly hash: Hash | undefined;
  readonly origin: number;
}

const shapeOfCurve: (curve: Curve) => CurveShape = memoised((curve) => {
  const hash = new Hash().addText(curve.kind);
  switch (curve.kind) {
    case "slide":
      hash.add(curve.from).add(curve.to).add(Number(curve.isExponential)).add(curve.length);
      return { hash, origin: curve.start };
    case "steps":
    case "operation": {
      const operands = operandsOf(curve);
      const first = operands.find((operand) => typeof operand !== "number");
      const origin = curve.kind === "steps" ? (curve.starts[1] ?? 0) : first ? shapeOfCurve(first).origin : 0;
      if (curve.kind === "operation") hash.addText(curve.operator);
      else for (const start of curve.starts.slice(1)) hash.add(start - origin);
      return { hash: operands.every((operand) => addMoving(hash, operand, origin)) ? hash : undefined, origin };
    }
    case "sidechain":
    case "computed":
      return { hash: undefined, origin: 0 };
  }
});

/** These give false if the sound can have no signature. */
function addMoving(signature: Hash, value: Moving, start: number): boolean {
  if (typeof value === "number") return Boolean(signature.add(value));
  const { hash, origin } = shapeOfCurve(value);
  return hash !== undefined && Boolean(signature.addHash(hash).add(origin - start));
}

function addLevel(signature: Hash, { left, right, motion }: Level, start: number): boolean {
  signature.add(left).add(right);
  return (
    motion === undefined || (addMoving(signature, motion.left, start) && addMoving(signature, motion.right, start))
  );
}

/** What is known of a sum or a DSP while the graph is being signed. */
interface Signing {
  signature: Hash | undefined;
  /** The outermost block instance that anything before it sends to. */
  outermost: number;
}

export class Signer {
  private readonly dependences: readonly Dependence[];
  private readonly patchNumbers: Map<Patch, number> = new Map();

  constructor(
    private readonly graph: MixGraph,
    private readonly instances: Instances,
  ) {
    this.dependences = instances.shapes.map(({ slotsRead, prints }) => {
      const reads = (field: keyof typeof FIELD): boolean => slotsRead.includes(FIELD[field]);
      return {
        isRepeatable: !prints && !reads("keyA") && !reads("keyB"),
        length: reads("length"),
        pitch: reads("pitch"),
        velocity: reads("velocity"),
        tempo: reads("tempo"),
      };
    });
  }

  /** Only what its kernel reads counts: a drum is the same at every pitch. Absent if it draws or prints. */
  ofNote(note: Note, kernel: number, streams: readonly Curve[]): Hash | undefined {
    const reads = this.dependences[kernel];
    if (!reads.isRepeatable) return undefined;
    const signature = new Hash().add(note.length + note.tail);
    if (!this.addInstance(signature, note, kernel, streams, note.start)) return undefined;
    if (reads.pitch) signature.add(note.pitch);
    if (reads.velocity) signature.add(note.velocity);
    for (const { at, target, value } of note.changes) {
      signature
        .add(at)
        .add(target === "pitch" ? -1 : target)
        .add(this.instances.store.numberOf(value));
    }
    return signature;
  }

  /**
   * For the last nodes of the routes whose sound occurs more than once. A block that sends outwards has none: playing
   * it from a recording would leave those sends out.
   */
  ofRepeatedRoutes(): Map<MixNode, Hash> {
    const { nodes, score } = this.graph;
    const routes = new Map<MixNode, Hash>();
    const isRoute = ({ bus }: MixNode): boolean => score.buses[bus]?.role === "route";
    const lengths = nodes.flatMap((node) => (node.kind === "sum" && isRoute(node) ? node.end - node.start : []));
    if (new Set(lengths).size === lengths.length) return routes;

    const signings = nodes.map(
      (node): Signing => ({
        signature:
          node.kind === "sum" && node.block >= 0 ? new Hash().add(node.end - node.start).add(node.channels) : undefined,
        outermost: Number.POSITIVE_INFINITY,
      }),
    );
    this.feedNotes(signings);
    for (const node of nodes) {
      if (node.kind === "effect") signings[node.order] = this.throughEffect(signings[node.input.order], node);
      const { signature, outermost } = signings[node.order];
      this.feed(signings, node.edges, signings[node.order], node.start, node.bus);
      if (signature === undefined || node.next !== undefined || !isRoute(node)) continue;
      if (outermost >= score.buses[node.bus].block) routes.set(node, signature);
    }
    const counts = new Map<number, number>();
    for (const { key } of routes.values()) counts.set(key, (counts.get(key) ?? 0) + 1);
    return new Map([...routes].filter(([, { key }]) => counts.get(key) !== 1));
  }

  private feedNotes(signings: readonly Signing[]): void {
    const { graph } = this;
    const { score } = graph;
    graph.forEachNote((index) => {
      const bus = score.notes.busOf(index);
      if (bus === 0 && score.notes.isPlain(index)) return;
      const note = score.notes.get(index);
      const edges = graph.edgesOfNote(index, note);
      if (edges.every(({ to }) => signings[to.order].signature === undefined)) return;
      const streams = streamCurves(score, note, note.block, note.start, score.notes.endOf(index));
      const signature = this.ofNote(note, this.instances.kernels.indexOf(note), streams);
      this.feed(signings, edges, { signature, outermost: Number.POSITIVE_INFINITY }, note.start, bus);
    });
  }

  /** Where else a source goes, and from which bus, decides the order of a sum, and so its last bits. */
  private feed(
    signings: readonly Signing[],
    edges: readonly Edge[],
    source: Signing,
    start: number,
    bus: number,
  ): void {
    const outermost = edges.reduce((least, { to }) => Math.min(least, to.block), source.outermost);
    for (const { to, level } of edges) {
      const signing = signings[to.order];
      const { signature } = signing;
      signing.outermost = Math.min(signing.outermost, outermost);
      if (signature === undefined) continue;
      if (source.signature === undefined || !addLevel(signature, level, to.start)) signing.signature = undefined;
      else signature.addHash(source.signature).add(start - to.start);
      for (const edge of edges) signature.add(edge.to.bus - bus);
    }
  }

  private throughEffect(
    { signature, outermost }: Signing,
    { effect, start, bus }: MixNode & { kind: "effect" },
  ): Signing {
    const { score } = this.graph;
    const kernel = this.instances.kernels.indexOf(effect);
    if (signature === undefined || !this.dependences[kernel].isRepeatable) return { signature: undefined, outermost };
    const streams = streamCurves(score, effect, score.buses[bus].block, start, effect.end);
    const isKnown = this.addInstance(signature.add(effect.end - start), effect, kernel, streams, start);
    return { signature: isKnown ? signature : undefined, outermost };
  }

  private addInstance(
    signature: Hash,
    instance: Note | Effect,
    kernel: number,
    streams: readonly Curve[],
    start: number,
  ): boolean {
    const { patch, length, tempo } = instance;
    const reads = this.dependences[kernel];
    if (!this.patchNumbers.has(patch)) this.patchNumbers.set(patch, this.patchNumbers.size);
    signature.add((this.patchNumbers.get(patch) as number) * this.dependences.length + kernel);
    if (reads.length) signature.add(length);
    if (reads.tempo) signature.add(tempo);
    for (let index = 0; index < streams.length; index++) if (!addMoving(signature, streams[index], start)) return false;
    return true;
  }
}
