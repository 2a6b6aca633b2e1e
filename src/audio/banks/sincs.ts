// The interpolation filters of the voice player: Kaiser-windowed sincs, each narrower than the one before.
import { besselI0 } from "../resample.js";
import { INTEGER_ONE, INTEGER_PHASES, LEAST_TAPS, MOST_STEP, SINC } from "./voiceLayout.js";

/** `cutoff` is a share of the lower of the two rates, and `taps` counts samples of that rate. */
interface Design {
  readonly taps: number;
  readonly cutoff: number;
}

/** Played slower, a sample can only leave images of itself. Played faster, its top would fold back, which is worse. */
const SLOWER: Design = { taps: LEAST_TAPS, cutoff: 0.47 };
const FASTER: Design = { taps: 20, cutoff: 0.45 };
const KAISER_BETA = 6.8;
const MOST_STEPS: readonly number[] = [
  ...[1, 1.2, 1.4, 1.6, 1.8, 2, 2.4, 2.8, 3.4, 4],
  ...[5, 6.4, 8, 11, 16, 23, 32, 45, 64, 90, 128, 180, MOST_STEP],
];
/** The nearest row is taken, so this sets the noise: 68 dB below a tone of 10 kHz, and less for lower ones. */
const PHASES = 1024;
/** Wider filters have weights too small for 16 bits. */
const MOST_INTEGER_STEP = 2;
const SHAPE_POINTS = 2048;

/** From the middle of the filter to its edge. */
function shapeOf({ taps, cutoff }: Design): Float64Array {
  const scale = (2 * cutoff) / besselI0(KAISER_BETA);
  return new Float64Array(SHAPE_POINTS + 2).map((_, index) => {
    const share = index / SHAPE_POINTS;
    const angle = Math.PI * cutoff * taps * share;
    if (share >= 1) return 0;
    return scale * besselI0(KAISER_BETA * Math.sqrt(1 - share * share)) * (angle === 0 ? 1 : Math.sin(angle) / angle);
  });
}

/** How one filter lies over its shape. */
interface Stretch {
  readonly shape: Float64Array;
  /** From the middle to the edge, in taps. */
  readonly reach: number;
  readonly gain: number;
}

/** The weights for an output that is `fraction` of a sample after tap number taps / 2 - 1. */
function fillRow(row: Float32Array, fraction: number, { shape, reach, gain }: Stretch): void {
  const centre = row.length / 2 - 1;
  for (let tap = 0; tap < row.length; tap++) {
    const place = Math.min(Math.abs(tap - centre - fraction) / reach, 1) * SHAPE_POINTS;
    const whole = Math.floor(place);
    row[tap] = gain * (shape[whole] + (place - whole) * (shape[whole + 1] - shape[whole]));
  }
}

/** Row p is for a fraction of p / phases. The table reads the same backwards. */
function fillRows(rows: Float32Array | Int16Array, taps: number, phases: number, stretch: Stretch): void {
  const row = new Float32Array(taps);
  for (let phase = 0; 2 * phase <= phases; phase++) {
    fillRow(row, phase / phases, stretch);
    if (rows instanceof Int16Array) for (let tap = 0; tap < taps; tap++) row[tap] = Math.floor(row[tap] + 0.5);
    rows.set(row, phase * taps);
    // The last row of integers is never read.
    if ((phases - phase) * taps < rows.length) rows.set(row.reverse(), (phases - phase) * taps);
  }
}

function buildSincs(): Uint8Array {
  const [slower, faster] = [SLOWER, FASTER].map(shapeOf);
  let bytes = 64 * Math.ceil((MOST_STEPS.length * SINC.bytes) / 64);
  const entries = MOST_STEPS.map((mostStep) => {
    const design = mostStep === 1 ? SLOWER : FASTER;
    // The widest must still fit the player's window, so it cuts off a little higher.
    const widening = Math.min(mostStep, (LEAST_TAPS * MOST_STEP) / design.taps);
    const [taps, phases] = [4 * Math.ceil((design.taps * widening) / 4 - 1e-9), Math.ceil(PHASES / mostStep)];
    const rows = bytes;
    bytes += 4 * taps * (phases + 1);
    const [integerTaps, integerRows] = [mostStep <= MOST_INTEGER_STEP ? 8 * Math.ceil(taps / 8) : 0, bytes];
    bytes += 2 * integerTaps * INTEGER_PHASES;
    return { mostStep, design, widening, taps, phases, rows, integerTaps, integerRows };
  });
  const view = new DataView(new ArrayBuffer(bytes));
  for (const [index, entry] of entries.entries()) {
    const { mostStep, design, widening, taps, phases, rows, integerTaps, integerRows } = entry;
    view.setFloat32(index * SINC.bytes + SINC.mostStep, mostStep, true);
    for (const field of ["taps", "phases", "rows", "integerTaps", "integerRows"] as const)
      view.setUint32(index * SINC.bytes + SINC[field], entry[field], true);
    const [shape, reach] = [design === SLOWER ? slower : faster, (design.taps * widening) / 2];
    const floats = new Float32Array(view.buffer, rows, taps * (phases + 1));
    fillRows(floats, taps, phases, { shape, reach, gain: 1 / widening });
    if (integerTaps === 0) continue;
    const integers = new Int16Array(view.buffer, integerRows, integerTaps * INTEGER_PHASES);
    fillRows(integers, integerTaps, INTEGER_PHASES, { shape, reach, gain: INTEGER_ONE / widening });
  }
  return new Uint8Array(view.buffer);
}

let sincs: Uint8Array | undefined;

/** The `SINC` entries, and after them their rows. */
export function sincTables(): Uint8Array {
  sincs ??= buildSincs();
  return sincs;
}
