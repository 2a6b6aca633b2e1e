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
