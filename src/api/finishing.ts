// What is done to a sound once all of it is known: normalizing, mastering and trimming.
import { fromDecibels } from "../audio/decibels.js";
import { BLOCK_SECONDS } from "../audio/loudness.js";
import { type EncodedFile, makeLossyMaster, type Trials } from "../audio/mastering/lossyMaster.js";
import { LoudnessMissed, Mastering } from "../audio/mastering/master.js";
import type { Sound } from "../audio/mastering/sound.js";
import { Spool } from "../audio/mastering/spool.js";
import { Survey } from "../audio/mastering/survey.js";
import { trimmed } from "../audio/mastering/trim.js";
import { type Diagnostic, DimhcsError, diagnoseFile, type Message } from "../diagnostics/diagnostic.js";
import { type Chunk, changed, peakOf, scaleInPlace } from "./chunks.js";
import { heavyLimiting, loudnessMissed, noLoudness, shortForLoudness } from "./deliveryMessages.js";
import { DEFAULTS } from "./options.js";
import type { Piece } from "./piece.js";
import type { TakeOptions } from "./take.js";

export type Finish = Pick<TakeOptions, "normalize" | "lufs" | "truePeak" | "trim" | "stem">;

export interface Finished {
  readonly sound: Sound;
  /** Present if it had to be encoded to find its master. */
  readonly file?: EncodedFile;
}

/** In dB: more than this is heard. */
const GENTLE_LIMITING = 6;
/** With no scratch space, as in a browser, it is worth much memory not to compute a sound again. */
const HELD_BYTES = { withScratch: 48 * 2 ** 20, without: 512 * 2 ** 20 } as const;

export class Finisher {
  private readonly spool: Spool;
  private readonly survey: Survey | undefined;
  private peak: number = 0;

  /** `peakOfChunk` is the peak that is normalized. */
  constructor(
    private readonly piece: Piece,
    source: Sound,
    private readonly finish: Finish,
    private readonly peakOfChunk: (chunk: Chunk) => number = peakOf,
  ) {
    const { openScratch } = piece.host;
    const heldBytes = openScratch ? HELD_BYTES.withScratch : HELD_BYTES.without;
    this.spool = new Spool(source, { openScratch, heldBytes, checkpoint: piece.checkpoint });
    if (finish.lufs !== undefined || finish.truePeak !== undefined) this.survey = new Survey(source.shape);
  }

  /** Takes all the source's chunks, in turn. */
  add(chunk: Chunk): void {
    this.spool.add(chunk);
    this.survey?.meter.add(chunk);
    if (this.wantedPeak() !== undefined) this.peak = Math.max(this.peak, this.peakOfChunk(chunk));
  }

  /** With `trials`, a master meets its goal once it is decoded. */
  async result(trials?: Trials): Promise<Finished> {
    const { spool, survey, peak } = this;
    const gain = peak > 0 ? (this.wantedPeak() ?? peak) / peak : 1;
    if (survey !== undefined) return this.master(await Mastering.of(spool, survey), gain, trials);
    const scale = (copy: Chunk): void => scaleInPlace(copy, gain);
    const sound: Sound =
      gain === 1 ? spool : { shape: spool.shape, play: (from, to) => changed(spool.play(from, to), scale) };
    return { sound: this.finish.trim ? await trimmed(sound) : sound };
  }

  close(): void {
    this.spool.close();
  }

  private wantedPeak(): number | undefined {
    const { normalize = false } = this.finish;
    return normalize === false ? undefined : fromDecibels(normalize === true ? DEFAULTS.normalize : normalize);
  }

  private async master(mastering: Mastering, gain: number, trials?: Trials): Promise<Finished> {
    const { report, world } = this.piece;
    const { lufs, truePeak: ceiling = DEFAULTS.truePeak, trim = false } = this.finish;
    const about = (...messages: Message[]): Diagnostic[] =>
      messages.map((message) => diagnoseFile(message, world.program.sources[0].path));
    const goal = { lufs, gain, ceiling, trim };
    try {
      const master = await (trials ? makeLossyMaster(mastering, goal, trials) : mastering.make(goal));
      if (lufs === undefined) return master;
      const { length, sampleRate } = master.sound.shape;
      if (length < BLOCK_SECONDS * sampleRate) report.add(about(shortForLoudness(length / sampleRate)));
      if (master.limiting > GENTLE_LIMITING) report.add(about(heavyLimiting(lufs, master.limiting)));
      return master;
    } catch (error) {
      if (!(error instanceof LoudnessMissed) || lufs === undefined) throw error;
      // One silent stem is no reason to lose the others.
      if (error.nearest === undefined && this.finish.stem !== undefined) return { sound: this.spool };
      const message = error.nearest === undefined ? noLoudness(lufs) : loudnessMissed(lufs, ceiling, error.nearest);
      throw report.complete(new DimhcsError(about(message)));
    }
  }
}
