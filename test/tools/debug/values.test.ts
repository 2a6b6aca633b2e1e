import { describe, expect, test } from "vitest";
import { renderComposition } from "../../../src/index.js";
import { integers, wavFile } from "../../support/audioFiles.js";
import { debug, main } from "./session.js";

const CLASSES = `const depth = 3;
function total(xs, gain)
{
    sum = 0;
    for (x in xs) sum += x * gain;
    return sum;
}
instrument tone
{
init: param level = 1; partials = [ 0.125 0.25 ];
run:  output total(partials, level);
}
instrument other { output 0.5; }
dsp sum { init: all = 0; run: all += input; output all; }`;

const SONG = main("route -> sum; matrix 1/100 { select [ tone tone ] pitch C3 }", CLASSES);

describe("an expression", () => {
  test("sees the frame's variables, the instance's names, constants, and the prelude", async () => {
    const { run, value } = await debug(SONG);
    await run("break 7", "continue");
    expect(await value("sum * depth + length")).toBe("11.125");
    expect(await value("total(xs + [ 1 ], 2)")).toBe("2.75");
    expect(await value("selected_pitch + 7")).toBe("G3");
    expect(await value("decibels(-20) < 0.11")).toBe("true");
    await run("up");
    expect(await value("partials")).toBe("[ 0.125 0.25 ]");
  });

  test("that is wrong is refused at its own column, and loses nothing", async () => {
    const { run, refusal, at, value } = await debug(SONG);
    const before = await at("break tone", "c", "next");
    expect(await refusal("print 1 + levle")).toMatchObject({ column: 5, hint: "did you mean `level`?" });
    expect(await refusal("print 1 +")).toMatchObject({ message: "expected a value, but the text ends" });
    expect(await refusal("print partials[5]")).toMatchObject({ code: "bad-subscript" });
    expect(await refusal("print selected_wave")).toMatchObject({ code: "not-at-hand" });
    expect(await refusal("set level = C3")).toMatchObject({ severity: "error" });
    expect(await refusal("set lifetime = 3")).toMatchObject({ severity: "error" });
    expect(await refusal("set levle = 3")).toMatchObject({ hint: "did you mean `level`?" });
    expect(await refusal("set partials[-1] = 3")).toMatchObject({ code: "bad-subscript" });
    expect(await refusal("level")).toMatchObject({ hint: "did you mean `print level`?" });
    expect(await refusal("contineu")).toMatchObject({ hint: "did you mean `continue`?" });
    expect(await refusal("cycle 0")).toMatchObject({ code: "bad-command" });
    expect(await refusal("delete 1 7")).toMatchObject({ code: "not-at-hand" });
    expect([await at(), await value("partials"), await run("breakpoints")]).toEqual([
      before,
      "[ 0.125 0.25 ]",
      ["1  the start of tone"],
    ]);
  });

  test("in a block gives what moves, and where it is now", async () => {
    const part = "block part { init: param bright = 0; matrix 1/100 { select other -> hits 1 } }";
    const { run, value } = await debug(
      main("sidechain hits; matrix 1/100 { select part bright 100~200 }", part + CLASSES),
    );
    await run("break at sample 4", "c", "instances part");
    expect([await value("bright"), await value("sidechain:hits"), await value("tempo")]).toEqual([
      "100~200, now 140",
      "sidechain:hits, now 0.5",
      "240",
    ]);
  });
});

describe("a change", () => {
  test("of an argument counts for that call, and the DSP after it hears it", async () => {
    const { run, number } = await debug(SONG);
    await run("break total if lifetime == 2", "c", "set gain = 3", "delete", "break at sample 5", "c", "instances sum");
    expect(await number("all")).toBe(0.375 * (4 + 3));
  });

  test("of a list's entry touches no other holder of the list, and no other note", async () => {
    const { run, value, number } = await debug(SONG);
    await run("break total if lifetime == 2", "c", "set xs[0] = 1", "delete", "up");
    expect(await value("partials")).toBe("[ 0.125 0.25 ]");
    await run("set partials[1] += 1", "break at sample 12", "c", "instances sum");
    expect(await number("all")).toBe(2 * 0.375 + 1.25 + 7 * 1.375 + 2 * 0.375);
  });

  test("is heard on its own sample by a DSP that has been looked at", async () => {
    const { run, number } = await debug(SONG);
    await run("break at sample 3", "c", "instances sum", "instances tone", "set level = 2", "instances sum");
    expect(await number("input")).toBe(0.75);
  });

  test("can make a sample clip, and a restart drops it", async () => {
    const { at } = await debug(main("matrix 1/100 { select tone }", CLASSES));
    expect(await at("break on clip", "break at sample 3", "c", "set level = 4", "delete 2", "c")).toBe("3 tone: }");
    expect(await at("restart", "c")).toBe("end");
  });

  test("in a block changes the notes of its later passes", async () => {
    const part = "block part { init: root = C3; voice = tone; matrix 1/100 { select voice pitch root } }";
    const { run, at, value } = await debug(main("matrix 3/100 { select part }", part + CLASSES));
    await run("break at sample 5", "c", "instances part", "set root += 7", "set voice = organ", "instances tone");
    expect(await value("selected_pitch")).toBe("C3");
    expect(await at("break organ", "c")).toMatch(/^10 organ/);
    expect(await value("selected_pitch")).toBe("G3");
  });

  test("of a tempo moves what follows, and one that breaks the score is refused", async () => {
    const text = `block main { init: bpm = 240; run: tempo bpm; matrix 1/100 { select [ . other ] } }\n${CLASSES}`;
    const { at, run, refusal } = await debug(text);
    await run("break at sample 4", "c");
    expect(await refusal("set bpm = 0")).toMatchObject({ code: "bad-tempo" });
    expect(await at("set bpm = 120", "break other", "c")).toBe(`${4 + 2 * 6} other: output 0.5`);
  });

  test("in a function that a row calls changes that row, and the stop stays where it was", async () => {
    const text = main("matrix 1/100 { select other velocity total([ 1 2 ], 1) }", CLASSES);
    const { at, run, number } = await debug(text);
    await run("break 6", "c", "delete");
    expect([await at("set gain = 10"), await number("gain")]).toEqual(["0 total: for (x in xs) sum += x * gain", 10]);
    await run("break other", "c");
    expect(await number("selected_velocity")).toBe(30);
  });

  test("of a moving parameter says that it will not last", async () => {
    const { run } = await debug(main("matrix 1/100 { select tone level 0~1 }", CLASSES));
    expect(await run("break tone", "c", "set level = 2")).toEqual([
      "level = 2; it moves, so the next cycle sets it again",
    ]);
  });
});

describe("a change at a note's start sounds as if the text had it", () => {
  const marked =
    "instrument mark { init: param loud = 0; run: output loud * sin(lifetime), loud / 3; } dsp soft { output tanh(2 * input); }";

  test.each([
    [
      "buses, side-chains, slides and a choke",
      `route -> lowpass_filter(cutoff = 300~100) -> echo(time = 0.01); bus hall -> reverb(mix = 1); sidechain hits -> soft;
       matrix 1/50 { select [ mark - ] pan -1~1 -> hall 0.5 -> hits 1 select [ pads - ] gain 0.5 -> hall 1~0
         select [ open_hat closed_hat ] choke_group 1 select [ organ - ] gain 1 - sidechain:hits }`,
    ],
    ["a convolver", 'route -> convolver(response = load("w.wav"), mix = 1); matrix 1/25 { select mark }'],
    ["a bank", 'route -> soft; matrix 1/25 { select mark select multisampler wave { load("w.sfz") } pitch C3~D3 }'],
  ])("through %s", async (_, body) => {
    const pads = "block pads { route -> duck(by = sidechain:hits); matrix 1/25 { select organ pitch C2 } }";
    const text = main(body, marked + (body.includes("pads") ? pads : ""));
    const recording = wavFile(
      integers(
        Array.from({ length: 200 }, (_, at) => Math.round((9000 * Math.sin(at)) / (at + 1))),
        2,
      ),
      { rate: 8000 },
    );
    const files = { "w.wav": recording, "w.sfz": "<region> sample=w.wav" };
    const options = { path: "song.dim", sampleRate: 8000, readFile: (name) => files[name] };
    const { channelData } = await renderComposition(text.replace("loud = 0", "loud = 0.3"), options);
    const { core, run } = await debug(text, options);
    await run("break mark", "c", "set loud = 0.3");
    for (let sample = 0; sample < 400 && sample < channelData[0].length; sample++) {
      const { left, right } = core.mixer.soundAt(0, 0, sample);
      expect(Math.abs(left - channelData[0][sample]) + Math.abs(right - channelData[1][sample])).toBeLessThan(1e-5);
    }
  });
});

test("the variables come in groups, and the mix lists each bus and side-chain", async () => {
  const text = main("bus hall -> sum; sidechain hits; matrix 1/100 { select tone -> hall 2 -> hits 4 }", CLASSES);
  const { run } = await debug(text);
  expect((await run("break when lifetime == 1 in tone", "c", "variables")).join(";")).toBe(
    "Variables;  partials = [ 0.125 0.25 ];Parameters;  level = 1;Instance;  lifetime = 1;  length = 10;" +
      "  selected_pitch = C0;  selected_velocity = 1;  output = 0.375",
  );
  expect((await run("mix")).toSorted()).toEqual([
    "bus hall of main = 1.5",
    "file = 1.875",
    "side-chain hits of main = 1.5",
  ]);
});
