import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { BANK_LIMITS } from "../src/audio/banks/limits.js";
import { LIMITS } from "../src/limits.js";

it.each(Object.entries({ ...LIMITS, ...BANK_LIMITS }))("docs/limits.md gives the limit %s", (name, limit) => {
  const figure = name.endsWith("Bytes") ? `${(limit / 2 ** 20).toLocaleString("en")} MB` : limit.toLocaleString("en");
  expect(readFileSync("docs/limits.md", "utf8")).toMatch(new RegExp(`\\| ${figure}( Hz)? \\| \`${name}\` \\|`));
});
