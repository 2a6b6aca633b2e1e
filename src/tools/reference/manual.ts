// The prelude's reference as one Markdown page.
import type { ReferenceEntry, ReferenceParameter, ReferenceTopic } from "./entry.js";
import { preludeTopics } from "./prelude.js";

const OPENING = `# The prelude

<!-- Made from the comments in prelude/*.dim by \`npm run docs:prelude\`. Edit those. -->

The prelude is the standard library. Every song can use it with no \`include\`, and a definition of your own
hides the prelude's of the same name. It is written in DIMHCS, in [prelude/](../prelude), so any of it can be
copied and changed. \`dimhcs doc NAME\` prints one entry.

- An *instrument* goes in a \`select\` row and a *dsp* in a \`route\`. Their arguments are given by name.
- A *generator* is a function that remembers: call it once for each sample, in an instrument or a dsp.
- A range says what a parameter is meant for and tested at. Nothing enforces it.
- Each example is a whole file. Play one that has no \`main\` with \`dimhcs play FILE --instrument NAME\`.
- Names that start with \`internal_\` are the prelude's own, and may change.`;

function row(cells: readonly string[]): string {
  return `| ${cells.join(" | ")} |`;
}

function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  return [row(header), `|${"---|".repeat(header.length)}`, ...rows.map(row)].join("\n");
}

function parameterCells({ name, default: value, unit, range, description }: ReferenceParameter): string[] {
  return [`\`${name}\``, value ? `\`${value}\`` : "", unit, range?.join(" to ") ?? "", description];
}

function entrySection({ name, kind, signature, purpose, parameters, example }: ReferenceEntry): string[] {
  const isClass = kind === "instrument" || kind === "dsp" || kind === "block";
  const header = ["Parameter", "Default", "Unit", "Range", "Meaning"];
  return [
    `### ${name}`,
    isClass ? `*${kind}*. ${purpose}` : `*${kind}* \`${signature}\`. ${purpose}`,
    ...(parameters.length > 0 ? [table(header, parameters.map(parameterCells))] : []),
    `\`\`\`dim\n${example}\n\`\`\``,
  ];
}

function contentsCells({ title, entries }: ReferenceTopic): string[] {
  const anchor = title.toLowerCase().replaceAll(" ", "-");
  return [`[${title}](#${anchor})`, entries.map(({ name }) => `[${name}](#${name})`).join(", ")];
}

export function preludeManual(): string {
  const topics = preludeTopics();
  const sections = topics.flatMap(({ title, introduction, entries }) => [
    `## ${title}`,
    introduction,
    ...entries.flatMap(entrySection),
  ]);
  return `${[OPENING, table(["Topic", "Entries"], topics.map(contentsCells)), ...sections].join("\n\n")}\n`;
}
