import { describe, expect, test } from "vitest";
import { listLanes, listMeters } from "../../src/api/mixListing.js";
import { listNotes } from "../../src/api/notes.js";
import { scoreOf } from "../support/render.js";
import { slowScore, song, track } from "./songs.js";

/** `name owners: sample=value …`, with a `|` between stretches. */
async function lanesOf(text: string) {
  return listLanes(await slowScore(text)).map(({ name, owners, stretches }) => {
    const lines = stretches.map((points) => points.map((point) => point.join("=")).join(" "));
    return `${name} ${owners}: ${lines.join(" | ")}`;
  });
}

describe("lanes", () => {
  test("a row has one, with its plain values too, and it goes on across the notes under one slide", async () => {
    expect(await lanesOf(track("select [ lead . lead lead ] cutoff [ 0~12 - - 5 ]"))).toEqual([
      "cutoff lead: 0=0 11=11 | 12=5 15=5",
    ]);
  });

  test("a value has one where it gets its span, and none where it is handed on", async () => {
    const part = "block part { init: param open = 0; matrix 1/4 { select { lead(cutoff = open) } gain open } }";
    expect(await lanesOf(track("select [ part - ] open [ 0~4 9 ]", part))).toEqual(["open part: 0=0 3=3 4=9 7=9"]);
  });

  test("arguments, sends and the tempo row have one", async () => {
    const text = `dsp d { init: param by = 1; }
      block main { bus hall -> d(by = 8~0); matrix 1/4 { tempo [ 240 240 ] select { i(x = 0~8), hold } -> hall [ 0 1 ] } }
      instrument i { init: param x = 0; }`;
    expect(await lanesOf(text)).toEqual(["x i: 0=0 7=7", "-> hall i: 0=0 3=0 4=1 7=1", "by d: 0=8 7=1"]);
    expect(await lanesOf("block main { matrix 1/4 { tempo [ 240 120 ] } }")).toEqual([
      "tempo main: 0=240 3=240 4=120 11=120",
    ]);
  });

  test("what is still, a pitch and a side-chain have none", async () => {
    const rows = "select [ lead lead ] pitch C1~C2 cutoff [ 1 2 ] gain (0~1) * sidechain:key -> hall 1";
    expect(await lanesOf(song(`bus hall; sidechain key; matrix 1/4 { ${rows} }`))).toEqual([]);
  });

  test("straight lines through a curve's points stay near it", async () => {
    const text = "instrument i { } block main { tempo 60; matrix 1 { select [ i ] gain sin(2 * pi * (0~3)) } }";
    const [points] = listLanes(await scoreOf(text))[0].stretches;
    expect(points.length).toBeLessThan(200);
    for (const [index, [sample, value]] of points.slice(1).entries()) {
      const middle = (points[index][0] + sample) / 2;
      expect(Math.abs((points[index][1] + value) / 2 - Math.sin((6 * Math.PI * middle) / 176_400))).toBeLessThan(0.003);
    }
  });
});

describe("bars", () => {
  const placesOf = async (text: string) =>
    [...listNotes(await slowScore(text))].map(({ bar, beat }) => `${bar}:${beat}`);
  const metersOf = async (text: string) =>
    listMeters(await slowScore(text)).map(({ start, bar, beats, unit }) => `${beats}/${unit} at ${start}, bar ${bar}`);

  test("follow the meter, and the tempo inside a bar", async () => {
    const text = "instrument i { } block main { meter 3/8; matrix 1/8 { tempo [ 240 60 120 ] select [ i ] * 5 } }";
    expect(await placesOf(text)).toEqual(["1:1", "1:2", "1:3", "2:1", "2:2"]);
  });

  test("a note that was rounded to just before its bar line is on it", async () => {
    const text = "instrument i { } block main { tempo 235; matrix 1 { select [ i i ] } }";
    expect(await placesOf(text)).toEqual(["1:1", "2:1"]);
  });

  test("a block's meter counts from its start to its end, and cuts the bar before it short", async () => {
    const text = song("matrix 3/4 { select [ . waltz waltz . ] }", "block waltz { meter 3/4; }");
    expect(await metersOf(text)).toEqual(["4/4 at 0, bar 1", "3/4 at 12, bar 2", "4/4 at 36, bar 4"]);
  });

  test("of those that overlap, the deepest counts, and then the first", async () => {
    const blocks = "block five { meter 5/8; } block six { meter 6/8; } block outer { matrix 1 { select [ . . six ] } }";
    const text = song(
      "meter 2/4; matrix 1 { select [ . six - . ] select [ five - - - ] select [ outer - - . ] }",
      blocks,
    );
    expect(await metersOf(text)).toEqual(["5/8 at 0, bar 1", "6/8 at 32, bar 5", "5/8 at 48, bar 7"]);
  });
});
