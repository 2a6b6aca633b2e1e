// The samples that an SFZ names with a star, and that need no file.
import type { BankSample } from "../bank.js";
import { heldSample } from "../fileSample.js";

const PERIOD = 512;
const MIDDLE_C_HERTZ = 440 * 2 ** (-9 / 12);
/** They stay within the pass band of the voice player's interpolation. */
const HARMONICS = 160;
const NOISE_SAMPLES = 2 ** 17;
const NOISE_RATE = 44_100;

const triangle = (n: number): number => ((8 / Math.PI ** 2) * [0, 1, 0, -1][n % 4]) / n ** 2;

/** The level of the nth harmonic. */
const SHAPES: ReadonlyMap<string, (n: number) => number> = new Map([
  ["*sine", (n: number): number => (n === 1 ? 1 : 0)],
  ["*saw", (n: number): number => (2 / Math.PI / n) * (n % 2 === 1 ? 1 : -1)],
  ["*square", (n: number): number => (4 / Math.PI / n) * (n % 2)],
  ["*triangle", triangle],
  ["*tri", triangle],
]);

function looped(name: string, sampleRate: number, samples: Float32Array): BankSample {
  return heldSample(name, { sampleRate, channels: [samples], loop: { start: 0, end: samples.length } });
}

export function generatedSample(name: string): BankSample | undefined {
  if (name === "*silence") return heldSample(name, { sampleRate: NOISE_RATE, channels: [new Float32Array(0)] });
  if (name === "*noise") {
    let state = 1;
    const next = (): number => {
      state = (state * 48_271) % (2 ** 31 - 1);
      return state / 2 ** 31 - 0.5;
    };
    return looped(name, NOISE_RATE, new Float32Array(NOISE_SAMPLES).map(next));
  }
  const level = SHAPES.get(name);
  if (level === undefined) return undefined;
  const cycle = new Float32Array(PERIOD).map((_, index) => {
    let sum = 0;
    for (let n = 1; n <= HARMONICS; n++) sum += level(n) * Math.sin((2 * Math.PI * n * index) / PERIOD);
    return sum;
  });
  return looped(name, PERIOD * MIDDLE_C_HERTZ, cycle);
}
