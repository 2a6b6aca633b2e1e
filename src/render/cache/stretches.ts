// A node's sound is signed and kept in stretches. They count from its start, so they hold wherever it is moved to.
import type { MixNode } from "../graph/nodes.js";

export class Stretches {
  readonly start: number;
  readonly count: number;
  private readonly end: number;

  /** Each has this many samples, but for the node's last. Those that start from `to` on are left out. */
  constructor(
    node: MixNode,
    private readonly samples: number,
    to: number,
  ) {
    // An output has no start.
    this.start = node.bus < 0 ? node.neededFrom : node.start;
    this.end = node.end;
    this.count = Math.max(1, Math.ceil((Math.min(this.end, to) - this.start) / samples));
  }

  /** The one that holds a sample, or is nearest to it. */
  at(time: number): number {
    return Math.max(0, Math.min(this.count - 1, Math.floor((time - this.start) / this.samples)));
  }

  startOf(index: number): number {
    return this.start + index * this.samples;
  }

  endOf(index: number): number {
    return Math.min(this.end, this.startOf(index + 1));
  }
}
