// Play, stop and loop, the clock, and the level meter.

import { clamp } from "../../../../tools/plot/layout.js";
import { clockTime } from "../../../../tools/plot/ruler.js";
import { barAt } from "../../../../tools/plot/timeGrid.js";
import type { Playback } from "../../../player/engine/playback.js";
import { onClick, part, setText } from "../dom.js";
import type { Speakers } from "../speakers.js";
import { SAMPLE_RATE } from "../speakers.js";

const METER_FLOOR: number = -54;
const METER_FALL_PER_SECOND: number = 40;
const CLIP_HOLD_MILLISECONDS: number = 1500;

export class Transport {
  private readonly playButton: HTMLButtonElement = onClick("play", () => this.togglePlay());
  private readonly loopButton: HTMLButtonElement = onClick("loop", () => this.toggleLoop());
  private readonly time: HTMLSpanElement = part("span", "time");
  private readonly total: HTMLSpanElement = part("span", "total");
  private readonly bar: HTMLSpanElement = part("span", "bar");
  private readonly slider: HTMLDivElement = part("div", "picture");
  private readonly meter: HTMLDivElement = part("div", "meter");
  private readonly needles: HTMLElement[] = [part("i", "meter-left"), part("i", "meter-right")];
  private decibels: number[] = [METER_FLOOR, METER_FLOOR];
  private meteredAt: number = 0;
  private clippedAt: number = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly playback: Playback,
    private readonly speakers: Speakers,
    private readonly showPlayhead: () => void,
    /** Told when the user stops or pauses, and not when the piece runs out. */
    private readonly halted: () => void,
  ) {
    onClick("stop", () => this.stop());
  }

  stop(): void {
    this.halted();
    this.playback.stop();
    this.showPlayhead();
  }

  togglePlay(): void {
    if (this.playback.isPlaying) this.halted();
    if (this.playback.isPlaying) this.playback.pause();
    else this.playback.play();
    if (this.playback.isPlaying) this.showPlayhead();
  }

  toggleLoop(): void {
    this.playback.loop(!this.playback.isLooping, undefined);
  }

  /** Returns whether the meter is still moving. */
  draw(now: number): boolean {
    const { isPlaying, isLooping, isStarved, position, rendering } = this.playback;
    this.playButton.ariaLabel = isPlaying ? "Pause" : "Play";
    this.playButton.classList.toggle("playing", isPlaying);
    this.playButton.classList.toggle("starved", isStarved);
    this.loopButton.ariaPressed = `${isLooping}`;
    const time = clockTime(position / SAMPLE_RATE, 1);
    const bar = rendering && barAt(rendering.song.arrangement, position);
    setText(this.total, clockTime((rendering?.length ?? 0) / SAMPLE_RATE, 1));
    setText(this.bar, `${bar?.number ?? 1}.${bar?.beat ?? 1}`);
    setText(this.time, time);
    this.slider.ariaValueMax = ((rendering?.length ?? 0) / SAMPLE_RATE).toFixed(1);
    this.slider.ariaValueNow = (position / SAMPLE_RATE).toFixed(isPlaying ? 0 : 2);
    return this.drawMeter(now);
  }

  private drawMeter(now: number): boolean {
    const fall = ((now - this.meteredAt) / 1000) * METER_FALL_PER_SECOND;
    this.meteredAt = now;
    const levels = this.speakers.levels().map((peak) => 20 * Math.log10(peak));
    if (levels.some((level) => level > 0)) this.clippedAt = now;
    this.decibels = levels.map((level, side) => clamp(Math.max(level, this.decibels[side] - fall), METER_FLOOR, 0));
    for (const [side, needle] of this.needles.entries()) {
      needle.style.transform = `scaleX(${(this.decibels[side] / METER_FLOOR).toFixed(3)})`;
    }
    const isClipping = now - this.clippedAt < CLIP_HOLD_MILLISECONDS;
    this.meter.classList.toggle("clipping", isClipping);
    this.meter.ariaValueNow = Math.max(...this.decibels).toFixed(0);
    return isClipping || this.decibels.some((level) => level > METER_FLOOR);
  }
}
