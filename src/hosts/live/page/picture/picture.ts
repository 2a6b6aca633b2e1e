// The arrangement, piano roll and waveform of the rendering that is heard, with zoom and a playhead.

import type { Range } from "../../../../api/range.js";
import { clamp, GUTTER, type Hit, Layout } from "../../../../tools/plot/layout.js";
import type { Peaks } from "../../../../tools/plot/peaks.js";
import { scoreShapes, waveShapes } from "../../../../tools/plot/scene.js";
import type { Box, Shape } from "../../../../tools/plot/shapes.js";
import { sampleAtWholeNotes, wholeNotesAt } from "../../../../tools/plot/timeGrid.js";
import type { Playback } from "../../../player/engine/playback.js";
import type { Rendering } from "../../../player/engine/rendering.js";
import { onClick, part } from "../dom.js";
import { SAMPLE_RATE } from "../speakers.js";
import { currentTheme } from "../theme.js";
import { freshContext, paint } from "./paint.js";

const NARROWEST_VIEW: number = SAMPLE_RATE / 10;
const RIGHT_MARGIN: number = 12;

interface Marks {
  /** A range that is being dragged out. */
  readonly dragged?: Range;
  readonly selected?: Hit;
}

export class Picture {
  readonly element: HTMLDivElement = part("div", "picture");
  marks: Marks = {};
  private layout: Layout | undefined;
  private readonly scoreCanvas: HTMLCanvasElement = part("canvas", "score-canvas");
  private readonly waveCanvas: HTMLCanvasElement = part("canvas", "wave-canvas");
  private readonly playhead: HTMLDivElement = part("div", "playhead");
  private readonly loopMark: HTMLDivElement = part("div", "loop-mark");
  private readonly glowCanvas: HTMLCanvasElement = part("canvas", "glow-canvas");
  private readonly scroller: HTMLInputElement = part("input", "scroller");
  private rendering: Rendering | undefined;
  /** Shown faintly where the new rendering's waveform isn't known yet. */
  private earlierPeaks: Peaks | undefined;
  /** In whole notes, so that it outlasts a version that is too short for it. Without one, the whole piece. */
  private zoomed: Range | undefined;
  private readonly followButton: HTMLButtonElement = onClick("follow", () => this.toggleFollowing());
  /** Whether the view moves with the playhead. Scrolling by hand ends that. */
  private isFollowing: boolean = true;
  private paintedLayout: Layout | undefined;
  private paintedUpTo: number | undefined;
  private paintedGlow: string = "";

  constructor(
    private readonly playback: Playback,
    private readonly changed: () => void,
  ) {
    new ResizeObserver(() => this.invalidate()).observe(this.element);
    this.scroller.addEventListener("input", () => this.scrollTo(this.scroller.valueAsNumber));
  }

  get view(): Range {
    const length = this.rendering?.length ?? 1;
    if (this.zoomed === undefined || this.rendering === undefined) return { from: 0, to: length };
    const { arrangement } = this.rendering.song;
    const [from, to] = [this.zoomed.from, this.zoomed.to].map((place) => sampleAtWholeNotes(arrangement, place));
    const width = Math.min(Math.max(to - from, NARROWEST_VIEW), length);
    const start = clamp(from, 0, length - width);
    return { from: start, to: start + width };
  }

  get viewLength(): number {
    return this.view.to - this.view.from;
  }

  invalidate(): void {
    this.layout = undefined;
    this.changed();
  }

  currentLayout(): Layout | undefined {
    if (this.playback.rendering !== this.rendering) this.adopt(this.playback.rendering);
    if (this.rendering === undefined || this.element.clientWidth <= GUTTER + RIGHT_MARGIN) return undefined;
    const [width, height] = [this.element.clientWidth - RIGHT_MARGIN, this.element.clientHeight];
    this.layout ??= new Layout(this.rendering.song.arrangement, { ...this.view, width, height });
    return this.layout;
  }

  mark(marks: Marks): void {
    this.marks = { ...this.marks, ...marks };
    this.changed();
  }

  /** Shows the playhead, and moves with it from now on. */
  follow(): void {
    this.isFollowing = true;
    this.bringIntoView(this.playback.position);
  }

  bringIntoView(sample: number): void {
    if (!this.isInView(sample)) this.show(sample - this.viewLength / 20, this.viewLength);
    this.changed();
  }

  /** For the user's hand. */
  scrollTo(from: number, viewLength: number = this.viewLength): void {
    this.show(from, viewLength);
    this.isFollowing = this.zoomed === undefined;
  }

  /** Keeps the sample `around` where it is on the screen. */
  zoom(factor: number, around: number = clamp(this.playback.position, this.view.from, this.view.to)): void {
    const viewLength = Math.max(this.viewLength / factor, NARROWEST_VIEW);
    this.show(around - ((around - this.view.from) * viewLength) / this.viewLength, viewLength);
    this.isFollowing = this.zoomed === undefined || (this.isFollowing && this.isInView(this.playback.position));
  }

  draw(sounding: readonly Hit[]): void {
    const { position, isPlaying, isLooping, range } = this.playback;
    if (isPlaying && this.isFollowing && this.playback.rendering === this.rendering) this.bringIntoView(position);
    const layout = this.currentLayout();
    this.element.classList.toggle("empty", layout === undefined);
    if (layout === undefined || this.rendering === undefined) return;
    this.followButton.ariaPressed = `${this.isFollowing}`;
    if (this.paintedLayout !== layout) this.drawScore(layout, this.rendering);
    if (this.paintedUpTo !== this.rendering.exactUpTo) this.drawWave(layout, this.rendering);
    this.drawGlow(layout, sounding);
    this.playhead.hidden = !this.isInView(position);
    this.playhead.style.transform = `translateX(${layout.xOf(position).toFixed(1)}px)`;
    const loop = this.marks.dragged ?? (isLooping ? range : undefined);
    const [left, right] = loop ? [layout.visibleX(loop.from), layout.visibleX(loop.to)] : [0, 0];
    this.loopMark.hidden = right <= left;
    Object.assign(this.loopMark.style, { left: `${left}px`, width: `${right - left}px` });
  }

  private toggleFollowing(): void {
    if (this.isFollowing) this.isFollowing = false;
    else this.follow();
    this.changed();
  }

  private show(from: number, viewLength: number): void {
    if (this.rendering === undefined) return;
    const { length, song } = this.rendering;
    const width = Math.max(viewLength, NARROWEST_VIEW);
    const start = clamp(from, 0, length - width);
    const [first, last] = [start, start + width].map((sample) => wholeNotesAt(song.arrangement, sample));
    this.zoomed = width >= length ? undefined : { from: first, to: last };
    this.invalidate();
  }

  private isInView(sample: number): boolean {
    const { from, to } = this.view;
    // The way through whole notes may leave an edge a hair off.
    return sample >= from - 1 && sample <= to + 1;
  }

  private adopt(rendering: Rendering | undefined): void {
    const previous = this.rendering;
    [this.rendering, this.marks, this.layout] = [rendering, {}, undefined];
    if (previous === undefined || rendering === undefined) {
      [this.zoomed, this.earlierPeaks] = [undefined, undefined];
      return;
    }
    if (previous.isComplete) this.earlierPeaks = previous.peaks;
  }

  private drawScore(layout: Layout, { song, length }: Rendering): void {
    const shapes = scoreShapes(layout, (note) => song.heard[note] === 1);
    paint(freshContext(this.scoreCanvas, this.element.clientWidth, layout.height), shapes, currentTheme());
    this.scroller.disabled = this.viewLength >= length;
    this.scroller.max = `${Math.ceil(length - this.viewLength)}`;
    this.scroller.step = `${Math.ceil(this.viewLength / 100)}`;
    this.scroller.valueAsNumber = this.view.from;
    this.scroller.style.setProperty(
      "--thumb",
      `${Math.max((this.viewLength / length) * this.scroller.clientWidth, 28)}px`,
    );
    [this.paintedLayout, this.paintedUpTo, this.paintedGlow] = [layout, undefined, "stale"];
  }

  private drawWave(layout: Layout, rendering: Rendering): void {
    const context = freshContext(this.waveCanvas, this.element.clientWidth, layout.height);
    const frontier = layout.visibleX(rendering.exactUpTo);
    if (!rendering.isComplete && this.earlierPeaks !== undefined) {
      paint(context, waveShapes(layout, this.earlierPeaks), currentTheme(), 0.3);
      context.clearRect(0, 0, frontier, layout.height);
    }
    paint(context, waveShapes(layout, rendering.peaks), currentTheme());
    this.paintedUpTo = rendering.exactUpTo;
  }

  private drawGlow(layout: Layout, sounding: readonly Hit[]): void {
    const lit = sounding.filter(({ kind }) => kind === "notes").map(({ index }) => index);
    const glow = JSON.stringify([lit, this.marks.selected]);
    if (glow === this.paintedGlow) return;
    this.paintedGlow = glow;
    const context = freshContext(this.glowCanvas, this.element.clientWidth, layout.height);
    const boxes = lit.flatMap((note) => layout.noteBoxes(note));
    const shapes: Shape[] = [{ kind: "boxes", ink: "text", opacity: 0.7, boxes }];
    if (this.marks.selected !== undefined) {
      const { kind, index } = this.marks.selected;
      const boxes: (Box | undefined)[] = kind === "notes" ? layout.noteBoxes(index) : [layout.blockBox(index)];
      shapes.push({
        kind: "boxes",
        ink: "text",
        opacity: 0.12,
        outline: "text",
        boxes: boxes.flatMap((box) => box ?? []),
      });
    }
    paint(context, shapes, currentTheme());
  }
}
