// MIDI files put together byte by byte, so that nothing here shares code with the reader.

/** A tick, then the event's bytes. */
export type Event = [tick: number, ...bytes: number[]];

export const ascii = (text: string) => [...Buffer.from(text)];
const bigEndian = (value: number, size: number) =>
  Array.from({ length: size }, (_, i) => (value >> (8 * (size - 1 - i))) & 255);

function variableLength(value: number): number[] {
  const bytes = [value & 127];
  for (let rest = value >> 7; rest > 0; rest >>= 7) bytes.unshift(128 | (rest & 127));
  return bytes;
}

export const chunk = (tag: string, bytes: number[]) => [...ascii(tag), ...bigEndian(bytes.length, 4), ...bytes];

export function track(events: Event[]): number[] {
  const sorted = events.toSorted((a, b) => a[0] - b[0]);
  const bytes = sorted.flatMap(([tick, ...rest], index) => [
    ...variableLength(tick - (sorted[index - 1]?.[0] ?? 0)),
    ...rest,
  ]);
  return chunk("MTrk", [...bytes, 0, 255, 47, 0]);
}

export function midi(chunks: number[][], { format = 1, division = 480, count = chunks.length } = {}) {
  return Uint8Array.from([
    ...chunk(
      "MThd",
      [format, count, division].flatMap((value) => bigEndian(value, 2)),
    ),
    ...chunks.flat(),
  ]);
}

export const meta = (tick: number, type: number, bytes: number[]): Event => [
  tick,
  255,
  type,
  ...variableLength(bytes.length),
  ...bytes,
];
export const tempo = (tick: number, microseconds: number) => meta(tick, 81, bigEndian(microseconds, 3));
export const control = (tick: number, type: number, value: number, channel = 0): Event => [
  tick,
  176 + channel,
  type,
  value,
];

export function note(start: number, length: number, key: number, velocity = 127, channel = 0): Event[] {
  return [
    [start, 144 + channel, key, velocity],
    [start + length, 128 + channel, key, 0],
  ];
}

export const single = (...events: Event[]) => midi([track(events)], { format: 0 });

/** `amount` is from -1 to just below 1. */
export function bend(tick: number, amount: number, channel = 0): Event {
  const value = Math.min(Math.round(8192 * (1 + amount)), 16383);
  return [tick, 224 + channel, value & 127, value >> 7];
}

export const registered = (tick: number, number: number, ...data: number[]) => [
  control(tick, 101, 0),
  control(tick, 100, number),
  ...data.map((value, index) => control(tick, [6, 38][index], value)),
];

export const exclusive = (tick: number, ...bytes: number[]): Event => [tick, 240, bytes.length + 1, ...bytes, 247];
export const gs = (tick: number, ...bytes: number[]) =>
  exclusive(tick, 0x41, 0x10, 0x42, 0x12, ...bytes, -bytes.reduce((sum, byte) => sum + byte) & 127);
export const xg = (tick: number, ...bytes: number[]) => exclusive(tick, 0x43, 0x10, 0x4c, ...bytes);
