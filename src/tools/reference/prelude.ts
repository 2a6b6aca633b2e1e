// The prelude's reference, read from its comments and its definitions.
import { type PreludeEntry, preludeEntries } from "../../analysis/prelude.js";
import type { SourceFile } from "../../diagnostics/source.js";
import type { Definition, Expression } from "../../syntax/tree.js";
import { asParagraph, readComment } from "./comment.js";
import type { ReferenceEntry, ReferenceKind, ReferenceTopic } from "./entry.js";

/** The files in the order that a musician needs them: what to play, then what to write, then what to build with. */
const FILE_ORDER: readonly string[] = [
  ...["synths", "wavetable", "acoustic", "drums", "cymbals", "sampling", "recorded", "slicing"],
  ...["space", "tone", "distortion", "modulation", "spectral", "dynamics", "mixing"],
  ...["patterns", "movement", "scales", "chords", "tunings", "numbers"],
  ...["oscillators", "noise", "tables", "envelopes", "filters", "delays"],
].map((name) => `prelude/${name}.dim`);

interface DeclaredParameter {
  readonly name: string;
  readonly default?: string;
}

/** A file begins with a title, an empty comment line and an introduction. */
function heading(source: SourceFile): { title: string; introduction: string } {
  const comment = source.text.slice(0, source.text.indexOf("\n\n")).replace(/^\/\/ ?/gm, "");
  const [title, introduction] = comment.split("\n\n");
  return { title, introduction: asParagraph(introduction) };
}

function textOf(expression: Expression, source: SourceFile): string {
  return source.text.slice(expression.start, expression.end);
}

function declaredParameters(definition: Definition, source: SourceFile): DeclaredParameter[] {
  if (definition.kind === "const") return [];
  if (definition.kind === "function") {
    return definition.parameters.map(({ name, default: value }) =>
      value ? { name: name.name, default: textOf(value, source) } : { name: name.name },
    );
  }
  return definition.sections
    .flatMap((section) => section.statements)
    .filter((statement) => statement.kind === "param")
    .map(({ name, value }) => ({ name: name.name, default: textOf(value, source) }));
}

/** Whether a function has an init section, or calls one that keeps state. */
function keepsState({ definition, source }: PreludeEntry): boolean {
  if (definition.kind !== "function") return false;
  const body = source.text.slice(definition.name.end, definition.end).replace(/\/\/.*/g, "");
  if (/^init:/m.test(body)) return true;
  return [...body.matchAll(/(\w+)\(/g)].some(([, name]) => {
    const callee = preludeEntries().get(name);
    return callee !== undefined && keepsState(callee);
  });
}

function kindOf(entry: PreludeEntry): ReferenceKind {
  if (entry.kind === "const") return "constant";
  return keepsState(entry) ? "generator" : entry.kind;
}

function signatureOf({ name, definition, source }: PreludeEntry, parameters: readonly DeclaredParameter[]): string {
  if (definition.kind === "const") {
    return definition.value.kind === "call" ? name : `${name} = ${textOf(definition.value, source)}`;
  }
  if (definition.kind !== "function" && parameters.length === 0) return name;
  const written = parameters.map((each) => (each.default ? `${each.name} = ${each.default}` : each.name));
  return `${name}(${written.join(", ")})`;
}

function describe(entry: PreludeEntry): ReferenceEntry {
  const { purpose, parameters, keywords, example } = readComment(entry.comment);
  const declared = declaredParameters(entry.definition, entry.source);
  if (declared.map(({ name }) => name).join() !== parameters.map(({ name }) => name).join()) {
    throw new Error(`the comment on ${entry.name} does not list its parameters in their order`);
  }
  return {
    name: entry.name,
    kind: kindOf(entry),
    topic: heading(entry.source).title,
    signature: signatureOf(entry, declared),
    purpose,
    parameters: parameters.map((parameter, index) => ({ ...parameter, ...declared[index] })),
    keywords,
    example,
  };
}

/** Reads only that entry. */
export function preludeReference(name: string): ReferenceEntry | undefined {
  const entry = preludeEntries().get(name);
  return entry && !entry.isInternal ? describe(entry) : undefined;
}

let topics: readonly ReferenceTopic[] | undefined;

/** A topic for each of the prelude's files. */
export function preludeTopics(): readonly ReferenceTopic[] {
  if (topics) return topics;
  const entries = [...preludeEntries().values()].filter((entry) => !entry.isInternal);
  const place = (source: SourceFile): number => FILE_ORDER.indexOf(source.path);
  topics = [...new Set(entries.map((entry) => entry.source))]
    .sort((a, b) => place(a) - place(b))
    .map((source) => ({
      ...heading(source),
      entries: entries.filter((entry) => entry.source === source).map(describe),
    }));
  return topics;
}
