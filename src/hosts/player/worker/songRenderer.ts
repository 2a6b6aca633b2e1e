// One version of a song, scored as a request asks for it, and the renders of it that are under way.

import { preludeEntries } from "../../../analysis/prelude.js";
import { type Hearing, hearingOf } from "../../../api/hearing.js";
import type { RenderOptions, ScoreOptions } from "../../../api/options.js";
import { type Piece, type Song, scoreSong } from "../../../api/piece.js";
import { type Range, rangeOf } from "../../../api/range.js";
import { type Diagnostic, DimhcsError } from "../../../diagnostics/diagnostic.js";
import { renderScore } from "../../../render/renderScore.js";
import type { Score } from "../../../score/score.js";
import { arrangementOf } from "../../../tools/plot/arrangement.js";
import type { Knob, Setting } from "../jobs.js";
import { type OpenedSong, SEGMENT_LENGTH, type Segment, type SongRequest } from "../jobs.js";
import { cutAt } from "./cut.js";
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
const LATER_SKETCH: RenderMode = { lookBack: 11 * SEGMENT_LENGTH, segments: Number.POSITIVE_INFINITY };
const EXACT: RenderMode = { segments: Number.POSITIVE_INFINITY };
/** Running a sketch on for this many segments is quicker than starting another. */
const MOST_SKIPPED: number = 8;
/** The worker answers at least this often, so that the page can send it to more urgent work. */
const TURN_MILLISECONDS: number = 25;
const MOST_SEGMENTS_IN_TURN: number = 32;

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

/** What a song must be loaded with: a request may name a class of the prelude that the text doesn't. */
export function optionsOf({ sampleRate, block, instrument, settings }: SongRequest): ScoreOptions {
  return { sampleRate, block, instrument, set: Object.fromEntries(settings.map(({ name, value }) => [name, value])) };
}

function holds({ name, initial, value }: Setting, knobs: readonly Knob[]): boolean {
  const knob = knobs.find((each) => each.name === name);
  if (knob === undefined || initial === undefined) return knob !== undefined;
  return knob.initial === initial && (knob.kind !== "class" || knob.choices.includes(`${value}`));
}

export class SongRenderer {
  readonly piece: Piece;
  /** The request's solos and mutes, as far as this version of the song has them. */
  readonly parts: Pick<RenderOptions, "solo" | "mute">;
  private readonly solo: readonly string[];
  private readonly buses: readonly string[];
  private readonly hearing: Hearing;
  private whole: SegmentStream | undefined;
  private sketching: SegmentStream | undefined;
  private firstSketch: RenderMode = FIRST_SKETCH;

  constructor(song: Song, { block, instrument, seed, settings, solo, mute, required = [] }: SongRequest) {
    const { classes, buses } = song.world.program;
    const knobs = knobsOf(song.world, instrument ?? block);
    const holding = settings.filter((setting) => required.includes(setting.name) || holds(setting, knobs));
    const set = Object.fromEntries(holding.map(({ name, value }) => [name, value]));
    this.piece = scoreSong(song, { block, instrument, seed, set });
    const { score } = this.piece;
    // A piece of no length is refused here.
    rangeOf(score, {});
    const isPart = (name: string): boolean => (classes.get(name)?.kind ?? "dsp") !== "dsp";
    this.buses = [...buses.keys()].filter((name) => buses.get(name) === "bus" && !isPart(name));
    // One of the prelude's is in the song only while something names it. A solo of it holds all the same, as silence.
    this.solo = solo.filter((name) => isPart(name) || preludeEntries().get(name)?.kind === "instrument");
    const heard = solo.filter((name) => required.includes(name) || isPart(name));
    const unheard = mute.filter((name) => required.includes(name) || isPart(name) || this.buses.includes(name));
    if (this.solo.length > 0 && heard.length === 0) unheard.push(score.blocks[0].target.name);
    this.parts = { solo: heard, mute: unheard };
    this.hearing = hearingOf(score, this.parts);
  }

  describe(isDrawn: boolean = false): OpenedSong {
    const { piece, solo, buses } = this;
    const { score, report } = piece;
    const heard = new Uint8Array(score.notes.count).map((_, note) => Number(this.hearing.hearsNote?.(note) ?? true));
    return { arrangement: arrangementOf(score, isDrawn), solo, buses, heard, diagnostics: report.diagnostics };
  }

  /** The exact samples, from segment `first` on. Each call goes on where the last one ended. */
  async exact(first: number, most: number = MOST_SEGMENTS_IN_TURN): Promise<ExactSegments> {
    const { report } = this.piece;
    this.whole ??= this.stream(first, EXACT);
    const stream = this.whole;
    const [began, said] = [performance.now(), report.diagnostics.length];
    const segments: Segment[] = [];
    report.isRepeating = false;
    do segments.push(await stream.read());
    while (!stream.hasEnded && segments.length < most && performance.now() - began < TURN_MILLISECONDS);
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

  /** What sounds from the sample `from` on, if every note ends at `cut` and none follows. */
  ringOut(from: number, cut: number, isExact: boolean): AsyncGenerator<Float32Array[]> {
    const score = cutAt(this.piece.score, cut);
    const { hearsNote, hearsBus } = this.hearing;
    const hearing = { hearsNote, hearsBus: (bus: number) => (score.buses[bus].start < cut ? hearsBus?.(bus) : false) };
    this.piece.report.isRepeating = true;
    return this.chunks(score, { from, to: score.length }, hearing, isExact ? EXACT : LATER_SKETCH);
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

  private stream(first: number, mode: RenderMode): SegmentStream {
    const { score } = this.piece;
    const range = {
      from: first * SEGMENT_LENGTH,
      to: Math.min((first + mode.segments) * SEGMENT_LENGTH, score.length),
    };
    return new SegmentStream(this.chunks(score, range, this.hearing, mode), score.channels, range);
  }

  private chunks(score: Score, range: Range, heard: Hearing, { lookBack }: RenderMode): AsyncGenerator<Float32Array[]> {
    const { hearsNote = () => true, hearsBus } = heard;
    // An old note that is over would cost a sketch its whole past, and only the effects would hear its end.
    const isSpent = (note: number): boolean =>
      score.notes.startOf(note) < range.from - (lookBack ?? 0) && score.notes.endOf(note) <= range.from;
    const hearing =
      lookBack === undefined ? heard : { hearsBus, hearsNote: (note: number) => hearsNote(note) && !isSpent(note) };
    const { checkpoint, caches } = this.piece;
    return renderScore(score, { ...range, ...hearing, ...caches?.forRenderer, lookBack, reuse: true, checkpoint });
  }
}
