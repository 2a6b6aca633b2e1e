// The states of a bus's DSPs at the starts of some chunks. After an edit they go on from the last one before the change.
import { Hash } from "../../compile/hash.js";
import { CHUNK_SAMPLES } from "../engine/jobs.js";
import type { SavedState } from "../engine/savedState.js";
import type { EffectNode } from "../graph/nodes.js";
import type { Keeper } from "./editCache.js";
import type { SignedNode } from "./nodeSignatures.js";

/** Three seconds at 44.1 kHz. A reverb's state then takes a quarter of what its sound does. */
const CHUNKS_BETWEEN_CHECKPOINTS = 8;
const LEAST_AGE: number = (CHUNKS_BETWEEN_CHECKPOINTS / 2) * CHUNK_SAMPLES;

/** Those of one DSP. Each has a state for each of its instances. */
export class Checkpoints {
  /** Whether it adds to the cache. */
  keeps: boolean = false;
  /** By chunk. */
  private readonly found: Map<number, readonly SavedState[]> = new Map();

  constructor(
    private readonly node: EffectNode,
    private readonly signed: SignedNode,
    private readonly keeper: Keeper,
  ) {
    const interval = CHUNKS_BETWEEN_CHECKPOINTS * CHUNK_SAMPLES;
    for (let time = Math.ceil(node.start / interval) * interval; time < node.effect.end; time += interval) {
      const signature = this.signatureAt(time);
      const states = signature && keeper.findStates(signature);
      if (states !== undefined) this.found.set(time / CHUNK_SAMPLES, states);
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
    if (!this.keeps || chunk % CHUNKS_BETWEEN_CHECKPOINTS !== 0 || this.found.has(chunk)) return undefined;
    const signature = this.signatureAt(chunk * CHUNK_SAMPLES);
    return signature && ((states) => this.keeper.addStates(signature, states));
  }

  private signatureAt(time: number): Hash | undefined {
    const { stretches, signatures } = this.signed;
    const age = time - stretches.start;
    const heard = age < LEAST_AGE ? undefined : signatures[stretches.at(time - 1)];
    return heard && new Hash().addText("state").addHash(heard).add(age);
  }
}
