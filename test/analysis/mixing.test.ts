// Slides, splits, buses, side-chains and groove, as far as the text shows them.
import { describe, expect, test } from "vitest";
import { classCode, forEachNode } from "../../src/analysis/walk.js";
import { checked, expectDiagnostics, variableTypes } from "../support/analysis.js";

const CLASSES = `
instrument tone { init: param level = 1; param levels = [ 1 ]; run: output level; }
dsp times { init: param by = 1; run: output input * by; }
block part { init: param open = 1; param curve = [ 1 ]; matrix 1 { select tone } }
function lag(x) { init: y = 0; run: y += x; return y; }
const up = 0~1;`;
const inMain = (body) => `block main { ${body} }\n${CLASSES}`;
const inTrack = (rows) => inMain(`bus hall; sidechain beat; matrix 1/4 { select [ tone ] ${rows} }`);

function nodesOf(target, kind) {
  const found = [];
  forEachNode(classCode(target), (node) => node.kind === kind && found.push(node));
  return found;
}

test("slides and splits have the types of their parts", async () => {
  const body = `sidechain s; a = 0~1; b = C3~G3; c = -1/4~~-1/2; d = [ (tone .) ]; e = split({ C3 });
    f = [ C3 (D3 [E3 G3]) ]; g = [ [C3 E3] (D3 E3~F3) ]; h = sidechain:s; i = [ (. -) 1 ];`;
  expect(await variableTypes(inMain(body))).toEqual({
    ...{ a: "number", b: "pitch", c: "number", d: "list of instrument", e: "pitch" },
    ...{ f: "list of list of pitch", g: "list of list of pitch", h: "number", i: "list of number" },
  });
});

test("sends and the tempo row stand apart from a track's rows, and bar lines are kept", async () => {
  const text = inMain(`bus gain; sidechain beat;
    matrix 1 { tempo [ (90 ") 90~60 ] select [ tone | tone . | ] -> gain [ (1 ") ] gain 2 -> beat 1 gate 0.5 }
    matrix 1 { select part }`);
  const { classes, buses, parameterRows } = await checked(text);
  const [{ tempo, tracks }, second] = classes.get("main").matrices;
  const names = (rows) => rows.map(({ name, single }) => [name, single]);
  expect(names([tempo, ...tracks[0].sends])).toEqual([
    ["tempo", false],
    ["gain", false],
    ["beat", true],
  ]);
  expect(names(tracks[0].rows)).toEqual([
    ["gain", true],
    ["gate", true],
  ]);
  expect(tracks[0].select.value.barLines.map(({ before, span }) => [before, text[span.start]])).toEqual([
    [1, "|"],
    [3, "|"],
  ]);
  expect([second.tempo, [...buses], [...parameterRows]]).toEqual([
    undefined,
    [
      ["gain", "bus"],
      ["beat", "sidechain"],
    ],
    [],
  ]);
});

test("a child's bus replaces its parent's, in either section", async () => {
  const { classes } = await checked(
    `block a { bus hall -> times; bus room; } block main : a { init: bus hall; } ${CLASSES}`,
  );
  const buses = (name) => nodesOf(classes.get(name), "bus").map(({ name, chain }) => [name, chain.length]);
  expect(buses("a")).toEqual([
    ["hall", 1],
    ["room", 0],
  ]);
  expect(buses("main")).toEqual([
    ["hall", 0],
    ["room", 0],
  ]);
});

describe("the new words take no name away", () => {
  test.each(["bus", "sidechain", "swing", "meter", "gate", "choke_group", "split", "position"])("%s", async (word) => {
    const texts = [
      "block main { init: WORD = [ 1 ]; run: WORD[0] = 2; WORD += [ 3 ]; for (x in WORD) print x, WORD:length; }",
      "function WORD(a, b = 1) = a; block main { WORD(1); WORD (1, 2); x = WORD(b = 1, a = 2); if (true) WORD(3) }",
      "function f(WORD) = WORD:note; const WORD = C3; block main { x = f(WORD = WORD) + WORD:octave; }",
      'instrument WORD { addwave w "w.wav"; } instrument b : WORD { x = WORD:w; } block main { matrix 1 { select [ WORD ] } }',
      "instrument a { init: param WORD = C3; } block main { matrix 1 { select a(WORD = D3) WORD [ E3 ] } }",
      "dsp WORD { output input; } block main { route -> WORD; }",
    ];
    for (const text of texts) {
      const { classes } = await checked(text.replaceAll("WORD", word));
      for (const kind of ["bus", "swing", "meter", "split", "sidechain"])
        expect(nodesOf(classes.get("main"), kind)).toEqual([]);
    }
  });

  test.each([
    "dsp sidechain { output input; } block main { sidechain s; x = sidechain:s; }",
    "instrument sidechain { } block main { sidechain s; x = sidechain:s; }",
    "block main { sidechain = 0.5; sidechain s; x = sidechain * sidechain:s; }",
    "function f() = sidechain:s; block main { sidechain s; x = 2 * sidechain:s; y = f(); }",
  ])("a side-chain can be read beside another meaning of the word: %s", async (text) => {
    expect(nodesOf((await checked(text)).classes.get("main"), "sidechain")).toHaveLength(1);
  });

  test("`gate` is only a parameter's row where a class has one, and is ignored where nothing is selected", async () => {
    const { parameterRows } = await checked(
      `${inMain('matrix 1 { select [ . ] choke_group "a" }')} dsp d { init: param gate = 1; }`,
    );
    expect([...parameterRows]).toEqual(["gate"]);
    await expectDiagnostics(`${inTrack("‸gate 0.5")} dsp d { init: param gate = 1; }`, "turns the built-in row off");
  });
});

test.each([
  "bus reverb -> reverb(mix = 1); bus dry -> times; sidechain s -> reverb;",
  "wet = reverb(mix = 1); bus hall -> wet(decay = 2);",
  "if (pass > 1) { swing 2/3, 1/8; meter 7/8; } tempo if (up > 0.5) 100 else 120;",
  "x = [ (up _ 0.2) (1 - 0.2) ]; y = [ (tone - tone) ]; z = (2 * 3)~2^3;",
  "matrix 1 { select part(curve = [ up (1 2) ]) open up }",
  "matrix 1 { tempo [ 120 . up ] }",
  "sidechain s; if (sidechain:s != rest) print up;",
])("no complaint about %s", (body) => checked(inMain(body)));

test("instruments and DSPs read `position`", () =>
  checked("instrument a { output position; } dsp b { output position; }"));

test.each([
  ["x = 0‸~C3;", "can't slide from a number to a pitch"],
  ["x = C3‸~~C4;", "already moves a pitch by equal ratios"],
  ["x = true‸~false;", "two numbers, `0~1`, or two pitches"],
  ["x = rest‸~1;", "from a control to a number"],
  ["x = ‸0~~1;", "one sign"],
  ["x = [ ‸-1~~1 ];", "one sign"],
  ["x = ‸1/2~~-1/2;", "one sign"],
  ["x = 1~(‸2 * up);", "can't itself move"],
  ["init: param p = ‸sin(up);", "default can't move"],
  ["init: param p = ‸[ 0~1 ];", "default can't move"],
  ["tempo ‸120~80;", "`tempo [ 120~80 ]`"],
  ["x = lag(‸-up);", "`lag` is a unit generator"],
  ["x = tone(levels = ‸[ 1 up ]);", "can't hold a moving value"],
  ["x = ‸split([ ]);", "empty list"],
  ["x = split(‸1);", "only a list can be made into a split"],
  ["x = ‸split([ 1 ], 2);", "takes 1 argument"],
  ["x = [ (1 ‸C3) ];", "an earlier one is a number"],
  ["if (true) ‸bus hall;", "inside an `if` or a loop"],
  ["for (i = 1 to 2) { ‸sidechain s; }", "inside an `if` or a loop"],
  ["init: bus hall; run: ‸bus hall -> times;", "defined twice"],
  ["bus hall; sidechain ‸hall;", "one kind in the whole song"],
  ["bus hall -> ‸tone;", "a bus's effect must be a DSP"],
  ["bus hall -> ‸reverb(decay = 2);", "warning: `reverb` is left at its default `mix`"],
  ["fx = echo; bus hall -> times -> ‸fx;", "write `echo(mix = 1)`"],
  ["sidechain kicks; x = sidechain:‸kiks;", "did you mean `kicks`?"],
  ["x = sidechain:‸kicks;", "declare it with `sidechain kicks;`"],
  ["bus hall; x = sidechain:‸hall;", "is a bus, not a side-chain"],
  ["init: sidechain s; param p = ‸sidechain:s;", "read in a block, not in a constant"],
  ["sidechain s; if (2 * ‸sidechain:s > 1) x = 1;", "one value is needed here"],
  ["sidechain s; print ‸sidechain:s;", "one value is needed here"],
  ["sidechain s; x = { 1 }[‸sidechain:s];", "one value is needed here"],
  ["sidechain s; x = [ 1 ] * ‸sidechain:s;", "one value is needed here"],
  ["swing ‸57;", "above 0 and below 1"],
  ["swing 2/3, ‸0;", "the swing's unit is 0"],
  ["swing ‸true;", "must be a number"],
  ["‸swing(0.6);", "`swing 0.57;`"],
  ["meter ‸3.5/4;", "two whole numbers"],
  ["meter 3/‸0;", "two whole numbers"],
  ["matrix 1 { tempo [ ‸- 90 ] }", "must start with a value"],
  ["matrix 1 { tempo ‸[ ] }", "must start with a value"],
  ["matrix 1 { tempo { 90, ‸2 * (40~50) } }", "a plain slide"],
  ["matrix 1 { tempo ‸[ C3 ] }", "the `tempo` row takes numbers"],
  ["matrix 1 { tempo 90 select tone ‸tempo 80 }", "only one `tempo` row"],
  ["matrix 1 { tempo 90 } matrix 1 { ‸tempo 80 }", "only one `tempo` row"],
  ["if (false) tempo 90; matrix 1 { ‸tempo 80 }", "can't have a `tempo` statement too"],
  ["matrix 1 { select part ‸gate 0.5 }", "only for instruments"],
  ["route -> times; matrix 1 { select tone ‸by [ 1 2 ] }", "give that a slide, `times(by = a~b)`"],
])("%s", (body, says) => expectDiagnostics(inMain(body), says));

test.each([
  ["-> ‸hal 1", "did you mean `hall`?"],
  ["-> ‸plate 1", "`bus plate -> reverb(mix = 1);`"],
  ["-> hall ‸true", "the `-> hall` row takes numbers"],
  ["-> hall 1 -> ‸hall 2", "already has a row for `-> hall`"],
  ["‸hall 0.4", "a send starts with an arrow"],
  ["‸swing 0.6", "it is a statement"],
  ["‸gat 0.6", "did you mean `gate`?"],
  ["gate ‸C3", "the `gate` row takes numbers"],
  ["velocity { 1, ‸sidechain:beat }", "one value is needed here"],
  ["choke_group ‸sidechain:beat", "one value is needed here"],
])("the row %s", (rows, says) => expectDiagnostics(inTrack(rows), says));

test.each([
  ["instrument a { output ‸0~1; }", "declare a `param`"],
  ["instrument a { output ‸up; }", "a slide can't be used in code that an instrument"],
  ["function f() = ‸0~1; dsp a { output f(); }", "a slide can't be used in code that an instrument"],
  ["instrument a { init: param p = ‸0~1; }", "default can't move"],
  ["instrument a { xs = [ ‸(1 2) ]; }", "a split can't be used"],
  ["block b { sidechain s; } dsp a { output ‸sidechain:s; }", "`duck(by = sidechain:s)`"],
  ["instrument a { ‸sidechain s; }", "`sidechain` belongs in blocks"],
  ["function f() { ‸swing 0.6; }", "not in a function"],
  ["dsp a { ‸meter 3/4; }", "`meter` belongs in blocks"],
  ["block a { bus x; } block b { sidechain ‸x; }", "is a bus elsewhere"],
  ["block a { tempo 90; } block b : a { matrix 1 { ‸tempo 80 } }", "a `tempo` statement too"],
  ["block a { matrix 1 { tempo 90 } } block b : a { matrix 1 { ‸tempo 80 } }", "with its ancestors"],
  ["dsp long : reverb { } block a { bus hall -> ‸long; }", "its default `mix`"],
])("%s", (text, says) => expectDiagnostics(text + CLASSES, says));
