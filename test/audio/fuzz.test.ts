import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { AudioFileError } from "../../src/audio/read.js";
import {
  aiffFile,
  bytes,
  chunk,
  floats,
  integers,
  read,
  resealOgg,
  rf64File,
  riff,
  smpFile,
  streamed,
  vorbisFile,
  wavFile,
  wavFormat,
} from "../support/audioFiles.js";
import { runs } from "../support/scale.js";
import { noise, sweep } from "../support/signals.js";

const LIMIT = 50000;
const DATA = Buffer.from(noise(34).buffer);
const STEREO = [sweep(5000), noise(5000, 0.01)];

const SEEDS = {
  WAV: () => riff([chunk("note", bytes("odd")), wavFormat({ bits: 24, channels: 2 }), chunk("data", DATA)]),
  "float WAV": () => wavFile(floats([0.5, 1, 2, 3], 8), { tag: 3, bits: 64, extensible: true }),
  RIFX: () => wavFile(DATA, { little: false }),
  RF64: () => rf64File(DATA),
  "IMA ADPCM": () =>
    riff([
      wavFormat({ tag: 0x11, bits: 4, channels: 2, block: 32 }),
      chunk("fact", integers([99], 4)),
      chunk("data", DATA),
    ]),
  "Microsoft ADPCM, with a loop": () =>
    riff([
      wavFormat({ tag: 2, bits: 4, channels: 2, block: 200 }),
      chunk("smpl", integers([0, 0, 0, 60, 0, 0, 0, 1, 0, 0, 0, 5, 50, 0, 0], 4)),
      chunk("data", bytes([1, 5], DATA)),
    ]),
  AIFF: () => aiffFile(DATA, { frames: 68 }),
  "AIFF-C": () => aiffFile(DATA, { frames: 2, channels: 2, codec: "ima4" }),
  "Sample Vision": () => smpFile([1, 2, 3], 22050),
  FLAC: () => streamed(STEREO, { format: "flac" }),
  MP3: async () => bytes("ID3\x03\0\0\0\0\0\x02ab", await streamed(STEREO, { format: "mp3", bitRate: 64 })),
  "Ogg Vorbis": () => vorbisFile(STEREO),
};

/** Overwrites, insertions and deletions, half of them in the headers, and sometimes a cut. */
function damage(seed) {
  const place = fc.oneof(fc.nat(Math.min(seed.length, 128)), fc.nat(seed.length));
  const extreme = fc.constantFrom(
    [0],
    [255],
    [0, 0],
    [255, 255],
    [0, 0, 0, 0],
    [255, 255, 255, 255],
    [127, 255, 255, 255],
  );
  const patch = fc.oneof(extreme, fc.array(fc.nat(255), { maxLength: 4 }));
  const edit = fc.tuple(place, patch, fc.option(fc.nat(4), { freq: 2 }));
  return fc.tuple(fc.array(edit, { maxLength: 4 }), fc.option(place, { freq: 2 })).map(([edits, end]) => {
    const apply = (file, [at, added, removed]) =>
      bytes(file.subarray(0, at), added, file.subarray(at + (removed ?? added.length)));
    return edits.reduce(apply, seed).subarray(0, end ?? undefined);
  });
}

async function expectSoundOrCleanError(file) {
  const outcome = await read(file, LIMIT).catch((error) => error);
  if (outcome instanceof Error) {
    expect(outcome).toBeInstanceOf(AudioFileError);
    expect(outcome.message).toMatch(/^[ -~]+$/);
    return;
  }
  const { sampleRate, channels } = outcome;
  expect(sampleRate).toBeGreaterThanOrEqual(100);
  expect(channels.length * channels[0].length).toBeLessThanOrEqual(LIMIT);
  expect(channels.every((samples) => samples.length === channels[0].length && samples.every(Number.isFinite))).toBe(
    true,
  );
}

test.each(Object.keys(SEEDS))("a damaged %s file gives sound or a clean error, and prints nothing", async (name) => {
  const printers = [vi.spyOn(console, "error"), vi.spyOn(console, "warn"), vi.spyOn(console, "log")];
  const seed = await SEEDS[name]();
  expect((await read(seed)).channels[0].length).toBeGreaterThan(0);
  // With right checksums, the damage gets past the pages and reaches the decoder.
  const files = name === "Ogg Vorbis" ? fc.oneof(damage(seed), damage(seed).map(resealOgg)) : damage(seed);
  await fc.assert(fc.asyncProperty(files, expectSoundOrCleanError), { numRuns: runs(seed.length > 1000 ? 200 : 1000) });
  for (const printer of printers) expect(printer).not.toHaveBeenCalled();
});

test("so does anything after a known mark", async () => {
  const marks = fc.constantFrom(
    "",
    "RIFF\0\0\0\0WAVE",
    "FORM\0\0\0\0AIFC",
    "fLaC\x80\0\0\x22",
    "OggS",
    "ID3\x03",
    "\xff\xfb",
  );
  const files = fc.tuple(marks, fc.uint8Array({ maxLength: 300, size: "max" })).map((parts) => bytes(...parts));
  await fc.assert(fc.asyncProperty(files, expectSoundOrCleanError), { numRuns: runs(1000) });
});
