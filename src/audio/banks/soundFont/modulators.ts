// A SoundFont's modulators: each adds to one generator the product of an amount and two sources.
import { MOVING_CONTROLLERS, type Modulator, PRESSURE, type Strike, WHEEL } from "../bank.js";
import { type Curve, readCurve, type Shape, standardCurve } from "../curves.js";

/** As the file has it. */
export interface FontModulator {
  readonly source: number;
  readonly target: number;
  readonly amount: number;
  /** The second source. */
  readonly scale: number;
  readonly transform: number;
}

/** A modulator replaces an earlier one with the same identity. */
export function identityOf({ source, target, scale }: FontModulator): number {
  return (source * 2 ** 16 + target) * 2 ** 16 + scale;
}

// A source's word holds an index in its low 7 bits, then these flags, then a shape.
const IS_CONTROLLER = 0x80;
const IS_FALLING = 0x100;
const IS_BIPOLAR = 0x200;
const SHAPES: readonly Shape[] = ["linear", "concave", "convex", "switch"];
const INDEX = { none: 0, velocity: 2, key: 3, keyPressure: 10, pressure: 13, wheel: 14, wheelRange: 16 } as const;
const WHEEL_SEMITONES = 2;
const ABSOLUTE_VALUE = 2;

const standard = (source: number, target: number, amount: number, scale: number = 0): FontModulator => ({
  source,
  target,
  amount,
  scale,
  transform: 0,
});

/**
 * Those that every zone starts with. The standard also has velocity close the filter, but its versions disagree on
 * how, and banks are voiced on players that leave that out.
 */
export const STANDARD_MODULATORS: ReadonlyMap<number, FontModulator> = new Map(
  [
    standard(0x0502, 48, 960), // velocity to attenuation
    standard(0x0587, 48, 960), // volume to attenuation
    standard(0x058b, 48, 960), // expression to attenuation
    standard(0x000d, 6, 50), // pressure to vibrato
    standard(0x0081, 6, 50), // modulation to vibrato
    standard(0x028a, 17, 500), // balance to pan
    standard(0x020e, 52, 12_700, 0x0010), // the wheel, times its range, to tuning
  ].map((modulator) => [identityOf(modulator), modulator]),
);

function curveIn(source: number): Curve | undefined {
  const shape: Shape | undefined = SHAPES[source >> 10];
  return shape && standardCurve(shape, (source & IS_BIPOLAR) !== 0, (source & IS_FALLING) !== 0);
}

function controllerIn(source: number): number | undefined {
  const index = source & 127;
  if (source & IS_CONTROLLER) return index;
  return index === INDEX.pressure ? PRESSURE : index === INDEX.wheel ? WHEEL : undefined;
}

function fixedPosition(index: number, strike: Strike): number | undefined {
  if (index === INDEX.velocity) return strike.velocity;
  if (index === INDEX.key) return strike.key;
  return index === INDEX.wheelRange ? WHEEL_SEMITONES : index === INDEX.keyPressure ? 0 : undefined;
}

interface Settled extends Omit<Modulator, "target"> {
  /** Whether another note might give another amount. */
  readonly readsStrike: boolean;
}

/**
 * Multiplies in the sources that stand still during a note, and leaves the others. If its target can't move, all
 * are taken as they are at the start. The standard has a modulator with an unknown source do nothing.
 */
export function settle(modulator: FontModulator, strike: Strike, canMove: boolean): Settled {
  const sources: { controller: number; curve: Curve }[] = [];
  const isAbsolute = modulator.transform === ABSOLUTE_VALUE;
  let amount = (modulator.source & 255) === INDEX.none ? 0 : modulator.amount;
  let readsStrike = false;
  for (const source of [modulator.source, modulator.scale]) {
    if ((source & 255) === INDEX.none) continue;
    const [curve, controller] = [curveIn(source), controllerIn(source)];
    if (curve !== undefined && controller !== undefined && canMove && MOVING_CONTROLLERS.includes(controller)) {
      sources.push({ controller, curve: isAbsolute ? curve.map(Math.abs) : curve });
      continue;
    }
    const position = controller === undefined ? fixedPosition(source & 127, strike) : strike.controller(controller);
    readsStrike ||= controller !== undefined || (source & 127) !== INDEX.wheelRange;
    amount *= curve === undefined || position === undefined ? 0 : readCurve(curve, position);
  }
  return { amount: isAbsolute ? Math.abs(amount) : amount, sources, readsStrike };
}
