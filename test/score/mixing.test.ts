import { describe, expect, test } from "vitest";
import { branch, keyOfSeed } from "../../src/runtime/random.js";
import { refusal, slowNotes, slowScore, slowSound, song, track } from "./songs.js";

const CLOCK = "dsp clock { output 100 * length + lifetime + input / 10; }";
const WIDE = "instrument wide { output 1, 3; }";

describe("routes", () => {
  test("a DSP starts with the earliest sound and ends with the latest; its length is the block's", async () => {
    const spread = "block spread { route -> clock; matrix 1/16 { select [ a a ] offset [ -1/8 1/16 ] } }";
    const [sound] = await slowSound(song("matrix 1/8 { select [ spread ] }", spread + CLOCK));
    expect(sound).toEqual([202, 203, 204.1]);
  });

  test("each DSP of a chain runs until the one before it has ended, and then for its tail", async () => {
    const ring = "dsp ring { init: param n = 1; tail n / sample_rate; run: output input; }";
    const score = await slowScore(song("route -> ring(n = 2) -> ring(n = 5); matrix 1/4 { select [ a ] }", ring));
    expect(score.buses[1].effects.map(({ end, length }) => [length, end])).toEqual([
      [4, 6],
      [4, 11],
    ]);
    expect([score.passLength, score.length]).toEqual([4, 11]);
  });

  test.each([
    "route -> add(n = floor(lifetime / 3));",
    "if (lifetime == 3) route -> add;",
    "route -> add; if (lifetime == 3) route -> add -> add;",
    "route -> add(n = ?(0, 1));",
  ])("a route may not change: %s", async (code) => {
    const text = song(`${code} matrix 1/4 { select [ a ] }`, "dsp add { init: param n = 0; }");
    expect(await refusal(text)).toMatchObject({ code: "route-changed" });
  });

  test("but may be set again to what it was", async () => {
    const text = song(
      "route -> add(n = { lifetime * 0 }); matrix 1/4 { select [ a ] }",
      "dsp add { init: param n = [ 1 ]; }",
    );
    expect((await slowScore(text)).buses).toHaveLength(2);
  });
});

describe("levels and channels", () => {
  test("those of unrouted blocks multiply down to the notes", async () => {
    const inner = "block inner { matrix 1/4 { select [ a ] gain 3 pan -2/3 } }";
    const [note] = await slowNotes(track("select [ inner ] gain 2 pan 2/3", inner));
    expect(note.left).toBeCloseTo(3, 12);
    expect(note.right).toBeCloseTo(3, 12);
  });

  test("those of a routed block follow its DSP, which stays mono", async () => {
    const inner = "block inner { route -> square; matrix 1/4 { select [ b ] } } dsp square { output input^2; }";
    const text = song("matrix 1/16 { select [ inner ] gain 2 pan 7 }", inner);
    expect((await slowScore(text)).buses.map(({ channels }) => channels)).toEqual([2, 1]);
    expect(await slowSound(text)).toEqual([[0], [200]]);
  });

  test.each([
    ["output input * 2;", [[2], [6]]],
    ["output input + input_left * 10;", [[12]]],
    ["output input_right, input;", [[3], [2]]],
  ])("a stereo mix through a DSP that says %s", async (code, sound) => {
    expect(await slowSound(song("route -> d; matrix 1/16 { select [ wide ] }", `${WIDE} dsp d { ${code} }`))).toEqual(
      sound,
    );
  });
});

describe("tails", () => {
  const tailsOf = async (init: string, rows = "select [ ring ]", print?: (line: string) => void) =>
    (await slowNotes(track(rows, `instrument ring { init: ${init} }`), { print })).map(({ tail }) => tail);

  test("the last one executed counts, rounded to samples", async () => {
    expect(await tailsOf("tail 1; for (i = 1 to 9) { tail i / 32; if (i == 5) break; } if (false) tail 9;")).toEqual([
      3,
    ]);
  });

  test("one may depend on the note and on its parameters", async () => {
    expect(await tailsOf("tail selected_velocity;", "select [ ring ] velocity [ 1 2 ]")).toEqual([16, 32]);
    expect(await tailsOf("tail length / 8;", "select [ ring ring - ring ]")).toEqual([8, 16, 8]);
    expect(await tailsOf("param release = 1; tail release;", "select [ ring ] release [ 3 2 3 ]")).toEqual([
      48, 32, 48,
    ]);
  });

  test("a held frame's value lengthens one of the prelude's, if it stands at the end", async () => {
    expect(await tailsOf("", "select [ organ - ] release [ 1 3 ]")).toEqual([48]);
    expect(await tailsOf("", "select [ organ - ] release [ 3 1 ]")).toEqual([48]);
    expect(await tailsOf("", "select [ organ - - ] release [ 1 3 2 ]")).toEqual([32]);
    // 64 samples, of which the note covers 8, last twice as long an octave down.
    const byPitch = "select { sampler(root = C1, one_shot = true), hold } wave { [ 1 ] * 64 } pitch [ [C1 C1] [C0] ]";
    expect(await tailsOf("", byPitch)).toEqual([2 * 64 - 8 + 1, 64 - 8 + 1]);
  });

  test("a held frame's value leaves a song's own as init set it", async () => {
    const follows = "param release = 1; tail release; run: output release;";
    expect(await tailsOf(follows, "select [ ring - ] release [ 1 3 ]")).toEqual([16]);
  });

  test("a random one is what the note itself draws", async () => {
    const ring = "instrument ring { init: other = ?(0, 1); n = floor(?(1, 30)); tail n / 16; run: output n; }";
    const text = song("matrix 2 { select [ ring . ring . ring ] }", ring);
    const [[sound], notes] = [await slowSound(text), await slowNotes(text)];
    expect(notes.map(({ tail }) => tail)).toEqual(notes.map(({ start }) => sound[start]));
    expect(new Set(notes.map(({ tail }) => tail)).size).toBeGreaterThan(1);
  });

  test("the rest of init doesn't run while the score is made", async () => {
    const lines: string[] = [];
    const init = 'print "hello"; line = [ 0 ] * 1e12; seconds = 2; tail seconds;';
    expect(await tailsOf(init, undefined, (line) => lines.push(line))).toEqual([32]);
    expect(lines).toEqual([]);
  });

  test("a negative one is refused", async () => {
    expect(await refusal(track("select [ ring ]", "instrument ring { init: tail 0 - 1; }"))).toMatchObject({
      code: "bad-tail",
      message: expect.stringContaining("instrument `ring`"),
    });
  });
});

describe("random streams", () => {
  const NOISY = "block part { route -> d -> d; matrix 1/4 { select [ a a ] pitch [ [C1 C1] ] } } dsp d { }";

  test("no two instances share one", async () => {
    const text = song("matrix 1 { select [ part part ] select [ part ] } matrix 1 { select [ part ] }", NOISY);
    const keys = [...(await slowNotes(text)), ...(await slowScore(text)).buses.flatMap(({ effects }) => effects)];
    expect(new Set(keys.map(({ key }) => `${key.a} ${key.b}`)).size).toBe(4 * (8 + 2));
  });

  test("each follows from the seed, pass, matrix, track, frame and voice, as songs rely on for ever", async () => {
    const below = (...path: number[]) => path.reduce(branch, keyOfSeed(7));
    const inner = "block inner { route -> d -> d; matrix 1/4 { select [ . a ] pitch [ [C1 D1] ] } } dsp d { }";
    const text = song("matrix 1 { select [ ] } matrix 1 { select [ ] select [ ] select [ . . . inner ] }", inner);
    const block = [-1, 0, 1, 2, 3, 0];
    expect((await slowNotes(text, { seed: 7 }))[3].key).toEqual(below(...block, -1, 1, 0, 0, 1, 1));
    expect((await slowScore(text, { seed: 7 })).buses[1].effects[1].key).toEqual(below(...block, -2, 1));
  });

  test("an instance keeps its own when what comes before it is edited", async () => {
    const lastKey = async (rows: string, seed = 0) => (await slowNotes(track(rows), { seed })).at(-1)?.key;
    expect(await lastKey("select [ b - a ]")).toEqual(await lastKey("select [ . a a ] select [ b ]"));
    expect(await lastKey("select [ a ]")).not.toEqual(await lastKey("select [ a ]", 1));
  });
});
