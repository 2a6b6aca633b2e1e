import { describe, expect, test } from "vitest";
import { analyse } from "../../src/analysis/analyse.js";
import { preludeEntries } from "../../src/analysis/prelude.js";
import { formatType } from "../../src/analysis/types.js";
import { forEachSyntaxNode } from "../../src/syntax/children.js";
import { analyseText, checked, variableTypes } from "../support/analysis.js";

const DEFINITIONS = `
instrument kit { addwave snare "s.wav" addwave note "n.wav" init: param level = 1; param notes = [ 1 ]; }
const root = F#2;
const gap = [ . . ];
function first(xs) = xs[0];
function none() = [ ];
function push(xs, x) = xs + { x };
function fib(n) { if (n > 1) return fib(n - 1) + fib(n - 2); return n; }
function back(xs, i = 0) = if (i >= xs:length) [ ] else back(xs, i + 1) + { xs[i] };
function climb(p, n) { if (n > 0) q = climb(p + 1, n - 1); else q = p; return q; }
function grow(n, so_far) = if (n == 0) so_far else grow(n - 1, so_far + { C3 });
function even(n) = if (n == 0) true else odd(n - 1);
function odd(n) = not even(n);
function endless(n) = endless(n + 1);
function above(p = root, q = p + 7) = q;
`;

test.each([
  ["x = 7 + C3 - 2;", "pitch"],
  ["x = G3 - C3;", "number"],
  ["x = C3 <= root;", "boolean"],
  ["x = max(C3, root);", "pitch"],
  ["x = 2 * [ true ] * 3;", "list of boolean"],
  ["x = kit:snare:left;", "list of number"],
  ["x = kit:note;", "list of number"],
  ["v = kit(level = 2); x = v:snare[0];", "number"],
  ["x = [ . kit - ];", "list of instrument"],
  ["x = [ C3 [E3 G3] . ];", "list of list of pitch"],
  ["x = [ C3 ] + [ [E3 G3] ];", "list of list of pitch"],
  ["x = [ [E3 G3] ]; x += [ C3 ];", "list of list of pitch"],
  ["x = [ ]; x[0] = C3;", "list of pitch"],
  ["x = [ ]; y = x; y += [ true ];", "list of boolean"],
  ["x = [ ]; x[0] = [ ]; x[0][0] = 1;", "list of list of number"],
  ["y = rest; x = y + 2; y = C3;", "pitch"],
  ["x = [ [C3] . ][1] == rest;", "boolean"],
  ["y = gap + [ 1 ]; x = gap + [ C3 ];", "list of pitch"],
  ["y = none() + [ 1 ]; x = none() + [ C3 ];", "list of pitch"],
  ["x = [ ]; x = push(x, root);", "list of pitch"],
  ["y = first([ 1 ]); x = first([ kit ]);", "instrument"],
  ["x = fib(9);", "number"],
  ["y = back([ 1 ]); x = back([ C3 ]);", "list of pitch"],
  ["x = climb(C3, 2);", "pitch"],
  ["x = grow(3, [ ]);", "list of pitch"],
  ["x = odd(3);", "boolean"],
  ["x = endless(0);", "number"],
  ["y = above(1); x = above();", "pitch"],
  ["for (x = C3 to C4 step 2) ;", "pitch"],
  ['for (x in [ "a" ]) ;', "string"],
  ["root = 1; x = root;", "number"],
  ["pass = C3; x = pass;", "pitch"],
  ["length = true; input = length; x = input;", "boolean"],
  ["floor = 2.5; x = floor(floor);", "number"],
  ["init: x = root; param root = root;", "pitch"],
])("%s makes x: %s", async (body, expected) => {
  expect((await variableTypes(`block main { ${body} } ${DEFINITIONS}`)).x).toBe(expected);
});

test.each([
  ["select kit", true],
  ["select [ kit ]", false],
  ["select rest", true],
  ["select kit pitch C3", true],
  ["select kit pitch [ C3 E3 ]", false],
  ["select kit pitch [ [C3 E3] ]", false],
  ["select kit wave kit:snare", true],
  ["select kit wave [ 1 2 ]", true],
  ["select kit wave { kit:snare }", false],
  ["select kit wave [ . ]", false],
  ["select kit level 2", true],
  ["select kit notes [ 1 2 ]", true],
  ["select kit notes [ [ 1 2 ] ]", false],
  ["select first([ kit ]) notes [ 1 2 ]", true],
])("in `%s`, the last row is single: %s", async (rows, single) => {
  const program = await checked(`block main { matrix 1 { ${rows} } } ${DEFINITIONS}`);
  const [{ select, rows: others }] = program.classes.get("main").matrices[0].tracks;
  expect([select, ...others].at(-1).single).toBe(single);
});

test("a lone pitch becomes a chord where it meets one", async () => {
  const { run } = (await checked("block main { a = [ C3 [E3] . ]; b = [ C3 ] + a; a += [ D3 ]; }")).classes.get("main");
  expect(run[0].value.entries.map(({ kind }) => kind)).toEqual(["chord", "list", "control"]);
  expect([run[1].value.left.kind, run[1].value.right.kind, run[2].value.kind]).toEqual([
    "chords",
    "variable",
    "chords",
  ]);
});

test("calls with the same types and arguments share a copy of the function", async () => {
  const { run } = (
    await checked(`block main { above(1); above(p = 2); above(C3); above(1, 2); } ${DEFINITIONS}`)
  ).classes.get("main");
  const callees = run.map(({ value }) => value.callee);
  expect(callees.map((callee) => callees.indexOf(callee))).toEqual([0, 0, 2, 3]);
  expect(callees.map(({ defaults }) => defaults.length)).toEqual([1, 1, 1, 0]);
});

test("a function's names may mean other things to callers of other kinds", async () => {
  const text =
    "const input = C3; function f() = input; function g() = input:note; block main { x = f(); } dsp d { x = f(); }";
  expect([(await variableTypes(text)).x, (await variableTypes(text, "d")).x]).toEqual(["pitch", "number"]);
});

test("a function that nothing calls isn't blamed for types that its arguments would settle", async () => {
  await checked("function span(p) { xs = [ ]; xs[0] = p; return (C3 - xs[0]) * 2; }");
});

describe("inheritance", () => {
  const FAMILY = `
    const shared = 1;
    instrument child : parent { addwave a "new.wav" init: param level = 3; shared = C3; run: late = early; }
    instrument parent { addwave a "old.wav" addwave b "b.wav" init: param level = 2; early = shared; run: w = a; }`;

  test("puts the ancestors' text first, and a child's variable hides nothing from it", async () => {
    expect(Object.entries(await variableTypes(FAMILY, "child"))).toEqual([
      ["level", "number"],
      ["early", "number"],
      ["shared", "pitch"],
      ["w", "list of number"],
      ["late", "number"],
    ]);
  });

  test("lets a child replace a wave and a default, in its parent's text too", async () => {
    const { classes, waveFiles } = await checked(FAMILY);
    const child = classes.get("child");
    expect(child.run[0].value.file.path).toBe("new.wav");
    expect(child.waves.get("b")).toBe(classes.get("parent").waves.get("b"));
    expect(child.parameters.map((parameter) => parameter.default.value)).toEqual([3]);
    expect(waveFiles.map(({ path }) => path).sort()).toEqual(["b.wav", "new.wav", "old.wav"]);
  });
});

describe("the prelude", () => {
  const publicNames = () =>
    [...preludeEntries().values()].filter(({ isInternal }) => !isInternal).map(({ name }) => name);

  test("is checked only as far as a song reaches it", async () => {
    expect([...(await checked("block main { }")).classes.keys()]).toEqual(["main"]);
    expect([...(await checked("", { wanted: ["default_instrument", "unheard_of"] })).classes.keys()]).toEqual([
      "default_instrument",
    ]);
  });

  test("keeps its own meanings when a song takes all of its names", async () => {
    const classes = [...preludeEntries().values()].filter(
      ({ kind, isInternal }) => !isInternal && kind !== "function" && kind !== "const",
    );
    const heirs = classes.map(({ kind, name }) => `${kind} my_${name} : ${name} { }`);
    const taken = publicNames().filter((name) => !classes.some((entry) => entry.name === name));
    const program = await checked([...heirs, ...taken.map((name) => `const ${name} = "mine";`)].join("\n"));
    expect(program.classes.get("my_default_instrument").variables.map(({ name }) => name)).toEqual(["freq", "ptr"]);
  });

  test("hides its internal definitions", async () => {
    const { name } = [...preludeEntries().values()].find(({ isInternal }) => isInternal);
    expect((await analyseText(`const x = ${name}();`)).diagnostics).toMatchObject([{ code: "unknown-name" }]);
  });
});

describe("includes", () => {
  function analyseFiles(texts) {
    const files = Object.fromEntries(Object.entries(texts).map(([path, text]) => [path, { path, text }]));
    return analyse(files.song, { loadInclude: async (path) => files[path] });
  }

  test("count each file once, in a cycle too", async () => {
    const { program } = await analyseFiles({
      song: 'include "a"; include "b"; const x = y + z;',
      a: 'include "b"; const y = z;',
      b: 'include "song"; include "a"; const z = 1;',
    });
    expect(program.sources.map(({ path }) => path)).toEqual(["song", "a", "b"]);
    expect(program.constants.map(({ name }) => name)).toEqual(["z", "y", "x"]);
  });

  test("share one set of names", async () => {
    const { diagnostics } = await analyseFiles({ song: 'include "a"; block x { }', a: "const x = 1;" });
    expect(diagnostics).toMatchObject([{ code: "defined-twice", file: "song", labels: [{ file: "a" }] }]);
  });

  test("that fail leave no unknown names behind", async () => {
    expect((await analyseText('include "gone"; const x = y;')).diagnostics).toMatchObject([
      { code: "include-unavailable" },
    ]);
  });
});

test("editors learn each name's role, type and definition, errors or not", async () => {
  const text = "const k = C3; function f(p) = p + 1; block main { init: param n = 1; x = f(k); y = ; z = x:note; }";
  const { files, facts } = await analyseText(text, { describe: true });
  const found = [];
  for (const item of files[0].tree.items) {
    forEachSyntaxNode(item, (node) => {
      const fact = facts.names.get(node);
      if (fact) found.push(`${node.name} ${fact.role} ${formatType(fact.type)} ${fact.definition?.start}`);
    });
  }
  const at = (written) => text.indexOf(written);
  expect([...new Set(found)]).toEqual([
    `k const pitch ${at("k =")}`,
    `f function pitch ${at("f(p)")}`,
    `p parameter pitch ${at("p)")}`,
    `main block block ${at("main")}`,
    `n parameter number ${at("n = 1")}`,
    `x variable pitch ${at("x =")}`,
    `y variable unknown ${at("y =")}`,
    `z variable number ${at("z =")}`,
    "note property number undefined",
  ]);
});
