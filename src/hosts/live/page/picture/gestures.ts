// What the pointer, the wheel and the keys do in the picture.

import type { Range } from "../../../../api/range.js";
import { formatPitch } from "../../../../syntax/pitch.js";
import { type Arrangement, firstAtLeast } from "../../../../tools/plot/arrangement.js";
import { clamp, type Hit, type Layout } from "../../../../tools/plot/layout.js";
import { GRID_PIXELS } from "../../../../tools/plot/ruler.js";
import { barAt, gridLines } from "../../../../tools/plot/timeGrid.js";
import type { Playback } from "../../../player/engine/playback.js";
import { onClick } from "../dom.js";
import type { Picture } from "./picture.js";

const DRAG_THRESHOLD: number = 5;
const CLOSEST_FINGERS: number = 20;
const ZOOM_STEP: number = 2;

/** The nearest grid line, or the one that is `steps` from it. */
function snap(layout: Layout, sample: number, steps: number = 0): number {
  const { arrangement, view, pixelsPerSample } = layout;
  const [reach, apart] = [view.to - view.from, GRID_PIXELS / pixelsPerSample];
  // At least a bar either way, however little is in view.
  const from = barAt(arrangement, barAt(arrangement, sample - reach).start - 1).start;
  const to = barAt(arrangement, barAt(arrangement, sample + reach).end + 1).end;
  const lines = gridLines(arrangement, from, to, apart).map((line) => line.sample);
  const distances = lines.map((line) => Math.abs(line - sample));
  const line = lines[clamp(distances.indexOf(Math.min(...distances)) + steps, 0, lines.length - 1)] ?? sample;
  return clamp(Math.round(line), 0, arrangement.length);
}

function describe(arrangement: Arrangement, { kind, index }: Hit): string {
  const { names, name, start } = arrangement[kind];
  const pitch = kind === "notes" ? arrangement.notes.pitch[index] : Number.NaN;
  const bar = barAt(arrangement, start[index]).number;
  return `${names[name[index]]}${Number.isNaN(pitch) ? "" : ` ${formatPitch(pitch)}`}, bar ${bar}`;
}

interface Press {
  readonly x: number;
  readonly y: number;
  readonly view: Range;
  readonly pans: boolean;
  moved: boolean;
}

export class Gestures {
  private press: Press | undefined;
  /** Where each finger is, across the picture. */
  private readonly fingers: Map<number, number> = new Map();
  /** The view, and the two fingers, when a pinch began. */
  private pinch: { readonly layout: Layout; readonly xs: readonly number[] } | undefined;

  /** `reveal` shows the text behind a note or a block, and moves the focus there if asked to. */
  constructor(
    private readonly picture: Picture,
    private readonly playback: Playback,
    private readonly reveal: (hit: Hit, takesFocus: boolean) => void,
  ) {
    const on = <Type extends keyof HTMLElementEventMap>(
      type: Type,
      handle: (event: HTMLElementEventMap[Type], layout: Layout) => void,
    ): void =>
      picture.element.addEventListener(
        type,
        (event) => {
          const layout = picture.currentLayout();
          if (layout !== undefined) handle.call(this, event, layout);
        },
        { passive: false },
      );
    on("pointerdown", this.pointerDown);
    on("pointermove", this.pointerMove);
    on("pointerup", this.pointerUp);
    on("pointercancel", this.endPress);
    for (const type of ["pointerup", "pointercancel"] as const) addEventListener(type, (event) => this.lift(event));
    on("dblclick", this.loopBlock);
    on("wheel", this.wheel);
    on("keydown", this.key);
    onClick("zoom-in", () => picture.zoom(ZOOM_STEP));
    onClick("zoom-out", () => picture.zoom(1 / ZOOM_STEP));
    onClick("zoom-fit", () => picture.zoom(0));
  }

  private pointerDown(event: PointerEvent, layout: Layout): void {
    if (event.button !== 0) return;
    const isTouch = event.pointerType === "touch";
    if (isTouch) this.fingers.set(event.pointerId, event.offsetX);
    const pans = isTouch && event.offsetY > layout.ruler.height;
    this.press = { x: event.offsetX, y: event.offsetY, view: this.picture.view, pans, moved: false };
    if (this.fingers.size > 1) {
      this.endPress();
      this.pinch = { layout, xs: [...this.fingers.values()] };
    }
    this.picture.element.focus({ preventScroll: true, focusVisible: false });
    this.picture.element.setPointerCapture(event.pointerId);
  }

  private pointerMove({ offsetX, offsetY, altKey, pointerId }: PointerEvent, layout: Layout): void {
    const { press, picture } = this;
    if (this.fingers.has(pointerId)) this.fingers.set(pointerId, offsetX);
    if (this.pinch !== undefined) {
      this.movePinch(this.pinch.layout, this.pinch.xs);
      return;
    }
    if (press === undefined) {
      const hit = layout.hitAt(offsetX, offsetY);
      picture.element.title = hit === undefined ? "" : describe(layout.arrangement, hit);
      picture.element.classList.toggle("over-entry", hit !== undefined);
      return;
    }
    press.moved ||= Math.hypot(offsetX - press.x, offsetY - press.y) > DRAG_THRESHOLD;
    if (!press.moved) return;
    if (press.pans) {
      picture.scrollTo(press.view.from - (offsetX - press.x) / layout.pixelsPerSample);
      return;
    }
    const [from, to] = [press.x, offsetX].map((x) => this.sampleUnder(layout, x, altKey)).sort((a, b) => a - b);
    picture.mark({ dragged: { from, to } });
  }

  /** Keeps the two samples that the fingers came down on under them. */
  private movePinch(began: Layout, [first, second]: readonly number[]): void {
    const [a, b] = this.fingers.values();
    const apart = (one: number, other: number): number => Math.max(Math.abs(one - other), CLOSEST_FINGERS);
    const scale = apart(first, second) / apart(a, b);
    const [middle, under] = [began.sampleAt((first + second) / 2), began.sampleAt((a + b) / 2)];
    this.picture.scrollTo(middle - (under - began.view.from) * scale, (began.view.to - began.view.from) * scale);
  }

  private lift({ pointerId }: PointerEvent): void {
    this.fingers.delete(pointerId);
    this.pinch = undefined;
  }

  private pointerUp({ offsetX, offsetY, altKey }: PointerEvent, layout: Layout): void {
    const { press, picture } = this;
    if (picture.marks.dragged !== undefined) this.playback.loop(true, picture.marks.dragged);
    this.endPress();
    if (press === undefined || press.moved) return;
    const selected = layout.hitAt(offsetX, offsetY);
    picture.mark({ selected });
    // The focus stays here: in the text, the Space that was meant to play would replace the selected entry.
    if (selected !== undefined) this.reveal(selected, false);
    else this.goTo(this.sampleUnder(layout, offsetX, altKey));
  }

  private endPress(): void {
    this.press = undefined;
    this.picture.mark({ dragged: undefined });
  }

  private sampleUnder(layout: Layout, x: number, isFree: boolean): number {
    return isFree
      ? clamp(Math.round(layout.sampleAt(x)), 0, layout.arrangement.length)
      : snap(layout, layout.sampleAt(x));
  }

  private loopBlock({ offsetX, offsetY }: MouseEvent, layout: Layout): void {
    const hit = layout.hitAt(offsetX, offsetY);
    if (hit?.kind !== "blocks") return;
    const { start, end } = layout.arrangement.blocks;
    const range = { from: Math.max(start[hit.index], 0), to: Math.min(end[hit.index], layout.arrangement.length) };
    this.playback.loop(true, hit.index === 0 ? undefined : range);
  }

  private wheel(event: WheelEvent, layout: Layout): void {
    event.preventDefault();
    const { picture } = this;
    const scale = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 24;
    if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      picture.scrollTo(picture.view.from + ((event.deltaX || event.deltaY) * scale) / layout.pixelsPerSample);
    } else {
      // A pinch on a touchpad comes as small steps with Ctrl held.
      const steps = clamp((-event.deltaY * scale) / (event.ctrlKey ? 80 : 240), -1, 1);
      picture.zoom(ZOOM_STEP ** steps, layout.sampleAt(event.offsetX));
    }
  }

  private key(event: KeyboardEvent, layout: Layout): void {
    const { picture, playback } = this;
    const { length } = layout.arrangement;
    const here = snap(layout, playback.position);
    const actions: Record<string, () => void> = {
      ArrowLeft: () => this.goTo(snap(layout, here, event.shiftKey ? -4 : -1)),
      ArrowRight: () => this.goTo(snap(layout, here, event.shiftKey ? 4 : 1)),
      ArrowUp: () => this.stepThroughNotes(layout, -1),
      ArrowDown: () => this.stepThroughNotes(layout, 1),
      Enter: () => picture.marks.selected && this.reveal(picture.marks.selected, true),
      Home: () => this.goTo(0),
      End: () => this.goTo(length),
      "[": () =>
        playback.loop(true, {
          from: here,
          to: playback.range && playback.range.to > here ? playback.range.to : length,
        }),
      "]": () =>
        playback.loop(true, { from: playback.range && playback.range.from < here ? playback.range.from : 0, to: here }),
      Escape: () => playback.loop(false, undefined),
      "+": () => picture.zoom(ZOOM_STEP),
      "=": () => picture.zoom(ZOOM_STEP),
      "-": () => picture.zoom(1 / ZOOM_STEP),
      "0": () => picture.zoom(0),
    };
    // Some keyboards need AltGr, which comes as Ctrl and Alt, for the brackets.
    if ((event.ctrlKey && !event.altKey) || event.metaKey || !Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key]();
  }

  private goTo(sample: number): void {
    this.playback.seek(sample);
    this.picture.mark({ selected: undefined });
    this.picture.follow();
  }

  private stepThroughNotes({ arrangement: { notes } }: Layout, step: number): void {
    if (notes.count === 0) return;
    const { selected } = this.picture.marks;
    const next = selected?.kind === "notes" ? selected.index + step : firstAtLeast(notes.start, this.playback.position);
    const hit: Hit = { kind: "notes", index: clamp(next, 0, notes.count - 1) };
    this.picture.mark({ selected: hit });
    this.picture.bringIntoView(notes.start[hit.index]);
    this.reveal(hit, false);
  }
}
