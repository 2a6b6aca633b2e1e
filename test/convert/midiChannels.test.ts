// What a channel's controllers, and the messages to the whole synthesiser, do to its notes.
import { describe, expect, test } from "vitest";
import { importComposition, scoreComposition } from "../../src/index.js";
import {
  ascii,
  bend,
  control,
  type Event,
  exclusive,
  gs,
  midi,
  note,
  registered,
  single,
  track,
  xg,
} from "./midiFiles.js";
import { RATE } from "./programs.js";

const notesOf = async (file: Uint8Array) => (await scoreComposition(file, { path: "t.mid", sampleRate: RATE })).notes;
const importOf = (file: Uint8Array) => importComposition(file, { path: "t.mid" });
const C = note(10, 480, 60);
const GM_ON = exclusive(5, 0x7e, 0x7f, 9, 1);
const GS_RESET = gs(0, 0x40, 0, 0x7f, 0);
const XG_ON = xg(0, 0, 0, 0x7e, 0);

test.each<[string, Event[], number]>([
  ["a bend on the note's tick", [...C, bend(10, 0.5)], 1],
  ["a bend that barely moves", [bend(0, 0.5), ...C, bend(99, 0.501), bend(200, 0.5)], 1],
  ["a range with cents", [...registered(0, 0, 12, 50), bend(1, -1), ...C], -12.5],
  ["a range that is set after the bend", [bend(0, 0.5), ...registered(1, 0, 12), ...C], 6],
  ["fine tuning", [...registered(0, 1, 96, 64), ...C], 0.5 + 64 / 8192],
  ["coarse tuning, under a bend", [...registered(0, 2, 59), bend(0, 0.5), ...C], -4],
  ["increments", [...registered(0, 2), control(0, 96, 0), control(0, 96, 0), control(0, 97, 0), ...C], 1],
  ["a decrement of the range", [...registered(0, 0, 2), control(0, 97, 0), bend(0, -1), ...C], -1.99],
  ["a reset deselects", [...registered(0, 0, 4), control(0, 121, 0), control(0, 6, 24), bend(0, 0.5), ...C], 2],
  ["a reset keeps the tuning", [...registered(0, 2, 66), bend(0, 0.5), control(1, 121, 0), ...C], 2],
  ["a maker's parameter", [...registered(0, 2), control(0, 99, 1), control(0, 6, 70), ...C], 0],
  ["master tuning", [exclusive(0, 127, 127, 4, 4, 0, 67), exclusive(0, 127, 127, 4, 3, 0, 32), ...C], 2.5],
  ["GS master tuning", [gs(0, 0x40, 0, 0, 0, 4, 6, 4), gs(0, 0x40, 0, 5, 62), ...C], -1.9],
  ["XG transposition", [xg(0, 0, 0, 6, 65), ...C], 1],
  ["a scale", [exclusive(0, 126, 127, 8, 8, 0, 0, 1, 84, ...Array(11).fill(64)), ...C], 0.2],
  ["another channel's scale", [exclusive(0, 126, 127, 8, 8, 0, 0, 2, ...Array(12).fill(84)), ...C], 0],
  ["a system reset", [...registered(0, 2, 70), bend(0, 0.5), GM_ON, ...C], 0],
])("pitch: %s", async (_, events, semitones) => {
  const [{ pitch }] = await notesOf(single(...events));
  expect(pitch).toBeCloseTo(36 + semitones, 2);
});

test.each([7, 10, 11])("controller %i on a note's tick counts, after the note or in a later track", async (type) => {
  const textOf = async (...tracks: Event[][]) => (await importOf(midi(tracks.map(track)))).text;
  const [setting, later] = [control(10, type, 30), note(960, 480, 62)];
  const before = await textOf([setting, ...C, ...later]);
  expect(before).not.toBe(await textOf([...C, ...later]));
  expect(await textOf([...C, setting, ...later])).toBe(before);
  expect(await textOf([...C, ...later], [setting])).toBe(before);
});

describe("drum parts", () => {
  const bank = (value: number, channel: number): Event[] => [control(1, 0, value, channel), [1, 192 + channel, 0]];
  test.each<[string, Event[], number, boolean]>([
    ["GS part 1", [gs(0, 0x40, 0x11, 0x15, 1)], 0, true],
    ["GS part 11", [GS_RESET, gs(0, 0x40, 0x1a, 0x15, 2), ...bank(0, 10)], 10, true],
    ["GS gives channel 10 back", [gs(0, 0x40, 0x10, 0x15, 0)], 9, false],
    ["GS bank 127 is melodic", [GS_RESET, ...bank(127, 0)], 0, false],
    ["XG bank 127", [XG_ON, ...bank(127, 3)], 3, true],
    ["bank 127 with no reset", bank(127, 3), 3, true],
    ["XG part mode", [XG_ON, xg(0, 8, 4, 7, 2)], 4, true],
    ["XG gives channel 10 back", [XG_ON, ...bank(0, 9)], 9, false],
    ["GM2 bank 120", bank(120, 10), 10, true],
    ["GM2 gives channel 10 back", bank(121, 9), 9, false],
    ["bank 0 leaves channel 10 alone", bank(0, 9), 9, true],
    ["a bank waits for its program", [control(0, 0, 120)], 0, false],
    ["a reset ends them", [gs(0, 0x40, 0x11, 0x15, 1), GM_ON], 0, false],
  ])("%s", async (_, events, channel, isDrums) => {
    const [{ instrument }] = await notesOf(single(...events, ...note(10, 480, 36, 127, channel)));
    expect(instrument).toMatch(isDrums ? /^kick$/ : /piano/);
  });
});

test("the sostenuto pedal holds what was down, and the soft pedal takes 3 dB", async () => {
  const pedals = [control(20, 66, 127), control(20, 67, 127), control(1930, 66, 0)];
  const [held, later] = await notesOf(single(...C, ...pedals, ...note(30, 480, 62)));
  expect([held.length / RATE, later.length / RATE]).toEqual([2, 0.5]);
  expect(20 * Math.log10(later.velocity / held.velocity)).toBeCloseTo(-3, 1);
});

test("an RMID file may have other chunks, of any size, on both sides of its data", async () => {
  const riff = (tag: string, bytes: number[]) => [
    ...[...ascii(tag), bytes.length, 0, 0, 0, ...bytes],
    ...(bytes.length % 2 ? [0] : []),
  ];
  const chunks = [...riff("DISP", [1, 2, 3]), ...riff("data", [...single(...C)]), ...riff("LIST", ascii("INFO"))];
  expect(await notesOf(Uint8Array.from(riff("RIFF", [...ascii("RMID"), ...chunks])))).toHaveLength(1);
});

test.each<[string, Event[]]>([
  ["a bend between notes", [bend(0, 0.5), ...C, bend(490, 0)]],
  ["a bend on a silent channel", [...C, bend(99, 0.5, 3)]],
  ["a reset, and controllers at rest", [GS_RESET, control(0, 74, 64), control(0, 39, 5), control(0, 91, 0), ...C]],
])("nothing is said to be left out of %s", async (_, events) => {
  expect((await importOf(single(...events))).diagnostics).toEqual([]);
});
