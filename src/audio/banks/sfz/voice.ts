// What a region's opcodes make of one note.
import {
  BALANCE,
  type BankSample,
  clamp,
  type Depths,
  ENVELOPE_DECIBELS,
  type Envelope,
  EXPRESSION,
  type FilterKind,
  type Lfo,
  MOVING_CONTROLLERS,
  type ModulationEnvelope,
  type ModulationTarget,
  type Modulator,
  OPEN_CUTOFF,
  type Strike,
  VOLUME,
  type Voice,
  WHEEL,
  WHEEL_PER_SEMITONE,
} from "../bank.js";
import { type Curve, curveOf, curveThrough, readCurve, standardCurve } from "../curves.js";
import type { Region } from "./opcodes.js";

/** By their numbers, which `_curvecc` opcodes give. */
export type Curves = ReadonlyMap<number, Curve>;

const FILTERS: Readonly<Record<string, FilterKind>> = {
  ...{ lpf: "lowpass", hpf: "highpass", bpf: "bandpass", brf: "notch" },
  ...{ lpf_1p: "gentleLowpass", hpf_1p: "gentleHighpass" },
};
const LOOPINGS: Readonly<Record<string, Voice["looping"]>> = {
  ...{ no_loop: "never", one_shot: "oneShot", loop_continuous: "always", loop_sustain: "whileHeld" },
};
/** Controllers that are no controllers: facts about the note. */
const PSEUDO = { velocity: 131, key: 133, draw: 135, signedDraw: 136 } as const;
/** So that a note never ends with a click. */
const SHORTEST_RELEASE = 0.005;
const LONGEST_SECONDS = 100;
const SILENT_DECIBELS = 200;
const LOUDEST_DECIBELS = 48;
const NO_DEPTHS: Depths = { toPitch: 0, toCutoff: 0, toVolume: 0 };

const attenuationOf = (gain: number): number => Math.min(SILENT_DECIBELS, -20 * Math.log10(Math.max(gain, 0)));
const absoluteCents = (hertz: number): number => 6900 + 1200 * Math.log2(Math.max(hertz, 1e-3) / 440);

/** Settles one voice. An opcode's controllers are added in at once, or left to modulators if they can move. */
class Settler {
  readonly modulators: Modulator[] = [];

  constructor(
    private readonly region: Region,
    private readonly curves: Curves,
    private readonly strike: Strike,
    /** The region's curves that are worked out from others. Kept, so that its voices share them. */
    private readonly derived: Map<string, Curve>,
  ) {}

  /** With its controllers. `scale` is the target's unit over the opcode's. */
  value(name: string, otherwise: number = 0, target?: ModulationTarget, scale: number = 1): number {
    let sum = this.region.number(name, otherwise);
    for (const controller of this.region.numbered(`${name}_oncc`)) {
      const amount = this.region.number(`${name}_oncc${controller}`);
      const curve = this.curveFor(name, controller);
      if (target === undefined || !MOVING_CONTROLLERS.includes(controller))
        sum += amount * this.read(curve, controller);
      else this.modulators.push({ target, amount: amount * scale, sources: [{ controller, curve }] });
    }
    return sum * scale;
  }

  /** What its `_random` opcode adds, from `least` times that up to all of it. */
  random(name: string, least: number = 0): number {
    const amount = this.region.number(`${name}_random`);
    return amount === 0 ? 0 : amount * (least + (1 - least) * this.strike.draw());
  }

  tracking(of: string, keycenter: number, keytrack: number): number {
    return (this.strike.key - keycenter) * this.region.number(`${of}_keytrack`, keytrack);
  }

  /** In decibels. */
  attenuation(): number {
    const { region, strike } = this;
    let gain = this.velocityGain() * this.fade("key", strike.key) * this.fade("vel", strike.velocity);
    let decibels = this.random("amp") + this.tracking("amp", region.number("amp_keycenter", 60), 0);
    for (const level of ["global_", "master_", "group_"]) decibels += region.number(`${level}volume`);
    for (const level of ["global_", "master_", "group_", ""]) gain *= region.number(`${level}amplitude`, 100) / 100;
    if (region.number("rt_decay") !== 0 && String(region.get("trigger")).startsWith("release"))
      decibels -= region.number("rt_decay") * strike.heldSeconds();
    for (const controller of region.numbered("amplitude_oncc")) {
      const [name, curve] = [`amplitude_oncc${controller}`, this.curveFor("amplitude", controller)];
      gain *= this.controlledGain(name, controller, (at) => (readCurve(curve, at) * region.number(name)) / 100);
    }
    const fades = ["xfin_locc", "xfin_hicc", "xfout_locc", "xfout_hicc"].flatMap((start) => region.numbered(start));
    for (const controller of new Set(fades))
      gain *= this.controlledGain(`fade${controller}`, controller, (at) => this.fade(`cc${controller}`, at));
    return attenuationOf(gain) - decibels + this.value("volume", 0, { of: "voice", field: "attenuation" }, -1);
  }

  /** Volume, expression, balance and the wheel do what they do everywhere, unless the region has its own use for them. */
  addStandardModulators(): void {
    const add = (controller: number, field: "attenuation" | "pan" | "pitch", amount: number, curve: Curve): void => {
      const isUsed = this.modulators.some(
        ({ target, sources }) => target.field === field && sources[0].controller === controller,
      );
      if (!isUsed) this.modulators.push({ target: { of: "voice", field }, amount, sources: [{ controller, curve }] });
    };
    for (const controller of [VOLUME, EXPRESSION])
      add(controller, "attenuation", ENVELOPE_DECIBELS, standardCurve("concave", false, true));
    add(BALANCE, "pan", 1, standardCurve("linear", true));
    const bends = this.region.number("bend_up", 1) !== 0 || this.region.number("bend_down", 1) !== 0;
    if (bends) add(WHEEL, "pitch", (100 * 64) / WHEEL_PER_SEMITONE, standardCurve("linear", true));
  }

  envelope(of: string, sustain: number): Envelope {
    const stage = (name: string, most: number, otherwise: number = 0): number =>
      clamp(this.stage(of, name, otherwise), 0, most);
    const [delay, attack, hold, decay, release] = ["delay", "attack", "hold", "decay", "release"].map((name) =>
      stage(name, LONGEST_SECONDS),
    );
    return {
      delay,
      start: stage("start", 100) / 100,
      attack,
      hold,
      decay,
      sustain: stage("sustain", 100, sustain) / 100,
      release,
    };
  }

  /** Its decay and release are the times to the sustain and from there, where a voice's are those of a whole fall. */
  modulationEnvelope(of: string, index: number, field: keyof Depths): ModulationEnvelope {
    const envelope = this.envelope(of, 0);
    const { decay, sustain, release } = envelope;
    const depth = this.stage(of, "depth", 0, { of: "envelope", index, field });
    const times = { decay: decay / (1 - sustain || 1), release: release / (sustain || 1) };
    return { ...envelope, ...times, ...NO_DEPTHS, [field]: depth };
  }

  lfo(of: string, index: number, field: keyof Depths): Lfo {
    const [delay, fade] = ["delay", "fade"].map((name) => clamp(this.value(`${of}lfo_${name}`), 0, LONGEST_SECONDS));
    const depth = this.value(`${of}lfo_depth`, 0, { of: "lfo", index, field });
    return { delay, fade, frequency: absoluteCents(this.value(`${of}lfo_freq`)), ...NO_DEPTHS, [field]: depth };
  }

  private stage(of: string, name: string, otherwise: number, target?: ModulationTarget): number {
    const byVelocity = (this.region.number(`${of}eg_vel2${name}`) * this.strike.velocity) / 127;
    return this.value(`${of}eg_${name}`, otherwise, target) + byVelocity;
  }

  private curveFor(name: string, controller: number): Curve {
    const usual = standardCurve("linear", controller === WHEEL || controller === PSEUDO.signedDraw);
    return this.curves.get(this.region.number(`${name}_curvecc${controller}`, -1)) ?? usual;
  }

  private read(curve: Curve, controller: number): number {
    return readCurve(curve, this.position(controller));
  }

  private position(controller: number): number {
    const { strike } = this;
    if (controller === PSEUDO.velocity || controller === PSEUDO.key)
      return controller === PSEUDO.key ? strike.key : strike.velocity;
    return controller === PSEUDO.draw || controller === PSEUDO.signedDraw
      ? 127 * strike.draw()
      : strike.controller(controller);
  }

  private derive(name: string, make: () => Curve): Curve {
    if (!this.derived.has(name)) this.derived.set(name, make());
    return this.derived.get(name) as Curve;
  }

  /** Gives the gain, or 1 where a modulator takes care of it. */
  private controlledGain(name: string, controller: number, gainAt: (position: number) => number): number {
    if (!MOVING_CONTROLLERS.includes(controller)) return gainAt(this.position(controller));
    const curve = this.derive(name, () => curveOf((position) => attenuationOf(gainAt(Math.min(position, 127)))));
    this.modulators.push({
      target: { of: "voice", field: "attenuation" },
      amount: 1,
      sources: [{ controller, curve }],
    });
    return 1;
  }

  private velocityGain(): number {
    const { region, strike } = this;
    const points = region.numbered("amp_velcurve_").map((at) => [at, region.number(`amp_velcurve_${at}`)] as const);
    const level =
      points.length === 0
        ? (strike.velocity / 127) ** 2
        : readCurve(
            this.derive("velocity", () => curveThrough(points)),
            strike.velocity,
          );
    const tracking = clamp(this.value("amp_veltrack", 100) / 100, -1, 1);
    return tracking >= 0 ? 1 - tracking * (1 - level) : 1 + tracking * level;
  }

  /** The cross-fades in and out, by `key`, `vel` or a controller. */
  private fade(by: string, position: number): number {
    const { region } = this;
    const [inLow, inHigh] = [region.number(`xfin_lo${by}`), region.number(`xfin_hi${by}`)];
    const [outLow, outHigh] = [region.number(`xfout_lo${by}`, 127), region.number(`xfout_hi${by}`, 127)];
    const rising = position >= inHigh ? 1 : position <= inLow ? 0 : (position - inLow) / (inHigh - inLow);
    const falling = position <= outLow ? 1 : position >= outHigh ? 0 : (outHigh - position) / (outHigh - outLow);
    return region.get(`xf_${by.replace(/\d+/, "")}curve`) === "gain" ? rising * falling : Math.sqrt(rising * falling);
  }
}

function loopingOf(region: Region): Voice["looping"] {
  const hasPoints = region.find("loop_start") !== undefined || region.find("loop_end") !== undefined;
  const looping = LOOPINGS[region.get("loop_mode") ?? ""] ?? (hasPoints ? "always" : "ifAny");
  // Nothing would ever end the loop of a release's sample.
  return String(region.get("trigger")).startsWith("release") ? "oneShot" : looping;
}

function filterOf(region: Region, settler: Settler, velocity: number): Pick<Voice, "filter" | "cutoff" | "resonance"> {
  const hertz = region.find("cutoff");
  if (hertz === undefined) return { filter: "lowpass", cutoff: 2 * OPEN_CUTOFF, resonance: 0 };
  const type = String(region.get("fil_type") ?? "lpf");
  const controlled = settler.value("cutoff", 0, { of: "voice", field: "cutoff" }) - hertz;
  const tracked =
    settler.tracking("fil", region.number("fil_keycenter", 60), 0) + region.number("fil_veltrack") * velocity;
  return {
    filter: FILTERS[type] ?? FILTERS[type.slice(0, 3)],
    cutoff: absoluteCents(hertz) + controlled + tracked + settler.random("fil"),
    resonance: settler.value("resonance", 0, { of: "voice", field: "resonance" }),
  };
}

export function regionVoices(region: Region, sample: BankSample, curves: Curves): (strike: Strike) => Voice {
  const derived = new Map<string, Curve>();
  // An SFZ's ends are part of what they end.
  const after = (name: string): number | undefined => {
    const last = region.find(name);
    return last === undefined ? undefined : last + 1;
  };
  return (strike) => {
    const settler = new Settler(region, curves, strike, derived);
    const velocity = strike.velocity / 127;
    const root = region.get("pitch_keycenter") === "sample" ? sample.outline().root : region.find("pitch_keycenter");
    let pitch = settler.tracking("pitch", root ?? 60, 100) + settler.value("tune", 0, { of: "voice", field: "pitch" });
    pitch +=
      100 * region.number("transpose") + region.number("pitch_veltrack") * velocity + settler.random("pitch", -1);
    for (const level of ["global_", "master_", "group_"]) pitch += region.number(`${level}tune`);
    const volume = settler.envelope("amp", 100);
    const voice: Voice = {
      sample,
      start: settler.value("offset") + settler.random("offset"),
      end: after("end") ?? Number.POSITIVE_INFINITY,
      looping: loopingOf(region),
      loop: { start: region.find("loop_start"), end: after("loop_end") },
      delay: clamp(settler.value("delay") + settler.random("delay"), 0, LONGEST_SECONDS),
      pitch,
      attenuation: settler.attenuation(),
      leastAttenuation: -LOUDEST_DECIBELS,
      // In the middle, a sample is as loud as it was recorded.
      gain: Math.SQRT2,
      pan: settler.value("pan", 0, { of: "voice", field: "pan" }, 0.01),
      width: clamp(settler.value("width", 100) / 100, -1, 1),
      ...filterOf(region, settler, velocity),
      evensResonance: false,
      volumeEnvelope: {
        ...volume,
        sustain: Math.max(0, 1 - attenuationOf(volume.sustain) / ENVELOPE_DECIBELS),
        release: Math.max(volume.release, SHORTEST_RELEASE),
      },
      envelopes: [settler.modulationEnvelope("pitch", 0, "toPitch"), settler.modulationEnvelope("fil", 1, "toCutoff")],
      lfos: [settler.lfo("pitch", 0, "toPitch"), settler.lfo("fil", 1, "toCutoff"), settler.lfo("amp", 2, "toVolume")],
      modulators: settler.modulators,
    };
    settler.addStandardModulators();
    return voice;
  };
}
