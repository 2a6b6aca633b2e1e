// Definitions and statements. What the author kept on one line stays there, if it is short and reads well so.
import { syntaxChildren } from "../../syntax/children.js";
import type { ClassDefinition, FunctionDefinition, OfKind, Statement, SyntaxTree } from "../../syntax/tree.js";
import { lineUpConstants, writeConstant } from "./constants.js";
import { writeExpression, writeFlat } from "./expressions.js";
import { writeMatrix } from "./matrix.js";
import { INDENT } from "./style.js";
import type { Writer } from "./writer.js";

type Item = SyntaxTree["items"][number];

/** A statement that holds others. Any other is laid out as an expression is. */
type Compound = Extract<Statement, { readonly body: Statement } | { readonly yes: Statement }>;

function isCompound(statement: Statement): statement is Compound {
  return "body" in statement || "yes" in statement;
}

function writeStatements(writer: Writer, statements: readonly Statement[], indent: number): void {
  let previous: Statement | undefined;
  for (const statement of statements) {
    if (statement.kind === "empty" && previous !== undefined) {
      writer.upTo(statement.end);
      continue;
    }
    const mayShare = previous !== undefined && !isCompound(previous) && !isCompound(statement);
    if (mayShare && writer.fitsUpTo(statement.end)) writer.join();
    else writer.startLine(indent);
    writeStatement(writer, statement, indent);
    previous = statement;
  }
}

/** What follows `if (…)`, `else` or a loop's head. */
function writeBody(writer: Writer, body: Statement, indent: number): void {
  writer.upTo(body.start);
  if (body.kind === "empty" || writer.fitsUpTo(body.end)) writeFlat(writer, body);
  else if (body.kind === "braces") {
    writer.inBraces(indent, body.end, () => writeStatements(writer, body.statements, indent + INDENT));
  } else {
    writer.startLine(indent + INDENT, { blankLine: false });
    writeStatement(writer, body, indent + INDENT);
  }
}

function writeBranches(writer: Writer, { condition, yes, no, end }: OfKind<Statement, "if">, indent: number): void {
  writeExpression(writer, condition);
  writeBody(writer, yes, indent);
  if (no !== undefined) {
    writer.startLine(indent);
    writer.token();
    if (no.kind === "if") {
      writer.join();
      writeBranches(writer, no, indent);
    } else writeBody(writer, no, indent);
  }
  writer.upTo(end);
}

function writeStatement(writer: Writer, statement: Statement, indent: number): void {
  if (writer.fits(statement)) writeFlat(writer, statement);
  else if (!isCompound(statement)) writeExpression(writer, statement);
  else if (statement.kind === "if") writeBranches(writer, statement, indent);
  else {
    for (const part of syntaxChildren(statement).slice(0, -1)) writeExpression(writer, part);
    writeBody(writer, statement.body, indent);
    writer.upTo(statement.end);
  }
}

function matricesOf(definition: ClassDefinition | FunctionDefinition): ClassDefinition["matrices"] {
  return definition.kind === "function" ? [] : definition.matrices;
}

function writeMembers(writer: Writer, definition: ClassDefinition | FunctionDefinition): void {
  const { ruler } = writer;
  const head = definition.kind === "function" ? definition.parameters : [];
  for (const parameter of head) writeExpression(writer, parameter);
  writer.upTo(ruler.tokens[ruler.indexAt(definition.end) - 1].within?.start ?? definition.end);
  writer.inBraces(0, definition.end, () => {
    for (const { label, statements, start } of definition.sections) {
      if (label !== undefined) {
        writer.upTo(start);
        writer.startLine(0, { innerIndent: INDENT });
        writer.token();
      }
      writeStatements(writer, statements, INDENT);
    }
    for (const matrix of matricesOf(definition)) {
      writer.upTo(matrix.start);
      writer.startLine(INDENT);
      writeMatrix(writer, matrix, INDENT);
    }
  });
}

/** Whether its braces get lines of their own. Only a one-liner with at most one plain statement is spared. */
function isSpread(writer: Writer, item: Item): item is ClassDefinition | FunctionDefinition {
  if (item.kind === "include" || item.kind === "const" || (item.kind === "function" && item.value)) return false;
  const isBare = item.sections.every(({ label, statements }) => label === undefined && statements.length < 2);
  return !isBare || matricesOf(item).length > 0 || !writer.fits(item, 0);
}

export function writeProgram(writer: Writer, tree: SyntaxTree): void {
  const columns = lineUpConstants(writer, tree);
  let wasSpread = false;
  for (const item of tree.items) {
    const spread = isSpread(writer, item);
    writer.upTo(item.start);
    writer.startLine(0, spread || wasSpread ? { blankLine: true } : {});
    if (spread) writeMembers(writer, item);
    else if (item.kind === "const") writeConstant(writer, item, columns.get(item));
    else if (writer.fits(item)) writeFlat(writer, item);
    else writeExpression(writer, item);
    wasSpread = spread;
  }
  writer.upTo(Number.POSITIVE_INFINITY);
  writer.startLine(0);
}
