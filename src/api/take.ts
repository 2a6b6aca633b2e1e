// One render of a piece, as the options ask for it: a range of it, folded into a loop, normalized.
import { DimhcsError, diagnoseFile } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../limits.js";
import { renderScore } from "../render/renderScore.js";
import type { Score } from "../score/score.js";
import { type Chunk, changed, peakOf, scaleInPlace, silence } from "./chunks.js";
import { type Hearing, hearingOf } from "./hearing.js";
import { tooLongToHold } from "./messages.js";
import { DEFAULTS, type RenderOptions } from "./options.js";
import type { Piece } from "./piece.js";
import { type Range, rangeOf } from "./range.js";
import type { Samples } from "./results.js";

/** Of a loop's progress, what is over before its first chunk. */
const FOLDING_SHARE = 0.75;

function refuseToHold({ channels, world }: Score, length: number): void {
  if (channels * length <= LIMITS.heldSamples) return;
  throw new DimhcsError([diagnoseFile(tooLongToHold(channels * length), world.program.sources[0].path)]);
}

export class Take {
  readonly range: Range;
  readonly hearing: Hearing;
  private passCount: number = 0;
  private samplesInAll: number = 0;

  /** `stem` narrows it to one instrument. */
  constructor(
    private readonly piece: Piece,
    private readonly options: RenderOptions,
    stem?: string,
  ) {
    this.range = rangeOf(piece.score, options);
    this.hearing = hearingOf(piece.score, options, stem);
  }

  stream(): AsyncGenerator<Chunk> {
    const peak = this.wantedPeak();
    if (peak !== undefined) return this.normalizedStream(peak);
    this.samplesInAll = this.range.to - this.range.from;
    return this.pass();
  }

  /** Holds no more than a chunk, so it computes everything twice. */
  private async *normalizedStream(peak: number): AsyncGenerator<Chunk> {
    this.samplesInAll = 2 * (this.range.to - this.range.from);
    let found = 0;
    for await (const chunk of this.pass()) found = Math.max(found, peakOf(chunk));
    yield* found === 0 ? this.pass() : changed(this.pass(), (chunk) => scaleInPlace(chunk, peak / found));
  }

  async whole(): Promise<Samples[]> {
    this.samplesInAll = this.range.to - this.range.from;
    refuseToHold(this.piece.score, this.samplesInAll);
    const whole = silence(this.piece.score.channels, this.samplesInAll);
    let at = 0;
    for await (const chunk of this.pass()) {
      for (let channel = 0; channel < chunk.length; channel++) whole[channel].set(chunk[channel], at);
      at += chunk[0].length;
    }
    const peak = this.wantedPeak();
    const found = peak === undefined ? 0 : peakOf(whole);
    if (peak !== undefined && found > 0) scaleInPlace(whole, peak / found);
    return whole;
  }

  private wantedPeak(): number | undefined {
    const { normalize = false } = this.options;
    if (normalize === false) return undefined;
    return 10 ** ((normalize === true ? DEFAULTS.normalize : normalize) / 20);
  }

  private async *pass(): AsyncGenerator<Chunk> {
    const { score, report, host, checkpoint } = this.piece;
    const { threads, reuse = true, loop, signal, onProgress } = this.options;
    const { from, to } = this.range;
    const settings = {
      from,
      to,
      ...this.hearing,
      ...this.piece.caches?.forRenderer,
      threads,
      reuse,
      checkpoint,
      signal,
    };
    const before = this.passCount * (to - from);
    const advance = (share: number): void =>
      onProgress?.({ fraction: (before + share * (to - from)) / this.samplesInAll });
    let [folded, done] = [0, 0];
    const onFolding = (fraction: number): void => {
      folded = FOLDING_SHARE * fraction;
      advance(folded);
    };
    report.isRepeating = this.passCount++ > 0;
    try {
      if (loop) refuseToHold(score, Math.min(score.length - score.passLength, score.passLength));
      const chunks = loop
        ? (await import("../render/loop/renderLoop.js")).renderLoop(score, { ...settings, onFolding }, host.threads)
        : renderScore(score, settings, host.threads);
      for await (const chunk of chunks) {
        done += chunk[0].length;
        advance(1 - (1 - folded) * (1 - done / (to - from)));
        yield chunk;
      }
    } catch (error) {
      throw report.complete(error);
    }
  }
}
