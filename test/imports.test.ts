import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const SOURCE = fileURLToPath(new URL("../src/", import.meta.url));

/** The places in the first table of docs/architecture.md, in its order. */
const PLACES = [
  ...readFileSync(new URL("../docs/architecture.md", import.meta.url), "utf8")
    .split("\n## ")[1]
    .matchAll(/^\| `src\/(\w+)` \|/gm),
].map(([, place]) => place);

/** Anything may import these, and they import no place. */
const SHARED = ["generated", "limits.js", "wasmModule.js"];
/** The library's entry points join the API to a host, so the hosts' commands may use them. */
const ENTRIES = ["index.js", "browser.js"];

const placeOf = (path) => relative(SOURCE, path).split(sep)[0].replace(/\.ts$/, ".js");
const rankOf = (place) => (SHARED.includes(place) ? -1 : PLACES.indexOf(ENTRIES.includes(place) ? "hosts" : place));

const files = readdirSync(SOURCE, { recursive: true })
  .map((name) => join(SOURCE, name))
  .filter((path) => /\.c?ts$/.test(path) && placeOf(path) !== "generated");

test("every folder of src is in the table of the architecture", () => {
  const folders = new Set(files.map(placeOf).filter((place) => ![...SHARED, ...ENTRIES].includes(place)));
  expect([...folders].sort()).toEqual(PLACES.toSorted());
});

test("a place imports only from those above it", () => {
  const imports = files.flatMap((path) =>
    [...readFileSync(path, "utf8").matchAll(/(?:from |import\(|import )"(\.[^"]+)"/g)].map(([, written]) => ({
      path: relative(SOURCE, path),
      written,
      points: rankOf(placeOf(join(dirname(path), written))) - rankOf(placeOf(path)),
    })),
  );
  expect(imports.length).toBeGreaterThan(files.length);
  expect(imports.filter(({ points }) => points > 0)).toEqual([]);
});
