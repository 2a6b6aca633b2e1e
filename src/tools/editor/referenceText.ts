// The reference as plain text for a terminal.
import { quoted, quotedList } from "../../diagnostics/message.js";
import { nearestName } from "../../diagnostics/nearest.js";
import { formatSource } from "../formatter/formatSource.js";
import {
  findReference,
  type ReferenceEntry,
  type ReferenceKind,
  type ReferenceTopic,
  referenceTopics,
} from "../reference/reference.js";
import { EXPLAINED_BY, measureOf } from "./describe.js";

export interface Page {
  readonly width: number;
  readonly bold: (text: string) => string;
}

const KIND_WORDS: Readonly<Partial<Record<ReferenceKind, string>>> = {
  readOnly: "read-only name",
  generator: "unit generator",
};
const MOST_SUGGESTED = 6;

/** Fills lines with the words of `text`. The first starts with `lead`, and the others are indented as far. */
function filled(lead: string, text: string, width: number, gaps: RegExp = / /): string {
  const lines: string[] = [];
  for (const word of text.split(gaps)) {
    const last = lines.length - 1;
    if (last >= 0 && lead.length + lines[last].length + 1 + word.length <= width) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lead + lines.join(`\n${" ".repeat(lead.length)}`);
}

function table(rows: readonly (readonly [string, string])[], indent: string, { width }: Page): string {
  const widest = Math.max(...rows.map(([name]) => name.length));
  return rows.map(([name, text]) => filled(`${indent}${name.padEnd(widest)}  `, text, width)).join("\n");
}

function entryText({ name, kind, topic, signature, purpose, parameters, example }: ReferenceEntry, page: Page): string {
  const rows = parameters.map((parameter): [string, string] => [
    parameter.default === undefined ? parameter.name : `${parameter.name} = ${parameter.default}`,
    `(${measureOf(parameter)}) ${parameter.description}`,
  ]);
  const parts = [
    `${page.bold(name)} (${KIND_WORDS[kind] ?? kind}, in ${topic})`,
    filled("  ", signature, page.width, /(?<=,) /),
    filled("", purpose, page.width),
    ...(rows.length === 0 ? [] : [`${page.bold("Parameters")}\n${table(rows, "  ", page)}`]),
    `${page.bold("Example")}\n${formatSource(example)
      .trimEnd()
      .replace(/^(?=.)/gm, "  ")}`,
  ];
  return parts.join("\n\n");
}

function topicText({ title, introduction, entries }: ReferenceTopic, page: Page): string {
  const rows = entries.map(({ name, purpose }): [string, string] => [name, purpose.split(/(?<=\.) (?=[A-Z`])/)[0]]);
  return [page.bold(title), filled("", introduction, page.width), table(rows, "  ", page)].join("\n\n");
}

export function indexText(page: Page): string {
  const topics = referenceTopics().map(
    ({ title, entries }) =>
      `${page.bold(title)}\n${filled("  ", entries.map(({ name }) => name).join(", "), page.width)}`,
  );
  return `${topics.join("\n")}\n\n\`dimhcs doc NAME\` shows an entry, and \`dimhcs doc TOPIC\` a line for each of a topic's.\n`;
}

/** Every meaning of a name, or else the topic of that title. It may be written as in a song: `run:`, `:note`, `saw()`. */
export function referenceText(written: string, page: Page): string | undefined {
  const name = written.toLowerCase().replace(/^:|:$|\(\)$/g, "");
  const entries = findReference(EXPLAINED_BY.get(name) ?? name).map((entry) => entryText(entry, page));
  if (entries.length > 0) return `${entries.join("\n\n\n")}\n`;
  const topic = referenceTopics().find(({ title }) => title.toLowerCase() === name);
  return topic && `${topicText(topic, page)}\n`;
}

/** What a name with no entry is a parameter of, or may be a slip for or a part of. */
export function hintForUnknownEntry(written: string): string {
  const name = written.toLowerCase();
  const topics = referenceTopics();
  const entries = topics.flatMap((topic) => topic.entries);
  const owners = entries.filter(({ parameters }) => parameters.some((parameter) => parameter.name === name));
  if (owners.length > 0) return `it is a parameter of ${quotedList(owners.map((owner) => owner.name))}`;
  const names = [...entries.map((entry) => entry.name), ...topics.map(({ title }) => title.toLowerCase())];
  const holders = names.filter((each) => name.length > 2 && each.includes(name));
  const similar = [...new Set([nearestName(name, names) ?? [], holders].flat())].slice(0, MOST_SUGGESTED);
  return similar.length === 0 ? "`dimhcs doc` lists them all" : `did you mean ${similar.map(quoted).join(" or ")}?`;
}
