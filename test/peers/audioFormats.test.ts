// Needs ffmpeg, sox (with its MP3 support), flac and opus-tools on the path.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { Meter } from "../../src/audio/meter.js";
import { foldDown } from "../../src/audio/speakers.js";
import { createEncoder, encodeAudio } from "../../src/audio/write.js";
import { floats, LOSSLESS_ENCODINGS, read, streamed, wavFile } from "../support/audioFiles.js";
import {
  joinSignals,
  largestDifference,
  noise,
  quantised,
  relativeError,
  signal,
  sine,
  sweep,
} from "../support/signals.js";

const folder = mkdtempSync(join(tmpdir(), "dimhcs-peers-"));
afterAll(() => rmSync(folder, { recursive: true }));

function run(line, input) {
  const [program, ...args] = line.split(" ");
  const result = spawnSync(program, args, { cwd: folder, input, maxBuffer: 2 ** 28, timeout: 60_000 });
  expect(result.status, `${line}: ${result.error ?? result.stderr}`).toBe(0);
  return result;
}

function save(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return name;
}

const interleaved = (channels) =>
  signal(
    channels.length * channels[0].length,
    (at) => channels[at % channels.length][Math.floor(at / channels.length)],
  );
const saveSource = (channels, rate = 44100) =>
  save("in.wav", wavFile(floats(interleaved(channels), 4), { tag: 3, bits: 32, channels: channels.length, rate }));
const samplesFrom = (line) => new Float32Array(new Uint8Array(run(line).stdout).buffer);
const FFMPEG = "ffmpeg -v error -y";
const byFfmpeg = (name) => samplesFrom(`${FFMPEG} -xerror -i ${name} -f f32le -`);
const bySox = (name) => samplesFrom(`sox ${name} -t f32 -`);

const LENGTH = 30001;
const MONO = [sweep(LENGTH)];
const STEREO = [sweep(LENGTH), sweep(LENGTH, -0.3)];

describe("they read what we write", () => {
  const ROUGH = [sweep(LENGTH, 0.9), joinSignals(noise(9000, 0.99), noise(9000, 0), sweep(LENGTH - 18000))];

  test.each(LOSSLESS_ENCODINGS)("%s at %s", async (format, bitDepth) => {
    for (const channels of [MONO, STEREO, ROUGH]) {
      const file = await streamed(channels, { format, bitDepth, sampleRate: 48000 });
      // SoX goes by the extension, and floats make the file AIFF-C.
      const name = save(format === "aiff" && bitDepth === "float" ? "out.aifc" : `out.${format}`, file);
      const expected = quantised(interleaved(channels), bitDepth);
      expect(largestDifference(byFfmpeg(name), expected)).toBe(0);
      // SoX rounds the floats that it gives to 25 bits.
      expect(largestDifference(bySox(name), expected)).toBeLessThanOrEqual(2 ** -24);
      expect(`${run(`sox --i -r ${name}`).stdout}`).toBe("48000\n");
    }
  });

  test("Sample Vision, which only SoX knows", async () => {
    const name = save("out.smp", await streamed(MONO, { format: "smp", sampleRate: 22050 }));
    expect(largestDifference(bySox(name), quantised(MONO[0], 16))).toBe(0);
    expect(`${run(`sox --i -r ${name}`).stdout}`).toBe("22050\n");
  });

  test.each([
    [16, 44100],
    [24, 12345],
  ])("flac verifies our %i-bit file at %i Hz, signature and all", async (bitDepth, sampleRate) => {
    const channelData = [joinSignals(sweep(600000), noise(9000, 3)), joinSignals(noise(600000, 0.01), noise(9000, -3))];
    const name = save("out.flac", await encodeAudio({ sampleRate, channelData }, { format: "flac", bitDepth }));
    expect(`${run(`flac --test --warnings-as-errors ${name}`).stderr}`).toMatch(/ok\s*$/);
  });

  test("RF64", async () => {
    const encoder = await createEncoder({ format: "wav", sampleRate: 44100, channels: 2, length: 2e9, bitDepth: 16 });
    const name = save("out.wav", encoder.encode(STEREO));
    expect(`${run(`sox --i -s ${name}`).stdout}`).toBe("2000000000\n");
    expect(largestDifference(samplesFrom(`${FFMPEG} -i ${name} -f f32le -`), quantised(interleaved(STEREO), 16))).toBe(
      0,
    );
  });

  test.each([
    [44100, 2, undefined],
    [48000, 1, 320],
    [44100, 1, 32],
    [22050, 2, undefined],
    [8000, 1, 32],
  ])("MP3 at %i Hz with %i channels, streamed or not", async (sampleRate, count, bitRate) => {
    const channelData = STEREO.slice(0, count);
    const options = { format: "mp3", sampleRate, bitRate };
    const expected = interleaved(channelData);
    for (const file of [
      await streamed(channelData, options),
      await encodeAudio({ sampleRate, channelData }, options),
    ]) {
      const decoded = byFfmpeg(save("out.mp3", file));
      expect(decoded).toHaveLength(expected.length);
      expect(relativeError(decoded, expected)).toBeLessThan(0.03);
      // SoX ignores gapless headers: it plays the header's frame, and both delays.
      const lead = (sampleRate >= 32000 ? 1152 : 576) + 1105;
      const played = bySox("out.mp3").subarray(count * lead);
      expect(relativeError(played, expected.subarray(0, -count * 1152))).toBeLessThan(0.03);
    }
  });
});

describe("we read what they write", () => {
  /** `command` writes the named file, or with no name, to a pipe. */
  async function ours(command, channels, name) {
    const { stdout } = run(command.replace("IN", saveSource(channels)));
    const audio = await read(name ? readFileSync(join(folder, name)) : stdout);
    expect([audio.channels.length, audio.warnings]).toEqual([channels.length, []]);
    return interleaved(audio.channels);
  }

  test.each([
    ...["u8", "s16le", "s24le", "s32le", "s64le", "f32le", "f64le", "alaw", "mulaw"].map(
      (codec) => `-c:a pcm_${codec} x.wav`,
    ),
    ...["s8", "u8", "s16be", "s16le", "s24be", "s32be", "f32be", "f64be", "alaw", "mulaw"].map(
      (codec) => `-c:a pcm_${codec} x.aiff`,
    ),
    "-rf64 always x.wav",
    "-write_bext 1 -write_peak on x.wav",
    "-c:a adpcm_ima_qt x.aiff",
    "-sample_fmt s16 x.flac",
    "-compression_level 12 x.flac",
    "-c:a flac x.oga",
  ])("ffmpeg %s", async (options) => {
    const name = options.split(" ").at(-1);
    for (const channels of [MONO, STEREO]) {
      expect(largestDifference(await ours(`${FFMPEG} -i IN ${options}`, channels, name), byFfmpeg(name))).toBeLessThan(
        1e-7,
      );
    }
  });

  test.each([
    ...[8, 16, 24, 32].flatMap((bits) => [`-e ${bits === 8 ? "un" : ""}signed -b ${bits} x.wav`, `-b ${bits} x.aiff`]),
    "-B -b 16 x.wav",
    "-B -b 24 x.wav",
    "-e float x.aifc",
    "-e a-law x.wav",
    "-e mu-law x.wav",
    "-b 8 x.flac",
    "-b 24 -C 0 x.flac",
    "x.smp",
  ])("sox %s", async (options) => {
    const name = options.split(" ").at(-1);
    const channels = name === "x.smp" ? MONO : STEREO;
    expect(largestDifference(await ours(`sox IN ${options}`, channels, name), bySox(name))).toBeLessThan(1e-7);
  });

  test.each(["sox IN -e ima-adpcm x.wav", "sox IN -e ms-adpcm x.wav", `${FFMPEG} -i IN -c:a adpcm_ms x.wav`])(
    "ADPCM from %s, less the padding that sox plays",
    async (command) => {
      const samples = await ours(command, STEREO, "x.wav");
      expect(largestDifference(samples, bySox("x.wav").subarray(0, samples.length))).toBe(0);
      expect(samples.length).toBeGreaterThanOrEqual(2 * LENGTH);
    },
  );

  test.each([
    ...["wav", "aiff", "flac"].map((format) => `${FFMPEG} -i IN -f ${format} -`),
    // An effect that may change the length keeps sox from knowing it.
    ...["wav", "aiff", "flac"].map((format) => `sox -D IN -b 16 -t ${format} - silence 0`),
  ])("a pipe from %s", async (command) => {
    expect(largestDifference(await ours(command, STEREO), interleaved(STEREO))).toBeLessThan(1e-4);
  });

  test.each(
    [
      `${FFMPEG} -i IN -b:a 192k x.mp3`,
      `${FFMPEG} -i IN -q:a 2 x.mp3`,
      `${FFMPEG} -i IN -q:a 8 x.ogg`,
      `${FFMPEG} -i IN -q:a 8 -metadata comment=${"long".repeat(30000)} x.ogg`,
      "sox IN -C 8 x.ogg",
    ].map((command) => [command.slice(0, 60), command]),
  )("%s has the length and timing of the original", async (_, command) => {
    for (const channels of [MONO, STEREO, [sweep(2000)]]) {
      const samples = await ours(command, channels, command.split(" ").at(-1));
      expect(samples).toHaveLength(channels.length * channels[0].length);
      expect(relativeError(samples, interleaved(channels))).toBeLessThan(0.06);
    }
  });

  test.each([
    `${FFMPEG} -i IN -b:a 200k x.opus`,
    `${FFMPEG} -i IN -b:a 16k -application voip -frame_duration 60 x.opus`,
    `${FFMPEG} -i IN -output_ts_offset 100 x.opus`,
    "opusenc --quiet --framesize 2.5 IN x.opus",
  ])("Opus from %s is what libopus gives", async (command) => {
    for (const channels of [MONO, STEREO, [sweep(200)]]) {
      const samples = await ours(command, channels, "x.opus");
      const theirs = samplesFrom("opusdec --quiet --float --rate 48000 x.opus -");
      expect(samples).toHaveLength(theirs.length);
      expect(largestDifference(samples, theirs)).toBeLessThan(0.02);
    }
  });

  test.each(["wav", "flac", "ogg", "opus"])("the centre of 5.1 in %s is heard on both sides", async (format) => {
    run(`${FFMPEG} -i ${saveSource(MONO, 48000)} -af pan=5.1|FC=c0|BR=0.5*c0 x.${format}`);
    const { channels, speakers } = await read(readFileSync(join(folder, `x.${format}`)));
    const [left, right] = foldDown(channels, speakers);
    expect(relativeError(left, sweep(LENGTH, 0.5 * Math.SQRT1_2))).toBeLessThan(0.15);
    expect(relativeError(right, sweep(LENGTH, 0.75 * Math.SQRT1_2))).toBeLessThan(0.15);
  });

  test.each(["flac", "ogg", "opus"])("a loop in the comments of %s", async (format) => {
    run(`${FFMPEG} -i ${saveSource(MONO, 48000)} -metadata LoopStart=1000 -metadata LOOPLENGTH=2500 x.${format}`);
    expect((await read(readFileSync(join(folder, `x.${format}`)))).loop).toMatchObject({ start: 1000, end: 3500 });
  });

  test("sox's MP3, which has no gapless header, starts on time", async () => {
    expect(relativeError(await ours("sox IN -C 256 x.mp3", STEREO, "x.mp3"), interleaved(STEREO))).toBeLessThan(0.02);
  });

  test.each([
    ["libspeex x.ogg", /Speex/],
    ["aac x.m4a", /MP4/],
    ["aac x.aac", /AAC/],
    ["mp2 x.mp2", /MP2/],
    ["libmp3lame x.mka", /Matroska/],
    ["pcm_s16le x.w64", /Wave64/],
    ["pcm_s16le x.caf", /CAF/],
    ["wmav2 x.wma", /Windows Media/],
  ])("%s is refused by name", async (options, message) => {
    await expect(ours(`${FFMPEG} -i IN -c:a ${options}`, STEREO, options.split(" ")[1])).rejects.toThrow(message);
  });
});

describe.each([8000, 22050, 44100, 48000, 96000])("at %i Hz our loudness is within 0.1 LU of ffmpeg's", (rate) => {
  const drum = (index) => Math.exp((-12 * (index % (rate / 2))) / rate) * Math.sin((2 * Math.PI * 55 * index) / rate);
  test.each([
    ["noise", () => [noise(3 * rate)]],
    ["a bass drum and a tone", () => [signal(5 * rate, drum), sine(5 * rate, 3000, rate, 0.05)]],
    [
      "loud, quiet and silent parts",
      () => [joinSignals(noise(rate), noise(2 * rate, 0.03), noise(rate, 0), sweep(rate))],
    ],
  ])("%s", (_, make) => {
    const channels = make();
    const meter = new Meter(rate, channels.length);
    meter.add(channels);
    const filter = "ebur128=metadata=1,ametadata=print:key=lavfi.r128.I:file=-";
    const report = `${run(`${FFMPEG} -i ${saveSource(channels, rate)} -af ${filter} -f null -`).stdout}`;
    expect(Math.abs(meter.result().loudness - Number(report.split("=").at(-1)))).toBeLessThan(0.1);
  });
});
