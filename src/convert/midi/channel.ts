// One MIDI channel, as a synthesiser would follow it: which notes sound, with what sound, under what settings.
import type { MidiControllerEvent, MidiNoteOnEvent } from "midi-file";
import { Keyboard, type Struck } from "./keyboard.js";
import { ALL_TRACKS, Setting } from "./setting.js";
import { CENTRE, CONTROLLER, DRUM_CHANNEL, USUAL_VOLUME } from "./standard.js";
import type { Dialect, SystemMessage } from "./systemExclusive.js";
import { Tuning } from "./tuning.js";

/** Times are in ticks. */
export interface MidiNote extends Struck {
  readonly channel: Channel;
  readonly isDrum: boolean;
  /** As a SoundFont numbers its melodic banks. */
  readonly bank: number;
  readonly program: number;
  readonly velocity: number;
  readonly start: number;
  /** What the channel's scale adds to its key, in semitones. */
  readonly detune: number;
}

/** What a bank select's first byte may ask for. */
const BANK = { gm2Drums: 120, gm2Melodic: 121, xgEffectKit: 126, xgDrums: 127 } as const;
/** What the soft pedal leaves of a note's velocity: 3 dB less. */
const SOFTENED = 0.84;
const PORTAMENTO = "portamento";
const LEFT_OUT: Readonly<Record<number, string>> = { 2: "breath control", 65: PORTAMENTO, 84: PORTAMENTO };
const DATA_CONTROLLERS: readonly number[] = [
  ...[CONTROLLER.dataEntry, CONTROLLER.fineDataEntry],
  ...[CONTROLLER.increment, CONTROLLER.decrement],
];

/** The balance, and the controllers of a sound's envelope and filter, do nothing at their centre. */
function isNeutral(type: number, value: number): boolean {
  const isFineHalf = type > CONTROLLER.fineBank && type < CONTROLLER.sustain;
  const isCentred = type === 8 || (type >= 70 && type <= 79);
  return isFineHalf || type === CONTROLLER.localControl || value === (isCentred ? CENTRE : 0);
}

export class Channel {
  readonly keyboard: Keyboard = new Keyboard();
  readonly volume: Setting = new Setting(USUAL_VOLUME);
  readonly expression: Setting = new Setting(127);
  /** From 0 to 1. */
  readonly masterVolume: Setting = new Setting(1);
  readonly pan: Setting = new Setting(CENTRE);
  readonly modulation: Setting = new Setting(0);
  readonly pressure: Setting = new Setting(0);
  readonly reverb: Setting = new Setting(0);
  readonly chorus: Setting = new Setting(0);
  /** In semitones, tuning included. */
  readonly bend: Setting = new Setting(0);
  private readonly program: Setting = new Setting(0);
  private readonly bank: Setting = new Setting(0);
  private readonly settings: ReadonlyMap<number, Setting> = new Map([
    [CONTROLLER.volume, this.volume],
    [CONTROLLER.expression, this.expression],
    [CONTROLLER.pan, this.pan],
    [CONTROLLER.modulation, this.modulation],
    [CONTROLLER.reverb, this.reverb],
    [CONTROLLER.chorus, this.chorus],
  ]);
  private tuning: Tuning = new Tuning();
  private scale: readonly number[] = [];
  private dialect: Dialect = "gm";
  /** It takes effect at the next program change. */
  private bankSelect: { high?: number; low: number } = { low: 0 };
  private isDrumPart: boolean;
  /** Whether the bank asks for drums, where it says. */
  private isDrumBank: boolean | undefined;
  private isSoft: boolean = false;

  constructor(
    private readonly number: number,
    private readonly leftOut: Set<string>,
  ) {
    this.isDrumPart = number === DRUM_CHANNEL;
  }

  private get isDrums(): boolean {
    return this.isDrumBank ?? this.isDrumPart;
  }

  noteOn({ noteNumber: key, velocity }: MidiNoteOnEvent, track: number, tick: number): MidiNote {
    const note: MidiNote = {
      track,
      channel: this,
      isDrum: this.isDrums,
      bank: this.bank.at(tick, track),
      program: this.program.at(tick, track),
      key,
      velocity: this.isSoft ? Math.ceil(velocity * SOFTENED) : velocity,
      start: tick,
      end: Number.POSITIVE_INFINITY,
      detune: this.scale[key % 12] ?? 0,
    };
    this.keyboard.strike(note, tick);
    return note;
  }

  changeProgram(program: number, track: number, tick: number): void {
    const { high, low } = this.bankSelect;
    // To Roland, Yamaha's two banks of drums are melodic ones.
    const isXgKit = this.dialect !== "gs" && (high === BANK.xgDrums || high === BANK.xgEffectKit);
    const isMelodic = high === BANK.gm2Melodic || (this.dialect === "xg" && high !== undefined);
    this.isDrumBank = isXgKit || high === BANK.gm2Drums ? true : isMelodic ? false : undefined;
    const variesByLow = high === BANK.gm2Melodic || (this.dialect === "xg" && !high);
    this.bank.set(variesByLow ? low : (high ?? 0), track, tick);
    this.program.set(program, track, tick);
  }

  turnWheel(value: number, track: number, tick: number): void {
    this.tuning.wheel = value;
    this.bend.set(this.tuning.total, track, tick);
  }

  private resetControllers(track: number, tick: number): void {
    for (const setting of [this.expression, this.modulation, this.pressure]) setting.reset(track, tick);
    this.keyboard.sustain(false, tick);
    this.keyboard.sostenuto(false, tick);
    this.isSoft = false;
    this.tuning.reset();
    this.bend.set(this.tuning.total, track, tick);
  }

  control({ controllerType: type, value }: MidiControllerEvent, track: number, tick: number): void {
    const setting = this.settings.get(type);
    const isDown = value >= 64 && !this.isDrums;
    if (setting) setting.set(value, track, tick);
    else if (type === CONTROLLER.bank) this.bankSelect.high = value;
    else if (type === CONTROLLER.fineBank) this.bankSelect.low = value;
    else if (type === CONTROLLER.sustain) this.keyboard.sustain(isDown, tick);
    else if (type === CONTROLLER.sostenuto) this.keyboard.sostenuto(isDown, tick);
    else if (type === CONTROLLER.soft) this.isSoft = isDown;
    else if (type === CONTROLLER.soundOff) this.keyboard.silence(tick);
    else if (type === CONTROLLER.reset) this.resetControllers(track, tick);
    else if (type >= CONTROLLER.notesOff) this.keyboard.releaseAll(tick);
    else if (DATA_CONTROLLERS.includes(type)) {
      if (this.tuning.enter(type, value)) this.bend.set(this.tuning.total, track, tick);
      else this.leftOut.add("other controllers");
    } else if (!this.tuning.select(type, value) && !isNeutral(type, value)) {
      this.leftOut.add(LEFT_OUT[type] ?? "other controllers");
    }
  }

  private reset(dialect: Dialect, tick: number): void {
    this.keyboard.silence(tick);
    [this.dialect, this.tuning, this.scale, this.bankSelect] = [dialect, new Tuning(), [], { low: 0 }];
    [this.isDrumPart, this.isDrumBank] = [this.number === DRUM_CHANNEL, undefined];
    for (const setting of [...this.settings.values(), this.masterVolume, this.program, this.bank])
      setting.reset(ALL_TRACKS, tick);
    this.resetControllers(ALL_TRACKS, tick);
  }

  receive(message: SystemMessage, tick: number): void {
    switch (message.kind) {
      case "reset":
        this.reset(message.dialect, tick);
        break;
      case "drumPart":
        if (message.channel !== this.number) break;
        [this.isDrumPart, this.isDrumBank, this.bankSelect] = [message.isDrums, undefined, { low: 0 }];
        break;
      case "masterVolume":
        this.masterVolume.set(message.value, ALL_TRACKS, tick);
        break;
      case "masterFine":
      case "masterCoarse":
        // Transposing the whole synthesiser leaves its drums alone.
        if (!this.isDrums) this.tuning[message.kind] = message.value;
        this.bend.set(this.tuning.total, ALL_TRACKS, tick);
        break;
      case "scale":
        if (message.channels.includes(this.number)) this.scale = message.offsets;
        break;
      default:
        message satisfies never;
    }
  }
}
