import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { CheckedClass } from "../../src/analysis/program.js";
import { cyclePlan } from "../../src/score/cyclePlan.js";
import { randomSong } from "../support/programs.js";
import { notesOf, scoreOf, worldOf } from "../support/render.js";
import { runs } from "../support/scale.js";
import { listed, refusal, song } from "./songs.js";

const FUNCTIONS = `
function swapped(xs) { for (i = 0 to xs:length - 1) { j = floor(?(0, i + 1)); t = xs[i]; xs[i] = xs[j]; xs[j] = t; } return xs; }
function counter() { init: n = 0; run: n += 1; return n; }`;

const part = (run: string) =>
  song(
    "matrix 1 { select [ part ] }",
    `block part { init: v = 0; xs = [ 1 2 3 ]; run: ${run} matrix 1/4 { select [ a ] velocity { v + xs[0] * 0 } } } ${FUNCTIONS}`,
  );

async function needs(run: string) {
  const { program } = await worldOf(part(run));
  const { between, hasEffects } = cyclePlan(program.classes.get("part") as CheckedClass, false);
  return between === undefined ? "pass starts" : hasEffects ? "every cycle" : "cycles up to the last pass";
}

describe("a run section runs only where it can matter", () => {
  test.each([
    "tempo 90; v = 2;",
    "tempo tempo * 2;",
    "tempo 100 + pass; v = xs[pass % 3];",
    "v = lifetime + position * xs[0];",
    "if (?(0, 1) < 0.5) v = 1; else v = xs[?];",
    "if (pass == 2) v = 5;",
    "v = 0; for (x in xs) v += x * ?(0, 1);",
    "for (i = 0 to 2) xs[i] = ?(0, 1);",
    "ys = swapped(xs); v = ys[0];",
    "if (position > 1) { t = ?(0, 1); v = t; } else v = 0;",
  ])("at the starts of passes: %s", async (run) => expect(await needs(run)).toBe("pass starts"));

  test.each(["v += 1;", "v = counter();", "if (lifetime == 3) v = 1;", "if (pass == 0) v = ?(0, 1);"])(
    "up to the last pass: %s",
    async (run) => expect(await needs(run)).toBe("cycles up to the last pass"),
  );

  test.each(["tempo 100 + position;", "tempo ?(99, 101);", "print v;", "y = xs[lifetime];"])(
    "on every cycle: %s",
    async (run) => expect(await needs(run)).toBe("every cycle"),
  );

  test("a block of hours, with a counter, is expanded at once", async () => {
    const text = "instrument a { } block main { init: n = 0; run: tempo 1; n += 1; matrix 100 { select [ a ] } }";
    expect((await scoreOf(text)).length).toBe(24000 * 44100);
  });

  test("state and prints see every cycle", async () => {
    const lines: string[] = [];
    const velocities = await listed(part("v = counter(); if (lifetime > 13) print v;"), {
      print: (line) => lines.push(line),
    });
    expect(velocities).toEqual(["a 0+4", "a 4+4 *5", "a 8+4 *9", "a 12+4 *13"]);
    expect(lines).toEqual(["15", "16"]);
  });

  test.each([
    ["y = xs[lifetime / 6];", "bad-subscript"],
    ["y = if (lifetime == 15) xs[9] else 0;", "bad-subscript"],
    ["y = if (lifetime == 15) rest else 0; z = sin(y);", "control-misused"],
  ])("a fault between the starts of passes is found: %s", async (run, code) => {
    expect(await refusal(part(run))).toMatchObject({ code });
  });

  test("so is one that comes by chance, whatever the seed", async () => {
    const text = song("xs = [ 1 ] * 9; y = xs[?(0, 9.5)]; matrix 16 { select [ a ] }");
    for (let seed = 0; seed < 10; seed++)
      expect(await refusal(text, { seed })).toMatchObject({ code: "bad-subscript" });
  });

  test("skipping cycles and statements never changes the notes", async () => {
    // A print that reads every variable makes all of the run section run on every cycle.
    const inFull = async (text: string) => {
      const { variables } = (await worldOf(text)).program.classes.get("test") as CheckedClass;
      const print = `if (lifetime < 0) print ${variables.map(({ name }) => name).join(", ")};`;
      return text.replace("\nmatrix 1/4", `\n${print} matrix 1/4`);
    };
    const played = async (text: string) =>
      notesOf(await scoreOf(text)).map(({ start, length, velocity, tempo }) => [start, length, velocity, tempo]);
    await fc.assert(
      fc.asyncProperty(
        fc.oneof(randomSong({ kind: "block" }), randomSong({ kind: "block", stateless: true })),
        async (text) => {
          expect(await played(text)).toEqual(await played(await inFull(text)));
        },
      ),
      { numRuns: runs(150) },
    );
  });
});
