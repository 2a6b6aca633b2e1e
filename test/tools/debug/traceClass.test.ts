import { describe, expect, test } from "vitest";
import { type Trace, type TraceRequest, traceClass } from "../../../src/tools/debug/traceClass.js";
import { SLOW, song, track } from "../../score/songs.js";
import { errorOf } from "../../support/render.js";
import { open } from "./session.js";

const FADE = "instrument fade { init: env = selected_velocity; run: env -= 1; output env * 2; }";

async function traced(text: string, { from = 0, ...request }: Partial<TraceRequest>) {
  // The library takes no rate as low as the tests' songs are written for.
  const song = await open(text);
  Object.assign(song.world, SLOW);
  return traceClass(song, { className: "fade", from: Number(from) / SLOW.sampleRate, cycles: 2, ...request });
}

function column(trace: Trace | undefined, name: string) {
  return trace?.rows.map(({ values }) => values[trace.names.indexOf(name)]);
}

describe("an instrument", () => {
  const text = track("select [ fade - fade ] velocity [ 9 9 1 ] select [ . fade ] velocity [ 0 2.5 ]", FADE);

  test("is traced from a time on, in the instance that started first", async () => {
    const trace = await traced(text, { from: 5 });
    expect(trace).toMatchObject({ kind: "instrument", blocks: ["main"], start: 0, end: 8 });
    expect(trace?.rows.map(({ sample, lifetime }) => [sample, lifetime])).toEqual([
      [5, 5],
      [6, 6],
    ]);
    expect([column(trace, "env"), column(trace, "output")]).toEqual([
      [3, 2],
      [6, 4],
    ]);
  });

  test("or from where a condition first holds, in any instance", async () => {
    const trace = await traced(text, { when: "env < 0", cycles: 9 });
    expect([trace?.start, trace?.rows[0].sample, column(trace, "env")]).toEqual([4, 6, [-0.5, -1.5]]);
    expect((await traced(text, { when: "output < 0 and lifetime < 2" }))?.rows[0].sample).toBe(9);
    expect(await traced(text, { when: "env > 99" })).toBeUndefined();
  });

  test("up to the cycle that fails, with the values that led to it", async () => {
    const failing = "instrument fade { gap = 2 - lifetime; output 1 / gap; }";
    const trace = await traced(track("select [ fade ]", failing), { cycles: 9 });
    expect([column(trace, "gap"), trace?.diagnostics[0].code]).toEqual([[2, 1, 0], "not-finite"]);
  });

  test("shows a delay line by the entries that change", async () => {
    const delay = "instrument fade { init: line = [ 0 ] * 100; run: line[lifetime] = 5; }";
    expect(column(await traced(track("select [ fade ]", delay), {}), "line")?.[1]).toBe("[1] = 5");
  });
});

test("a block is traced on every cycle, with its pass, position and tempo", async () => {
  const part = "block part { init: param voice = a; run: half = lifetime / 2; matrix 1/8 { select [ voice ] } }";
  const text = track("select { part, part(voice = b) }", part);
  const trace = await traced(text, { className: "part", when: "voice == b and lifetime > 0" });
  expect(trace?.names).toEqual(["pass", "position", "voice", "half", "tempo"]);
  expect(trace?.rows.map(({ values }) => values)).toEqual([
    [0, 1 / 16, "b", 0.5, 240],
    [1, 1 / 8, "b", 1, 240],
  ]);
});

describe("a DSP", () => {
  const DSPS = "dsp sum { init: total = 0; run: total += input; output total; } dsp twice { output 2 * input; }";

  test("hears its own bus, with what is before time 0, through the DSPs before it", async () => {
    const part = "block part { route -> twice -> sum; matrix 1/4 { select [ inner ] offset -1/8 } }";
    const inner = "block inner { route -> twice; matrix 1/4 { select [ a ] } }";
    const trace = await traced(track("select [ part ] gain 9 select [ b ]", part + inner + DSPS), {
      className: "sum",
      cycles: 3,
    });
    expect([column(trace, "input"), column(trace, "total")]).toEqual([
      [4, 4, 0],
      [12, 16, 16],
    ]);
  });

  test("that runs once for each channel is searched in both", async () => {
    const text = song("route -> sum; matrix 1/4 { select [ a ] pan 1 }", DSPS);
    expect(await traced(text, { className: "sum", when: "total > 1" })).toMatchObject({ channel: "right" });
  });
});

test("what moves is traced as it moves: a slide, the position, and a side-chain into a DSP on a bus", async () => {
  const classes = `instrument fade { init: param cutoff = 0; run: output position; }
    dsp keyed { init: param by = 0; run: output input * by; }`;
  const rows = "select fade cutoff 0~8 -> hall 2 select a velocity 3 gain 0 -> hits 1";
  const text = song(`sidechain hits; bus hall -> keyed(by = sidechain:hits); matrix 1/4 { ${rows} }`, classes);
  const note = await traced(text, { from: 1 });
  expect([column(note, "cutoff"), column(note, "position")]).toEqual([
    [2, 4],
    [1 / 16, 2 / 16],
  ]);
  const effect = await traced(text, { className: "keyed", from: 1 });
  expect([effect?.on, column(effect, "by"), column(effect, "output")]).toEqual(["bus hall", [3, 3], [6 / 16, 12 / 16]]);
});

describe("what can't be traced", () => {
  const text = track("select [ fade ]", FADE);

  test.each([
    [{ className: "faed" }, { code: "unknown-class", hint: "did you mean `fade`?" }],
    [{ className: "lead" }, { code: "nothing-traced" }],
    [{ from: 4 }, { code: "nothing-traced" }],
    [{ when: "0 < evn" }, { file: "--when", line: 1, column: 5, sourceLine: "0 < evn", hint: "did you mean `env`?" }],
    [{ when: "env + 1" }, { file: "--when", line: 1, column: 1 }],
    [{ when: "env <" }, { file: "--when", line: 1, column: 6 }],
    [{ when: "true; const more = 1" }, { code: "bad-condition" }],
    [{ when: "[ 1 ][lifetime] == 0" }, { code: "bad-subscript", file: "--when", column: 1 }],
  ])("%o", async (request, error) => expect(await errorOf(traced(text, request))).toMatchObject(error));
});
