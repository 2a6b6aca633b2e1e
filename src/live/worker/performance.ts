// One version of a song, scored as the page asks for it, and the renders of it that are under way.
import { createEncoder } from "../../audio/write.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { type Hearing, hearingOf } from "../../pipeline/hearing.js";
import { type Piece, type Song, scoreSong } from "../../pipeline/piece.js";
import { rangeOf } from "../../pipeline/range.js";
import { arrangementOf } from "../../plot/arrangement.js";
import { renderScore } from "../../render/renderScore.js";
import {
  type DownloadFormat,
  type Knob,
  type OpenedSong,
  SAMPLE_RATE,
  SEGMENT_LENGTH,
  type Segment,
  type SongRequest,
} from "../jobs.js";
import { knobsOf } from "./knobs.js";
import { SegmentStream } from "./segmentStream.js";

/** A sketch starts the effects this long before its first sample, in place of running them from the top. */
const SKETCH_LOOK_BACK: number = 2 * SAMPLE_RATE;
/** The worker answers at least this often, so that the page can send it to more urgent work. */
const TURN_MILLISECONDS: number = 25;
const MOST_SEGMENTS_IN_TURN: number = 32;

export interface Survey {
  readonly segments: readonly Segment[];
  readonly printed: readonly Diagnostic[];
}

export class Performance {
  private readonly piece: Piece;
  private readonly knobs: Knob[];
  private readonly hearing: Hearing;
  private readonly streams: { whole?: SegmentStream; sketch?: SegmentStream } = {};

  constructor(song: Song, { seed, settings, solo, mute }: SongRequest) {
    this.knobs = knobsOf(song.world);
    const holding = settings.filter(({ name, initial, value }) => {
      const knob = this.knobs.find((each) => each.name === name && each.initial === initial);
      return knob !== undefined && (knob.kind !== "class" || knob.choices.includes(`${value}`));
    });
    this.piece = scoreSong(song, { seed, set: Object.fromEntries(holding.map(({ name, value }) => [name, value])) });
    const { score } = this.piece;
    // A piece of no length is refused here.
    rangeOf(score, {});
    const playing = new Set(score.blocks.map(({ target }) => target.name));
    for (let note = 0; note < score.notes.count; note++) playing.add(score.notes.patchOf(note).target.name);
    const present = (names: readonly string[]): string[] => names.filter((name) => playing.has(name));
    this.hearing = hearingOf(score, { solo: present(solo), mute: present(mute) });
  }

  describe(): OpenedSong {
    const { score, report } = this.piece;
    const heard = new Uint8Array(score.notes.count).map((_, note) => Number(this.hearing.hearsNote?.(note) ?? true));
    return { arrangement: arrangementOf(score), knobs: this.knobs, heard, diagnostics: report.diagnostics };
  }

  /** The exact samples, from segment `first` on. */
  async survey(first: number): Promise<Survey> {
    const { report } = this.piece;
    const stream = this.streamAt("whole", first);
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

  sketch(index: number): Promise<Segment> {
    this.piece.report.isRepeating = true;
    return this.streamAt("sketch", index).read();
  }

  /** The file is gathered in blobs, which the browser may keep on disk. */
  async encode(format: DownloadFormat, progressed: (fraction: number) => void): Promise<Blob> {
    const { channels, length } = this.piece.score;
    const encoder = await createEncoder({ format, sampleRate: SAMPLE_RATE, channels, length, bitDepth: 16 });
    const stream = this.streamAt("whole", 0);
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
    for (const stream of Object.values(this.streams)) stream.close();
  }

  private streamAt(kind: "whole" | "sketch", index: number): SegmentStream {
    const running = this.streams[kind];
    if (running?.next === index) return running;
    running?.close();
    const { score, checkpoint } = this.piece;
    const settings = { from: index * SEGMENT_LENGTH, to: score.length, ...this.hearing, reuse: true, checkpoint };
    const chunks = renderScore(score, kind === "sketch" ? { ...settings, lookBack: SKETCH_LOOK_BACK } : settings);
    this.streams[kind] = new SegmentStream(chunks, score, index);
    return this.streams[kind];
  }
}
