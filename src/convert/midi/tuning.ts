// All that moves a channel's pitch: the wheel, the registered parameters, and the master tuning.
import { CONTROLLER, FULL_BEND, USUAL_BEND_RANGE } from "./standard.js";

const NONE = 0x3fff;
const [BEND_RANGE, FINE, COARSE] = [0, 1, 2];

export class Tuning {
  wheel: number = 0;
  masterFine: number = 0;
  masterCoarse: number = 0;
  /** Each of 14 bits, by the parameter's number. */
  private readonly values: number[] = [USUAL_BEND_RANGE * 128, FULL_BEND, FULL_BEND];
  private registered: number = NONE;
  /** Whether data goes to one of a maker's own parameters instead. */
  private isUnregistered: boolean = false;

  /** In semitones. */
  get total(): number {
    const { values } = this;
    const range = (values[BEND_RANGE] >> 7) + (values[BEND_RANGE] & 127) / 100;
    const own = values[FINE] / FULL_BEND - 1 + (values[COARSE] >> 7) - 64;
    return (this.wheel / FULL_BEND) * range + own + this.masterFine + this.masterCoarse;
  }

  /** What Reset All Controllers does. The parameters keep their values. */
  reset(): void {
    [this.wheel, this.registered, this.isUnregistered] = [0, NONE, false];
  }

  /** Whether the controller is one that chooses a parameter. */
  select(type: number, value: number): boolean {
    if (type < CONTROLLER.unregisteredLow || type > CONTROLLER.registeredHigh) return false;
    this.isUnregistered = type < CONTROLLER.registeredLow;
    if (type === CONTROLLER.registeredHigh) this.registered = value * 128 + (this.registered & 127);
    if (type === CONTROLLER.registeredLow) this.registered = (this.registered & ~127) + value;
    return true;
  }

  /** Takes a data entry, increment or decrement. Gives false if that was for a parameter that isn't followed. */
  enter(type: number, value: number): boolean {
    const { values, registered } = this;
    if (this.isUnregistered || registered > COARSE) return !this.isUnregistered && registered === NONE;
    const step = registered === COARSE ? 128 : 1;
    if (type === CONTROLLER.dataEntry) values[registered] = value * 128;
    else if (type === CONTROLLER.fineDataEntry) values[registered] = (values[registered] & ~127) + value;
    else values[registered] += type === CONTROLLER.increment ? step : -step;
    // The bend range counts in cents, which carry at 100.
    const cents = values[registered] & 127;
    if (registered === BEND_RANGE && type >= CONTROLLER.increment && cents >= 100)
      values[registered] += type === CONTROLLER.increment ? 28 : -28;
    values[registered] = Math.min(Math.max(values[registered], 0), NONE);
    return true;
  }
}
