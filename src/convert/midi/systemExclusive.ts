// The system-exclusive messages that change which notes are heard: General MIDI's, Roland's (GS) and Yamaha's (XG).
import { CHANNELS, FULL_BEND, GS_PART_CHANNELS } from "./standard.js";

/** Whose rules a file asks for. They differ in what a bank select means. */
export type Dialect = "gm" | "gs" | "xg";

export type SystemMessage =
  | { readonly kind: "reset"; readonly dialect: Dialect }
  | { readonly kind: "drumPart"; readonly channel: number; readonly isDrums: boolean }
  /** From 0 to 1. */
  | { readonly kind: "masterVolume"; readonly value: number }
  /** In semitones, as are the scale's twelve offsets from C on. */
  | { readonly kind: "masterFine" | "masterCoarse"; readonly value: number }
  | { readonly kind: "scale"; readonly channels: readonly number[]; readonly offsets: readonly number[] };

const MAKER = { roland: 0x41, yamaha: 0x43, universal: 0x7e, universalRealTime: 0x7f } as const;
const GS_MODEL = 0x42;
const GS_DATA_SET = 0x12;
const XG_MODEL = 0x4c;
const END = 0xf7;

const inCents = (byte: number): number => (byte - 64) / 100;
const signed = (high: number, low: number): number => (high * 128 + low) / FULL_BEND - 1;

function scaleTuning(bytesEach: number, [high, middle, low, ...data]: readonly number[]): SystemMessage | undefined {
  if (data.length < 12 * bytesEach) return undefined;
  const mask = (high << 14) | (middle << 7) | low;
  const channels = [...Array(CHANNELS).keys()].filter((channel) => (mask >> channel) & 1);
  const offsets = Array.from({ length: 12 }, (_, step) =>
    bytesEach === 1 ? inCents(data[step]) : signed(data[2 * step], data[2 * step + 1]),
  );
  return { kind: "scale", channels, offsets };
}

function universal(isRealTime: boolean, [group, id, ...data]: readonly number[]): SystemMessage | undefined {
  if (group === 8 && (id === 8 || id === 9)) return scaleTuning(id - 7, data);
  if (!isRealTime) return group === 9 && (id === 1 || id === 3) ? { kind: "reset", dialect: "gm" } : undefined;
  if (group !== 4 || data.length < 2) return undefined;
  const [low, high] = data;
  if (id === 1) return { kind: "masterVolume", value: Math.min(1, (high + low / 128) / 127) };
  if (id === 3) return { kind: "masterFine", value: signed(high, low) };
  return id === 4 ? { kind: "masterCoarse", value: high - 64 } : undefined;
}

/** Both makers give the master tuning in tenths of a cent, as four bytes of four bits. */
function masterTuning(data: readonly number[]): SystemMessage | undefined {
  const tenths = data.slice(0, 4).reduce((sum, nibble) => sum * 16 + (nibble & 15), 0);
  return data.length < 4 ? undefined : { kind: "masterFine", value: (tenths - 1024) / 1000 };
}

/** Both have the system's settings at the same places in their own blocks. */
function systemSetting(place: number, data: readonly number[], transposePlace: number): SystemMessage | undefined {
  if (place === 0) return masterTuning(data);
  if (place === 4) return { kind: "masterVolume", value: data[0] / 127 };
  return place === transposePlace ? { kind: "masterCoarse", value: data[0] - 64 } : undefined;
}

function roland([block, part, place, ...data]: readonly number[]): SystemMessage | undefined {
  if (data.length === 0) return undefined;
  if ((block === 0x40 || block === 0) && part === 0 && place === 0x7f) return { kind: "reset", dialect: "gs" };
  if (block !== 0x40) return undefined;
  if (part === 0) return systemSetting(place, data, 5);
  if (part >> 4 !== 1) return undefined;
  const channel = GS_PART_CHANNELS[part & 15];
  if (place === 0x15) return { kind: "drumPart", channel, isDrums: data[0] > 0 };
  const isScale = place === 0x40 && data.length >= 12;
  return isScale ? { kind: "scale", channels: [channel], offsets: data.slice(0, 12).map(inCents) } : undefined;
}

function yamaha([block, part, place, ...data]: readonly number[]): SystemMessage | undefined {
  if (data.length === 0) return undefined;
  if (block === 0 && part === 0)
    return place >= 0x7e ? { kind: "reset", dialect: "xg" } : systemSetting(place, data, 6);
  const isPartMode = block === 8 && part < CHANNELS && place === 7;
  return isPartMode ? { kind: "drumPart", channel: part, isDrums: data[0] > 0 } : undefined;
}

/** `data` is what follows the byte F0. Gives nothing for a message that isn't understood. */
export function readSystemExclusive(data: ArrayLike<number>): SystemMessage | undefined {
  const all = Array.from({ length: Math.min(data.length, 40) }, (_, index) => data[index]);
  const [maker, , ...body] = all.at(-1) === END ? all.slice(0, -1) : all;
  if (body.some((byte) => byte > 127)) return undefined;
  if (maker >= MAKER.universal) return universal(maker === MAKER.universalRealTime, body);
  if (maker === MAKER.roland && body[0] === GS_MODEL && body[1] === GS_DATA_SET) return roland(body.slice(2));
  return maker === MAKER.yamaha && body[0] === XG_MODEL ? yamaha(body.slice(1)) : undefined;
}
