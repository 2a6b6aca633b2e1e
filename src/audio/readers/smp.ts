import { viewOf } from "../bytes.js";
import { SMP_LENGTH_AT, SMP_RATE_IN_TRAILER, SMP_SAMPLES_AT } from "../smpLayout.js";
import { decodePcm } from "./pcm.js";
import { CUT_SHORT, checkLayout, type DecodedAudio, damaged, type ReadLimits, truncationWarnings } from "./sound.js";

const ASSUMED_RATE = 44100;

export function readSmp(bytes: Uint8Array, limits: ReadLimits): DecodedAudio {
  if (bytes.length < SMP_SAMPLES_AT) throw damaged("Sample Vision", "its header is cut short");
  const view = viewOf(bytes);
  const promised = view.getUint32(SMP_LENGTH_AT, true);
  const trailer = SMP_SAMPLES_AT + 2 * promised;
  const hasRate = trailer + SMP_RATE_IN_TRAILER + 4 <= bytes.length;
  const sampleRate = hasRate ? view.getUint32(trailer + SMP_RATE_IN_TRAILER, true) : ASSUMED_RATE;
  checkLayout(sampleRate, 1);
  const data = bytes.subarray(SMP_SAMPLES_AT, trailer);
  const channels = decodePcm(data, 1, { kind: "signed", width: 2, little: true }, limits);
  const [cut = CUT_SHORT] = truncationWarnings(channels[0].length, promised);
  const warnings = hasRate ? [] : [`${cut}; its sample rate is lost, and taken to be ${ASSUMED_RATE} Hz`];
  return { sampleRate, channels, warnings };
}
