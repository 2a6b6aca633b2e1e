// One version of a song, scored as the page asks for it, and the renders of it that are under way.

import { preludeEntries } from "../../../analysis/prelude.js";
import { type Hearing, hearingOf } from "../../../api/hearing.js";
import { type Piece, type Song, scoreSong } from "../../../api/piece.js";
import { rangeOf } from "../../../api/range.js";
import { createEncoder } from "../../../audio/write.js";
import { KernelCache } from "../../../compile/kernelCache.js";
import { type Diagnostic, DimhcsError } from "../../../diagnostics/diagnostic.js";
import { renderScore } from "../../../render/renderScore.js";
import { arrangementOf } from "../../../tools/plot/arrangement.js";
import {
  type DownloadFormat,
  type OpenedSong,
  SAMPLE_RATE,
  SEGMENT_LENGTH,
  type Segment,
  type SongRequest,
} from "../jobs.js";
import { knobsOf } from "./knobs.js";
import { SegmentStream } from "./segmentStream.js";

interface RenderMode {
  readonly lookBack?: number;
  readonly segments: number;
}

/**
 * A sketch starts the effects a little before its first sample, in place of running them from the top. The listener
 * waits for the first, so it looks back less, and is short: only what plays in it has to be compiled.
 */
const FIRST_SKETCH: RenderMode = { lookBack: 2 * SEGMENT_LENGTH, segments: 16 };
const LATER_SKETCH: RenderMode = { lookBack: 4 * SAMPLE_RATE, segments: Number.POSITIVE_INFINITY };
const EXACT: RenderMode = { segments: Number.POSITIVE_INFINITY };
/** Running a sketch on for this many segments is quicker than starting another. */
const MOST_SKIPPED: number = 8;
/** The worker answers at least this often, so that the page can send it to more urgent work. */
const TURN_MILLISECONDS: number = 25;
const MOST_SEGMENTS_IN_TURN: number = 32;

/** Outlives each version of the song: an edit leaves most kernels as they were. */
const kernelCache: KernelCache = new KernelCache();

export interface ExactSegments {
  readonly segments: readonly Segment[];
  readonly printed: readonly Diagnostic[];
}

function crossfade(from: Segment, to: Segment): Segment {
  const channels = from.channels.map((samples, channel) =>
    samples.map((sample, at) => sample + ((to.channels[channel][at] - sample) * at) / samples.length),
  );
  return { index: to.index, channels };
}

export class SongRenderer {
  private readonly piece: Piece;
  private readonly solo: readonly string[];
  private readonly hearing: Hearing;
  private whole: SegmentStream | undefined;
  private sketching: SegmentStream | undefined;
  private firstSketch: RenderMode = FIRST_SKETCH;

  constructor(song: Song, { seed, settings, solo, mute }: SongRequest) {
    const knobs = knobsOf(song.world);
    const holding = settings.filter(({ name, initial, value }) => {
      const knob = knobs.find((each) => each.name === name && each.initial === initial);
      return knob !== undefined && (knob.kind !== "class" || knob.choices.includes(`${value}`));
    });
    this.piece = scoreSong(song, { seed, set: Object.fromEntries(holding.map(({ name, value }) => [name, value])) });
    const { score } = this.piece;
    // A piece of no length is refused here.
    rangeOf(score, {});
    const playing = new Set(score.blocks.map(({ target }) => target.name));
    for (let note = 0; note < score.notes.count; note++) playing.add(score.notes.patchOf(note).target.name);
    const present = (names: readonly string[]): string[] => names.filter((name) => playing.has(name));
    this.solo = solo.filter((name) => song.world.program.classes.has(name) || preludeEntries().has(name));
    // A solo of something that plays no note is silence.
    const isSilent = this.solo.length > 0 && present(solo).length === 0;
    this.hearing = hearingOf(score, { solo: present(solo), mute: isSilent ? ["main"] : present(mute) });
  }

  describe(): OpenedSong {
    const { score, report } = this.piece;
    const heard = new Uint8Array(score.notes.count).map((_, note) => Number(this.hearing.hearsNote?.(note) ?? true));
    return { arrangement: arrangementOf(score), solo: this.solo, heard, diagnostics: report.diagnostics };
  }

  /** The exact samples, from segment `first` on. Each call goes on where the last one ended. */
  async exact(first: number): Promise<ExactSegments> {
    const { report } = this.piece;
    this.whole ??= this.stream(first, EXACT);
    const stream = this.whole;
    const [began, said] = [performance.now(), report.diagnostics.length];
    const segments: Segment[] = [];
    report.isRepeating = false;
    do segments.push(await stream.read());
    while (
      !stream.hasEnded &&
      segments.length < MOST_SEGMENTS_IN_TURN &&
      performance.now() - began < TURN_MILLISECONDS
    );
    return { segments, printed: report.diagnostics.slice(said) };
  }

  async sketch(index: number): Promise<Segment> {
    this.piece.report.isRepeating = true;
    try {
      return await this.readSketch(index);
    } catch (error) {
      if (!(error instanceof DimhcsError) || this.firstSketch === EXACT) throw error;
      // Skipping cycles can itself cause a fault, as in an echo that keeps all its input in a list.
      [this.firstSketch, this.sketching] = [EXACT, undefined];
      return this.readSketch(index);
    }
  }

  /** The file is gathered in blobs, which the browser may keep on disk. */
  async encode(format: DownloadFormat, progressed: (fraction: number) => void): Promise<Blob> {
    const { channels, length } = this.piece.score;
    const encoder = await createEncoder({ format, sampleRate: SAMPLE_RATE, channels, length, bitDepth: 16 });
    const stream = this.stream(0, EXACT);
    const blobs: Blob[] = [];
    while (!stream.hasEnded) {
      const parts: BlobPart[] = [];
      while (!stream.hasEnded && parts.length < MOST_SEGMENTS_IN_TURN) {
        parts.push(encoder.encode((await stream.read()).channels).slice());
      }
      blobs.push(new Blob(parts));
      progressed(Math.min((stream.next * SEGMENT_LENGTH) / length, 1));
    }
    const { bytes, header = new Uint8Array(0) } = encoder.finish();
    return new Blob([header.slice(), new Blob([...blobs, bytes.slice()]).slice(header.length)]);
  }

  close(): void {
    this.whole?.close();
    this.sketching?.close();
  }

  private async readSketch(index: number): Promise<Segment> {
    let stream = this.sketching;
    if (stream === undefined || index < stream.next || index > stream.next + MOST_SKIPPED || index >= stream.end) {
      stream?.close();
      stream = this.stream(index, this.firstSketch);
      this.sketching = stream;
    }
    while (stream.next < index) await stream.read();
    const segment = await stream.read();
    if (!stream.hasEnded || stream.end * SEGMENT_LENGTH >= this.piece.score.length) return segment;
    stream.close();
    this.sketching = this.stream(index, LATER_SKETCH);
    return crossfade(segment, await this.sketching.read());
  }

  private stream(first: number, { lookBack, segments }: RenderMode): SegmentStream {
    const { score, checkpoint } = this.piece;
    const range = { from: first * SEGMENT_LENGTH, to: Math.min((first + segments) * SEGMENT_LENGTH, score.length) };
    const { hearsNote = () => true, hearsBus } = this.hearing;
    // An old note that is over would cost a sketch its whole past, and only the effects would hear its end.
    const isSpent = (note: number): boolean =>
      score.notes.startOf(note) < range.from - (lookBack ?? 0) && score.notes.endOf(note) <= range.from;
    const hearing =
      lookBack === undefined
        ? this.hearing
        : { hearsBus, hearsNote: (note: number) => hearsNote(note) && !isSpent(note) };
    const chunks = renderScore(score, { ...range, ...hearing, lookBack, reuse: true, kernelCache, checkpoint });
    return new SegmentStream(chunks, score.channels, range);
  }
}
