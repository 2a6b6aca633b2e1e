import { describe, expect, test, vi } from "vitest";
import { hearingOf } from "../../src/api/hearing.js";
import { nodeThreads } from "../../src/hosts/node/threads.js";
import { prepareComposition, renderComposition } from "../../src/index.js";
import { Instances } from "../../src/render/plan/instances.js";
import { computedBy, expectClose, expectSameBytes, kernelRender } from "../support/kernels.js";
import { notesOf, referenceRender, scoreOf } from "../support/render.js";

const sampleRate = 8192;

/** `bar` lasts half a second. With `row`, main gives its instances different things. */
const song = (row = "", more = "") => `
  instrument tone { init: param bite = 0; tail 0.05; phase = 0;
    run: phase += selected_pitch:frequency / sample_rate; output (phase % 1 * selected_velocity + bite + tempo / 9000) / 9; }
  instrument hiss { output ?(-0.1, 0.1); }
  dsp lag { init: param rate = 0.2; y = 0; run: y += (input - y) * rate; output y; }
  block bar {
  init: param key = C3; param loud = 1; param edge = 0.1; param later = 0.2; param late = 0; param pace = 1; param share = 1;
    tempo 480 * pace;
    matrix pace / 8 {
      select [ tone - tone tone . tone tone tone ] pitch { key } velocity { loud } bite { edge, later }
      offset { 0, 0, late } gate { share } ${more} } }
  block main { tempo 480; bus hall -> lag; matrix 1 { select [ bar ] * 14 ${row} } }`;

const oddOneOut = (usual, odd) => `{ ${[...Array(11).fill(usual), odd, usual, usual]} }`;

async function expectRight(score, settings = {}, expected = referenceRender(score)) {
  const plain = await kernelRender(score, { ...settings, reuse: false });
  for (const [channel, samples] of expected.entries()) expectClose(plain[channel], samples);
  expectSameBytes(await kernelRender(score, settings), plain);
  return plain;
}

describe("an unrouted block that repeats", () => {
  test("is one recording, beside its notes that draw or send", async () => {
    const score = await scoreOf(song("", "select [ hiss ] select [ . tone ] -> hall 0.5"), { sampleRate });
    const { repeats } = score.notes;
    expect(repeats.all.map(({ sound, start }) => [sound, start])).toEqual(
      Array.from({ length: 14 }, (_, index) => [1, 4096 * index]),
    );
    const outside = notesOf(score).filter((_, index) => repeats.ofNotes[index] < 0);
    expect(outside.map(({ patch, sends }) => [patch.target.name, sends.length])).toEqual(
      Array(14)
        .fill([
          ["hiss", 0],
          ["tone", 1],
        ])
        .flat(),
    );
    const plain = await expectRight(score);
    expectSameBytes(await kernelRender(score, { eager: true, threads: 3 }, nodeThreads), plain);
  });

  test("starts none of its notes once its recording can be played", async () => {
    const notesComputed = async (bars) => {
      const text = song().replace("* 14", `* ${bars}`).replace("{ key }", "[ C3 - D3 E3 . F3 G3 A3 ]");
      const score = await scoreOf(text, { sampleRate: 4 * sampleRate });
      return (await computedBy(() => kernelRender(score))).length;
    };
    // On its own, a note is recorded only when it is met for the second time.
    expect([await notesComputed(2), await notesComputed(20)]).toEqual([12, 6]);
  });

  test.each([
    ["key", "C3", "D3"],
    ["loud", "1", "0.5"],
    ["edge", "0.1", "0.3"],
    ["later", "0.2", "0.4"],
    ["late", "0", "1/100"],
    ["pace", "1", "2"],
    ["share", "1", "0.9"],
    ["gain", "1", "0.5"],
    ["gain", "1", "1~0"],
    ["pan", "0.5", "0.6"],
    ["transpose", "0", "1"],
  ])("is not played for an instance with another %s: %s, then %s", async (row, usual, odd) => {
    const score = await scoreOf(song(`${row} ${oddOneOut(usual, odd)}`), { sampleRate });
    expect(score.notes.repeats.all.length).toBe(13);
    await expectRight(score);
  });

  test("gives a range its slice", async () => {
    const score = await scoreOf(song(), { sampleRate });
    const whole = referenceRender(score);
    for (const [from, to] of [
      [4100, 50_000],
      [30_000, 30_010],
      [8192, 12_500],
    ])
      await expectRight(
        score,
        { from, to },
        whole.map((samples) => samples.slice(from, to)),
      );
  });

  test("is heard only where it is not muted, and a side-chain gets all of it", async () => {
    const text = `${song().replace("block main", "block old")}
      block quiet { matrix 1 { select [ bar ] * 4 } }
      block band { matrix 1 { select [ bar bar bar bar quiet - - - bar bar bar bar ] } }
      block air { route -> lag(rate = abs(sidechain:beat)); matrix 12 { select hiss } }
      block main { tempo 480; sidechain beat; matrix 12 { select band -> beat 1 select air } }`;
    const score = await scoreOf(text, { sampleRate });
    expect(score.notes.repeats.all.length).toBe(12);
    const isQuiet = (block) =>
      block >= 0 && (score.blocks[block].target.name === "quiet" || isQuiet(score.blocks[block].parent));
    const hearing = { hearsNote: ({ block }) => !isQuiet(block), hearsBus: () => true };
    await expectRight(score, hearingOf(score, { mute: ["quiet"] }), referenceRender(score, hearing));
  });

  test("is not taken for what an earlier version of the song repeated", async () => {
    const routed = (text) => `${text.replace("block main", "block part").replace("bus hall", "route")}
      block main { tempo 480; matrix 14 { select part } }`;
    const prepared = await prepareComposition(routed(song()), { sampleRate });
    await prepared.render();
    const edited = routed(song("key D3"));
    const { channelData } = await (await prepared.edit(edited)).render();
    expectSameBytes(channelData, (await renderComposition(edited, { sampleRate })).channelData);
  });
});

test("curves that are built alike are computed once, and others apart", async () => {
  const text = (last) => `instrument i { init: param x = 0; run: output x; }
    block main { tempo 480; matrix 1 { select i x 0.1~~0.2 select i x 0.1~~0.2 select i x ${last} } }`;
  for (const [last, count] of [
    ["0.1~~0.2", 1],
    ["0.1~0.2", 2],
    ["0.1~~0.3", 2],
    ["0.1~~0.2 offset 1/16", 2],
  ]) {
    const score = await scoreOf(text(last), { sampleRate });
    await expectRight(score);
    const started = vi.spyOn(Instances.prototype, "startCurve");
    await kernelRender(score, { reuse: false });
    expect(started).toHaveBeenCalledTimes(count);
    started.mockRestore();
  }
});
