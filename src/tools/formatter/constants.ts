// Constants that follow one another and hold as many entries each are voices of one passage: they share their columns.
import type { ConstantDefinition, SyntaxTree } from "../../syntax/tree.js";
import { lineUp, writeExpression } from "./expressions.js";
import { frameList, gridRow, type List, USUAL_BAR, wrapAlike } from "./grid.js";
import { WIDEST_CELL } from "./style.js";
import type { TokenRuler } from "./tokenRuler.js";
import type { Writer } from "./writer.js";

interface Voice {
  readonly constant: ConstantDefinition;
  readonly list: List;
}

function voiceOf(ruler: TokenRuler, item: SyntaxTree["items"][number]): Voice | undefined {
  if (item.kind !== "const" || ruler.width(item.name) > WIDEST_CELL) return undefined;
  const list = frameList(item.value);
  const bracket = ruler.indexAt(item.value.start);
  const startsBesideName = ruler.linesBefore(bracket) === 0 && ruler.linesBefore(bracket + 1) === 0;
  return list && startsBesideName ? { constant: item, list } : undefined;
}

function passagesIn(ruler: TokenRuler, { items }: SyntaxTree): Voice[][] {
  const passages: Voice[][] = [[]];
  for (const item of items) {
    const voice = voiceOf(ruler, item);
    const isNeighbour = ruler.linesBefore(ruler.indexAt(item.start)) <= 1;
    if (!isNeighbour || voice?.list.entries.length !== passages.at(-1)?.[0]?.list.entries.length) passages.push([]);
    if (voice !== undefined) passages.at(-1)?.push(voice);
  }
  return passages.filter((voices) => voices.length > 1);
}

/** Settles the columns of such constants, and returns that of each one's `=`. */
export function lineUpConstants(writer: Writer, tree: SyntaxTree): Map<ConstantDefinition, number> {
  const { ruler } = writer;
  const columns = new Map<ConstantDefinition, number>();
  for (const voices of passagesIn(ruler, tree)) {
    const widest = voices.reduce((most, { constant }) => Math.max(most, ruler.width(constant.name)), 0);
    const column = "const ".length + widest + 1;
    const start = column + "= [ ".length;
    const rows = voices.map(({ list }) => gridRow(ruler, list));
    lineUp(writer, wrapAlike(ruler, rows, start, USUAL_BAR), start);
    for (const { constant } of voices) columns.set(constant, column);
  }
  return columns;
}

export function writeConstant(writer: Writer, constant: ConstantDefinition, column: number | undefined): void {
  writer.upTo(constant.name.end);
  writer.join(column);
  writeExpression(writer, constant);
}
