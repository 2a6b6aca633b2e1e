import { describe, expect, test } from "vitest";
import { forEachSyntaxNode, syntaxChildren } from "../../src/syntax/children.js";
import { parse } from "../../src/syntax/parse.js";
import { formatPitch, parsePitch } from "../../src/syntax/pitch.js";
import { CONTEXTUAL_WORDS, isName, RESERVED_WORDS } from "../../src/syntax/words.js";
import { printed } from "../support/analysis.js";

const parseText = (text) => parse({ path: "song.dim", text });

/** A node in prefix notation. */
function shape(node) {
  const leaf = node.kind === "name" ? node.name : node.kind === "control" ? node.control : node.value;
  if (leaf !== undefined && typeof leaf !== "object") return node.kind === "string" ? `"${leaf}"` : String(leaf);
  const head = node.operator?.text ?? node.operator ?? node.label ?? node.kind;
  return `(${[head, ...syntaxChildren(node).map(shape)].join(" ")})`;
}

function sectionsOf(body) {
  const { tree, diagnostics } = parseText(`block main { ${body} }`);
  expect(printed(diagnostics.filter(({ severity }) => severity === "error"))).toBe("");
  return tree.items[0].sections;
}

const statements = (body) => sectionsOf(body)[0].statements.map(shape).join(" ");
const expression = (text) => shape(sectionsOf(`x = ${text};`)[0].statements[0].value);

test.each([
  ["1 + 2 * 3 - 4", "(- (+ 1 (* 2 3)) 4)"],
  ["8 / 4 % 3 * 2", "(* (% (/ 8 4) 3) 2)"],
  ["2 ^ 3 ^ 2", "(^ 2 (^ 3 2))"],
  ["-2 ^ -a", "(^ (- 2) (- a))"],
  ["-p:note", "(- (access p note))"],
  ["kit:snare[0]", "(subscript (access kit snare) 0)"],
  ["xs[0]:note", "(access (subscript xs 0) note)"],
  ["a or b and c", "(and (or a b) c)"],
  ["not a < b and c", "(and (not (< a b)) c)"],
  ["(a + b) * c", "(* (group (+ a b)) c)"],
  ["1 + if (c) 2 else 3 + 4", "(+ 1 (choose c 2 (+ 3 4)))"],
  ["xs[?] + xs[?(0, 1) + 1]", "(+ (pick xs) (subscript xs (+ (random 0 1) 1)))"],
  ["f(1, by = 2)(x = 3)", "(call (call f (argument 1) (argument by 2)) (argument x 3))"],
  ["{ 1., .5, 1e-3, 2E+2, }", "(list 1 0.5 0.001 200)"],
  ["{ }", "(list)"],
  ['"drums\\new.wav"', '"drums\\new.wav"'],
  ['" a"', '" a"'],
  ["[bd..sn-]", "(list bd rest rest sn hold)"],
  ["[C1-.a-b]", "(list 12 hold rest a hold b)"],
  ['[ . - _ " rest hold keep "]', "(list rest hold hold keep rest hold keep keep)"],
  ['[ "a b" " "c" ]', '(list "a b" keep "c")'],
  ["[ -3 - 3 1/32 -1/2 .5 . 5 ]", "(list -3 hold 3 0.03125 -0.5 0.5 rest 5)"],
  ["[ [C1 D1] { 1 + 2 } true ]", "(list (list 12 14) (list (+ 1 2)) true)"],
  ["[ 1 /* two */ 2 // three\n 3 ]", "(list 1 2 3)"],
  ["a + 1~b < c~~d", "(< (~ (+ a 1) b) (~~ c d))"],
  ["[ 0~1 -40~-1/2 C3~D3- a~~b . 1.~.5 ]", "(list (~ 0 1) (~ -40 -0.5) (~ 36 38) hold (~~ a b) rest (~ 1 0.5))"],
  ["[ a (b (c .)) (- [C1 D1] 0~1) ]", "(list a (split b (split c rest)) (split hold (list 12 14) (~ 0 1)))"],
  ['[ (" a) (a ") ((a ") ") ]', "(list (split keep a) (split a keep) (split (split a keep) keep))"],
  ['if (c) [ (a ") ] else [ [ (" a) ] ]', "(choose c (list (split a keep)) (list (list (split keep a))))"],
  ['xs[f(" a", ")")]', '(subscript xs (call f (argument " a") (argument ")")))'],
  ['f(x)[if (s == " ") 1 else 0]', '(subscript (call f (argument x)) (choose (== s " ") 1 0))'],
  ['[ { xs[f(" a")] } ]', '(list (list (subscript xs (call f (argument " a")))))'],
  ["[ a | b|c | ]", "(list a b c)"],
  ["run:length + init:note", "(+ (access run length) (access init note))"],
  ["blå + 音量 + ритм_2", "(+ (+ blå 音量) ритм_2)"],
])("%s", (text, expected) => expect(expression(text)).toBe(expected));

test.each([
  ["if (a) if (b) x = 1; else x = 2;", "(if a (if b (= x 1) (= x 2)))"],
  ["if (a) if (b) x = 1;; else x = 2;;", "(if a (if b (= x 1)) (= x 2))"],
  ["bus hall -> a(mix = 1) -> b; sidechain bus;", "(bus hall (call a (argument mix 1)) b) (bus bus)"],
  [
    "swing 2/3, 1/8; swing (1 + x) / 2; swing (x), y",
    "(swing (/ 2 3) (/ 1 8)) (swing (/ (group (+ 1 x)) 2)) (swing (group x) y)",
  ],
  ["meter 7/8; meter (3 + 2)/n;", "(meter 7 8) (meter (group (+ 3 2)) n)"],
  [
    "swing(x); swing (f(x)); meter(7, 8); bus() ",
    "(evaluate (call swing (argument x))) (evaluate (call swing (argument (call f (argument x))))) (evaluate (call meter (argument 7) (argument 8))) (evaluate (call bus))",
  ],
  [
    "swing = 1; meter[0] = 2; bus -= 3; sidechain = swing - 1;",
    "(= swing 1) (= meter 0 2) (-= bus 3) (= sidechain (- swing 1))",
  ],
  [
    "tail(1, 2); tail(); tail(n = 1); tail(f(1, 2));",
    "(evaluate (call tail (argument 1) (argument 2))) (evaluate (call tail)) (evaluate (call tail (argument n 1))) (tail (group (call f (argument 1) (argument 2))))",
  ],
  ['for (x in [ (a ") ]) y = x;', "(forEach x (list (split a keep)) (= y x))"],
  ["while (a) { x = 1 }; ;", "(while a (braces (= x 1))) (empty)"],
  ['addwave a "a" addwave default "b"; x[1][2] ^= 3', '(addwave a "a") (addwave default "b") (^= x 1 2 3)'],
  ["for (to = 1 to to step step) break;", "(forRange to 1 to step (break))"],
  ["for (in in in) print in, 2;", "(forEach in in (print in 2))"],
  ["tail = 1; tail[0] += 1; tail (a) * 2; tail -1;", "(= tail 1) (+= tail 0 1) (tail (* (group a) 2)) (tail (- 1))"],
  ["output output * 2, 0; tempo tempo; route -> a -> b;", "(output (* output 2) 0) (tempo tempo) (route a b)"],
  ["f(1); return; return 2", "(evaluate (call f (argument 1))) (return) (return 2)"],
])("%s", (text, expected) => expect(statements(text)).toBe(expected));

test("`init` and `run` are labels only with a colon, where a statement may start or end", () => {
  expect(sectionsOf("init : run = 1; init = run run: x = init").map(shape)).toEqual([
    "(init (= run 1) (= init run))",
    "(run (= x init))",
  ]);
});

test("a row's value ends where the next row's name starts", () => {
  const { tree } = parseText("block b { matrix { 1, 2 } { select one pitch pitch[0] wave [ a ] * 2 tail -1 } }");
  expect(shape(tree.items[0].matrices[0])).toBe(
    "(matrix (list 1 2) (row select one) (row pitch (subscript pitch 0)) (row wave (* (list a) 2)) (row tail (- 1)))",
  );
});

describe("words", () => {
  const accepts = (word) => parseText(`block ${word} { ${word} = 1; x = [ ${word} ]; }`).diagnostics.length === 0;

  test.each(RESERVED_WORDS)("`%s` is reserved", (word) => {
    expect([accepts(word), isName(word)]).toEqual([false, false]);
  });

  test.each([...CONTEXTUAL_WORDS, "pitch", "wave", "loop", "note", "gain", "pan", "pass", "floor"])(
    "`%s` is a name",
    (word) => {
      expect([accepts(word), isName(word)]).toEqual([true, true]);
    },
  );
});

describe("pitches", () => {
  test.each([
    [0, "C0 B#0 H#0"],
    [1, "C#0 Db0 C♯0 D♭0"],
    [4, "E0 Fb0"],
    [5, "F0 E#0"],
    [45, "A3"],
    [46, "A#3 Bb3 Hb3"],
    [47, "B3 H3 Cb3"],
    [196, "E16"],
  ])("%d semitones: %s", (semitones, names) => {
    for (const name of names.split(" ")) expect(parsePitch(name)).toBe(semitones);
  });

  test.each(["c3", "C", "I3", "C##3", "C-1", "C3 "])("%j is none", (name) => expect(parsePitch(name)).toBeUndefined());

  test("are printed by name, or as a sum", () => {
    expect([45, 46, 36.5, -1, 36 - 1e-9].map((semitones) => formatPitch(semitones))).toEqual([
      "A3",
      "A#3",
      "C3+0.5",
      "C0-1",
      "C3",
    ]);
    expect(formatPitch(46, "flats")).toBe("Bb3");
  });
});

test("tokens and comments cover all of the text but white space, and nodes keep their written form", () => {
  const text = "// top\nconst a = (1.50) /* mid */ + [ H3 –1/2 ][0]; // end";
  const { tokens, comments, tree } = parseText(text);
  const pieces = [...tokens, ...comments]
    .sort((a, b) => a.start - b.start)
    .map(({ start, end }) => text.slice(start, end));
  expect(pieces.join("").replace(/\s/g, "")).toBe(text.replace(/\s/g, ""));
  const written = [];
  forEachSyntaxNode(tree.items[0], ({ kind, start, end }) => {
    if (kind === "number" || kind === "pitch" || kind === "group") written.push(text.slice(start, end));
  });
  expect(written).toEqual(["(1.50)", "1.50", "H3", "–1/2", "0"]);
});

test("half-typed text keeps what stands around it", () => {
  const { tree } = parseText("block a { x = 1;\n y = f(x, ;\n z = kit: ;\n w = 2;\nblock b { matrix 1 { select [ a");
  expect(tree.items.map(shape)).toEqual([
    "(block a (section (= x 1) (= y (call f (argument x) (argument (missing)))) (= z (access kit )) (= w 2)))",
    "(block b (matrix 1 (row select (list a))))",
  ]);
});
