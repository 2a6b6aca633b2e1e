// What `createPlayer` and the live page both play through: an output, workers, and the notes played by hand.
import type { PageService } from "../jobs.js";
import { Audition } from "./audition.js";
import { Deck, type DeckListener } from "./deck.js";
import { Output } from "./output.js";
import { RenderPool } from "./pool.js";

export interface EngineHost extends PageService {
  /** Its script is `worker/main.ts`. */
  startWorker(): Worker;
  readonly cacheMegabytes: number;
  /** Told whenever sound is scheduled. */
  sounded?(): void;
}

export class Engine {
  readonly output: Output;
  readonly pool: RenderPool;
  readonly audition: Audition;

  constructor(context: BaseAudioContext, { startWorker, readFile, cacheMegabytes, sounded }: EngineHost) {
    this.output = new Output(context, sounded);
    this.pool = new RenderPool(startWorker, { readFile }, cacheMegabytes);
    this.audition = new Audition(this.pool, this.output);
  }

  createDeck(listener: DeckListener): Deck {
    return new Deck(this.output, this.pool, listener);
  }
}
