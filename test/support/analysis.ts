// Small programs with what is expected of them marked in their text.
import { expect } from "vitest";
import { type AnalyseOptions, analyse } from "../../src/analysis/analyse.js";
import { formatType } from "../../src/analysis/types.js";
import { formatDiagnostic } from "../../src/diagnostics/print.js";

export const analyseText = (text: string, options?: AnalyseOptions) => analyse({ path: "song.dim", text }, options);

export const printed = (diagnostics) => diagnostics.map((diagnostic) => formatDiagnostic(diagnostic)).join("\n");

/** The program of a text that has no error or warning. */
export async function checked(text: string, options?: AnalyseOptions) {
  const { program, diagnostics } = await analyseText(text, options);
  expect(printed(diagnostics)).toBe("");
  return program as NonNullable<typeof program>;
}

export async function variableTypes(text: string, className = "main") {
  const { variables = [] } = (await checked(text)).classes.get(className) ?? {};
  return Object.fromEntries(variables.map(({ name, type }) => [name, formatType(type)]));
}

/**
 * The text has one diagnostic at each `‸` and no others. Each of `says` is part of what the one at that mark says:
 * `severity: message (hint)`.
 */
export async function expectDiagnostics(marked: string, ...says: string[]) {
  const offsets = [...marked.matchAll(/‸/g)].map(({ index }, marksBefore) => index - marksBefore);
  const { diagnostics, program } = await analyseText(marked.replaceAll("‸", ""));
  const found = diagnostics.map(({ file, start, severity, message, hint }) => [
    file,
    start,
    `${severity}: ${message} (${hint})`,
  ]);
  expect(found).toEqual(offsets.map((offset, index) => ["song.dim", offset, expect.stringContaining(says[index])]));
  expect(program === undefined).toBe(diagnostics.some(({ severity }) => severity === "error"));
}
