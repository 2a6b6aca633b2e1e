// Faults of the built-ins on waves, and of banks.
import type { Preset } from "../../audio/banks/bank.js";
import type { Message } from "../../diagnostics/diagnostic.js";
import { error, grouped, quoted, warning } from "../../diagnostics/message.js";
import { LIMITS } from "../../limits.js";

export function badFourierLength(length: number, otherLength: number): Message {
  if (length !== otherLength) {
    const message = `the real and imaginary parts must be of one length, but have ${grouped(length)} and ${grouped(otherLength)} entries`;
    return error("bad-fft", message, "a real signal's imaginary part is `[ 0 ] * re:length`");
  }
  const next = 2 ** Math.ceil(Math.log2(Math.max(length, 1)));
  const message = `a Fourier transform needs a length that is a power of two, not ${grouped(length)}`;
  return error("bad-fft", message, `fill it up with zeros: \`re + [ 0 ] * ${next - length}\``);
}

export function badStretchFactor(factor: number): Message {
  return error("bad-stretch", `a wave can't be made ${factor} times as long`, "the factor must be above 0");
}

export function badShift(semitones: number): Message {
  const hint = `the most is ${LIMITS.shiftSemitones} either way`;
  return error("bad-stretch", `a wave can't be shifted by ${semitones} semitones`, hint);
}

export function notFiniteInWave(): Message {
  return error("bad-stretch", "this wave has an entry that is infinite or not a number (NaN)");
}

export function stretchedTooMuch(): Message {
  const message = `the song's stretched and shifted waves would hold more than the limit of ${grouped(LIMITS.stretchedSamples)} samples`;
  return error("stretch-limit", message, "use shorter waves, or fewer different factors");
}

export function responseTooLong(length: number): Message {
  const message = `this response has ${grouped(length)} samples; the limit is ${grouped(LIMITS.responseSamples)}`;
  return error("response-limit", message);
}

export function bankAsWave(name: string): Message {
  const hint = `play it with \`instrument mine : multisampler { addwave default "${name}"; }\``;
  return error("bank-as-wave", `${quoted(name)} is a bank of many samples, and can't be used as one wave`, hint);
}

export function missingPreset(name: string, bank: number, number: number, nearest: readonly Preset[]): Message {
  const named = nearest.map(
    (near) =>
      `\`${near.bank === 0 && bank === 0 ? "" : `bank = ${near.bank}, `}preset = ${near.number}\` (${near.name})`,
  );
  const hint =
    named.length === 1
      ? `it has only ${named[0]}`
      : `the nearest are ${named.join(", ")}; \`dimhcs doc ${name}\` lists them all`;
  return error("missing-preset", `${quoted(name)} has no preset ${number} in bank ${bank}`, hint);
}

export function unreadableBank(name: string, reason: string): Message {
  return error("unreadable-bank", `${quoted(name)} can't be read: ${reason}`);
}

export function bankRemark(name: string, text: string): Message {
  return warning("ignored-in-bank", `${quoted(name)}: ${text}`);
}

export function silentKey(preset: string, pitch: string, velocity: number, range: string | undefined): Message {
  const message = `${quoted(preset)} has no sample for ${pitch} at velocity ${Number(velocity.toFixed(3))}, so the note is silent`;
  return warning("silent-key", message, range && `its samples lie from ${range}, maybe with gaps; middle C is C3`);
}
