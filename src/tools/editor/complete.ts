// What may be typed at a place.
import { BUILT_IN_ROWS, isOverridableRow, OVERRIDABLE_ROWS } from "../../analysis/builtIns.js";
import type { Global } from "../../analysis/globals.js";
import { forEachSyntaxNode, isRow } from "../../syntax/children.js";
import { firstFrom, type Token } from "../../syntax/token.js";
import type { Expression, Matrix, Row } from "../../syntax/tree.js";
import { CLASS_WORDS, DEFINITION_WORDS } from "../../syntax/words.js";
import type { Completion, NameKind, Suggestion } from "./answers.js";
import { correctionsOf } from "./corrections.js";
import { type Cursor, cursorAt } from "./cursor.js";
import type { Knowledge } from "./knowledge.js";
import { allMembers, isClass } from "./members.js";
import { builtIns, buses, keywords, membersOfKind, namesInScope, ownGlobals, preludeGlobals } from "./suggestions.js";

/** After these comes a name that is new. */
const NAMING_WORDS: readonly string[] = [...DEFINITION_WORDS, "param", "addwave"];
const CONTROL_FLOW = "if else for while break print";
const OWN_STATEMENTS: Readonly<Record<string, string>> = {
  instrument: "output param tail addwave init: run:",
  dsp: "output param tail init: run:",
  block: "matrix tempo route bus sidechain swing meter param init: run:",
  function: "return init: run:",
};
const PROPERTIES_OF: Readonly<Record<string, readonly string[]>> = {
  pitch: ["frequency", "note", "octave"],
  list: ["length"],
  numbers: ["length", "left", "right", "root", "loop_start", "loop_end"],
};

function preferring(kinds: readonly NameKind[], suggestions: readonly Suggestion[]): Suggestion[] {
  return suggestions.toSorted((a, b) => Number(kinds.includes(b.kind)) - Number(kinds.includes(a.kind)));
}

/** The classes that a value names, through variables and constants too. */
function classesIn(knowledge: Knowledge, owner: Global | undefined, value: Expression): Global[] {
  const members = new Map((owner ? allMembers(knowledge, owner) : []).map((member) => [member.name.name, member]));
  const classes = new Set<Global>();
  const values = new Set([value]);
  for (const next of values) {
    let skippedUpTo = 0;
    forEachSyntaxNode(next, (node) => {
      // In `verse(voice = organ)` only `verse` is meant.
      if (node.kind === "argument" && node.name !== undefined) skippedUpTo = Math.max(skippedUpTo, node.end);
      if (node.kind !== "name" || node.start < skippedUpTo) return;
      const member = members.get(node.name);
      const global = member ? undefined : knowledge.global(node.name);
      const given = global?.definition.kind === "const" ? global.definition.value : member?.value;
      if (given !== undefined) values.add(given);
      else if (global !== undefined && isClass(global.definition)) classes.add(global);
    });
  }
  return [...classes];
}

function sidechains(knowledge: Knowledge, owner: Global | undefined): Suggestion[] {
  return buses(knowledge, owner).filter(({ kind }) => kind === "sidechain");
}

function afterColon(knowledge: Knowledge, { before, owner }: Cursor): Suggestion[] {
  const declared = before(2)?.text === "sidechain" ? sidechains(knowledge, owner) : [];
  if (declared.length > 0) return declared;
  const end = before(2)?.end ?? 0;
  const { types } = knowledge.analysis.facts;
  const access = knowledge.nodesAt(end - 1).find((node) => node.kind === "access" && node.owner.end === end);
  const value: Expression =
    access?.kind === "access" ? access.owner : { kind: "name", name: before(2)?.text ?? "", start: end, end };
  const type = types.get(value);
  const kind = type?.kind === "list" && type.entry.kind === "number" ? "numbers" : (type?.kind ?? "unknown");
  const properties = builtIns("property");
  if (kind in PROPERTIES_OF) return properties.filter(({ label }) => PROPERTIES_OF[kind].includes(label));
  const waves = membersOfKind(knowledge, classesIn(knowledge, owner, value), "wave");
  return kind === "unknown" && waves.length === 0 ? properties : waves;
}

/** Whether it opens a short list, or a split in one. */
function holdsEntries(knowledge: Knowledge, bracket: Token | undefined): boolean {
  if (bracket?.text === "(") return holdsEntries(knowledge, bracket.within);
  return bracket?.text === "[" && knowledge.nodesAt(bracket.start)[0]?.kind === "list";
}

function inArguments(knowledge: Knowledge, cursor: Cursor, bracket: Token): Suggestion[] | undefined {
  const { tokens } = knowledge.parsed;
  const opening = firstFrom(tokens, bracket.start);
  const callee = tokens[opening - 1];
  if (tokens[opening - 2]?.text === "function") return [];
  if (callee?.kind !== "name" || holdsEntries(knowledge, bracket)) return undefined;
  const global = knowledge.global(callee.text);
  const isFunction = global?.definition.kind === "function";
  const targets = isFunction
    ? [global]
    : classesIn(knowledge, cursor.owner, { ...callee, kind: "name", name: callee.text });
  if (targets.length === 0) return undefined;
  const given = new Set<string>();
  for (let index = opening + 1; index + 1 < tokens.length; index++) {
    const { within, text, start } = tokens[index];
    if (within === undefined || within.start < bracket.start || (within === bracket && text === ")")) break;
    if (within === bracket && tokens[index + 1].text === "=" && start !== cursor.word.start) given.add(text);
  }
  const parameters = membersOfKind(knowledge, targets, "parameter")
    .filter(({ label }) => !given.has(label))
    .map((parameter) => ({ ...parameter, insert: `${parameter.label} = ` }));
  return isFunction ? [...parameters, ...values(knowledge, cursor)] : parameters;
}

/** The rows of the track that an offset is in, or that ends before it. */
function trackAt({ rows }: Matrix, offset: number): Row[] {
  const isSelect = (row: Row): boolean => isRow(row, "select");
  const first = rows.findLastIndex((row) => isSelect(row) && row.start < offset);
  const next = rows.findIndex((row, index) => index > first && isSelect(row));
  return first < 0 ? [] : rows.slice(first, next < 0 ? undefined : next);
}

function rowNames(knowledge: Knowledge, { word, owner }: Cursor, matrix: Matrix): Suggestion[] {
  const track = trackAt(matrix, word.start);
  const others = (rows: readonly Row[]): Row[] => rows.filter(({ name }) => name.start !== word.start);
  const hasTempo = others(matrix.rows).some((row) => isRow(row, "tempo"));
  const rows = builtIns("row").filter(({ label }) => label !== "tempo" || !hasTempo);
  if (track.length === 0) return rows.filter(({ label }) => label === "select" || label === "tempo");
  const selected = classesIn(knowledge, owner, track[0].value);
  const kind = selected[0]?.definition.kind;
  const taken = new Set(others(track.slice(1)).map(({ name, isSend }) => (isSend ? `-> ${name.name}` : name.name)));
  const builtIn = rows.filter(({ label }) => {
    const row = isOverridableRow(label) ? OVERRIDABLE_ROWS[label] : BUILT_IN_ROWS.get(label);
    return [undefined, kind].includes(kind && row?.onlyFor);
  });
  const sends = buses(knowledge, owner).map((bus) => ({ ...bus, insert: `-> ${bus.label}` }));
  const all: Suggestion[] = [...membersOfKind(knowledge, selected, "parameter"), ...sends];
  // A parameter called `gate` takes that row's place.
  const isOwn = ({ label }: Suggestion): boolean =>
    all.some((each) => each.kind === "parameter" && each.label === label);
  return [...builtIn.filter((row) => !isOwn(row)), ...all].filter(({ label, insert = label }) => !taken.has(insert));
}

function startsRow(previous: Token, { matrix, brace }: NonNullable<Cursor["rows"]>): boolean {
  if (previous.kind === "symbol") return previous === brace || ")]}".includes(previous.text);
  const isRowName = matrix.rows[firstFrom(matrix.rows, previous.end) - 1]?.name.start === previous.start;
  return !isRowName && !["select", "and", "or", "not", "else"].includes(previous.text);
}

function values(knowledge: Knowledge, { owner, bracket, rows, word, before }: Cursor): Suggestion[] {
  const isShort = holdsEntries(knowledge, bracket);
  const words = keywords(isShort ? "true false rest hold keep" : "true false rest hold keep if not");
  const names = [...namesInScope(knowledge, owner), ...words].filter(({ kind }) => !isShort || kind !== "function");
  if (!isShort && owner?.definition.kind === "block") {
    names.push(...sidechains(knowledge, owner).map((each) => ({ ...each, label: `sidechain:${each.label}` })));
  }
  if (before(1)?.text === "->") return preferring(["dsp"], names);
  const row = rows?.matrix.rows[firstFrom(rows.matrix.rows, word.start) - 1];
  return row?.name.name === "select" ? preferring(["instrument", "block"], names) : names;
}

function startsStatement(knowledge: Knowledge, previous: Token, bracket: Token | undefined): boolean {
  if (bracket?.text !== "{" || knowledge.nodesAt(bracket.start)[0]?.kind === "list") return false;
  return previous.kind === "keyword"
    ? /^(else|init:|run:)$/.test(previous.text)
    : ["{", "}", ";", ")"].includes(previous.text);
}

function suggestionsAt(knowledge: Knowledge, cursor: Cursor): Suggestion[] {
  const { before, bracket, owner, rows } = cursor;
  const previous = before(1);
  if (previous === undefined || (owner === undefined && bracket === undefined))
    return keywords(DEFINITION_WORDS.join(" "));
  if (previous.text === "param" && owner !== undefined) return membersOfKind(knowledge, [owner], "parameter");
  if (NAMING_WORDS.includes(previous.text)) return previous.text === "addwave" ? keywords("default") : [];
  if (previous.kind === "keyword" && (previous.text === "bus" || previous.text === "sidechain")) return [];
  if (previous.text === "->" && rows !== undefined) return buses(knowledge, owner);
  if (previous.text === ":") {
    const kind = before(3)?.text ?? "";
    if (!CLASS_WORDS.includes(kind)) return afterColon(knowledge, cursor);
    const globals = [...ownGlobals(knowledge), ...preludeGlobals(knowledge)];
    return globals.filter((each) => each.kind === kind && each.label !== before(2)?.text);
  }
  if (rows !== undefined && rows.brace === bracket && startsRow(previous, rows))
    return rowNames(knowledge, cursor, rows.matrix);
  if (bracket?.text === "(" && (previous === bracket || previous.text === ",")) {
    return inArguments(knowledge, cursor, bracket) ?? values(knowledge, cursor);
  }
  if (rows !== undefined || !startsStatement(knowledge, previous, bracket)) return values(knowledge, cursor);
  const own = OWN_STATEMENTS[owner?.definition.kind ?? ""];
  const names = namesInScope(knowledge, owner).filter(({ kind }) =>
    ["variable", "parameter", "function"].includes(kind),
  );
  return preferring(["variable", "parameter"], [...keywords(own ? `${own} ${CONTROL_FLOW}` : CONTROL_FLOW), ...names]);
}

export function completeAt(knowledge: Knowledge, offset: number): Completion {
  const cursor = cursorAt(knowledge, offset);
  if (cursor === undefined) return { start: offset, end: offset, suggestions: [], corrections: [] };
  const offered = new Set<string>();
  const suggestions = suggestionsAt(knowledge, cursor).filter(
    ({ label, insert = label }) => !offered.has(insert) && offered.add(insert),
  );
  const typed = knowledge.source.text.slice(cursor.word.start, offset);
  return { ...cursor.word, suggestions, corrections: correctionsOf(typed, suggestions) };
}
