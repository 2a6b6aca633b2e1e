// Whatever a bank's file holds, a song that plays it gives finite sound or a diagnostic.
import fc from "fast-check";
import { expect, test } from "vitest";
import { bytesSource } from "../../../src/audio/banks/byteSource.js";
import { OpenBank } from "../../../src/audio/banks/openBank.js";
import { Performer } from "../../../src/audio/banks/performer.js";
import { readSfz } from "../../../src/audio/banks/sfz/sfz.js";
import { readSoundFont } from "../../../src/audio/banks/soundFont/soundFont.js";
import { voicePlayer } from "../../../src/audio/banks/voicePlayer.js";
import { AudioFileError } from "../../../src/audio/error.js";
import { floatWav } from "../../support/banks.js";
import "../../support/seed.js";
import { runs } from "../../support/scale.js";
import { noise } from "../../support/signals.js";
import { soundFont } from "../../support/soundFonts.js";

const numRuns = runs(250);
const [RATE, LENGTH] = [8000, 200];

/** Gives whether it got as far as sounding a voice. */
async function plays(read, key) {
  try {
    const bank = new OpenBank(await read(), "fuzzed");
    const { bank: set, number } = bank.bank.presets[0];
    const preview = bank.preview(set, number);
    expect(preview.tailSeconds(key, 100, LENGTH / RATE, 0)).toBeGreaterThanOrEqual(0);
    const stroke = { key, velocity: 100, start: 0, length: LENGTH, end: 999, controller: () => 64, draw: () => 0.3 };
    const soundings = new Performer(preview, RATE).play(stroke, () => {});
    for (const { voice } of soundings) await bank.load(voice.sample, 1e6);
    const player = voicePlayer({ bank, key, soundings }, LENGTH, RATE);
    for (let block = 0; block < 8; block++) {
      player.step(key + 3 * block, 16 * block, 127, 64, 127, 0, 64);
      expect(player.output.every(Number.isFinite)).toBe(true);
    }
    return soundings.length > 0;
  } catch (error) {
    if (!(error instanceof AudioFileError)) throw error;
    return false;
  }
}

async function holdsFor(files, read) {
  let sounded = 0;
  const property = fc.asyncProperty(files, fc.integer({ min: 0, max: 127 }), async (file, key) => {
    if (await plays(() => read(file), key)) sounded++;
  });
  await fc.assert(property, { numRuns });
  expect(sounded).toBeGreaterThan(numRuns / 10);
}

const samples = [{ values: noise(24), loop: [4, 20] }];
const word = fc.oneof(fc.integer({ min: -32768, max: 32767 }), fc.integer({ min: -30, max: 130 }));
const readFont = (bytes) => readSoundFont(bytesSource(bytes));

test("a damaged SoundFont", async () => {
  const zone = { sampleModes: 1, initialFilterFc: 9000, modulators: [[0x0081, 8, 100, 0, 0]], sampleID: 0 };
  const good = soundFont({ samples, instruments: [[{ pan: 3 }, zone, zone]] });
  const changes = fc.array(fc.tuple(fc.nat(good.length - 1), fc.nat(255)), { maxLength: 4 });
  const cut = fc.oneof({ arbitrary: fc.constant(good.length), weight: 9 }, fc.nat(good.length));
  const damaged = fc.tuple(changes, cut).map(([all, length]) => {
    const bytes = good.slice();
    for (const [at, value] of all) bytes[at] = value;
    return bytes.subarray(0, length);
  });
  await holdsFor(damaged, readFont);
});

test("a SoundFont with any generators and modulators", async () => {
  const names =
    `startAddrsOffset endAddrsOffset vibLfoToPitch modEnvToPitch initialFilterFc initialFilterQ modLfoToVolume pan
    freqModLFO freqVibLFO decayModEnv sustainModEnv delayVolEnv attackVolEnv holdVolEnv decayVolEnv sustainVolEnv releaseVolEnv
    initialAttenuation coarseTune fineTune sampleModes scaleTuning overridingRootKey`.split(/\s+/);
  const source = fc
    .tuple(fc.nat(15), fc.constantFrom(0, 2, 3, 14, 0x81, 0x8b))
    .map(([shape, index]) => shape * 256 + index);
  const modulators = fc.array(fc.tuple(source, fc.nat(60), word, source, fc.nat(2)), { maxLength: 3 });
  const zones = fc.tuple(fc.dictionary(fc.constantFrom(...names), word), modulators);
  await holdsFor(zones, ([generators, own]) =>
    readFont(soundFont({ samples, instruments: [[{ sampleModes: 1, ...generators, modulators: own, sampleID: 0 }]] })),
  );
});

test("an SFZ of any opcodes", async () => {
  const names =
    `offset end loop_start loop_end tune transpose volume volume_oncc1 amplitude amplitude_oncc11 pan width cutoff resonance
    cutoff_oncc1 ampeg_attack ampeg_decay ampeg_sustain ampeg_release ampeg_start ampeg_delay delay pitcheg_depth pitcheg_sustain
    fileg_depth amplfo_depth amplfo_freq amplfo_depthcc1 pitchlfo_depth pitchlfo_freq fillfo_depth amp_veltrack amp_velcurve_100 xfin_hicc1
    xfout_lovel seq_length polyphony off_time pitch_keycenter sw_last note_offset v064 pitch_random loop_mode trigger fil_type`.split(
      /\s+/,
    );
  const words = ["c#4", "sample", "one_shot", "loop_sustain", "release", "hpf_1p", "brf_2p", "1e400", "-1e400", "$A"];
  const value = fc.oneof(word, fc.double(), fc.constantFrom(0, 1, 100, -1, ...words));
  const opcode = fc.tuple(fc.constantFrom(...names), value).map((pair) => pair.join("="));
  const other = fc.constantFrom(
    "<region>",
    "<group>",
    "<control>",
    "<curve>",
    "\n",
    "//",
    "/*",
    "#define $A 7\n",
    '#include "p.sfz"',
  );
  const texts = fc.array(fc.oneof({ arbitrary: opcode, weight: 12 }, other, fc.string()), {
    maxLength: 14,
    size: "max",
  });
  const wav = bytesSource(floatWav([noise(24), noise(24)], { loop: [4, 20] }));
  await holdsFor(texts, (parts) => {
    const text = `<global> sample=a.wav\n<region> ${parts.join(" ")}`;
    const sfz = { identity: "p.sfz", source: bytesSource(new TextEncoder().encode(text)) };
    return readSfz(sfz, "p", async (path) => (path === "p.sfz" ? sfz : { identity: path, source: wav }));
  });
});
