import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { streamComposition } from "../../src/index.js";
import { peak } from "./measure.js";

const pieces = readdirSync("examples").filter((name) => name.endsWith(".dim"));

test.each(pieces)("%s lasts one to three minutes, with no warning and no clipped sample", async (name) => {
  const path = `examples/${name}`;
  const piece = await streamComposition(readFileSync(path), { path, threads: 1 });
  let level = 0;
  for await (const chunk of piece.chunks) level = Math.max(level, ...chunk.map(peak));
  expect(piece.diagnostics).toEqual([]);
  expect(level).toBeGreaterThan(0.5);
  expect(level).toBeLessThan(0.99);
  expect(piece.length / piece.sampleRate).toBeGreaterThan(60);
  expect(piece.length / piece.sampleRate).toBeLessThan(180);
});
