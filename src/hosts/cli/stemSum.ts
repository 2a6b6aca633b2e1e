// Finds out whether stems sum to the mix, without holding either.
import type { Chunk } from "../../api/chunks.js";
import type { Target } from "../../api/delivery.js";
import type { Take } from "../../api/take.js";

/** A prime, so that no beat keeps landing on one place. */
const FOLD = 8191;
/** In dB: above what rounding and trimming leave, and below what is heard. */
const LEAST_DIFFERENCE = -60;

/** Only an effect or a change of level can make them differ. */
export function mayNotSum({ piece, options }: Take): boolean {
  const isLevelled = (options.normalize ?? false) !== false || (options.lufs ?? options.truePeak) !== undefined;
  return isLevelled || piece.score.buses.some(({ effects }) => effects.length > 0);
}

/** Wraps all that it is given round a short ring, and adds it up there. Equal sums of sounds leave equal rings. */
export class Fold implements Target {
  readonly rings: Float64Array[] = [new Float64Array(FOLD), new Float64Array(FOLD)];

  open(): { write(chunk: Chunk): void } {
    let position = 0;
    const write = (chunk: Chunk): void => {
      for (const [channel, samples] of chunk.entries()) {
        const ring = this.rings[channel];
        for (let index = 0, at = position; index < samples.length; index++, at = at + 1 === FOLD ? 0 : at + 1) {
          ring[at] += samples[index];
        }
      }
      position = (position + chunk[0].length) % FOLD;
    };
    return { write };
  }
}

/** The level of their difference, in dB from the louder one's, unless it is too low to matter. */
export function differenceOf(mix: Fold, stems: Fold): number | undefined {
  const [a, b] = [mix, stems].map(({ rings }) => rings.flatMap((ring) => [...ring]));
  const energy = (values: number[]): number => values.reduce((sum, value) => sum + value * value, 0);
  const level = 10 * Math.log10(energy(a.map((value, at) => value - b[at])) / Math.max(energy(a), energy(b)));
  return level > LEAST_DIFFERENCE ? level : undefined;
}
