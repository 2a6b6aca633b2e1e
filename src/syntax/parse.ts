import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { SourceFile } from "../diagnostics/source.js";
import { LIMITS } from "../limits.js";
import { forEachSyntaxNode } from "./children.js";
import { DefinitionBuilder } from "./definitionBuilder.js";
import { treeTooDeep } from "./messages/syntax.js";
import { SyntaxProblems } from "./problems.js";
import { scan } from "./scan.js";
import { SongParser } from "./songParser.js";
import type { Comment, Token } from "./token.js";
import { TokenCursor } from "./tokenCursor.js";
import type { Definition, Include, SyntaxNode, SyntaxTree } from "./tree.js";

export interface Parsed {
  /** The last is of kind `end`. */
  readonly tokens: readonly Token[];
  readonly comments: readonly Comment[];
  /** Never deeper than `LIMITS.treeDepth`, so it is safe to walk by recursion. */
  readonly tree: SyntaxTree;
  readonly diagnostics: Diagnostic[];
}

function tooDeepIn(item: SyntaxNode): SyntaxNode | undefined {
  if (item.end - item.start < LIMITS.treeDepth) return undefined;
  let first: SyntaxNode | undefined;
  forEachSyntaxNode(item, (node, depth) => {
    if (depth > LIMITS.treeDepth) first ??= node;
  });
  return first;
}

/** Never throws: whatever the text, there is a tree of what could be made out. */
export function parse(source: SourceFile): Parsed {
  const problems = new SyntaxProblems(source);
  const { tokens, comments } = scan(problems);
  const builder = new DefinitionBuilder(problems);
  const items: (Definition | Include)[] = [];
  const addItem = (item: Definition | Include): void => {
    const tooDeep = tooDeepIn(item);
    if (tooDeep === undefined) items.push(item);
    else if (item.kind !== "include") {
      if (!problems.hasStopped) problems.report(treeTooDeep(), { start: tooDeep.start, end: tooDeep.start + 1 });
      parser.recovery.skippedNames.add(item.name.name);
    }
  };
  const parser = new SongParser(new TokenCursor(source, tokens), problems, {
    definition: (context) => addItem(builder.build(context)),
    statement: (context) => builder.statements.finish(context),
    expression: (context) => builder.expressions.finish(context),
  });
  parser.program();
  const tree = { source, items, skippedNames: [...parser.recovery.skippedNames], isCutShort: problems.hasStopped };
  return { tree, tokens, comments, diagnostics: problems.diagnostics() };
}
