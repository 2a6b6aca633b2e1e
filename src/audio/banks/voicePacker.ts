// Writes a note's voices, and the samples and curves that they need, into a memory for voicePlayer.wat.
import {
  type Depths,
  type Envelope,
  type FilterKind,
  MODULATION,
  MOVING_CONTROLLERS,
  type ModulationTarget,
  type SampleData,
} from "./bank.js";
import type { NoteVoices } from "./openBank.js";
import { ignoresRelease, type Sounding } from "./performer.js";
import { type PlayedPart, playedPart } from "./region.js";
import { sincTables } from "./sincs.js";
import { LOOPING, MODULATOR, PROGRAM, SOURCE, VOICE } from "./voiceLayout.js";

export interface VoiceMemory {
  /** Gives zeros, at an address that is a multiple of 16. */
  allocate(bytes: number): number;
  /** As it is after the last allocation. */
  buffer(): ArrayBufferLike;
}

/** One channel of one voice: what the player takes for a voice. */
interface Side {
  readonly sounding: Sounding;
  readonly data: SampleData;
  readonly channel: number;
  readonly part: PlayedPart;
}

/** How much of its input, its band and its lows a filter gives out. */
const FILTER_SHARES: Readonly<Record<FilterKind, readonly [number, number, number]>> = {
  lowpass: [0, 0, 1],
  highpass: [1, -1, -1],
  bandpass: [0, 1, 0],
  notch: [1, -1, 0],
  gentleLowpass: [0, 0.5, 1],
  gentleHighpass: [1, -0.5, -1],
};
/** In decibels. Here both poles fall together, and the gentle filters' zero cancels one. */
const CRITICAL_RESONANCE = -10 * Math.log10(2);
/** The player reads samples four at a time. */
const OVERRUN_BYTES = 16;

function offsetOf(target: ModulationTarget): number {
  if (target.of === "voice") return VOICE[target.field];
  return (target.of === "lfo" ? VOICE.lfos : VOICE.envelopes) + target.index * SOURCE.bytes + SOURCE[target.field];
}

export class VoicePacker {
  private readonly addresses: Map<NoteVoices | ArrayBufferView, number> = new Map();
  /** A program is put together here, since placing its samples may move the memory. */
  private doubles: Float64Array = new Float64Array(0);
  private words: Int32Array = new Int32Array(0);

  constructor(
    private readonly memory: VoiceMemory,
    private readonly sampleRate: number,
  ) {}

  /** Their samples must have been loaded. */
  addressOf(voices: NoteVoices): number {
    let address = this.addresses.get(voices);
    if (address === undefined) {
      address = this.copy(this.programOf(voices));
      this.addresses.set(voices, address);
    }
    return address;
  }

  private copy({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
    const address = this.memory.allocate(byteLength + OVERRUN_BYTES);
    new Uint8Array(this.memory.buffer(), address, byteLength).set(new Uint8Array(buffer, byteOffset, byteLength));
    return address;
  }

  private place(table: ArrayBufferView): number {
    if (!this.addresses.has(table)) this.addresses.set(table, this.copy(table));
    return this.addresses.get(table) as number;
  }

  private programOf({ bank, key, soundings }: NoteVoices): Float64Array {
    const sides: Side[] = [];
    let size = PROGRAM.voices;
    for (const sounding of soundings) {
      const data = bank.dataOf(sounding.voice.sample);
      const part = playedPart(sounding.voice, data.channels[0].length, data.loop);
      for (let channel = 0; part.start < part.end && channel < data.channels.length; channel++) {
        sides.push({ sounding, data, channel, part });
        size += VOICE.bytes + sounding.voice.modulators.length * MODULATOR.bytes;
      }
    }
    if (size / 8 > this.doubles.length) {
      this.doubles = new Float64Array(size / 8);
      this.words = new Int32Array(this.doubles.buffer);
    }
    this.doubles.fill(0, 0, size / 8);
    this.setWord(PROGRAM.voiceCount, sides.length);
    this.setWord(PROGRAM.sincs, this.place(sincTables()));
    this.set(PROGRAM.sampleRate, this.sampleRate);
    this.set(PROGRAM.restingModulation, bank.bank.controllers.get(MODULATION) ?? 0);
    let modulators = PROGRAM.voices + sides.length * VOICE.bytes;
    for (const [index, side] of sides.entries()) {
      const at = PROGRAM.voices + index * VOICE.bytes;
      this.writeSample(at, side);
      this.writeVoice(at, side.sounding, key);
      this.setWord(at + VOICE.modulators, modulators);
      modulators = this.writeModulators(modulators, side.sounding);
      this.setWord(at + VOICE.modulatorsEnd, modulators);
    }
    return this.doubles.subarray(0, size / 8);
  }

  private set(offset: number, value: number): void {
    this.doubles[offset >> 3] = value;
  }

  private setWord(offset: number, value: number | boolean): void {
    this.words[offset >> 2] = Number(value);
  }

  /** The corners of an envelope must fall on whole samples. */
  private samplesIn(seconds: number): number {
    return Math.round(seconds * this.sampleRate);
  }

  private writeSample(at: number, { sounding: { voice }, data, channel, part }: Side): void {
    const samples = data.channels[channel];
    const hasIntegers = samples instanceof Int16Array;
    const { loop } = part;
    this.setWord(at + VOICE.samples, this.place(samples));
    this.setWord(at + VOICE.hasIntegers, hasIntegers);
    this.setWord(at + VOICE.start, part.start);
    this.setWord(at + VOICE.end, part.end);
    this.setWord(at + VOICE.loopStart, loop?.start ?? 0);
    this.setWord(at + VOICE.loopEnd, loop?.end ?? part.end);
    const looping = voice.looping === "whileHeld" ? LOOPING.whileHeld : LOOPING.always;
    this.setWord(at + VOICE.looping, loop === undefined ? LOOPING.never : looping);
    this.set(at + VOICE.step, data.sampleRate / this.sampleRate);
    const gain = voice.gain / (hasIntegers ? 2 ** 15 : 1);
    const leftShare = (1 + (channel === 0 ? voice.width : -voice.width)) / 2;
    const isMono = data.channels.length === 1;
    this.set(at + VOICE.left, isMono ? gain : gain * leftShare);
    this.set(at + VOICE.right, isMono ? gain : gain * (1 - leftShare));
  }

  private writeVoice(at: number, sounding: Sounding, key: number): void {
    const { voice } = sounding;
    this.setWord(at + VOICE.waitsForRelease, sounding.waitsForRelease);
    this.setWord(at + VOICE.ignoresRelease, ignoresRelease(sounding));
    this.set(at + VOICE.delay, this.samplesIn(voice.delay));
    this.set(at + VOICE.releaseAt, sounding.releaseAt);
    this.set(at + VOICE.chokeAt, sounding.chokeAt);
    this.set(at + VOICE.choke, sounding.chokeSamples);
    this.set(at + VOICE.pitch, voice.pitch - 100 * key);
    this.set(at + VOICE.attenuation, voice.attenuation);
    this.set(at + VOICE.leastAttenuation, voice.leastAttenuation);
    this.set(at + VOICE.pan, voice.pan);

    this.setWord(at + VOICE.isFiltered, voice.filter !== "lowpass");
    this.set(at + VOICE.cutoff, voice.cutoff);
    this.set(at + VOICE.resonance, voice.filter.startsWith("gentle") ? CRITICAL_RESONANCE : voice.resonance);
    this.set(at + VOICE.resonanceLoss, voice.evensResonance ? 0.5 : 0);
    this.doubles.set(FILTER_SHARES[voice.filter], (at + VOICE.inputShare) >> 3);

    this.writeEnvelope(at + VOICE.volumeEnvelope, voice.volumeEnvelope);
    for (const [index, envelope] of voice.envelopes.entries()) {
      const source = at + VOICE.envelopes + index * SOURCE.bytes;
      this.writeEnvelope(source, envelope);
      this.writeDepths(source, envelope);
      if (envelope.attackCurve) this.setWord(source + SOURCE.attackCurve, this.place(envelope.attackCurve));
    }
    for (const [index, lfo] of voice.lfos.entries()) {
      const source = at + VOICE.lfos + index * SOURCE.bytes;
      this.writeDepths(source, lfo);
      this.set(source + SOURCE.delay, lfo.delay * this.sampleRate);
      this.set(source + SOURCE.fade, lfo.fade * this.sampleRate);
      this.set(source + SOURCE.frequency, lfo.frequency);
    }
  }

  private writeEnvelope(at: number, { delay, start, attack, hold, decay, sustain, release }: Envelope): void {
    this.set(at + SOURCE.delay, this.samplesIn(delay));
    this.set(at + SOURCE.start, start);
    this.set(at + SOURCE.attack, this.samplesIn(attack));
    this.set(at + SOURCE.hold, this.samplesIn(hold));
    this.set(at + SOURCE.decay, decay * this.sampleRate);
    this.set(at + SOURCE.sustain, sustain);
    this.set(at + SOURCE.release, release * this.sampleRate);
  }

  private writeDepths(at: number, { toPitch, toCutoff, toVolume }: Depths): void {
    this.set(at + SOURCE.toPitch, toPitch);
    this.set(at + SOURCE.toCutoff, toCutoff);
    this.set(at + SOURCE.toVolume, toVolume);
  }

  /** Gives where they end. */
  private writeModulators(first: number, { voice }: Sounding): number {
    let at = first;
    for (const { target, amount, sources } of voice.modulators) {
      this.set(at + MODULATOR.amount, amount);
      this.setWord(at + MODULATOR.target, offsetOf(target));
      for (const [index, { controller, curve }] of sources.entries()) {
        const shift = index * (MODULATOR.secondController - MODULATOR.firstController);
        this.setWord(at + shift + MODULATOR.firstController, 8 * MOVING_CONTROLLERS.indexOf(controller));
        this.setWord(at + shift + MODULATOR.firstCurve, this.place(curve));
      }
      at += MODULATOR.bytes;
    }
    return at;
  }
}
