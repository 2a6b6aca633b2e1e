// Pairs a small source with its whole printed message, for every code. Each stage has its cases in
// `test/STAGE/messages.cases.ts`, and what they print in `messages.snap.txt` beside them.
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
