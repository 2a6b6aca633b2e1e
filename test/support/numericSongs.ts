// Random songs of plain arithmetic. They write no lists, so they reach the optimisations that only lanes use.
import fc from "fast-check";
import { ANGLES, INEXACT, QUOTIENTS, STEPS } from "./programs/steps.js";

/** Exact on both executors, so these may decide a branch. */
function exactValue(leaves: readonly string[]): fc.Arbitrary<string> {
  return fc.letrec<{ value: string }>((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(...leaves, "lifetime % 7", "amount", "selected_pitch:note", "?(0, 4)", "3", "-0.5"),
      fc.tuple(tie("value"), fc.constantFrom("+", "-", "*"), tie("value")).map((parts) => `(${parts.join(" ")})`),
      fc.tuple(tie("value"), fc.constantFrom("2.5", "-3", "(amount + 9)")).map(([x, by]) => `(${x} % ${by})`),
      fc.tuple(tie("value"), tie("value")).map(([x, y]) => `(if (${x} < ${y}) floor(${x}) else min(${y}, 2))`),
      tie("value").map((index) => `table[floor(${index} % 4) % 4]`),
      fc
        .tuple(fc.constantFrom(...STEPS), fc.constantFrom(...INEXACT), fc.oneof(fc.constant("lifetime"), tie("value")))
        .map(([step, inexact, x]) => step(inexact(x))),
      tie("value").map((count) => `triangular(${count} % 5)`),
    ),
  })).value;
}

const phase = fc.constantFrom(
  "lifetime * w",
  "w * (lifetime + 3) / 2 - amount",
  "1 - lifetime / length * 40",
  "lifetime * pi",
  "lifetime * 1e-4",
);

function smoothValue(exact: fc.Arbitrary<string>): fc.Arbitrary<string> {
  return fc.letrec<{ value: string }>((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.tuple(fc.constantFrom("sin", "cos"), phase).map(([name, angle]) => `${name}(${angle})`),
      phase.map((angle) => `(amount * sin(${angle}) * (1 - lifetime / length))`),
      fc.constantFrom("lifetime / length", "exp(-lifetime * w)", "2 ^ (lifetime / -length)"),
      fc.tuple(fc.constantFrom(...QUOTIENTS), fc.constantFrom(...ANGLES)).map(([quotient, angle]) => quotient(angle)),
      exact.map((value) => `tanh(${value})`),
      fc.tuple(fc.constantFrom("sin", "atan", "abs"), tie("value")).map(([name, x]) => `${name}(${x})`),
      fc.tuple(tie("value"), fc.constantFrom("+", "*"), tie("value")).map((parts) => `(${parts.join(" ")})`),
    ),
  })).value;
}

const track = fc.constantFrom(
  "select [ test - ] pitch [ A3 - ]",
  "select [ test test test test ] pitch [ C3 [ E3 G3 B3 ] C3 C3 ] amount [ 2 -1 2 2 ] offset [ -1/7 0 1/9 ]",
  "select [ test - - ] pitch [ [ C3 G3 ] D3 [ E3 A3 ] ] amount [ 1 - 3 ] pan [ 0.3 ]",
  "select [ test - test ] pitch [ [ C1 D1 E1 F1 G1 A1 B1 C2 D2 E2 F2 ] - [ C1 D1 E1 F1 G1 ] ]",
);

/** A whole note is 256 samples at 44,100 Hz. */
export function numericSong({ stateless }: { stateless: boolean }): fc.Arbitrary<string> {
  const exact = exactValue(stateless ? [] : ["count", "level"]);
  const state = fc.tuple(exact, exact, exact).map(
    ([step, limit, target]) => `
      count = (count + ${step}) % 11;
      if (count > ${limit}) { flag = not flag; level += (${target} % 3 - level) / 4; }
      for (k = 1 to count) { if (k > 3 and flag) break; level *= 0.75; }`,
  );
  const parts = [
    stateless ? fc.constant("") : state,
    smoothValue(exact),
    smoothValue(exact),
    fc.boolean(),
    track,
  ] as const;
  return fc.tuple(...parts).map(
    ([statements, left, right, isStereo, rows]) => `
      function triangular(n) { sum = 0; for (i = 1 to n) sum += i; return sum; }
      instrument test
      {
      init: param amount = 1; tail 5 / sample_rate; count = 0; level = 1; flag = false; table = [ 1 -2 0.5 3 ];
      run:  w = selected_pitch:frequency / 7000; ${statements}
            output ${left} * level${isStereo ? `, ${right}` : ""};
      }
      block main { tempo 41343.75; matrix [ 1 1/3 1/50 ] { ${rows} } }`,
  );
}

/** Its only state decays or counts. Sums and products of that and of sines are heard, and now and then a step. */
export function steppedSong(): fc.Arbitrary<string> {
  const { value } = fc.letrec<{ value: string }>((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("level", "fade", "amount", "sin(angle)", "cos(lifetime * w)", "exp(-lifetime * w)"),
      fc.tuple(tie("value"), fc.constantFrom("+", "-", "*"), tie("value")).map((parts) => `(${parts.join(" ")})`),
      fc.tuple(tie("value"), fc.constantFrom("* 0.3", "/ 7", "* amount")).map((parts) => `(${parts.join(" ")})`),
      fc
        .tuple(fc.constantFrom("sin(lifetime * w +", "cos(angle -", "sin("), tie("value"))
        .map(([f, x]) => `${f} ${x})`),
    ),
  }));
  const steps = fc.constantFrom("level *= 0.99;", "level = 0.001 ^ (1 / length) * level;", "level *= -0.9;");
  const last = fc.constantFrom("", "", "", " + floor(level * 5)");
  return fc.tuple(value, value, steps, last, track).map(
    ([left, right, step, more, rows]) => `
      instrument test
      {
      init: param amount = 1; tail 5 / sample_rate; level = 1; fade = 0.5; angle = amount;
      run:  w = selected_pitch:frequency / 7000; ${step} angle += w;
            output ${left} * level, ${right}${more}; fade -= 0.001;
      }
      block main { tempo 41343.75; matrix [ 1 1/3 1/50 ] { ${rows} } }`,
  );
}
