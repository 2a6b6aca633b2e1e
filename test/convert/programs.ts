// Runs programs of the older languages through the library.
import { expect } from "vitest";
import { checkComposition, DimhcsError, importComposition, renderComposition } from "../../src/index.js";
import { formatSource } from "../../src/tools/formatter/formatSource.js";

export const RATE = 8000;

export const series = (length: number, value: (index: number) => number) => Array.from({ length }, (_, i) => value(i));

export function expectClose(actual: ArrayLike<number>, expected: number[], tolerance = 1e-5) {
  expect(actual.length).toBe(expected.length);
  const wrong = expected.findIndex((value, index) => !(Math.abs(actual[index] - value) <= tolerance));
  expect(wrong < 0 ? "" : `sample ${wrong} is ${actual[wrong]}, not ${expected[wrong]}`).toBe("");
}

/** The imported text, which must be in the formatter's style and draw no warning. */
export async function imported(path: string, source: string | Uint8Array, options = {}) {
  const { text } = await importComposition(source, { path, ...options });
  expect(formatSource(text)).toBe(text);
  const { diagnostics } = await checkComposition(text, { readFile: options.readFile, sampleRate: RATE });
  expect(diagnostics.filter(({ severity }) => severity !== "info").map(({ message }) => message)).toEqual([]);
  return text;
}

/** Renders the program as it stands, and checks that its imported text gives the same samples. */
export async function rendered(path: string, source: string, { samples, ...options } = {}) {
  const direct = await renderComposition(source, { path, sampleRate: RATE, samples, ...options });
  const text = await imported(path, source, { samples, readFile: options.readFile });
  const viaText = await renderComposition(text, { sampleRate: RATE, ...options });
  expect(viaText.channelData).toEqual(direct.channelData);
  return direct;
}

/** Each error as `line:column message`. */
export async function faultsOf(path: string, source: string | Uint8Array, options = {}) {
  const error = await renderComposition(source, { path, sampleRate: RATE, ...options }).then(
    () => expect.fail("the program has no fault"),
    (thrown) => thrown,
  );
  if (!(error instanceof DimhcsError)) throw error;
  const errors = error.diagnostics.filter(({ severity }) => severity === "error");
  return errors.map(
    ({ file, line, column, message }) => `${file === path ? "" : `${file}:`}${line}:${column} ${message}`,
  );
}
