import { describe, expect, test } from "vitest";
import { analyseText, checked, expectDiagnostics } from "../support/analysis.js";

const DEFINITIONS = `
instrument lead { addwave rim_shot "s.wav" init: param cutoff = 1; own = 1; }
instrument plain { }
block part { init: param voice = lead; }
dsp wash { }
const notes = [ 1 2 ];
function mix2(a, b = 1) = a + b;
function count() { init: n = 0; run: n += 1; return n; }
function say(x) { print x; }
`;

describe("in a block", () => {
  test.each([
    ["x = ‸leed;", "did you mean `lead`?"],
    ["x = ‸c3;", "starts with a capital: `C3`"],
    ["x = ‸own;", "`lead` has such a variable"],
    ["x = [ ‸rim_shot ];", "lead:rim_shot"],
    ["x = ‸rand();", "`?(0, 1)`"],
    ["x = ‸y + y; y = 1;", "read before its first assignment"],
    ["x = ‸lead; lead = 1;", "hides the other `lead`"],
    ["‸n += 1;", "never assigned"],
    ["‸notes[0] = 1;", "is a constant"],
    ["‸pi = 3;", "read-only"],
    ["x = ‸input;", "only in DSPs"],
    ["x = ‸mix2;", "needs brackets"],
    ["x = C3 ‸* 2;", "a pitch and a number"],
    ["x = C3 ‸+ E3;", "make a chord"],
    ["x = 2 ‸- C3;", "a number and a pitch"],
    ["x = ‸-C3;", "`-` can't be used on a pitch"],
    ["x = ‸not 1;", "compare it"],
    ["x = [ 1 ] ‸== [ 1 ];", "lists can't be compared"],
    ["x = [ 1 ] ‸+ 1;", "xs + { x }"],
    ["x = [ 1 ] ‸+ [ C3 ];", "same type"],
    ['x = "a" ‸< "b";', "a string and a string"],
    ["x = 1 ‸== C3;", "a number and a pitch"],
    ["x = 1 ‸and true;", "true or false"],
    ["r = rest; x = r ‸+ 1; r = true;", "a boolean and a number"],
    ["x = C3; x ‸= [ C3 ];", "`x` is a pitch, so it can't be given a list of pitches"],
    ["x = 1; x ‸+= C3;", "can't be given a pitch"],
    ["x = [ ]; x[0] = 1; x[1] ‸= true;", "an entry of `x` is a number"],
    ["x = [ ]; x[0] ‸= x;", "can't be given a list"],
    ["x = { 1, ‸true, C3 };", "this entry is a boolean, but an earlier one is a number"],
    ["x = if (true) 1 else ‸C3;", "both branches"],
    ["x = 1; y = ‸x[0];", "only a list can be subscripted"],
    ["x = notes[‸C3];", "a subscript must be a number"],
    ["for (x in ‸3) ;", "looped over"],
    ["for (x = 1 to ‸C3) ;", "last value must be a number"],
    ["while (‸1) ;", "a condition must be a boolean"],
    ["x = C3‸:octav;", "did you mean `octave`?"],
    ["x = lead:‸rim_sho;", "did you mean `rim_shot`?"],
    ["v = plain; x = v:‸rim_shot;", "has no wave"],
    ["w = lead:rim_shot; copy = w:left; ‸copy[0] = 1;", "a wave can't be assigned to"],
    ["x = [ 1 2 ] * ‸0.8;", "warning: `*` repeats a list"],
    ["x = ‸mix2();", "no value for `a`"],
    ["x = mix2(1, 2, ‸3, 4);", "one too many"],
    ["x = mix2(1, ‸a = 2);", "given twice"],
    ["x = mix2(1, ‸bb = 2);", "did you mean `b`?"],
    ["x = mix2(b = 1, ‸2);", "needs a name"],
    ["x = ‸sin(0,5);", "decimal comma"],
    ["x = sqrt(‸C3);", "`p:frequency`"],
    ["x = ‸say(1);", "gives no value"],
    ["x = ‸notes(0);", "square brackets"],
    ["x = lead(‸400);", "by name"],
    ["x = lead(‸cutof = 1);", "did you mean `cutoff`?"],
    ["x = lead(‸velocity = 1);", "is a row"],
    ["x = part(voice = ‸part);", "`voice` must be an instrument"],
    ["x = ‸saw(C3);", "`saw` can't take these arguments"],
    ["‸output 1;", "belongs in instruments and DSPs"],
    ["init: ‸tail 1;", "belongs in instruments and DSPs"],
    ['‸addwave w "w.wav"; x = w;', "belongs in instruments"],
    ["‸break;", "belongs in a `for` or `while`"],
    ["‸return 1;", "belongs in a function"],
    ["route -> wash -> ‸lead;", "must be a DSP"],
    ["‸param p = 1;", "belongs in the init section"],
    ["init: if (true) ‸param p = 1;", "inside an `if`"],
    ["init: param p = 1; param ‸p = 2;", "defined twice"],
    ["init: param ‸gain = 1;", "built-in row"],
    ["init: param p = 1; param q = ‸p;", "can't depend on the variable"],
    ["init: param p = ‸lifetime;", "can't depend on `lifetime`"],
    ["init: param p = ‸?(0, 1);", "can't be random"],
    ["matrix ‸C3 { select lead }", "a subdivision must be"],
    ["matrix 1 { select [ lead ‸part ] }", "a `select` row of its own"],
    ["matrix 1 { select ‸[ wash ] }", "route ->"],
    ["matrix 1 { select part ‸pitch C3 }", "only for instruments"],
    ["matrix 1 { select lead ‸loop false }", "only for blocks"],
    ["matrix 1 { select lead pan 0 ‸pan 1 }", "already has a row for `pan`"],
    ["matrix 1 { select lead pitch ‸[ 60 ] }", "takes pitches and chords"],
    ["matrix 1 { select lead ‸velocty 1 }", "did you mean `velocity`?"],
    ["v = [ lead plain ]; matrix 1 { select v[?] ‸cutof 1 }", "did you mean `cutoff`?"],
    ["matrix 1 { select [ plain lead ] cutoff ‸[ C3 ] }", "takes numbers"],
  ])("%s", (body, says) => expectDiagnostics(`block main { ${body} } ${DEFINITIONS}`, says));

  test.each([
    "w = lead:rim_shot; w = w + [ ]; w[0] = 1;",
    "matrix 1 { select [ plain lead ] cutoff 1 }",
    "matrix 1 { select [ . . ] anything 1 }",
    "init: param voice = plain; matrix 1 { select voice cutoff 1 }",
  ])("%s may be right, so it is left to the run", async (body) => {
    expect((await checked(`block main { ${body} } ${DEFINITIONS}`)).classes.has("main")).toBe(true);
  });
});

test.each([
  ["‸length = 1;", "read-only"],
  ["‸selected_wave[0] = 1;", "read-only"],
  ['addwave w "w.wav"; ‸w = [ 1 ];', "is a wave"],
  ['addwave w "a.wav"; addwave ‸w "b.wav";', "defined twice"],
  ["x = [ 1 ‸. . ];", "can't be used in code that an instrument or DSP runs"],
  ["init: param p = [ ‸. ];", "can't be used in code that an instrument or DSP runs"],
  ["‸tempo 120;", "belongs in blocks"],
  ["‸tail 1;", "belongs in the init section"],
  ["output ‸selected_pitch;", "a sample must be a number"],
  ["output ‸velocity;", "`selected_velocity`"],
  ["output ‸pass;", "only in blocks"],
  ["init: ‸output 1;", "warning: this `output` is in the init section"],
  ["init: y = ‸x; run: x = 1;", "read before"],
])("in an instrument: %s", (body, says) => expectDiagnostics(`instrument test { ${body} }`, says));

test.each([
  ["block a { } dsp ‸a { }", "defined twice"],
  ["const ‸pi = 3;", "read-only"],
  ["block a : ‸prat { x = inherited; }", "did you mean `part`?"],
  ["block a : ‸lead { }", "which is an instrument"],
  ["block a : ‸b { } block b : a { } block c : a { }", "`a` : `b` : `a`"],
  ["instrument sampler : ‸sampler { }", "hides the prelude's"],
  ["block a { x = 1 ‸+ true; } block b : a { } block c : b { }", "a number and a boolean"],
  ["block a { y = ‸x; } block b : a { init: x = 1; }", "nothing called `x`"],
  ["block a { x ‸= 1; } block b : a { init: x = C3; }", "`x` is a pitch"],
  ["instrument a : lead { init: param cutoff = ‸C3; }", "`cutoff` is a number"],
  ["instrument a : default_instrument { init: param ‸ptr = true; }", "breaks the text that it inherits"],
  ["block a { init: param v = rest; matrix 1 { select ‸[ v ] } } const b = a(v = 3);", "takes instruments or blocks"],
  [
    "block a { init: param v = [ ]; matrix 1 { select v ‸pitch C3 } } const b = a(v = [ part ]);",
    "only for instruments",
  ],
  ["const ‸a = b; const b = f(); function f() = a;", "`a` → `b` → `a`"],
  ["const a = ‸notes[?];", "can't be random"],
  ["const a = f(); function f() = ‸?(0, 1);", "can't be random"],
  ["const a = ‸shuffle(notes);", "can't be random"],
  ["function f(x) = x + ‸y;", "nothing called `y`"],
  ["function f(x = ‸y) = x; const a = f(1);", "nothing called `y`"],
  ["function f(x = 1 ‸+ true) = x; const a = f(1);", "a number and a boolean"],
  ["function f(x, ‸x) = x;", "defined twice"],
  ["function f() = ‸own; instrument a : lead { output f(); }", "doesn't see its caller's variables"],
  ["function f() = ‸input; dsp a { output f(); } instrument b { output f(); }", "only in DSPs"],
  ["function f() = ‸rest; block a { x = f(); } dsp b { x = f(); }", "instrument or DSP runs"],
  ["function f(x) = x ‸/ 2; const a = f(1); const b = f(C3); const c = f(D3);", "a pitch and a number"],
  ["function f() { ‸output 1; }", "not in a function"],
  ["function f() { init: ‸return 1; }", "run section"],
  ["function f(c) { if (c) ‸return; return 1; }", "needs a value"],
  ["function f(c) { if (c) return 1; return ‸C3; }", "the same type"],
  ["function f(n) = if (n < 1) 0 else ‸f(n - 1) > 1; const a = f(1);", "both branches"],
  [
    "function f(n) = if (n < 1) count() else g(n); function g(n) = ‸f(n - 1); dsp a { output f(2); }",
    "can't be recursive",
  ],
  ["function f(x) = ‸f({ x }); const a = f(1);", "a new type of argument each time"],
])("%s", (text, says) => expectDiagnostics(text + DEFINITIONS, says));

test("what depends on an error raises no more", () =>
  expectDiagnostics(
    `block main { a = ‸nowhere; b = { a, C3 } + [ [C3] ]; c = mix2(a)[0]:note; if (a) a[0] += 1;
       matrix a { select a pitch b anything c } } ${DEFINITIONS}`,
    "nothing called `nowhere`",
  ));

test("each wrong call of a prelude function is reported", () =>
  expectDiagnostics("instrument a { x = ‸saw(C3); y = ‸saw(D3); }", "`saw` can't take", "`saw` can't take"));

test("a type error shows where the type came from, and the call that brought it", async () => {
  const { diagnostics } = await analyseText("function half(x) = x / 2;\nblock main {\np = C3;\np = half(p) > 1; }");
  expect(diagnostics.map(({ labels }) => labels.map(({ line, message }) => `${line}: ${message}`))).toEqual([
    ["1: `x` became a pitch here", "4: in this call, where `x` is a pitch"],
    ["3: `p` became a pitch here"],
  ]);
});
