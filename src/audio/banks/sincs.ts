// The interpolation filters of the voice player: Kaiser-windowed sincs, each narrower than the one before.
import { wasm } from "../../generated/wat/sincRows.js";
import { instantiateKernel } from "../kernel.js";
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

interface SincRows {
  fillRows(to: number, taps: number, phases: number, shape: number, points: number, reach: number, gain: number): void;
  roundRows(to: number, from: number, count: number): void;
}

function buildSincs(): Uint8Array {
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
  // After the tables come the two shapes, and room for integer rows before they are rounded.
  const shapeBytes = 8 * (SHAPE_POINTS + 2);
  const [slower, faster, unrounded] = [0, 1, 2].map((index) => bytes + index * shapeBytes);
  const mostIntegerTaps = Math.max(...entries.map(({ integerTaps }) => integerTaps));
  const { exports, memory } = instantiateKernel<SincRows>(wasm, unrounded + 4 * mostIntegerTaps * (INTEGER_PHASES + 1));
  new Float64Array(memory, slower).set(shapeOf(SLOWER));
  new Float64Array(memory, faster).set(shapeOf(FASTER));
  const view = new DataView(memory);
  for (const [index, entry] of entries.entries()) {
    const { mostStep, design, widening, taps, phases, rows, integerTaps, integerRows } = entry;
    view.setFloat32(index * SINC.bytes + SINC.mostStep, mostStep, true);
    for (const field of ["taps", "phases", "rows", "integerTaps", "integerRows"] as const)
      view.setUint32(index * SINC.bytes + SINC[field], entry[field], true);
    const [shape, reach] = [design === SLOWER ? slower : faster, (design.taps * widening) / 2];
    exports.fillRows(rows, taps, phases, shape, SHAPE_POINTS, reach, 1 / widening);
    if (integerTaps === 0) continue;
    exports.fillRows(unrounded, integerTaps, INTEGER_PHASES, shape, SHAPE_POINTS, reach, INTEGER_ONE / widening);
    exports.roundRows(integerRows, unrounded, integerTaps * INTEGER_PHASES);
  }
  return new Uint8Array(memory, 0, bytes);
}

let sincs: Uint8Array | undefined;

/** The `SINC` entries, and after them their rows. */
export function sincTables(): Uint8Array {
  sincs ??= buildSincs();
  return sincs;
}
