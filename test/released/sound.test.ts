// Stored songs must sound as they did when released. scripts/pin-release.mjs took the pins from a release's own build:
// if one fails, mend the code and leave the pin.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { renderComposition } from "../../src/index.js";
import { largestDifference } from "../support/signals.js";
import { fingerprint, unpackSamples } from "./fingerprint.mjs";

const TOLERANCE = 1e-6;

const pins = readFileSync("test/released/pins.jsonl", "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

async function fingerprintNow({ file, text, options }) {
  const path = `test/released/songs/${file ?? "song.dim"}`;
  const { channelData } = await renderComposition(text ?? readFileSync(path), { path, threads: 1, ...options });
  return fingerprint(channelData);
}

test.each(pins.filter((pin) => !pin.isCorrected))("$name sounds as released", async (pin) => {
  const now = await fingerprintNow(pin);
  expect([now.channels, now.length]).toEqual([pin.channels, pin.length]);
  expect(largestDifference(now.samples, unpackSamples(pin.samples))).toBeLessThanOrEqual(TOLERANCE);
  expect(Math.abs(now.rms - pin.rms), "the RMS level").toBeLessThanOrEqual(TOLERANCE);
  expect(Math.abs(now.peak - pin.peak), "the peak").toBeLessThanOrEqual(TOLERANCE);
});

test.each(pins.filter((pin) => pin.isCorrected))("$name is as long and as loud as released", async (pin) => {
  const now = await fingerprintNow(pin);
  expect([now.channels, now.length]).toEqual([pin.channels, pin.length]);
  expect(Math.abs(now.rms / pin.rms - 1)).toBeLessThan(0.03);
});
