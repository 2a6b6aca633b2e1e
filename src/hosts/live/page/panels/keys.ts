// Keys to try an instrument on: those on the screen, the computer's, and a MIDI keyboard's.

import { formatPitch } from "../../../../syntax/pitch.js";
import { clamp } from "../../../../tools/plot/layout.js";
import type { Audition } from "../../../player/engine/audition.js";
import type { Instruments, NoteRequest, SongText } from "../../../player/jobs.js";
import { isTyping, make, onClick, part } from "../dom.js";
import { attempt, notify } from "../notices.js";
import type { Recorder } from "../recording/recorder.js";

/** By their place on the keyboard, whatever its language: the home row is the white keys. */
const KEY_CODES: readonly string[] = [..."AWSEDFTGYHUJKOLP"].map((letter) => `Key${letter}`).concat("Semicolon");
const KEYS_SHOWN: number = 25;
const KEY_VELOCITY: number = 0.8;
const MIDI_NOTE_OF_C0: number = 24;
const [NOTE_OFF, NOTE_ON, CONTROL_CHANGE, SUSTAIN_PEDAL] = [0x80, 0x90, 0xb0, 64];

export class Keys {
  private readonly menu: HTMLSelectElement = part("select", "instrument");
  private readonly piano: HTMLDivElement = part("div", "piano");
  /** What ends each note that is held, by the key, finger or MIDI note that holds it. */
  private readonly held: Map<string, { readonly pitch: number; release(): void }> = new Map();
  /** While the sustain pedal is down: the notes that wait for it. */
  private sustained: Set<string> | undefined;
  private lowest: number = 24;
  private listed: string = "";
  private wanted: string | undefined;

  constructor(
    private readonly audition: Audition,
    private readonly recorder: Recorder,
    /** The latest version that has no error. */
    private readonly song: () => SongText,
  ) {
    this.menu.addEventListener("change", () => this.choose(this.menu.value));
    // After a choice by pointer the letters should play, not search the menu.
    this.menu.addEventListener("pointerdown", () => {
      this.menu.addEventListener("change", () => this.piano.focus(), { once: true });
    });
    this.piano.addEventListener("focus", () => this.prepare());
    onClick("octave-down", () => this.shift(-12));
    onClick("octave-up", () => this.shift(12));
    const midi = onClick("midi", () => attempt("MIDI can't be used", () => this.listenToMidi(midi)));
    midi.hidden = !("requestMIDIAccess" in navigator);
    addEventListener("keydown", (event) => this.keyDown(event));
    addEventListener("keyup", ({ code }) => this.lift(code));
    for (const type of ["pointerup", "pointercancel"] as const) {
      addEventListener(type, ({ pointerId }) => this.lift(`pointer ${pointerId}`));
    }
    addEventListener("blur", () => {
      for (const holder of this.held.keys()) if (!holder.startsWith("midi")) this.lift(holder);
    });
    this.shift(0);
  }

  /** Turns to an instrument that the song is about to have. */
  turnTo(instrument: string, lowest: number): void {
    this.choose(instrument);
    this.shift(lowest - this.lowest);
    // In the text, a key that was meant to try it would replace its selected name.
    this.piano.focus();
  }

  private choose(instrument: string): void {
    this.wanted = instrument;
    if (![...this.menu.options].some(({ value }) => value === instrument)) return;
    this.menu.value = instrument;
    this.prepare();
  }

  list(instruments: Instruments): void {
    const listed = JSON.stringify(instruments);
    if (listed === this.listed) return;
    this.listed = listed;
    const group = (label: string, names: readonly string[]): HTMLOptGroupElement[] => {
      const options = names.map((name) => make("option", { selected: name === this.wanted }, name));
      return names.length === 0 ? [] : [make("optgroup", { label }, ...options)];
    };
    this.menu.replaceChildren(...group("This song", instruments.own), ...group("Prelude", instruments.prelude));
  }

  private prepare(): void {
    // A fault in the instrument is reported when a key is pressed.
    if (this.menu.value !== "")
      this.audition.prepare(this.song(), { instrument: this.menu.value }).catch(() => undefined);
  }

  private shift(semitones: number): void {
    this.lowest = clamp(this.lowest + semitones, 0, 72);
    part("output", "octave").value = formatPitch(this.lowest);
    const keys = Array.from({ length: KEYS_SHOWN }, (_, step) => {
      const name = formatPitch(this.lowest + step);
      const letter = KEY_CODES[step]?.replace("Key", "").replace("Semicolon", ";") ?? "";
      const key = make("span", { className: name.includes("#") ? "black" : "white", title: name }, letter);
      key.onpointerdown = ({ pointerId }) => this.press(`pointer ${pointerId}`, this.lowest + step, KEY_VELOCITY);
      return key;
    });
    this.piano.replaceChildren(...keys);
    this.showHeld();
  }

  private keyDown(event: KeyboardEvent): void {
    if (event.repeat || event.ctrlKey || event.metaKey || event.altKey || isTyping(event)) return;
    const step = KEY_CODES.indexOf(event.code);
    if (step >= 0) this.press(event.code, this.lowest + step, KEY_VELOCITY);
    else if (event.code === "KeyZ") this.shift(-12);
    else if (event.code === "KeyX") this.shift(12);
    else if (event.code === "KeyR") this.recorder.toggle();
  }

  private press(holder: string, pitch: number, velocity: number): void {
    const instrument = this.menu.value;
    if (instrument === "") return;
    this.lift(holder);
    const released = new Promise<void>((release) => this.held.set(holder, { pitch, release }));
    attempt(`${instrument} can't be played`, () => this.sound({ instrument, pitch, velocity }, released));
    this.recorder.notePlayed({ instrument, pitch, velocity }, released);
    this.showHeld();
  }

  private sound(note: NoteRequest, released: Promise<void>): Promise<void> {
    return new Promise((resolve, reject) => {
      const playing = this.audition.play(this.song(), note, reject);
      Promise.all([playing, released]).then(([held]) => resolve(held.release()), reject);
    });
  }

  private lift(holder: string): void {
    this.held.get(holder)?.release();
    if (this.held.delete(holder)) this.showHeld();
  }

  private showHeld(): void {
    const pitches = [...this.held.values()].map(({ pitch }) => pitch);
    for (const [step, key] of [...this.piano.children].entries()) {
      key.classList.toggle("down", pitches.includes(this.lowest + step));
    }
  }

  private async listenToMidi(button: HTMLButtonElement): Promise<void> {
    const access = await navigator.requestMIDIAccess();
    const connect = (): void => {
      access.inputs.forEach((input) => {
        input.onmidimessage = ({ data }) => data && this.midiMessage(data);
      });
    };
    access.onstatechange = connect;
    connect();
    button.classList.add("on");
    this.prepare();
    notify("MIDI is on: any keyboard that is plugged in now plays the chosen instrument.");
  }

  private midiMessage([status, number, amount]: Uint8Array): void {
    const [kind, holder] = [status & 0xf0, `midi ${number}`];
    if (kind === NOTE_ON && amount > 0) {
      this.sustained?.delete(holder);
      this.press(holder, number - MIDI_NOTE_OF_C0, amount / 127);
    } else if (kind === NOTE_ON || kind === NOTE_OFF) {
      if (this.sustained === undefined) this.lift(holder);
      else this.sustained.add(holder);
    } else if (kind === CONTROL_CHANGE && number === SUSTAIN_PEDAL) {
      if (amount < 64) for (const waiting of this.sustained ?? []) this.lift(waiting);
      this.sustained = amount < 64 ? undefined : (this.sustained ?? new Set());
    }
  }
}
