// A run of samples whose tempos all differ. A smooth one is kept as six numbers, so a long ritardando stays small.
import { lastPassing } from "../runtime/search.js";

export const CURVE_SAMPLES = 512;
/** Far below a millionth of a sample over a whole curve; and no error passes from one curve to the next. */
const RELATIVE_TOLERANCE = 1e-12;
/** Chebyshev points, where a polynomial through them strays least. */
const NODE_FRACTIONS = [0, 0.0955, 0.3455, 0.6545, 0.9045, 1];
const RECENT_CURVES = 4;

interface Samples {
  /** The tempo from each sample to the next. */
  readonly tempos: Float64Array;
  /** The sum of the tempos before each sample, and then of all. */
  readonly sums: Float64Array;
}

let recent: { readonly curve: TempoCurve; readonly samples: Samples }[] = [];

function nodesOf(length: number): number[] {
  return NODE_FRACTIONS.map((fraction) => Math.round(fraction * (length - 1)));
}

/** Newton's divided differences. */
function coefficientsThrough(tempos: readonly number[], nodes: readonly number[]): number[] {
  const coefficients = nodes.map((node) => tempos[node]);
  for (let order = 1; order < nodes.length; order++) {
    for (let i = nodes.length - 1; i >= order; i--) {
      coefficients[i] = (coefficients[i] - coefficients[i - 1]) / (nodes[i] - nodes[i - order]);
    }
  }
  return coefficients;
}

function polynomialAt(coefficients: readonly number[], nodes: readonly number[], sample: number): number {
  let value = 0;
  for (let i = nodes.length - 1; i >= 0; i--) value = value * (sample - nodes[i]) + coefficients[i];
  return value;
}

export class TempoCurve {
  readonly length: number;
  /** A polynomial's coefficients or, if none fits, every tempo. */
  private readonly kept: number[] | Float64Array;

  /** Takes at least 16 tempos. */
  constructor(tempos: readonly number[]) {
    this.length = tempos.length;
    const nodes = nodesOf(this.length);
    const coefficients = coefficientsThrough(tempos, nodes);
    const fits = tempos.every(
      (tempo, sample) => Math.abs(polynomialAt(coefficients, nodes, sample) - tempo) <= tempo * RELATIVE_TOLERANCE,
    );
    this.kept = fits ? coefficients : Float64Array.from(tempos);
  }

  get bytes(): number {
    return 8 * this.kept.length;
  }

  /** Times count in samples from the curve's start. */
  tempoAt(time: number): number {
    return this.samples().tempos[Math.floor(time)];
  }

  /** The integral of the tempo up to `time`. */
  sumAt(time: number): number {
    const { tempos, sums } = this.samples();
    const whole = Math.floor(time);
    return sums[whole] + (time - whole) * tempos[whole];
  }

  timeOfSum(sum: number): number {
    const { tempos, sums } = this.samples();
    const whole = lastPassing(this.length, (index) => sums[index] <= sum);
    return whole + (sum - sums[whole]) / tempos[whole];
  }

  private samples(): Samples {
    for (const { curve, samples } of recent) if (curve === this) return samples;
    const { kept, length } = this;
    const nodes = nodesOf(length);
    const reused = recent.length === RECENT_CURVES ? recent[RECENT_CURVES - 1].samples : undefined;
    const samples = reused ?? { tempos: new Float64Array(CURVE_SAMPLES), sums: new Float64Array(CURVE_SAMPLES + 1) };
    for (let sample = 0; sample < length; sample++) {
      samples.tempos[sample] = Array.isArray(kept) ? polynomialAt(kept, nodes, sample) : kept[sample];
      samples.sums[sample + 1] = samples.sums[sample] + samples.tempos[sample];
    }
    recent = [{ curve: this, samples }, ...recent.slice(0, RECENT_CURVES - 1)];
    return samples;
  }
}
