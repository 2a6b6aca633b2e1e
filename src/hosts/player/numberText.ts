// Numbers as a parameter's field shows and takes them: as they would be written in a song.

const SHOWN_DIGITS: number = 6;
const LARGEST_DENOMINATOR: number = 1024;
const DECIMAL: string = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?`;
const NUMBER: RegExp = new RegExp(String.raw`^\s*([-+]?${DECIMAL})\s*(?:/\s*(${DECIMAL})\s*)?$`, "i");

/** A number with many digits is a fraction if it is exactly one, and else is rounded. */
export function formatNumber(value: number): string {
  const short = Number(value.toPrecision(SHOWN_DIGITS));
  if (short === value || Number.isInteger(value)) return `${value}`;
  for (let denominator = 2; denominator <= LARGEST_DENOMINATOR; denominator++) {
    const numerator = Math.round(value * denominator);
    if (numerator / denominator === value) return `${numerator}/${denominator}`;
  }
  return `${short}`;
}

/** Nothing unless the whole text is a finite number or fraction. */
export function parseNumber(text: string): number | undefined {
  const [, numerator, denominator = "1"] = NUMBER.exec(text) ?? [];
  const value = Number(numerator) / Number(denominator);
  return Number.isFinite(value) ? value : undefined;
}
