// The states of a bus's DSPs at the starts of some chunks. After an edit they go on from the last one before the change.
import { Hash } from "../../compile/hash.js";
import { CHUNK_SAMPLES } from "../engine/jobs.js";
import type { SavedState } from "../engine/savedState.js";
import type { EffectNode } from "../graph/nodes.js";
import type { Keeper } from "./editCache.js";
import type { SignedNode } from "./nodeSignatures.js";

/** At the least: three seconds at 44.1 kHz. */
const CHUNKS_BETWEEN_CHECKPOINTS = 8;
/** A large state is saved more seldom, so that it takes at most an eighth of what stereo sound does. */
const DOUBLES_FOR_CHUNK: number = (2 * CHUNK_SAMPLES) / 8;
const LEAST_AGE: number = (CHUNKS_BETWEEN_CHECKPOINTS / 2) * CHUNK_SAMPLES;

/** Those of one DSP. Each has a state for each of its instances. */
export class Checkpoints {
  /** Whether it adds to the cache. */
  keeps: boolean = false;
  /** By chunk. */
  private readonly found: Map<number, readonly SavedState[]> = new Map();
  private interval: number = CHUNKS_BETWEEN_CHECKPOINTS;

  constructor(
    private readonly node: EffectNode,
    private readonly signed: SignedNode,
    private readonly keeper: Keeper,
  ) {
    const interval = CHUNKS_BETWEEN_CHECKPOINTS * CHUNK_SAMPLES;
    const end = Math.min(node.effect.end, signed.stretches.endOf(signed.stretches.count - 1));
    for (let time = Math.ceil(node.start / interval) * interval; time < end; time += interval) {
      const signature = this.signatureAt(time);
      const states = signature && keeper.findStates(signature);
      if (states === undefined) continue;
      this.found.set(time / CHUNK_SAMPLES, states);
      this.fitInterval(states);
    }
  }

  at(chunk: number): readonly SavedState[] | undefined {
    return this.found.get(chunk);
  }

  canGoOnFrom(chunk: number): boolean {
    return this.found.has(chunk) || chunk * CHUNK_SAMPLES >= this.node.effect.end;
  }

  /** What takes its states at the start of a chunk, if they are wanted. */
  takerAt(chunk: number): ((states: readonly SavedState[]) => void) | undefined {
    if (!this.keeps || chunk % this.interval !== 0 || this.found.has(chunk)) return undefined;
    const signature = this.signatureAt(chunk * CHUNK_SAMPLES);
    if (signature === undefined) return undefined;
    return (states) => {
      this.keeper.addStates(signature, states);
      this.fitInterval(states);
    };
  }

  /** It doubles, so that the DSPs of a bus have checkpoints in common. */
  private fitInterval(states: readonly SavedState[]): void {
    const size = states.reduce((sum, { doubles }) => sum + doubles.length, 0);
    while (size > this.interval * DOUBLES_FOR_CHUNK) this.interval *= 2;
  }

  private signatureAt(time: number): Hash | undefined {
    const { stretches, signatures } = this.signed;
    const age = time - stretches.start;
    const heard = age < LEAST_AGE ? undefined : signatures[stretches.at(time - 1)];
    return heard && new Hash().addText("state").addHash(heard).add(age);
  }
}
