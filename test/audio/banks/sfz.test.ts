import { expect, test } from "vitest";
import { spelling } from "../../../src/audio/banks/sfz/opcodes.js";
import { amplitudeAt, cents, decibels, during, frequencyNear, mean, peak, RATE } from "../../prelude/measure.js";
import { floatWav, playBank } from "../../support/banks.js";
import { signal, sine } from "../../support/signals.js";

/** Steady levels tell which regions sound. */
const steady = (...levels) =>
  floatWav(
    levels.map((level) => signal(400, () => level)),
    { loop: [100, 300] },
  );
const SAMPLES = {
  ...{ "a.wav": steady(0.1), "b.wav": steady(0.2), "c.wav": steady(0.4), "wide.wav": steady(0.1, 0.4) },
  "ramp.wav": floatWav([signal(RATE / 2, (at) => at / RATE)]),
  "tone.wav": floatWav([sine(2000, 441, RATE)], { root: 69, loop: [500, 1500] }),
};
const play = (sfz, rows = "select real pitch C3", options = {}, files = {}) =>
  playBank({ "p.sfz": sfz, ...SAMPLES, ...files }, rows, { seconds: 0.1, ...options });
const at = (samples, seconds) => Number(mean(during(samples, seconds - 0.001, seconds + 0.001)).toFixed(3));
/** Late in each frame. */
const frames = ({ left }, count) => Array.from({ length: count }, (_, frame) => at(left, 0.1 * frame + 0.08));

test.each([
  ["gain_cc1", "volume_oncc1"],
  ["ampeg_attackcc001", "ampeg_attack_oncc1"],
  ["pitch_curvecc7", "tune_curvecc7"],
  ["cutoff_chanaft", "cutoff_oncc129"],
  ["amp_velcurve_064", "amp_velcurve_64"],
  ...["locc64", "xfin_hicc1", "set_cc7", "set_hdcc7", "on_locc64"].map((name) => [name, name]),
])("%s is spelled %s", (written, expected) => expect(spelling(written)).toBe(expected));

test.each([
  [
    "headers inherit, and end those below them",
    "<global> volume=-6.0206 <master> sample=c.wav <group> lokey=61 <master> sample=b.wav <region>",
    0.1,
  ],
  ["comments", "/* <region>\nsample=c.wav */ <region> sample=a.wav// volume=6", 0.1],
  ["old Macintosh lines and a byte-order mark", "\ufeff// x\r<region>\rsample=b.wav", 0.2],
  [
    "the longest definition that fits",
    "#define $K 10\n#define $KEY 60\n#define $S b\n<region> key=$KEY sample=$S.wav",
    0.2,
  ],
  [
    "note names, and their offset",
    "<control> octave_offset=1 <region> sample=a.wav key=C3 <region> sample=b.wav key=db3",
    0.1,
  ],
  [
    "amplitude and its controller",
    "<control> set_hdcc20=0.5 <region> sample=c.wav amplitude=50 amplitude_oncc20=100",
    0.1,
  ],
  [
    "a curve",
    "<control> set_cc20=64 <curve> curve_index=9 v000=0 v064=0.25 <region> sample=c.wav amplitude_oncc20=100 amplitude_curvecc20=9",
    0.1,
  ],
  ["controller ranges", "<control> set_cc30=70 <region> sample=a.wav hicc30=63 <region> sample=b.wav locc30=64", 0.2],
  ["a region that a pedal starts", "<region> sample=a.wav <region> sample=b.wav on_locc64=64 on_hicc64=127", 0.1],
  ["a cross-fade of equal power", "<region> sample=c.wav xfin_lokey=59 xfin_hikey=63", 0.2],
  ["the sustain", "<region> sample=c.wav ampeg_decay=0.01 ampeg_sustain=25", 0.1],
])("%s", async (_, sfz, level) => {
  const played = await play(sfz);
  expect([frames(played, 1), played.warnings]).toEqual([[level], []]);
});

test("includes and samples are found from the SFZ's own folder", async () => {
  const files = {
    "kit/p.sfz": '<control> default_path=..\\My Sounds\n<group> #include "maps\\one.sfzh" volume=-6.0206',
    "kit/maps/one.sfzh": '<region> #include "maps/two.sfzh"',
    "kit/maps/two.sfzh": "sample=soft hit.WAV lovel=1",
    "My Sounds/soft hit.wav": steady(0.4),
  };
  expect(frames(await playBank(files, "select real pitch C3"), 1)).toEqual([0.2]);
});

test("velocity is squared, unless tracking or a curve says otherwise", async () => {
  const sfz = "<group> sample=c.wav <region> key=60 <region> key=61 amp_veltrack=50 <region> key=62 amp_velcurve_127=1";
  expect(frames(await play(sfz, "select real pitch [ C3 C#3 D3 ] velocity 64 / 127"), 3)).toEqual([
    0.102, 0.251, 0.202,
  ]);
});

test("a stereo sample keeps its sides, unless its width is changed", async () => {
  const sfz = "<group> sample=wide.wav <region> key=60 <region> key=61 width=0 <region> key=62 width=-100";
  const { left, right } = await play(sfz, "select real pitch [ C3 C#3 D3 ]");
  expect([frames({ left }, 3), frames({ left: right }, 3)]).toEqual([
    [0.1, 0.25, 0.4],
    [0.4, 0.25, 0.1],
  ]);
});

test("round robins take turns, for each key's regions", async () => {
  const sfz = `<group> key=60 seq_length=3 <region> sample=a.wav <region> sample=b.wav seq_position=2 <region> sample=c.wav seq_position=3
    <group> key=62 seq_length=2 <region> sample=a.wav <region> sample=c.wav seq_position=2`;
  expect(frames(await play(sfz, "select real pitch [ C3 C3 D3 C3 D3 C3 ]"), 6)).toEqual([0.1, 0.2, 0.1, 0.4, 0.4, 0.1]);
});

test("exactly one random layer sounds, as the seed has it", async () => {
  const sfz = "<region> sample=a.wav hirand=0.5 <region> sample=c.wav lorand=0.5";
  const [first, second] = await Promise.all(
    [1, 2].map(async (seed) => frames(await play(sfz, "select real pitch [ C3 ] * 16", { seed }), 16)),
  );
  expect(new Set(first)).toEqual(new Set([0.1, 0.4]));
  expect(second).not.toEqual(first);
});

test("a key switch chooses the articulation, and is silent without a warning", async () => {
  const sfz = "<group> lokey=48 sw_default=c1 <region> sample=a.wav sw_last=c1 <region> sample=b.wav sw_last=d1";
  const played = await play(sfz, "select real pitch [ C3 D0 C3 C0 C3 ]");
  expect([frames(played, 5), played.warnings]).toEqual([[0.1, 0, 0.2, 0, 0.1], []]);
});

test("a legato region sounds only while another key is down", async () => {
  const sfz = "<region> sample=a.wav trigger=first <region> sample=c.wav trigger=legato";
  expect(frames(await play(sfz, "select real pitch [ C3 - C3 ] select real pitch [ . C3 . ]"), 3)).toEqual([
    0.1, 0.5, 0.1,
  ]);
});

test("a release's sample starts at the note's end, lower for a longer note, and plays out", async () => {
  const { left } = await play("<region> sample=a.wav <region> sample=ramp.wav trigger=release rt_decay=60.206");
  expect([at(left, 0.05), at(left, 0.3), at(left, 0.5)]).toEqual([0.1, 0.1, 0.2]);
  expect(left.length).toBe(0.6 * RATE);
});

test("a one-shot plays from its offset to its end, after its delay", async () => {
  const { left } = await play("<region> sample=ramp.wav loop_mode=one_shot offset=4410 end=13229 delay=0.05");
  expect([at(left, 0.04), at(left, 0.2), left.length]).toEqual([0, 0.25, 0.25 * RATE]);
});

test("`off_by` stops a group, fast or by its release", async () => {
  const sfz = (mode) =>
    `<region> key=60 sample=c.wav group=1 off_by=2 ampeg_release=0.96 ${mode} <region> key=62 sample=*silence group=2`;
  const rows = "select real pitch [ C3 - - ] select real pitch [ . D3 . ]";
  expect(frames(await play(sfz(""), rows), 2)).toEqual([0.4, 0]);
  expect(decibels(at((await play(sfz("off_mode=normal"), rows)).left, 0.16) / 0.4)).toBeCloseTo(-6, 1);
});

test("`note_polyphony` stops the same key's earlier note", async () => {
  const rows = "select real pitch [ C3 - - ] select real pitch [ . D3 C3 ]";
  expect(frames(await play("<region> sample=a.wav note_polyphony=1", rows), 3)).toEqual([0.1, 0.2, 0.1]);
});

test("the modulation wheel cross-fades layers while the note sounds, from where the file sets it", async () => {
  const sfz = `<control> set_cc1=127 <group> xf_cccurve=gain <region> sample=a.wav xfout_locc1=0 xfout_hicc1=127
    <region> sample=c.wav xfin_locc1=0 xfin_hicc1=127`;
  expect(frames(await play(sfz), 1)).toEqual([0.4]);
  expect(frames(await play(sfz, "select [ real - - ] pitch C3 modulation [ 0 0.5 1 ]"), 3)).toEqual([0.1, 0.25, 0.4]);
});

test.each([
  ["pitch_keycenter=sample", -900],
  ["pitch_keycenter=57 pitch_keytrack=50 transpose=-2 tune=30", -20],
  ["pitcheg_depth=400 pitcheg_sustain=50", 200],
])("tuning: %s", async (opcodes, expected) => {
  const { left } = await play(`<region> sample=tone.wav ${opcodes}`, undefined, { seconds: 0.3 });
  expect(cents(frequencyNear(during(left, 0.02, 0.3), 441 * 2 ** (expected / 1200)), 441)).toBeCloseTo(expected, 0);
});

test.each([
  ["lpf_2p", 110.25, -24.1],
  ["lpf_1p", 110.25, -12.3],
  ["hpf_2p", 882, -12.3],
  ["hpf_1p", 882, -7],
  ["bpf_2p", 441, 0],
])("%s at %f Hz changes 441 Hz by %f dB", async (type, cutoff, expected) => {
  const { left } = await play(`<region> sample=tone.wav fil_type=${type} cutoff=${cutoff}`, undefined, {
    seconds: 0.2,
  });
  expect(decibels(amplitudeAt(during(left, 0.1, 0.2), 441) / 0.5)).toBeCloseTo(expected, 0);
});

test("`*sine` is in tune", async () => {
  const { left } = await play("<region> sample=*sine volume=-6.0206", "select real pitch A3", { seconds: 0.3 });
  expect(amplitudeAt(during(left, 0, 0.3), 440)).toBeCloseTo(0.5, 2);
});

test("what can't be used is named, and the rest plays", async () => {
  const sfz =
    "<region> sample=a.wav eq1_gain=3 eq2_gain=3 label_cc1=Tone\nlovel=soft lfo01_freq=2\n<region> sample=gone.wav\n<effect> type=fverb";
  const { left, warnings } = await play(sfz);
  expect(peak(left)).toBeCloseTo(0.1, 3);
  expect(warnings).toEqual([
    "`p.sfz`: line 3 names `gone.wav`, and there is no such file; its regions are left out",
    "`p.sfz`: on line 2, `lovel` can't be `soft`, and is ignored",
    "`p.sfz`: these opcodes are ignored: `<effect>`, `eqN_gain`, `lfoN_freq`",
  ]);
});

const doubling = Array.from({ length: 40 }, (_, level) => `#define $V${level + 1}x $V${level}x$V${level}x`).join("\n");
test.each([
  ['\n#include "p.sfz"', "line 2 includes `p.sfz`, so that the file includes itself"],
  ['#include "gone.sfzh"', "line 1 includes `gone.sfzh`, and there is no such file"],
  ["<region> sample=gone.wav", "line 1 names `gone.wav`, and there is no such file"],
  ["<region> sample=p.sfz", "line 1 names `p.sfz`, and this is text, not a sound file"],
  ["hello", "it has no `<region>`"],
  [SAMPLES["a.wav"], "it is not an SFZ's text"],
  [`#define $V0x ab\n${doubling}`, "its text is over the limit of 32 MB"],
])("a bad file is refused: %#", async (sfz, message) => {
  await expect(play(sfz)).rejects.toThrow(message);
});
