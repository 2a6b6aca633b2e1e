// Needs fluidsynth, and Debian's timgm6mb-soundfont.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { exportMidi } from "../../src/index.js";
import { relativeError, rms } from "../support/signals.js";

const BANK = "/usr/share/sounds/sf2/TimGM6mb.sf2";
const RATE = 32_000;
const folder = mkdtempSync(join(tmpdir(), "dimhcs-peers-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Four seconds of each side. A whole note is two seconds. */
async function played(matrices: string) {
  const [file, sound] = [join(folder, "song.mid"), join(folder, "song.raw")];
  const { bytes } = await exportMidi(`block main { tempo 120; ${matrices} matrix 2 { select [ . ] } }`);
  writeFileSync(file, bytes);
  const flags = `-ni -q -R0 -C0 -r ${RATE} -T raw -O float -F`.split(" ");
  execFileSync("fluidsynth", [...flags, sound, BANK, file], { stdio: "ignore" });
  const samples = new Float32Array(Uint8Array.from(readFileSync(sound)).buffer);
  return [0, 1].map((side) => Float32Array.from({ length: 4 * RATE }, (_, index) => samples[2 * index + side]));
}

const decibels = (a, b) => 20 * Math.log10(rms(a) / rms(b));

test.each([
  [
    "drums at their own levels and places",
    "matrix 1/4 { select [ kick . kick kick ] }",
    "matrix 1/8 { select [ snare ] * 8 gain [ 0.2 0.6 ] pan -1 }",
    "matrix 1/4 { select [ . clap ] gain 0.5 pan 0.7 }",
  ],
  [
    "one instrument in two places",
    "matrix 1/2 { select organ pitch [ C3 D3 ] pan -1 }",
    "matrix 1/4 { select organ pitch [ . G3 A3 ] pan 1 gain 0.3 }",
  ],
  [
    "notes of one key that overlap",
    "matrix 1/2 { select organ pitch [ C3 - ] }",
    "matrix 1/2 { select organ pitch [ . C3 - ] }",
  ],
])("together sounds as the sum of its parts: %s", async (_, ...parts) => {
  const [together, sum] = [await played(parts.join(" ")), [new Float32Array(4 * RATE), new Float32Array(4 * RATE)]];
  for (const part of parts) {
    for (const [side, samples] of (await played(part)).entries())
      for (const [index, sample] of samples.entries()) sum[side][index] += sample;
  }
  // FluidSynth's drums add up only to about 4 %. One that plays as a piano, or at a wrong level, leaves 25 % or more.
  for (const side of [0, 1]) expect(relativeError(together[side], sum[side])).toBeLessThan(0.06);
});

test("each side has the level that gain, pan and velocity give it in the song", async () => {
  const note = (rows: string) => played(`matrix 1 { select organ pitch C3 ${rows} }`);
  const [plain, placed] = [await note(""), await note("gain 0.5 pan 0.5 velocity 0.5")];
  expect(Math.abs(decibels(placed[1], plain[1]) + 12.04)).toBeLessThan(0.5);
  expect(Math.abs(decibels(placed[0], plain[0]) + 15.05)).toBeLessThan(0.5);
});
