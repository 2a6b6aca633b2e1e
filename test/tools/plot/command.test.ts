import { describe, expect, it } from "vitest";
import { Folder } from "../../support/command.js";

const song = (level = 0.5) => `instrument tone { output selected_velocity; } instrument tick { output 0; }
block verse { matrix 1/2 { select [ tone ] pitch [ C3 E3 ] velocity [ 0.5 ${level} ] select [ tick ] } }
block main { tempo 240; matrix 1 { select [ verse verse ] } }`;

const texts = (svg) => [...svg.matchAll(/<text[^>]*>([^<]*)</g)].map(([, text]) => text);

async function plot(text, options = "") {
  const folder = new Folder({ "song.dim": text });
  await folder.succeed(`song.dim --plot song.svg ${options}`);
  return folder.text("song.svg");
}

describe("--plot", () => {
  it("names the song, its blocks and its instruments in text, and leaves the sound as it is", async () => {
    const folder = new Folder({ "song.dim": song() });
    await folder.succeed("song.dim --plot song.svg");
    await folder.succeed("song.dim -o plain.wav");
    expect(folder.bytes("song.wav").equals(folder.bytes("plain.wav"))).toBe(true);
    const written = texts(folder.text("song.svg"));
    expect(written).toEqual(expect.arrayContaining(["song.dim", "main", "tone", "tick", "C3", "0:02.0 · 6 notes"]));
    expect(written.filter((text) => text === "verse")).toHaveLength(2);
    expect(written).not.toContain("clipping");
  });

  it("marks the stretches that clip", async () => {
    const svg = await plot(song(1.5));
    const marks = /<path fill="#dc2626"[^>]* d="([^"]*)"/.exec(svg)[1];
    const fractions = [...marks.matchAll(/M([\d.]+) [\d.]+h([\d.]+)/g)].flatMap(([, x, width]) =>
      [Number(x), Number(x) + Number(width)].map((edge) => ((edge - 68) / (1264 - 68)).toFixed(2)),
    );
    expect(fractions).toEqual(["0.25", "0.50", "0.75", "1.00"]);
    expect(texts(svg)).toContain("clipping");
  });

  it("shows the range and the level that were rendered", async () => {
    const written = texts(await plot(song(1.5), "--from 1w --normalize"));
    expect(written.filter((text) => text === "verse")).toHaveLength(1);
    expect(written).not.toContain("clipping");
  });

  it("draws the mix when only stems are written, and a lone note", async () => {
    expect(texts(await plot(song(1.5), "--stems stems"))).toContain("clipping");
    expect(texts(await plot(song(), "--instrument tone"))).toContain("song.dim: tone");
  });

  it("never lets a name become markup", async () => {
    const name = "<script>&\x01'.dim";
    const folder = new Folder({ [name]: song() });
    await folder.succeed([name, "--plot", "song.svg"]);
    expect(texts(folder.text("song.svg"))).toContain("&#60;script&#62;&#38;\ufffd&#39;.dim");
    expect(folder.text("song.svg")).not.toContain("<script");
  });

  it("stays small with 20,000 notes at random pitches", async () => {
    const svg = await plot(
      `instrument a { output 0; } instrument b { output 0; }
      block step { p = C1 + round(?(0, 60)); voices = [ a b ]; matrix 1/64 { select voices[?] pitch p } }
      block main { tempo 240; matrix 1/64 { select [ step ] * 20000 } }`,
      "--sample-rate 8000",
    );
    expect(texts(svg)).toContain("5:12.5 · 20,000 notes");
    expect(svg.length).toBeLessThan(200_000);
  });

  it("writes nothing if the song fails, or the name is wrong", async () => {
    const folder = new Folder({ "song.dim": song(), "bad.dim": song().replace("output 0", "output ln(lifetime)") });
    expect((await folder.run("bad.dim --plot bad.svg")).status).toBe(1);
    expect((await folder.run("song.dim --plot missing/song.svg")).status).toBe(1);
    const { status, stderr } = await folder.run("song.dim --plot song.png");
    expect([status, stderr.includes(".svg")]).toEqual([2, true]);
    expect(folder.names()).toEqual(["bad.dim", "song.dim"]);
  });
});
