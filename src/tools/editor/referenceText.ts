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
import { allEntries, entriesAbout, entriesMentioning } from "../reference/search.js";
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

/** A line for each, with the first sentence of its purpose. */
function listText(entries: readonly ReferenceEntry[], page: Page): string {
  const rows = entries.map(({ name, purpose }): [string, string] => [name, purpose.split(/(?<=\.) (?=[A-Z`])/)[0]]);
  return table(rows, "  ", page);
}

function topicText({ title, introduction, entries }: ReferenceTopic, page: Page): string {
  return [page.bold(title), filled("", introduction, page.width), listText(entries, page)].join("\n\n");
}

export function indexText(page: Page): string {
  const topics = referenceTopics().map(
    ({ title, entries }) =>
      `${page.bold(title)}\n${filled("  ", entries.map(({ name }) => name).join(", "), page.width)}`,
  );
  return `${topics.join("\n")}\n\n\`dimhcs doc NAME\` shows an entry, and \`dimhcs doc TOPIC\` a line for each of a topic's.\nA musician's word works too: \`dimhcs doc fade\`.\n`;
}

/**
 * Every meaning of a name, or else the topic of that title; then the entries that have it as a keyword.
 * It may be written as in a song: `run:`, `:note`, `saw()`.
 */
export function referenceText(written: string, page: Page): string | undefined {
  const name = written.toLowerCase().replace(/^:|:$|\(\)$/g, "");
  const topic = referenceTopics().find(({ title }) => title.toLowerCase() === name);
  const [named, about] = [findReference(EXPLAINED_BY.get(name) ?? name), entriesAbout(name)];
  const shown = named.length === 0 && topic === undefined && about.length === 1 ? about : named;
  const parts = shown.map((entry) => entryText(entry, page));
  if (parts.length === 0 && topic !== undefined) parts.push(topicText(topic, page));
  const covered = shown.length > 0 ? shown : (topic?.entries ?? []);
  const others = about.filter((entry) => !covered.some(({ name, kind }) => name === entry.name && kind === entry.kind));
  const title = parts.length > 0 ? "See also" : `For ${quoted(name)}, see`;
  if (others.length > 0) parts.push(`${page.bold(title)}\n${listText(others, page)}`);
  return parts.length === 0 ? undefined : `${parts.join("\n\n\n")}\n`;
}

/** What a name with no entry is a parameter of, or may be a slip for or a part of, or where it is mentioned. */
export function hintForUnknownEntry(written: string): string {
  const name = written.toLowerCase();
  const entries = allEntries();
  const owners = entries.filter(({ parameters }) => parameters.some((parameter) => parameter.name === name));
  if (owners.length > 0) return `it is a parameter of ${quotedList(owners.map((owner) => owner.name))}`;
  const names = [...entries.map((entry) => entry.name), ...referenceTopics().map(({ title }) => title.toLowerCase())];
  const holders = names.filter((each) => name.length > 2 && each.includes(name));
  const nearest = nearestName(name, [...names, ...entries.flatMap(({ keywords }) => keywords)]);
  const similar = [...new Set([nearest ?? [], holders].flat())].slice(0, MOST_SUGGESTED);
  const mentions = entriesMentioning(name).map((entry) => entry.name);
  if (holders.length === 0 && mentions.length > 0 && mentions.length <= MOST_SUGGESTED) {
    return `it is mentioned under ${quotedList(mentions)}`;
  }
  return similar.length === 0 ? "`dimhcs doc` lists them all" : `did you mean ${similar.map(quoted).join(" or ")}?`;
}
