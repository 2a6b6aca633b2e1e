import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { arrangementOf } from "../../../src/tools/plot/arrangement.js";
import { GUTTER, Layout } from "../../../src/tools/plot/layout.js";
import { Peaks } from "../../../src/tools/plot/peaks.js";
import { clockTime } from "../../../src/tools/plot/ruler.js";
import { scoreShapes } from "../../../src/tools/plot/scene.js";
import { barAt, gridLines, sampleAtWholeNotes, wholeNotesAt } from "../../../src/tools/plot/timeGrid.js";
import { scoreOf } from "../../support/render.js";

const BAR = 88_200;
const SONG = `instrument lead { output 0; } instrument drum { output 0; }
block tune { matrix 1/2 { select [ lead lead ] pitch [ C3 C4 ] } }
block beat { matrix 1/4 { select [ drum . drum . ] } }
block verse { matrix 1 { select [ tune ] select [ beat ] } }
block main { tempo 120; matrix 1 { select [ verse verse tune ] select [ . . . beat ] } }`;

async function layoutOf(text, view = {}) {
  const arrangement = arrangementOf(await scoreOf(text));
  return new Layout(arrangement, { from: 0, to: arrangement.length, width: GUTTER + 800, ...view });
}

const centre = ({ x, y, width, height }) => [x + width / 2, y + height / 2] as const;
const labelsOf = (layout) => scoreShapes(layout).flatMap((shape) => (shape.kind === "labels" ? shape.labels : []));

describe("the layout", () => {
  it("puts each block inside its parent, and apart from the blocks beside it", async () => {
    const layout = await layoutOf(SONG);
    const { count, parent } = layout.arrangement.blocks;
    const boxes = Array.from({ length: count }, (_, block) => layout.blockBox(block));
    const shared = (a, b) =>
      Math.max(0, Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x)) *
      Math.max(0, Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y));
    expect(count).toBe(9);
    for (let block = 1; block < count; block++) {
      expect(shared(boxes[block], boxes[parent[block]])).toBe(boxes[block].width * boxes[block].height);
      expect(boxes[block].y).toBeGreaterThan(boxes[parent[block]].y);
      const siblings = boxes.filter((_, other) => other !== block && parent[other] === parent[block]);
      for (const sibling of siblings) expect(shared(boxes[block], sibling)).toBe(0);
    }
  });

  it("places notes by time and pitch, and those with no pitch in a lane below", async () => {
    const layout = await layoutOf(SONG);
    const { names, name, count } = layout.arrangement.notes;
    const played = (instrument) =>
      Array.from({ length: count }, (_, note) => note)
        .filter((note) => names[name[note]] === instrument)
        .map((note) => layout.noteBoxes(note)[0]);
    const [low, high] = played("lead");
    expect([low.x, low.width, high.x].map(Math.round)).toEqual([GUTTER, 100, GUTTER + 100]);
    expect(low.y - high.y).toBeCloseTo(12 * layout.semitone);
    expect(played("drum")[0].y).toBeGreaterThan(layout.roll.top + layout.roll.height);
  });

  it("draws a slide as steps", async () => {
    const layout = await layoutOf(
      "instrument a { output 0; } block main { tempo 120; matrix 1 { select [ a - ] pitch [ C3 D3 ] } }",
    );
    const [first, second] = layout.noteBoxes(0);
    expect(second.x).toBeCloseTo(GUTTER + 400);
    expect(first.y - second.y).toBeCloseTo(2 * layout.semitone);
  });

  it("finds each note under its middle and each block under its label, at any size and zoom", async () => {
    const { arrangement } = await layoutOf(SONG);
    const views = fc.record({
      from: fc.integer({ min: 0, max: BAR }),
      to: fc.integer({ min: 2 * BAR, max: 4 * BAR }),
      width: fc.integer({ min: 300, max: 2000 }),
      height: fc.integer({ min: 220, max: 1200 }),
    });
    fc.assert(
      fc.property(views, (view) => {
        const layout = new Layout(arrangement, view);
        expect(layout.wave.top + layout.wave.height).toBeLessThanOrEqual(view.height);
        for (let index = 0; index < arrangement.notes.count; index++) {
          const boxes = layout.noteBoxes(index).filter(({ width }) => width > 2);
          for (const box of boxes) expect(layout.hitAt(...centre(box))).toMatchObject({ kind: "notes", index });
        }
        for (let index = 0; index < arrangement.blocks.count; index++) {
          const box = layout.blockBox(index);
          if (box?.width > 2) expect(layout.hitAt(centre(box)[0], box.y + 2)).toEqual({ kind: "blocks", index });
        }
      }),
    );
  });

  it("leaves out the depths of a recursion that would need too many rows", async () => {
    const layout = await layoutOf(`instrument a { output 0; } block leaf { matrix 1 { select a } }
      block tree { init: param n = 8; run: next = if (n > 0) tree(n = n - 1) else leaf; matrix 1 { select next select next } }
      block main { tempo 120; matrix 1 { select tree } }`);
    // A row for `main`, and 1 + 2 + 4 + 8 for four levels of `tree`.
    expect(layout.arrangement.blocks.rowCount).toBe(16);
  });

  it("gives one label to a run of blocks that are too narrow for their own", async () => {
    const layout = await layoutOf(`instrument a { output 0; }
      block verse { matrix 1 { select a } } block chorus : verse { }
      block main { tempo 120; matrix 1 { select [ verse ] * 300 + [ chorus ] * 100 } }`);
    const labels = labelsOf(layout).filter(({ text }) => /verse|chorus/.test(text));
    expect(labels.map(({ x, text }) => [x - GUTTER - 4, text])).toEqual([
      [0, "verse ×300"],
      [600, "chorus ×100"],
    ]);
  });

  it("numbers the bars from 1 where they begin, under a change of tempo too", async () => {
    const layout = await layoutOf(`instrument a { output 0; }
      block main { tempo if (position < 1) 120 else 40; matrix 1 { select [ a a ] } }`);
    const { arrangement } = layout;
    expect(labelsOf(layout).find(({ text }) => text === "2").x).toBe(GUTTER + 200 + 4);
    expect(wholeNotesAt(arrangement, 2.5 * BAR)).toBeCloseTo(1.5, 3);
    expect(sampleAtWholeNotes(arrangement, 2) / BAR).toBeCloseTo(4, 3);
  });
});

describe("the bars", () => {
  const numbersOf = (layout) =>
    labelsOf(layout).flatMap(({ x, text }) => (/^\d$/.test(text) ? [[+text, x - GUTTER - 4]] : []));

  it("follow the meter, and a new one cuts a bar short", async () => {
    const layout = await layoutOf(`instrument a { output 0; }
      block waltz { meter 3/4; matrix 1/4 { select [ a ] * 8 } }
      block main { tempo 120; matrix 2 { select [ waltz . ] } }`);
    // Sixteen beats of 50 pixels.
    expect(numbersOf(layout)).toEqual([0, 3, 6, 8, 12].map((beat, bar) => [bar + 1, beat * 50]));
    expect(barAt(layout.arrangement, (7 * BAR) / 4)).toMatchObject({ number: 3, beat: 2, end: 2 * BAR, beats: 3 });
    const beats = gridLines(layout.arrangement, 0, 2 * BAR, BAR / 5).map(({ sample }) => (4 * sample) / BAR);
    expect(beats).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  });

  it("have their beats where a tempo that slides inside them puts them", async () => {
    const { arrangement } = await layoutOf(`instrument a { output 0; }
      block main { matrix 1 { tempo [ 120~60 ] select [ a ] } }`);
    // The integral of 240 / (120 - 60 p).
    const expected = [0, 0.25, 0.5, 0.75].map((place) => expect.closeTo(-4 * Math.log(1 - place / 2) * 44_100, 0));
    expect(gridLines(arrangement, 0, arrangement.length, 25_000).map(({ sample }) => sample)).toEqual(expected);
  });
});

describe("moving values", () => {
  const CLASS = "instrument a { init: param cutoff = 1; run: output 0 * cutoff; }";

  it("are drawn in a lane, from their lowest to their highest, where they move", async () => {
    const layout = await layoutOf(`${CLASS} block sweep { matrix 1 { select a cutoff 100~~400 } }
      block main { tempo 120; matrix 1 { select [ . sweep ] } }`);
    expect(labelsOf(layout).map(({ text }) => text)).toEqual(expect.arrayContaining(["cutoff", "a · 100 to 400"]));
    const { x, tops, bottoms } = scoreShapes(layout).findLast(({ kind }) => kind === "columns");
    const [first, middle, last] = [0, 200, 399].map((column) => (tops[column] + bottoms[column]) / 2);
    expect([x - GUTTER, tops.length]).toEqual([400, 400]);
    expect((first - middle) / (first - last)).toBeCloseTo((200 - 100) / (400 - 100), 2);
    expect([last > layout.lanes.top, first < layout.lanes.top + layout.lanes.height]).toEqual([true, true]);
  });

  it("bend a note whose pitch slides", async () => {
    const layout = await layoutOf(`${CLASS} block main { tempo 120; matrix 1 { select a pitch C3~C4 } }`);
    expect(layout.hitAt(GUTTER + 400, layout.yOfPitch(42))).toMatchObject({ kind: "notes", index: 0 });
    expect(layout.hitAt(GUTTER + 400, layout.yOfPitch(36))).toBeUndefined();
  });
});

it("writes clock times without rounding up to 60 seconds", () => {
  expect([clockTime(59.99, 1), clockTime(60, 0), clockTime(0.3, 2), clockTime(3725, 0)]).toEqual([
    "0:59.9",
    "1:00",
    "0:00.30",
    "62:05",
  ]);
});

it("keeps a waveform's extremes however it is cut into chunks", () => {
  const samples = fc.float32Array({ minLength: 1, maxLength: 300, min: -2, max: 2, noNaN: true });
  fc.assert(
    fc.property(samples, fc.integer({ min: 1, max: 50 }), fc.nat(1000), (all, size, from) => {
      const peaks = new Peaks(1, from, from + all.length);
      for (let at = 0; at < all.length; at += size) peaks.add([all.subarray(at, at + size)], from + at);
      const [low, high] = peaks.between(0, from, from + all.length);
      expect([low + 0, high + 0]).toEqual([Math.min(...all) + 0, Math.max(...all) + 0]);
      expect(peaks.greatest).toBe(Math.max(...all.map(Math.abs)));
    }),
  );
});
