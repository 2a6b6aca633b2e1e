// A recording's root and loop, as each container states them.
import { viewOf } from "../bytes.js";
import { findChunk } from "./chunks.js";
import type { DecodedAudio, SamplerInfo, SoundLoop } from "./sound.js";

const HIGHEST_KEY = 127;

/** Byte offsets in a `smpl` chunk, whose first loop follows its header. */
const SMPL = { key: 12, keyFraction: 16, loopCount: 28, header: 36, type: 40, first: 44, last: 48, oneLoop: 60 };
const SMPL_DIRECTIONS: readonly SoundLoop["direction"][] = ["forward", "alternating", "backward"];

export function wavSamplerInfo(file: Uint8Array, little: boolean): SamplerInfo {
  const body = findChunk(file, "smpl", little)?.body;
  if (!body || body.length < SMPL.header) return {};
  const word = (at: number): number => viewOf(body).getUint32(at, little);
  // Editors that store only a loop leave the key at 0, which no recording has.
  const hasKey = word(SMPL.key) > 0 && word(SMPL.key) <= HIGHEST_KEY;
  const root = hasKey ? word(SMPL.key) + word(SMPL.keyFraction) / 2 ** 32 : undefined;
  if (word(SMPL.loopCount) === 0 || body.length < SMPL.oneLoop || word(SMPL.last) === 0) return { root };
  const direction = SMPL_DIRECTIONS[word(SMPL.type)] ?? "forward";
  return { root, loop: { start: word(SMPL.first), end: word(SMPL.last) + 1, direction } };
}

/** Byte offsets in an `INST` chunk. A loop is three 16-bit numbers: its mode, and the ids of its two markers. */
const INST = { key: 0, detune: 1, sustainLoop: 8, releaseLoop: 14, size: 20 };
const INST_DIRECTIONS: Readonly<Record<number, SoundLoop["direction"]>> = { 1: "forward", 2: "alternating" };

/** Positions by id. A marker is an id, a position, and a counted name that is padded to an even size. */
function aiffMarkers(file: Uint8Array): Map<number, number> {
  const markers = new Map<number, number>();
  const body = findChunk(file, "MARK", false)?.body;
  for (let at = 2; body && at + 7 <= body.length; at += 6 + ((body[at + 6] + 2) & ~1)) {
    markers.set(viewOf(body).getUint16(at), viewOf(body).getUint32(at + 2));
  }
  return markers;
}

export function aiffSamplerInfo(file: Uint8Array): SamplerInfo {
  const body = findChunk(file, "INST", false)?.body;
  // The Apple IIGS has another chunk of this name, and of another size.
  if (body?.length !== INST.size) return {};
  const view = viewOf(body);
  const markers = aiffMarkers(file);
  const loopAt = (at: number): SoundLoop | undefined => {
    const direction = INST_DIRECTIONS[view.getUint16(at)];
    const [start, end] = [markers.get(view.getUint16(at + 2)), markers.get(view.getUint16(at + 4))];
    return direction && start !== undefined && end !== undefined ? { start, end, direction } : undefined;
  };
  // The detune is what a player must add, in cents, so the recording lies as far the other way.
  const key = view.getInt8(INST.key);
  const root = key > 0 ? key - view.getInt8(INST.detune) / 100 : undefined;
  return { root, loop: loopAt(INST.sustainLoop) ?? loopAt(INST.releaseLoop) };
}

/** The Vorbis comments that game engines read. Without a length or an end, the loop runs to the end of the sound. */
export function commentedLoop(comments: ReadonlyMap<string, string>, length: number): SoundLoop | undefined {
  const count = (name: string): number | undefined => {
    const text = comments.get(`LOOP${name}`) ?? comments.get(`LOOP_${name}`) ?? "";
    return /^\s*\d{1,15}\s*$/.test(text) ? Number(text) : undefined;
  };
  const [start, size] = [count("START"), count("LENGTH")];
  if (start === undefined) return undefined;
  return { start, end: size ? start + size : count("END") || length, direction: "forward" };
}

/** Leaves only a loop that lies within the sound, as players do, and warns of any other. */
export function withLoopInside(sound: DecodedAudio): DecodedAudio {
  const { loop, channels, warnings } = sound;
  const { length } = channels[0];
  if (loop === undefined || (loop.start < loop.end && loop.end <= length)) return sound;
  const end = Math.min(loop.end, length);
  const kept = loop.start < end ? { ...loop, end } : undefined;
  // Programs disagree on whether the end is part of the loop, so one sample too many is no damage.
  if (loop.start === loop.end || (kept && loop.end === length + 1)) return { ...sound, loop: kept };
  const outcome = kept ? "is cut short there" : "is ignored";
  const warning = `its loop from sample ${loop.start} to ${loop.end} doesn't fit its ${length} samples, and ${outcome}`;
  return { ...sound, loop: kept, warnings: [...warnings, warning] };
}
