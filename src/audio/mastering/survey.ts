import { Meter } from "../meter.js";
import { PEAK_BLOCK } from "../truePeak.js";
import type { Shape } from "./sound.js";

/** What mastering needs to know of a sound: its loudness, and the true peak of each block. That is 10 MB an hour. */
export class Survey {
  readonly sampleRate: number;
  readonly meter: Meter;
  readonly peaks: Float32Array;

  constructor({ sampleRate, channels, length }: Shape) {
    this.sampleRate = sampleRate;
    this.peaks = new Float32Array(Math.ceil(length / PEAK_BLOCK));
    this.meter = new Meter(sampleRate, channels, { truePeak: this.peaks });
  }

  /** Once the meter has heard it all. */
  finish(): void {
    this.meter.result();
    this.meter.fillBlock();
  }

  highestPeak(): number {
    let highest = 0;
    for (let block = 0; block < this.peaks.length; block++) highest = Math.max(highest, this.peaks[block]);
    return highest;
  }
}
