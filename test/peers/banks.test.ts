// Single notes beside FluidSynth's. Needs fluidsynth, and Debian's three General MIDI banks.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeMidi } from "midi-file";
import { afterAll, expect, test } from "vitest";
import { renderComposition } from "../../src/index.js";
import { rms } from "../support/signals.js";

const RATE = 44_100;
/** Each note is held for a second, and heard for two. */
const HEARD = 2 * RATE;
const folder = mkdtempSync(join(tmpdir(), "dimhcs-peers-"));
afterAll(() => rmSync(folder, { recursive: true }));

const melodic = Array.from({ length: 128 }, (_, preset) => [
  { bank: 0, preset, key: 48 + (preset % 7), velocity: 120 },
  { bank: 0, preset, key: 67 + (preset % 11), velocity: 70 },
]).flat();
const drums = Array.from({ length: 47 }, (_, index) => ({ bank: 128, preset: 0, key: 35 + index, velocity: 100 }));
const NOTES = [...melodic, ...drums];

/** A tick is a millisecond. Controller 120 silences what still rings. */
function fluidSynth(file) {
  const events = NOTES.flatMap(({ bank, preset, key, velocity }) => {
    const channel = bank === 128 ? 9 : 0;
    return [
      { deltaTime: 1000, channel, type: "controller", controllerType: 7, value: 127 },
      { deltaTime: 0, channel, type: "programChange", programNumber: preset },
      { deltaTime: 0, channel, type: "noteOn", noteNumber: key, velocity },
      { deltaTime: 1000, channel, type: "noteOff", noteNumber: key, velocity: 0 },
      { deltaTime: 1000, channel, type: "controller", controllerType: 120, value: 0 },
    ];
  });
  const track = [
    { deltaTime: 0, type: "setTempo", microsecondsPerBeat: 1_000_000 },
    ...events,
    { deltaTime: 1000, type: "endOfTrack" },
  ];
  const [midi, sound] = [join(folder, "notes.mid"), join(folder, "notes.raw")];
  writeFileSync(midi, Uint8Array.from(writeMidi({ header: { format: 0, ticksPerBeat: 1000 }, tracks: [track] })));
  const flags = `-ni -q -R0 -C0 -g 1 -o synth.dynamic-sample-loading=1 -r ${RATE} -T raw -O float -F`.split(" ");
  execFileSync("fluidsynth", [...flags, sound, file, midi], { stdio: "ignore" });
  const samples = new Float32Array(Uint8Array.from(readFileSync(sound)).buffer);
  return (index) =>
    [0, 1].map((side) => new Float32Array(HEARD).map((_, at) => samples[2 * ((3 * index + 1) * RATE + at) + side]));
}

/** A silent note of the same choke group stops what still rings. */
async function ours(file) {
  const row = (entry) => `{ ${NOTES.map(entry).join(", ")} }`;
  const source = `instrument real : multisampler { addwave default "${file}"; }
    instrument hush { output 0; }
    block main { tempo 240; matrix 1 {
      select ${row(({ bank, preset }) => `real(bank = ${bank}, preset = ${preset}), rest, hush`)}
      pitch ${row(({ key }) => `midi_pitch(${key}), C0, C0`)}
      velocity ${row(({ velocity }) => `${velocity} / 127, 1, 1`)}
      choke_group 1 } }`;
  const { channelData } = await renderComposition(source);
  return (index) => channelData.map((side) => side.subarray(3 * index * RATE, 3 * index * RATE + HEARD));
}

const power = (sides) => sides.reduce((sum, side) => sum + rms(side) ** 2, 0);

/** What lies above about 2 kHz. The top octave counts no more than the rest, since interpolators differ there. */
function highs(samples) {
  let low = 0;
  return samples.map((sample) => {
    low += 0.25 * (sample - low);
    return sample - low;
  });
}

/** By bank, preset and key. */
const KNOWN_DIFFERENCES = {
  "/usr/share/sounds/sf2/TimGM6mb.sf2": [
    // Layers whose phases are set by a short pitch envelope. FluidSynth follows it in blocks, and comes nearer at 96 kHz.
    ...["0 48 54", "0 90 54"],
    // A bird that is raised past half the rate, where FluidSynth folds it back.
    "0 123 69",
    // Maracas and a triangle, whose top FluidSynth's interpolation dulls.
    ...["128 0 70", "128 0 80"],
  ],
};

const decibels = (a, b) => 10 * Math.log10(a / b);

test.each([
  "/usr/share/sounds/sf2/TimGM6mb.sf2",
  "/usr/share/sounds/sf2/FluidR3_GM.sf2",
  "/usr/share/sounds/sf3/FluidR3Mono_GM.sf3",
])("every preset of %s is within 1.5 dB in level and in brightness", { timeout: 600_000 }, async (file) => {
  const [own, theirs] = [await ours(file), fluidSynth(file)];
  const differences = [];
  for (const [index, note] of NOTES.entries()) {
    const [mine, peer] = [own(index), theirs(index)];
    if (power(mine) < 1e-14 && power(peer) < 1e-14) continue;
    const level = decibels(power(mine), power(peer));
    differences.push({ ...note, level, brightness: decibels(power(mine.map(highs)), power(peer.map(highs))) - level });
  }
  const worst = (measure) => Math.max(...differences.map((each) => Math.abs(each[measure]))).toFixed(2);
  console.log(
    `${differences.length} notes: at worst ${worst("level")} dB in level, ${worst("brightness")} in brightness`,
  );
  expect(differences.length).toBeGreaterThan(280);
  const far = differences.filter(({ level, brightness }) => !(Math.abs(level) < 1.5 && Math.abs(brightness) < 1.5));
  expect(far.map(({ bank, preset, key }) => `${bank} ${preset} ${key}`)).toEqual(KNOWN_DIFFERENCES[file] ?? []);
});
