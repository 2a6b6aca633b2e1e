// Keeps a thread from being away in WebAssembly for long. Signals, aborts and saves are noticed only between calls.
import { CALL_SAMPLES, OVERRUN_SAMPLES } from "../../compile/layout.js";
import { KERNEL } from "./jobs.js";
import type { Views } from "./memory.js";

/** A kernel that was quick may turn slow at any cycle. It then returns early, but counts its work only roughly. */
const MOST_SAMPLES = 256;
const CALL_MILLISECONDS = 8;

/** Thrown through the runner, between two calls of kernels. */
export class Pause {}

export class Pacer {
  private deadline: number = Number.POSITIVE_INFINITY;
  /** By the address of a kernel's row. */
  private readonly allowances: Map<number, number> = new Map();
  private lastKernel: number = 0;
  private lastCall: number = 0;

  constructor(private readonly views: Views) {}

  pauseAfter(milliseconds: number): void {
    this.deadline = performance.now() + milliseconds;
  }

  poll(): void {
    if (this.deadline < Number.POSITIVE_INFINITY) this.review();
  }

  /** How many samples a kernel that may be slow is to compute next. That doubles for as long as calls are quick. */
  allowance(kernel: number): number {
    if (this.deadline === Number.POSITIVE_INFINITY) return CALL_SAMPLES;
    this.review();
    this.lastKernel = kernel;
    // Lanes across time compute this many whatever they are asked for.
    const least = this.views.words[(kernel >> 2) + KERNEL.goesAcrossTime] ? OVERRUN_SAMPLES : 1;
    return Math.max(this.allowances.get(kernel) ?? 1, least);
  }

  private review(): void {
    const now = performance.now();
    if (this.lastKernel !== 0) {
      const factor = Math.min(2, CALL_MILLISECONDS / (now - this.lastCall));
      const allowance = Math.ceil((this.allowances.get(this.lastKernel) ?? 1) * factor);
      this.allowances.set(this.lastKernel, Math.min(allowance, MOST_SAMPLES));
    }
    this.lastKernel = 0;
    this.lastCall = now;
    if (now > this.deadline) throw new Pause();
  }
}
