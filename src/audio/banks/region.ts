// The part of its sample that a voice plays, and for how long that can be heard.
import { clamp, ENVELOPE_DECIBELS, type Envelope, type Loop, type Voice, WHEEL } from "./bank.js";

export interface PlayedPart {
  readonly start: number;
  readonly end: number;
  readonly loop?: Loop;
}

/** Programs disagree on whether a loop's end is part of it, and some banks count the first of the spare zeros. */
const LOOP_SLACK = 2;

function loops({ looping }: Voice, hasOwnLoop: boolean): boolean {
  return looping === "always" || looping === "whileHeld" || (looping === "ifAny" && hasOwnLoop);
}

/** A loop is cut down to fit, as players do. With no points at all, it is the whole sample. */
export function playedPart(voice: Voice, length: number, own?: Loop): PlayedPart {
  const end = clamp(Math.floor(voice.end), 0, length);
  const start = clamp(Math.floor(voice.start), 0, end);
  if (!loops(voice, own !== undefined)) return { start, end };
  const loop = {
    start: clamp(Math.floor(voice.loop.start ?? own?.start ?? 0), 0, end),
    end: clamp(Math.floor(voice.loop.end ?? own?.end ?? end), 0, end),
  };
  return loop.start < loop.end && start < loop.end ? { start, end, loop } : { start, end };
}

/** What is wrong with the loop that the bank gives a voice, if anything is. */
export function loopProblem(voice: Voice): string | undefined {
  const { length, mayLoop } = voice.sample.outline();
  const { start = 0, end = length } = voice.loop;
  if (!loops(voice, mayLoop) || (start >= 0 && start <= end && end <= length + LOOP_SLACK)) return undefined;
  const outcome = playedPart(voice, length, { start, end }).loop ? "is cut short" : "is ignored";
  return `the loop of \`${voice.sample.name}\`, from sample ${start} to ${end}, doesn't fit its ${length} samples, and ${outcome}`;
}

/** The share of its 96 dB by which an envelope has decayed, this long after its voice began. */
function fallAt({ delay, attack, hold, decay, sustain }: Envelope, seconds: number): number {
  const decaying = seconds - delay - attack - hold;
  return decaying > 0 ? Math.min(decaying / decay, 1 - sustain) : 0;
}

/** The longest that the sample can last without its loop. Vibrato slows it about as much as it speeds it. */
function secondsOfSample(voice: Voice, cents: number): number {
  const { sampleRate, length } = voice.sample.outline();
  const { start, end } = playedPart(voice, length);
  let lowest = voice.pitch + cents;
  for (const { toPitch } of voice.envelopes) lowest += Math.min(toPitch, 0);
  for (const { target, amount, sources } of voice.modulators)
    if (target.field === "pitch" && sources[0].controller !== WHEEL) lowest -= Math.abs(amount);
  return start === end ? 0 : (end - start) / sampleRate / 2 ** (lowest / 1200);
}

/** Of a voice's own attenuation, this much at most counts towards its silence, in case the song turns it up. */
const COUNTED_DECIBELS = 24;

/** From the voice's start to its silence. It is released after `held` seconds, and bent by `cents`. */
export function secondsHeard(voice: Voice, held: number, cents: number): number {
  const envelope = voice.volumeEnvelope;
  const { delay, attack, hold, decay, sustain, release } = envelope;
  const mayGrow = voice.modulators.some(({ target, amount }) => target.field === "attenuation" && amount < 0);
  const range = 1 - (mayGrow ? 0 : clamp(voice.attenuation, 0, COUNTED_DECIBELS)) / ENVELOPE_DECIBELS;
  const released = held <= delay ? held : held + release * Math.max(0, range - fallAt(envelope, held));
  const decayed = 1 - sustain >= range ? delay + attack + hold + decay * range : Number.POSITIVE_INFINITY;
  const ended = loops(voice, voice.sample.outline().mayLoop) ? Number.POSITIVE_INFINITY : secondsOfSample(voice, cents);
  return Math.min(released, decayed, ended);
}
