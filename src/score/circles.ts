// Finds a side-chain that depends on itself. Sound only goes up the tree of blocks, so every circle has one.
import type { Span } from "../diagnostics/source.js";
import type { Curve } from "../runtime/curve.js";
import { Fault } from "../runtime/fault.js";
import { sidechainsIn } from "./curves.js";
import { sidechainCircle } from "./messages/mixing.js";
import type { Bus, Level, MovingSetting, NoteSetup, Send } from "./score.js";

/** For each bus, those that need its sound. Where one reads it as a side-chain, the text that does so. */
type Dependents = Map<number, Map<number, Span | undefined>>;

function dependentsOf(buses: readonly Bus[], setups: readonly NoteSetup[]): Dependents {
  const dependents: Dependents = new Map();
  const link = (from: number, to: number, origin?: Span): void => {
    if (to >= 0) dependents.set(from, (dependents.get(from) ?? new Map()).set(to, origin));
  };
  const reads = (curve: Curve, reader: number): void => {
    for (const { bus, origin } of sidechainsIn(curve)) link(bus, reader, origin);
  };
  const readsFor = ({ motion }: Pick<Level, "motion">, moving: readonly MovingSetting[], destination: number): void => {
    for (const { curve } of moving) reads(curve, destination);
    if (motion !== undefined) for (const side of [motion.left, motion.right]) reads(side, destination);
  };

  for (const setup of setups) for (const way of [setup, ...setup.sends]) readsFor(way, setup.moving, way.bus);
  buses.forEach((bus, index) => {
    for (const { moving } of bus.effects) for (const { curve } of moving) reads(curve, index);
    const heard: Send = { bus: bus.parent, left: bus.left, right: bus.right, motion: bus.motion };
    for (const way of [heard, ...bus.sends]) {
      link(index, way.bus);
      readsFor(way, [], way.bus);
    }
  });
  return dependents;
}

/** The buses of a circle, each feeding the next. The search keeps its own stack: a chain can be very long. */
function findCircle(dependents: Dependents, roots: readonly number[]): number[] | undefined {
  const finished = new Set<number>();
  const onPath = new Set<number>();
  for (const root of roots) {
    const path: { bus: number; next: Iterator<number> }[] = [];
    const enter = (bus: number): void => {
      onPath.add(bus);
      path.push({ bus, next: (dependents.get(bus) ?? new Map()).keys() });
    };
    if (!finished.has(root)) enter(root);
    for (let last = path.at(-1); last !== undefined; last = path.at(-1)) {
      const { done, value: bus } = last.next.next();
      if (done) {
        finished.add(last.bus);
        onPath.delete(last.bus);
        path.pop();
      } else if (onPath.has(bus)) return path.slice(path.findIndex((step) => step.bus === bus)).map((step) => step.bus);
      else if (!finished.has(bus)) enter(bus);
    }
  }
  return undefined;
}

export function requireNoCircle(buses: readonly Bus[], setups: readonly NoteSetup[]): void {
  const isSidechain = (bus: number): boolean => buses[bus].role === "sidechain";
  const sidechains = [...buses.keys()].filter(isSidechain);
  if (sidechains.length === 0) return;
  const dependents = dependentsOf(buses, setups);
  const circle = findCircle(dependents, sidechains);
  if (circle === undefined) return;
  const first = circle.findIndex(isSidechain);
  const origin = dependents.get(circle[first])?.get(circle[(first + 1) % circle.length]) as Span;
  throw new Fault(sidechainCircle(circle.filter(isSidechain).map((bus) => buses[bus].name as string)), origin);
}
