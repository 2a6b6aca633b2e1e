import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { COMMANDS } from "../../../src/tools/debug/commands.js";
import { debug, main } from "./session.js";

const SONG = `function scale(x, by = 2)
{
    y = x * by;
    return y;
}
instrument lead
{
init:
    env = selected_velocity;
run:
    env -= 0.25;
    for (i = 1 to 2)
        loud = scale(env / 8);
    output loud + 0 * sine(100);
}
instrument echo_of_lead : lead { }
dsp half { output input / 2; }
block verse
{
    matrix 1/100
    {
        select [ lead echo_of_lead ]
        velocity { scale(0.5), 2 }
    }
}
block main { tempo 240; route -> half; matrix 2/100 { select [ verse verse ] } }`;

describe("a breakpoint", () => {
  test("at a line stops on every cycle of every instance that runs it", async () => {
    const { run, trail, at } = await debug(SONG);
    await run("break 11");
    expect(await trail("continue", 2)).toEqual(["0 lead: env -= 0.25", "1 lead: env -= 0.25"]);
    expect(await at("delete", "break 11 if lifetime == 3 and env > 1", "c")).toBe("13 echo_of_lead: env -= 0.25");
  });

  test("at a line with no statement moves to the next, in that definition", async () => {
    const { run, refusal } = await debug(SONG);
    expect(await run("break 7")).toEqual(["Breakpoint 1: song.dim:9"]);
    expect(await refusal("break 15")).toMatchObject({ code: "bad-breakpoint" });
  });

  test("at a row stops where each pass evaluates it, and in the functions that it calls", async () => {
    const { run, trail } = await debug(SONG);
    await run("break 23", "break scale if x == 0.5");
    expect(await trail("c", 3)).toEqual([
      "0 verse: { scale(0.5), 2 }",
      "0 scale: y = x * by",
      "20 verse: { scale(0.5), 2 }",
    ]);
  });

  test("in an included file is found by that file's name", async () => {
    const files = { "kit/bell.dim": "instrument bell\n{\n    output 0.5;\n}" };
    const { at } = await debug(main("matrix 1/100 { select [ . bell ] }", 'include "kit/bell.dim";'), { files });
    expect(await at("break bell.dim:3", "c")).toBe("10 bell: output 0.5");
  });

  test.each(["at 0.015", "at 0:00.015", "at 3/200w", "at sample 15"])("%s stops before that sample", async (time) => {
    const { at, number } = await debug(SONG);
    expect(await at(`break ${time}`, "c")).toBe("15 echo_of_lead: env -= 0.25");
    expect([await number("lifetime"), await number("env")]).toEqual([5, 2 - 5 * 0.25]);
  });

  test("at a class stops where each instance starts, a descendant's too", async () => {
    const { run, trail } = await debug(SONG);
    await run("break lead");
    expect((await trail("c", 5)).map((place) => place.split(":")[0])).toEqual([
      "0 lead",
      "10 echo_of_lead",
      "20 lead",
      "30 echo_of_lead",
      "end",
    ]);
  });

  test("at a function sees its arguments, defaults included, in the prelude too", async () => {
    const { run, at, number } = await debug(SONG);
    await run("break at sample 1", "c", "break scale", "c");
    expect([await number("x"), await number("by")]).toEqual([0.5 / 8, 2]);
    expect(await at("delete", "break sine", "c")).toMatch(/^1 sine: /);
    expect(await number("frequency")).toBe(100);
  });

  test("on a condition stops each time that it becomes true, and not while it stays so", async () => {
    const { run, trail } = await debug(main("matrix 1/100 { select a }", "instrument a { x = lifetime % 4; }"));
    await run("break when x >= 2 in a");
    expect(await trail("c", 3)).toEqual(["2 a: }", "6 a: }", "end"]);
  });

  test("on a condition that holds already waits until it has been false", async () => {
    const { at } = await debug(main("matrix 1/100 { select a }", "instrument a { x = lifetime % 4; }"));
    expect(await at("break at sample 3", "c", "break when x >= 2", "c")).toBe("6 a: }");
  });

  test("whose condition fails stops, says why, and can go on", async () => {
    const { core, at } = await debug(SONG);
    expect(await at("break 11 if [ 1 1 ][lifetime] == 0", "c")).toBe("2 lead: env -= 0.25");
    expect(core.stop.diagnostics).toMatchObject([{ code: "bad-subscript", column: 1 }]);
    expect(await at("delete", "c")).toBe("end");
  });

  test("on clipping stops at the first sample of each run of them, on either side", async () => {
    const rows = "select [ a a a a ] gain [ 1 1.5 1 -3 ] pan [ 0 0 0 1 ]";
    const { core, run } = await debug(main(`matrix 1/100 { ${rows} }`, "instrument a { output 1; }"));
    await run("break on clip", "c");
    expect(core.stop).toMatchObject({ sample: 10, remark: "the sample is 1.5" });
    await run("c");
    expect(core.stop).toMatchObject({ sample: 30, remark: "the sample is -3" });
  });

  test("is met before time 0", async () => {
    const { at } = await debug(main("matrix 1/100 { select a offset -1/200 }", "instrument a { output 1; }"));
    expect(await at("break a", "c")).toBe("-5 a: output 1");
  });

  test("that nothing can meet says so", async () => {
    const { run } = await debug(`${SONG}\ninstrument spare { output 0; }`);
    expect(await run("break spare")).toEqual(["Breakpoint 1: the start of spare; nothing in this piece gets there"]);
  });
});

test("stops on one sample come in order: time, blocks, notes, then the way that the sound flows, then clipping", async () => {
  const text = `
    instrument pad { init: param key = 0; run: output 3; }
    instrument drum { output 1; }
    dsp first { output input; } dsp second { output input; } dsp shared { output input; } dsp keyed { output input; }
    block inner { matrix 1 { select pad key sidechain:hits -> hall 1 select drum -> hits 1 } }
    block main { tempo 240; route -> first -> second; bus hall -> shared; sidechain hits -> keyed; matrix 1 { select inner } }`;
  const { core, run } = await debug(text);
  const order = ["at 0", "main", "inner", "drum", "keyed", "pad", "shared", "first", "second", "on clip"];
  await run(...order.toReversed().map((place) => `break ${place}`));
  for (const index of order.keys()) {
    await run("continue");
    expect(core.stop, order[index]).toMatchObject({ sample: 0, breakpoints: [{ number: order.length - index }] });
  }
});

describe("stepping", () => {
  const start = async () => {
    const session = await debug(SONG);
    await session.run("break 11", "c", "delete");
    return session;
  };

  test("enters the song's calls, passes over the prelude's, and goes on into the next cycle", async () => {
    const { trail } = await start();
    const iteration = ["0 lead: loud = scale(env / 8)", "0 scale: y = x * by", "0 scale: return y"];
    const loop = "0 lead: for (i = 1 to 2)";
    expect(await trail("step", 11)).toEqual([
      ...[loop, ...iteration, loop, ...iteration, loop],
      "0 lead: output loud + 0 * sine(100)",
      "1 lead: env -= 0.25",
    ]);
  });

  test("goes over a call, and out of one with its result", async () => {
    const { at, run } = await start();
    expect(await at("next", "next", "next")).toBe("0 lead: for (i = 1 to 2)");
    expect((await run("next", "step", "finish"))[0]).toBe(`scale returned ${(0.75 / 8) * 2}`);
    expect(await at("finish")).toBe("0 lead: }");
    expect(await at("finish")).toBe("1 lead: }");
  });

  test("by cycle comes back to the same place, and no further than the instance's end", async () => {
    const { at, number, core } = await start();
    expect(await at("next", "cycle 3")).toBe("3 lead: for (i = 1 to 2)");
    expect(await number("env")).toBe(0);
    expect(await at("cycle 1000")).toBe("9 lead: }");
    expect(await at("cycle")).toBe("10 echo_of_lead: env = selected_velocity");
    expect(core.stop.remark).toBe("lead has ended");
  });

  test("follows the instance that is looked at, and yields to a breakpoint on the way", async () => {
    const { at } = await start();
    expect(await at("instances half", "cycle 2")).toBe("2 half: output input / 2");
    expect(await at("break 14", "step")).toBe("3 lead: output loud + 0 * sine(100)");
  });
});

describe("a run-time error", () => {
  const FAILING = `function pick(xs, index) = xs[index];
    instrument a { init: xs = [ 1 2 3 ]; run: output pick(xs, lifetime - 0) / 9; }
    dsp through { output input; }`;

  test("stops with the calls and the values that led to it, though nothing was watched", async () => {
    const { at, core, number, run, refusal } = await debug(main("matrix 9 { select [ . a ] }", FAILING));
    expect(await at("c")).toBe("9003 pick: xs[index]");
    expect(core.stop).toMatchObject({ reason: "error", diagnostics: [{ code: "bad-subscript" }] });
    expect(await number("index")).toBe(3);
    await run("up");
    expect(await number("xs[2] + lifetime")).toBe(6);
    expect((await refusal("continue"))?.message).toBe("the run is over");
    expect(await at("break a", "restart", "c")).toBe("9000 a: xs = [ 1 2 3 ]");
  });

  test("leaves the DSPs their input up to its own sample", async () => {
    const { run, number } = await debug(main("route -> through; matrix 1 { select a }", FAILING));
    await run("break when lifetime == 2 in through", "c");
    expect(await number("input")).toBeCloseTo(3 / 9, 7);
  });

  test("can be averted by a change, and the next one is still found", async () => {
    const { at } = await debug(main("matrix 1/100 { select [ a a ] }", FAILING));
    expect(await at("break at sample 2", "c", "set xs = [ 0 ] * 10", "c")).toBe("13 pick: xs[index]");
  });

  test("in a block leaves no score, but the blocks run up to it", async () => {
    const part = "block part { init: roots = [ C3 D3 ]; matrix 1/100 { select kick pitch roots[pass] } }";
    const { at, core, number } = await debug(main("matrix 1 { select part }", part));
    expect(core.scoreErrors).toMatchObject([{ code: "bad-subscript" }]);
    expect(await at("break when pass == 1 in part", "c")).toBe("10 part: }");
    expect([await at("c"), await number("pass")]).toEqual(["20 part: roots[pass]", 2]);
  });

  test("in a block can be mended, and then the notes come", async () => {
    const part = "block part { init: size = 0; matrix size { select a } } instrument a { output 1; }";
    const { at } = await debug(main("matrix 1/100 { select part }", part));
    expect(await at("break part", "c", "finish", "set size = 1/200", "break a if lifetime == 0", "c", "c")).toBe(
      "5 a: output 1",
    );
  });

  test("in a tail, which the score needs, is shown as it was left", async () => {
    const broken = "instrument a { init: times = [ 1 ]; which = 4; tail times[which]; }";
    const { at, number } = await debug(main("matrix 1/100 { select [ . a ] }", broken));
    expect([await at("c"), await number("which")]).toEqual(["10 a: times[which]", 4]);
  });

  test("that has no time ends the run once the blocks have run", async () => {
    const circle = "sidechain s; matrix 1/100 { select kick gain 1 -> s sidechain:s }";
    const { core, run } = await debug(main(circle));
    await run("break when lifetime < 0 in main", "c");
    expect(core.stop).toMatchObject({ reason: "error", sample: 10, diagnostics: core.scoreErrors });
  });
});

test("what a song prints comes once, when the piece gets there", async () => {
  const text = main('print "bar", lifetime; matrix 1/500 { select a }', 'instrument a { init: print "note"; }');
  const { printed, run } = await debug(text);
  await run("break at sample 1", "c");
  expect(printed).toEqual(["bar 0", "note"]);
  await run("c");
  expect(printed).toEqual(["bar 0", "note", "bar 1"]);
});

test("a run can be paused, even inside an endless loop", async () => {
  const { core, run, at } = await debug(main("matrix 1 { select a }", "instrument a\n{\nwhile (true)\nx = 1;\n}"));
  await run("break a", "c", "delete");
  const running = at("c");
  await new Promise((resolve) => setTimeout(resolve));
  core.interrupt();
  expect([await running, core.stop.reason]).toEqual([expect.stringMatching(/^0 a: (while|x = 1)/), "pause"]);
});

test("the manual's conversation is what the debugger says, and the manual names every command", async () => {
  const manual = readFileSync("docs/debugger.md", "utf8").replaceAll("\r\n", "\n");
  const [song, conversation] = [...manual.matchAll(/^```(?:dim|text)\n(.*?)\n```/gms)].map(([, text]) => text);
  const { run } = await debug(song, { sampleRate: 44100 });
  for (const exchange of conversation.split("\n(dimhcs) ").slice(1)) {
    const [command, ...said] = exchange.split("\n");
    expect(await run(command)).toEqual(said);
  }
  for (const name of Object.keys(COMMANDS)) expect(manual).toContain(`\`${name}`);
});
