// Random songs whose class `test` has delay lines: fixed and moving, sound and faulty, among state of other kinds.
import fc from "fast-check";

/** `a` has `n` entries, which differs between voices. `b` has 40, and `c` 33. */
const INIT = `param n = 37; a = [ 0 ] * n; b = [ 0.5 ] * 40; c = [ 0 ] * 33; table = [ 1 -2 0.5 3 ];
  at = 0; bt = 3; y = 0; z = 1; phase = 0; flag = false; k = 0.25 + sample_rate / 1e6;`;

const rarely = <Value>(usual: fc.Arbitrary<Value>, rare: fc.Arbitrary<Value>) =>
  fc.oneof({ arbitrary: usual, weight: 8 }, { arbitrary: rare, weight: 1 });

const flaw = rarely(
  fc.constant(""),
  fc.constantFrom(
    "a = [ ]; for (j = 0 to n - 1) if (j != 9) a[j] = 0;",
    "b = [ 0 ] * 39;",
    "copy = a;",
    "at = 0.5;",
    "at = -2;",
    "at = n + 4;",
    "n += 0.5;",
    "n = 1;",
  ),
);

const step = rarely(
  fc.constantFrom(
    "at += 1; if (at >= n) at = 0;",
    "at = (at + 1) % n;",
    "at = (at + 1) % floor(n);",
    "at = if (at < n - 1) at + 1 else 0;",
    "at += 1; if (at == n) at = 0;",
    "at += 1; if (at > n - 1) at -= n;",
    "at = lifetime % n;",
  ),
  fc.constantFrom("at += 1; if (at > n) at = 0;", "at += 1;", "at -= 1; if (at < 0) at = n - 1;", "at = (at + 2) % n;"),
);

const entry = fc.oneof(
  { arbitrary: fc.constantFrom("a[at]", "b[bt]", "c[i]"), weight: 4 },
  fc.constantFrom(
    "a[(at + 5) % n]",
    "a[if (at > 0) at - 1 else n - 1]",
    "a[3]",
    "b[i]",
    "b[floor(phase * 39)]",
    "a[floor(lifetime - 9 * phase) % n]",
  ),
  rarely(fc.constantFrom("c[phase * 30]", "b[i + 1]", "b[i + 2]"), fc.constantFrom("a[at + 1]", "a[at - 1]", "c[bt]")),
);

const condition = fc.constantFrom(
  ...["lifetime < 63", "lifetime >= length", "lifetime == 70", "lifetime > n * 2.5", "at < 3", "at != 4", "9 <= bt"],
  ...["flag", "n > 36", "phase < 0.3", "lifetime % 5 < 2"],
);

const generator = fc.constantFrom(
  ...["delay_line(y, n / sample_rate)", "allpass(x, 35 / sample_rate)", "comb(x, (n - 30) / sample_rate)"],
  ...["variable_delay(y + x, (20 + 15 * sin(lifetime / 50)) / sample_rate, 0.001)", "adsr(0.001, 0.002, 0.5, 0.001)"],
  ...["variable_delay(x, n * phase / sample_rate, 0.001)", "table_oscillator(table, n * 9)", "saw(n * 50)"],
);

const { value } = fc.letrec<{ value: string }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(entry, entry, generator, fc.constantFrom("x", "y", "z", "k", "at / 9", "tanh(lifetime / 99)")),
    fc.tuple(tie("value"), fc.constantFrom("+", "-", "* k +"), tie("value")).map((parts) => `(${parts.join(" ")})`),
    fc.tuple(fc.constantFrom("min", "max"), tie("value"), tie("value")).map(([f, x, y]) => `${f}(${x}, ${y})`),
    fc.tuple(condition, tie("value"), tie("value")).map(([test, x, y]) => `(if (${test}) ${x} else ${y})`),
    tie("value").map((x) => `(abs(${x}) / 3)`),
  ),
}));

const assignment = fc.oneof(
  fc
    .tuple(entry, value, rarely(fc.constant("0.2"), fc.constant("1e9")))
    .map(([to, x, gain]) => `${to} = ${gain} * ${x};`),
  fc.tuple(fc.constantFrom("a[at]", "b[bt]", "c[i]"), value).map(([to, x]) => `${to} = x + 0.2 * ${x};`),
  value.map((x) => `y += (${x} / 4 - y) * k;`),
  fc.constantFrom("z = y - z / 2;", "flag = not flag;", "z += 0.01;", "z -= k;", "a[3] += k; if (a[3] > 1) a[3] -= 1;"),
);

const statement = fc.oneof(
  { arbitrary: assignment, weight: 3 },
  fc.tuple(condition, assignment).map(([test, body]) => `if (${test}) ${body}`),
  fc.tuple(condition, assignment, assignment).map(([test, yes, no]) => `if (${test}) ${yes} else ${no}`),
);

const statements = fc.array(statement, { minLength: 1, maxLength: 3 }).map((all) => all.join(" "));
const output = fc.array(value, { minLength: 1, maxLength: 2 }).map((values) => `output ${values.join(", ")};`);

const run = fc
  .tuple(statements, output, statements, step, fc.boolean())
  .map(([before, out, after, onward, isLast]) =>
    [before, isLast ? "" : onward, out, after, isLast ? onward : ""].join(" "),
  );

const voices = fc.constantFrom(
  "select [ test - ] pitch [ A3 - ]",
  "select [ test test test ] pitch [ [ C3 G3 ] [ E3 G3 B3 ] C3 ] n [ 37 50 41 ] offset [ 0 -1/3 -1/2 ]",
  "select test  pitch [ [ C1 D1 E1 F1 G1 ] ] n 35  select test  pitch [ [ C2 D2 E2 F2 ] ] n 64 offset 1/9",
);

/** A whole note is 256 samples. `body` sees the input, or a sawtooth, as `x`. */
export function delaySong(kind: "instrument" | "dsp", body: string, { init = "", rows = "", wholeNotes = 3 } = {}) {
  const x = kind === "dsp" ? "input" : "(lifetime + selected_pitch:note) % 17 / 9 - 1";
  const main =
    kind === "dsp" ? `route -> test; matrix ${wholeNotes} { select source }` : `matrix ${wholeNotes} { ${rows} }`;
  return `instrument source { output lifetime % 17 / 9 - 1; }
    ${kind} test { init: ${INIT} tail 20 / sample_rate; ${init}
      run: x = ${x}; i = lifetime % 33; bt = (bt + 1) % 40; phase += 0.013; if (phase >= 1) phase -= 1; ${body} }
    block main { tempo 41343.75; ${main} }`;
}

export function randomDelaySong(kind: "instrument" | "dsp"): fc.Arbitrary<string> {
  const length = rarely(fc.constantFrom(0.01, 1.004, 3), fc.constant(kind === "dsp" ? 70.1 : 8));
  return fc
    .tuple(run, flaw, voices, length)
    .map(([body, init, rows, wholeNotes]) => delaySong(kind, body, { init, rows, wholeNotes }));
}
