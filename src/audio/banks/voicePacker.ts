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
import { CHANNEL, LOOPING, MODULATOR, PROGRAM, SOURCE, VOICE } from "./voiceLayout.js";

export interface VoiceMemory {
  /** Gives zeros, at an address that is a multiple of 16. */
  allocate(bytes: number): number;
  /** As it is after the last allocation. */
  buffer(): ArrayBufferLike;
}

interface Sound {
  readonly sounding: Sounding;
  readonly data: SampleData;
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
    const sounds: Sound[] = [];
    let size = PROGRAM.voices;
    for (const sounding of soundings) {
      const data = bank.dataOf(sounding.voice.sample);
      const part = playedPart(sounding.voice, data.channels[0].length, data.loop);
      if (part.start === part.end) continue;
      sounds.push({ sounding, data, part });
      size += VOICE.bytes + sounding.voice.modulators.length * MODULATOR.bytes;
    }
    if (size / 8 > this.doubles.length) {
      this.doubles = new Float64Array(size / 8);
      this.words = new Int32Array(this.doubles.buffer);
    }
    this.doubles.fill(0, 0, size / 8);
    this.setWord(PROGRAM.sincs, this.place(sincTables()));
    this.set(PROGRAM.sampleRate, this.sampleRate);
    this.set(PROGRAM.restingModulation, bank.bank.controllers.get(MODULATION) ?? 0);
    let at: number = PROGRAM.voices;
    let modulators = at + sounds.length * VOICE.bytes;
    let followsMono = false;
    for (const sound of sounds) {
      const { sounding, data } = sound;
      const isMono = data.channels.length === 1;
      this.writeSample(at, sound);
      this.writeVoice(at, sounding, key);
      const end = this.writeModulators(modulators, sounding);
      this.setWord(at + VOICE.modulators, modulators);
      this.setWord(at + VOICE.modulatorsEnd, end);
      // A SoundFont keeps the sides of a stereo sample in two zones.
      if (followsMono && isMono && this.areAlike(at - VOICE.bytes, at)) {
        this.writeChannel(at - VOICE.bytes, 1, sound, 0);
        this.doubles.fill(0, at >> 3, (at + VOICE.bytes) >> 3).fill(0, modulators >> 3, end >> 3);
        followsMono = false;
        continue;
      }
      this.setWord(at + VOICE.secondSamples, this.place(data.channels[0]));
      for (const channel of data.channels.keys()) this.writeChannel(at, channel, sound, channel);
      [at, modulators, followsMono] = [at + VOICE.bytes, end, isMono];
    }
    this.setWord(PROGRAM.voiceCount, (at - PROGRAM.voices) / VOICE.bytes);
    return this.doubles.subarray(0, modulators / 8);
  }

  /** Whether two voices that have been written differ only in their channels. */
  private areAlike(first: number, second: number): boolean {
    const { words } = this;
    const match = (one: number, other: number, bytes: number): boolean => {
      for (let at = 0; at < bytes; at += 4) if (words[(one + at) >> 2] !== words[(other + at) >> 2]) return false;
      return true;
    };
    const [start, middle] = [first, second].map((voice) => words[(voice + VOICE.modulators) >> 2]);
    return (
      words[(second + VOICE.modulatorsEnd) >> 2] - middle === middle - start &&
      match(first + VOICE.shared, second + VOICE.shared, VOICE.bytes - VOICE.shared) &&
      match(start, middle, middle - start)
    );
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

  private writeSample(at: number, { sounding: { voice }, data, part }: Sound): void {
    const { loop } = part;
    this.setWord(at + VOICE.hasIntegers, data.channels[0] instanceof Int16Array);
    this.setWord(at + VOICE.start, part.start);
    this.setWord(at + VOICE.end, part.end);
    this.setWord(at + VOICE.loopStart, loop?.start ?? 0);
    this.setWord(at + VOICE.loopEnd, loop?.end ?? part.end);
    const looping = voice.looping === "whileHeld" ? LOOPING.whileHeld : LOOPING.always;
    this.setWord(at + VOICE.looping, loop === undefined ? LOOPING.never : looping);
    this.set(at + VOICE.step, data.sampleRate / this.sampleRate);
  }

  /** Makes one of the sample's channels the voice's first or second. */
  private writeChannel(at: number, slot: number, { sounding: { voice }, data }: Sound, channel: number): void {
    const samples = data.channels[channel];
    const gain = voice.gain / (samples instanceof Int16Array ? 2 ** 15 : 1);
    const leftShare = (1 + (channel === 0 ? voice.width : -voice.width)) / 2;
    const isMono = data.channels.length === 1;
    const row = at + VOICE.channels + slot * CHANNEL.bytes;
    this.setWord(at + (slot === 0 ? VOICE.samples : VOICE.secondSamples), this.place(samples));
    this.set(row + CHANNEL.left, isMono ? gain : gain * leftShare);
    this.set(row + CHANNEL.right, isMono ? gain : gain * (1 - leftShare));
    this.set(row + CHANNEL.pan, voice.pan);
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
