// Pairs a small source with its whole printed message, for every code. Each stage has its cases in
// `test/STAGE/messages.cases.ts`, and what they print in `messages.snap.txt` beside them.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { type MessageCases, song } from "../support/messageCases.js";

const stages = Object.entries(
  import.meta.glob<MessageCases>("../*/messages.cases.ts", { eager: true, import: "cases" }),
);

const codeOf = (title: string) => title.split(":")[0];

test.each(stages)("%s", async (path, cases) => {
  const entries: string[] = [];
  for (const title of Object.keys(cases).sort()) {
    const { shown, printed } = typeof cases[title] === "string" ? song(cases[title]) : cases[title];
    const messages = await printed(codeOf(title));
    expect.soft(messages, `the case "${title}" must give its code`).not.toEqual([]);
    entries.push(`=== ${title}\n${shown}\n---\n${messages.join("\n")}\n`);
  }
  await expect(entries.join("\n")).toMatchFileSnapshot(path.replace(".cases.ts", ".snap.txt"));
});

const MESSAGE = /(?<![.\w])(?:error|warning|complain)\(\s*"([a-z0-9-]+)",|\bcode: "([a-z0-9-]+)"/g;

test("every code in the source has a case, and every case a code", () => {
  const paths = readdirSync("src", { recursive: true, encoding: "utf8" });
  const texts = paths
    .filter((path) => path.endsWith(".ts") && !path.startsWith("generated"))
    .map((path) => readFileSync(`src/${path}`, "utf8"));
  const codes = texts.flatMap((text) => [...text.matchAll(MESSAGE)].map((match) => match[1] ?? match[2]));
  const covered = stages.flatMap(([, cases]) => Object.keys(cases).map(codeOf));
  expect([...new Set(covered)].sort()).toEqual([...new Set(codes)].sort());
  // A code that is put together would escape the search.
  expect(texts.flatMap((text) => text.match(/(?<![.\w])(?:error|warning)\(\s*`.*/g) ?? [])).toEqual([]);
});
