// A tempo that slides with the position. Time is the integral of 1 / tempo over the position, in closed form.
// Here a unit of time is what a whole note lasts at tempo 1, and both time and position count from the slide's start.

export class TempoSlide {
  /** For each whole note: what the tempo gains, or its logarithm does. Never 0. */
  private readonly rate: number;

  constructor(
    private readonly from: number,
    to: number,
    wholeNotes: number,
    private readonly isExponential: boolean,
  ) {
    this.rate = (isExponential ? Math.log1p((to - from) / from) : to - from) / wholeNotes;
  }

  get numbers(): number[] {
    return [this.from, this.rate, Number(this.isExponential)];
  }

  timeAt(position: number): number {
    const { from, rate } = this;
    return this.isExponential
      ? -Math.expm1(-rate * position) / (from * rate)
      : Math.log1p((rate * position) / from) / rate;
  }

  positionAt(time: number): number {
    const { from, rate } = this;
    return this.isExponential ? -Math.log1p(-from * rate * time) / rate : (from * Math.expm1(rate * time)) / rate;
  }

  tempoAt(time: number): number {
    const { from, rate } = this;
    return this.isExponential ? from / (1 - from * rate * time) : from * Math.exp(rate * time);
  }
}
