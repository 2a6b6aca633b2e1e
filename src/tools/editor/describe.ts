// What is said about a name, in a hover or beside a suggestion.
import type { Global } from "../../analysis/globals.js";
import type { Type } from "../../analysis/program.js";
import { coreOf, formatType } from "../../analysis/types.js";
import type { SourceFile } from "../../diagnostics/source.js";
import { PITCH_PROPERTIES } from "../../runtime/operators.js";
import { firstFrom } from "../../syntax/token.js";
import type { TextRange } from "../../syntax/tree.js";
import { CLASS_WORDS } from "../../syntax/words.js";
import {
  findReference,
  preludeReference,
  type ReferenceEntry,
  type ReferenceKind,
  type ReferenceParameter,
} from "../reference/reference.js";
import type { Description } from "./answers.js";
import type { Knowledge } from "./knowledge.js";
import { isClass, type Member } from "./members.js";

const LONGEST_EXCERPT = 80;
const MIDI_NOTE_OF_C0 = 24;

/** Words and marks that another's entry explains. */
export const EXPLAINED_BY: ReadonlyMap<string, string> = new Map(
  Object.entries({
    else: "if",
    to: "for",
    step: "for",
    in: "for",
    default: "addwave",
    ".": "rest",
    "-": "hold",
    '"': "keep",
    "~": "slide",
    "~~": "slide",
  }),
);

/** A piece of source on one line, cut short if it is long. */
export function excerpt({ text }: SourceFile, { start, end }: TextRange): string {
  const line = text.slice(start, Math.min(end, start + 4 * LONGEST_EXCERPT)).replace(/\s+/g, " ");
  return line.length > LONGEST_EXCERPT ? `${line.slice(0, LONGEST_EXCERPT).replace(/[\ud800-\udbff]$/, "")}…` : line;
}

export function typed(name: string, type: Type | undefined): string {
  return type === undefined || type.kind === "unknown" ? name : `${name}: ${typeName(type)}`;
}

/** A list that nothing has settled is just a `list`. */
export function typeName(type: Type): string {
  return coreOf(type).core.kind === "unknown" ? formatType(type).replace(/ of unknown$/, "") : formatType(type);
}

export function paragraphs(...parts: (string | undefined)[]): string {
  return parts.filter((part) => part).join("\n\n");
}

export function pitchFacts(pitch: number): string {
  return `${Number(PITCH_PROPERTIES.frequency(pitch).toFixed(2))} Hz, MIDI note ${pitch + MIDI_NOTE_OF_C0}`;
}

/** `Hz, 20 to 20000` */
export function measureOf({ unit, range }: ReferenceParameter): string {
  return range === undefined ? unit : `${unit}, ${range.join(" to ")}`;
}

export function describeEntry({ kind, signature, purpose, parameters, example }: ReferenceEntry): Description {
  const word = kind === "constant" ? "const" : CLASS_WORDS.find((each) => each === kind);
  const lines = parameters.map((each) => `\`${each.name}\` (${measureOf(each)}): ${each.description}`);
  return { heading: word ? `${word} ${signature}` : signature, text: paragraphs(purpose, lines.join("\n")), example };
}

export function describeBuiltIn(name: string, kind: ReferenceKind): Description | undefined {
  const entry = findReference(EXPLAINED_BY.get(name) ?? name.replace(/:$/, "")).find((each) => each.kind === kind);
  return entry && describeEntry(entry);
}

function withoutMarks(comment: string): string {
  if (comment.startsWith("//")) return comment.replace(/^\/+ ?/, "").trimEnd();
  const lines = comment
    .slice(2)
    .replace(/\*\/$/, "")
    .split(/\r\n?|\n/);
  return lines.map((line) => line.trim().replace(/^\*+ ?/, "")).join("\n");
}

/** The comments on the lines directly above a piece of text, or else the one that ends its first line. */
export function commentOn(knowledge: Knowledge, source: SourceFile, { start }: TextRange): string {
  const { comments = [], tokens = [] } = knowledge.fileOf(source) ?? {};
  const breaksIn = (from: number, to: number): number => source.text.slice(from, to).match(/\r\n?|\n/g)?.length ?? 0;
  const codeEnd = tokens[firstFrom(tokens, start) - 1]?.end;
  const next = firstFrom(comments, start);
  let first = next;
  for (let top = start; first > 0; top = comments[--first].start) {
    const above = comments[first - 1];
    if (codeEnd !== undefined && (above.start < codeEnd || breaksIn(codeEnd, above.start) === 0)) break;
    if (breaksIn(above.end, top) > 1) break;
  }
  const after = comments[next];
  const isOnLine =
    after !== undefined && after.start - start < 4 * LONGEST_EXCERPT && breaksIn(start, after.start) === 0;
  const about = first < next ? comments.slice(first, next) : isOnLine ? [after] : [];
  return about
    .map(({ text }) => withoutMarks(text))
    .join("\n")
    .trim();
}

/** `result` is what a function gives at the place asked about. */
export function describeGlobal(knowledge: Knowledge, { definition, source }: Global, result?: Type): Description {
  const { name } = definition.name;
  const entry = source.isPrelude ? preludeReference(name) : undefined;
  const type = result ?? knowledge.analysis.facts.names.get(definition.name)?.type;
  if (entry !== undefined) {
    const described = describeEntry(entry);
    return definition.kind === "function" ? { ...described, heading: typed(described.heading, type) } : described;
  }
  const text = commentOn(knowledge, source, definition);
  if (isClass(definition)) {
    return { heading: `${definition.kind} ${name}${definition.parent ? ` : ${definition.parent.name}` : ""}`, text };
  }
  if (definition.kind === "const") {
    const { value } = definition;
    const heading = `const ${typed(name, type)} = ${excerpt(source, value)}`;
    return { heading, text: paragraphs(value.kind === "pitch" ? pitchFacts(value.value) : "", text) };
  }
  const parameters = definition.parameters.map((parameter) => excerpt(source, parameter)).join(", ");
  return { heading: typed(`function ${name}(${parameters})`, type?.kind === "nothing" ? undefined : type), text };
}

export function describeMember(knowledge: Knowledge, member: Member, givenType?: Type): Description {
  const { kind, name, value, owner, node } = member;
  const { source, definition } = owner;
  const written = value && excerpt(source, value);
  const comment = commentOn(knowledge, source, node);
  if (kind === "wave") return { heading: `addwave ${name.name} ${written ?? ""}`.trimEnd(), text: comment };
  const head = typed(name.name, givenType ?? knowledge.analysis.facts.names.get(name)?.type);
  if (kind === "variable") return { heading: head, text: comment };
  const documented = source.isPrelude ? preludeReference(definition.name.name)?.parameters : undefined;
  const parameter = documented?.find((each) => each.name === name.name);
  const about = `A parameter of \`${definition.name.name}\``;
  return {
    heading: `${node.kind === "param" ? "param " : ""}${head}${written ? ` = ${written}` : ""}`,
    text: parameter ? `${about} (${measureOf(parameter)}): ${parameter.description}` : paragraphs(`${about}.`, comment),
  };
}
