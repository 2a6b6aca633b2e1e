/** A time this close below a half counts as a half, so that arithmetic's last bit never moves a note. */
const HALF_TOLERANCE = 1e-6;

/** How far past a sample a time may be and still round to it. */
export const LATEST_ROUNDED_DOWN: number = 0.5 - 2 * HALF_TOLERANCE;

/** The one rounding of an exact time: to the nearest sample, halves up. */
export function nearestSample(time: number): number {
  return Math.floor(time + (0.5 + HALF_TOLERANCE));
}

/** A sum of millions of terms that is as exact as one addition (Neumaier's compensated summation). */
export class ExactSum {
  private lost: number = 0;

  constructor(private sum: number = 0) {}

  get value(): number {
    return this.sum + this.lost;
  }

  add(term: number): void {
    const { sum } = this;
    this.sum = sum + term;
    if (!Number.isFinite(this.sum)) return;
    this.lost += Math.abs(sum) >= Math.abs(term) ? sum - this.sum + term : term - this.sum + sum;
  }
}
