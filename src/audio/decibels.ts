export function fromDecibels(decibels: number): number {
  return 10 ** (decibels / 20);
}

export function toDecibels(level: number): number {
  return 20 * Math.log10(level);
}
