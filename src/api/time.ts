import type { Time } from "./options.js";

export interface ParsedTime {
  readonly unit: "seconds" | "wholeNotes";
  readonly amount: number;
}

const AMOUNT = /^((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,2})?)(?:\/([1-9]\d*))?([ws]?)$/;
const CLOCK = /^(?:(\d+):(?=[0-5]\d:))?(\d+):([0-5]\d(?:\.\d*)?)$/;

export function parseTime(time: Time): ParsedTime | undefined {
  if (typeof time === "number") return time >= 0 ? { unit: "seconds", amount: time } : undefined;
  const clock = CLOCK.exec(time);
  if (clock) {
    const [, hours = 0, minutes, seconds] = clock;
    return { unit: "seconds", amount: Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds) };
  }
  const plain = AMOUNT.exec(time);
  if (!plain) return undefined;
  const [, amount, divisor = 1, unit] = plain;
  return { unit: unit === "w" ? "wholeNotes" : "seconds", amount: Number(amount) / Number(divisor) };
}
