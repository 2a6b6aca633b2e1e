// One render of a piece, as the options ask for it: a range of it, folded into a loop, normalized.
import { classCode, reaches } from "../analysis/walk.js";
import { DimhcsError, diagnoseFile } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../limits.js";
import { renderScore } from "../render/renderScore.js";
import type { Score } from "../score/score.js";
import { addAt, type Chunk, type Chunks, changed, peakOf, scaleInPlace, silence } from "./chunks.js";
import { type Hearing, hearingOf } from "./hearing.js";
import { tooLongToHold } from "./messages.js";
import { DEFAULTS, type RenderOptions } from "./options.js";
import type { Piece } from "./piece.js";
import { type Range, rangeOf } from "./range.js";
import type { Samples } from "./results.js";

function printsWhileSounding({ world }: Score): boolean {
  const classes = [...world.program.classes.values()].filter(({ kind }) => kind !== "block");
  return reaches(classes.flatMap(classCode), (node) => node.kind === "print");
}

function allocate({ channels, world }: Score, length: number): Samples[] {
  if (channels * length <= LIMITS.heldSamples) return silence(channels, length);
  throw new DimhcsError([diagnoseFile(tooLongToHold(channels * length), world.program.sources[0].path)]);
}

export class Take {
  readonly range: Range;
  readonly hearing: Hearing;
  private passCount: number = 0;
  private samplesDone: number = 0;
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
    if (this.options.loop || this.wantedPeak() !== undefined) return this.reworkedStream();
    this.samplesInAll = this.range.to - this.range.from;
    return this.pass(this.range);
  }

  /** Holds no more than a chunk and a loop's overhang, so to normalize it computes everything twice. */
  private async *reworkedStream(): AsyncGenerator<Chunk> {
    const peak = this.wantedPeak();
    const play = await this.prepare(peak === undefined ? 1 : 2);
    if (peak === undefined) return yield* play();
    let found = 0;
    for await (const chunk of play()) found = Math.max(found, peakOf(chunk));
    yield* found === 0 ? play() : changed(play(), (chunk) => scaleInPlace(chunk, peak / found));
  }

  async whole(): Promise<Samples[]> {
    const whole = allocate(this.piece.score, this.range.to - this.range.from);
    let at = 0;
    for await (const chunk of (await this.prepare(1))()) {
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

  /** Resolves to a function that plays the range, which will be called `plays` times. */
  private async prepare(plays: number): Promise<() => Chunks> {
    const { score } = this.piece;
    const { from, to } = this.range;
    this.samplesInAll = plays * (to - from);
    if (!this.options.loop || score.length === score.passLength) return () => this.pass(this.range);
    const overhang = await this.foldedOverhang();
    return () => changed(this.pass(this.range), (chunk, at) => addAt(chunk, overhang, -(from + at)));
  }

  /** All that sounds after the pass, wrapped around as often as it takes. */
  private async foldedOverhang(): Promise<Chunk> {
    const { score } = this.piece;
    const { length, passLength } = score;
    const folded = allocate(score, Math.min(length - passLength, this.range.to));
    // Only the first pass prints, so in a song that does, it must leave nothing out.
    let at = printsWhileSounding(score) ? 0 : passLength;
    this.samplesInAll += length - at;
    for await (const chunk of this.pass({ from: at, to: length })) {
      const end = at + chunk[0].length;
      for (let lap = Math.max(1, Math.floor(at / passLength)); lap * passLength < end; lap++) {
        addAt(folded, chunk, at - lap * passLength);
      }
      at = end;
    }
    return folded;
  }

  private async *pass(range: Range): AsyncGenerator<Chunk> {
    const { score, report, host, checkpoint } = this.piece;
    const { threads, reuse = true, onProgress } = this.options;
    report.isRepeating = this.passCount++ > 0;
    try {
      for await (const chunk of renderScore(
        score,
        { ...range, ...this.hearing, threads, reuse, checkpoint, signal: this.options.signal },
        host.threads,
      )) {
        this.samplesDone += chunk[0].length;
        onProgress?.({ fraction: this.samplesDone / this.samplesInAll });
        yield chunk;
      }
    } catch (error) {
      throw report.complete(error);
    }
  }
}
