// Finished lines, whose closing comments still have to be lined up.
import { LINE_WIDTH } from "./style.js";
import { widthOf } from "./tokenRuler.js";

export interface Line {
  code: string;
  width: number;
  /** A `//` comment after the code. With no code before it, it goes on from the comment of the line above. */
  remark?: string;
  /** It holds nothing but comments. */
  isAside?: boolean;
}

interface Run {
  column: number;
  longest: number;
  readonly isAlone: boolean;
}

/** A comment after one of these is about what it opens or closes, not one of a column. */
const STRUCTURE = /^ *([{}];?|init:|run:)$/;

function joined(run: Run, next: Run): Run {
  const column = Math.max(run.column, next.column);
  const longest = Math.max(run.longest, next.longest);
  return run.isAlone || next.isAlone || column + longest > LINE_WIDTH ? next : Object.assign(run, { column, longest });
}

/** Closing comments on neighbouring lines share a column, as long as that pushes none past the margin. */
function remarkColumns(lines: readonly Line[]): Map<Line, Run> {
  const columns = new Map<Line, Run>();
  let run: Run | undefined;
  for (const line of lines) {
    if (line.remark === undefined) {
      if (!line.isAside) run = undefined;
      continue;
    }
    if (line.code !== "" || run === undefined) {
      const own = { column: line.width + 1, longest: widthOf(line.remark), isAlone: STRUCTURE.test(line.code) };
      run = run === undefined ? own : joined(run, own);
    }
    columns.set(line, run);
  }
  return columns;
}

export function joinLines(lines: readonly Line[], ending: string): string {
  const columns = remarkColumns(lines);
  const texts = lines.map((line) => {
    const column = columns.get(line)?.column;
    return column === undefined ? line.code : line.code + " ".repeat(column - line.width) + line.remark;
  });
  return texts.map((text) => text + ending).join("");
}
