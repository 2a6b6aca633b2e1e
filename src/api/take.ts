// The sound of a piece, as the options ask for it: a range of it, some of its parts, as a loop, or with its multitrack.
import type { Shape, Sound } from "../audio/mastering/sound.js";
import { DimhcsError, diagnoseFile } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../limits.js";
import { channelsAt } from "../render/graph/mixGraph.js";
import { renderScore } from "../render/renderScore.js";
import type { MixPoint } from "../render/settings.js";
import type { Score } from "../score/score.js";
import { type Chunk, Collector } from "./chunks.js";
import { type Hearing, hearingOf } from "./hearing.js";
import { tooLongToHold } from "./messages.js";
import { type NamedTracks, tracksOf } from "./multitrack.js";
import type { RenderOptions } from "./options.js";
import type { Piece } from "./piece.js";
import type { Advance } from "./progress.js";
import { loopPointsOf, loopStartOf, type Range, rangeOf, warningsAboutRange } from "./range.js";
import type { Samples } from "./results.js";

/** Of a loop's progress, what is over before its first chunk. */
const FOLDING_SHARE = 0.75;

export interface TakeOptions extends RenderOptions {
  /** Narrows it to one instrument. */
  readonly stem?: string;
  /** Its lines have been printed already. */
  readonly isRepeat?: boolean;
  /** Only the multitrack is wanted, so the mix may be anything. */
  readonly dropsMix?: boolean;
}

export function refuseToHold({ world }: Score, samples: number): void {
  if (samples <= LIMITS.heldSamples) return;
  throw new DimhcsError([diagnoseFile(tooLongToHold(samples), world.program.sources[0].path)]);
}

/** The piece that takes with these options are made of. Under `loopFrom` it is longer. */
export async function pieceToTake(piece: Piece, options: RenderOptions): Promise<Piece> {
  const from = loopStartOf(piece.score, options);
  const score =
    from === undefined ? piece.score : (await import("../render/loop/repeatFrom.js")).repeatFrom(piece.score, from);
  piece.report.add(warningsAboutRange(score, options));
  return { ...piece, score };
}

export class Take implements Sound {
  readonly range: Range;
  readonly hearing: Hearing;
  /** Their channels follow the mix's. */
  readonly tracks: NamedTracks | undefined;
  readonly shape: Shape;
  readonly mixChannels: number;
  /** Takes the mix from before the route, which then isn't computed. */
  private readonly point: MixPoint | undefined;
  private isRepeat: boolean;

  constructor(
    readonly piece: Piece,
    readonly options: TakeOptions,
  ) {
    const { score } = piece;
    this.range = rangeOf(score, options);
    this.hearing = hearingOf(score, options, options.stem);
    this.tracks = options.multitrack ? tracksOf(score) : undefined;
    this.isRepeat = options.isRepeat ?? false;
    const { bus = 0, twin } = this.tracks ?? {};
    if (options.dropsMix && !options.loop && bus > 0 && twin === undefined) this.point = { bus, effects: 0 };
    this.mixChannels = channelsAt(score, this.point);
    this.shape = {
      sampleRate: score.world.sampleRate,
      channels: this.mixChannels + (this.tracks ? this.tracks.count * this.tracks.channels : 0),
      length: this.range.to - this.range.from,
      loopPoints: loopPointsOf(score, options),
    };
  }

  async whole(): Promise<Samples[]> {
    refuseToHold(this.piece.score, this.shape.channels * this.shape.length);
    const collector = new Collector(this.shape);
    for await (const chunk of this.play(0, this.shape.length)) collector.write(chunk);
    return collector.channelData;
  }

  /** Computes it anew. `first` and `end` count from the range's start. */
  async *play(first: number, end: number, advance?: Advance): AsyncGenerator<Chunk> {
    const { score, report, host, checkpoint } = this.piece;
    const { threads, reuse = true, loop, signal } = this.options;
    const [from, to] = [this.range.from + first, this.range.from + end];
    const means = { ...this.piece.caches?.forRenderer, threads, reuse, checkpoint, signal };
    const settings = { from, to, ...this.hearing, multitrack: this.tracks, ...means };
    let [folded, done] = [0, 0];
    const onFolding = (fraction: number): void => {
      folded = FOLDING_SHARE * fraction;
      advance?.(folded);
    };
    report.isRepeating = this.isRepeat;
    this.isRepeat = true;
    try {
      if (loop) refuseToHold(score, this.shape.channels * Math.min(score.length - score.passLength, score.passLength));
      const chunks = loop
        ? (await import("../render/loop/renderLoop.js")).renderLoop(score, { ...settings, onFolding }, host.threads)
        : renderScore(score, { ...settings, point: this.point }, host.threads);
      for await (const chunk of chunks) {
        done += chunk[0].length;
        advance?.(1 - (1 - folded) * (1 - done / (to - from)));
        yield chunk;
      }
    } catch (error) {
      throw report.complete(error);
    }
  }
}
