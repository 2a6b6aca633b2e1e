// Finds the statements of a section that some others depend on, so that only those need to run.
import type { Body, Expression, Statement, Variable } from "../analysis/program.js";
import { childrenOf, forEachNode, type Node, reaches } from "../analysis/walk.js";

/** Something that statements write and others read. */
export type Cell = Variable | "output";

/** A statement, apart from those inside it. */
export interface Line {
  readonly statement: Statement;
  /** The `if` or loop around it, and the nearest loop. */
  readonly parent: Line | undefined;
  readonly loop: Line | undefined;
  readonly operands: readonly Expression[];
  readonly reads: readonly Cell[];
  readonly writes: Cell | undefined;
  /** Of a loop: its own `break` statements. */
  readonly breaks: Line[];
}

export function isLoop({ kind }: Node): boolean {
  return kind === "while" || kind === "forRange" || kind === "forEach";
}

export function operandsOf(statement: Statement): Expression[] {
  return childrenOf(statement).filter((node): node is Expression => "type" in node);
}

export function variablesIn(nodes: readonly Node[]): Variable[] {
  const variables: Variable[] = [];
  forEachNode(nodes, (node) => {
    if (node.kind === "variable") variables.push(node.variable);
  });
  return variables;
}

function lineOf(statement: Statement, parent: Line | undefined): Line {
  const operands = operandsOf(statement);
  const reads: Cell[] = variablesIn(operands);
  if (reaches(operands, (node) => node.kind === "readOnly" && node.name.startsWith("output"))) reads.push("output");
  if (statement.kind === "assign" && (statement.operator !== undefined || statement.subscripts.length > 0)) {
    reads.push(statement.variable);
  }
  const writes = "variable" in statement ? statement.variable : statement.kind === "output" ? "output" : undefined;
  const loop = parent !== undefined && isLoop(parent.statement) ? parent : parent?.loop;
  return { statement, parent, loop, operands, reads, writes, breaks: [] };
}

export class Section {
  /** In the order of the text. */
  readonly lines: Line[] = [];
  private readonly writers: Map<Cell, Line[]> = new Map();

  constructor(body: Body) {
    this.addBody(body, undefined);
  }

  writersOf(cell: Cell): readonly Line[] {
    return this.writers.get(cell) ?? [];
  }

  ofKind(kind: Statement["kind"]): Line[] {
    return this.lines.filter(({ statement }) => statement.kind === kind);
  }

  /** The roots and all that decides what they do. The writers of a cell that `isKnown` are left out. */
  slice(roots: readonly Line[], isKnown: (cell: Cell) => boolean = () => false): Line[] {
    const kept = new Set(roots);
    const traced = new Set<Cell>();
    for (const { parent, breaks, reads } of kept) {
      if (parent !== undefined) kept.add(parent);
      for (const exit of breaks) kept.add(exit);
      for (const cell of reads) {
        if (!traced.has(cell) && !isKnown(cell)) for (const writer of this.writersOf(cell)) kept.add(writer);
        traced.add(cell);
      }
    }
    return [...kept];
  }

  private addBody(body: Body, parent: Line | undefined): void {
    for (const statement of body) {
      const line = lineOf(statement, parent);
      this.lines.push(line);
      if (line.writes !== undefined) {
        if (!this.writers.has(line.writes)) this.writers.set(line.writes, []);
        this.writers.get(line.writes)?.push(line);
      }
      if (statement.kind === "break") line.loop?.breaks.push(line);
      if (statement.kind === "if") this.addBody([...statement.yes, ...statement.no], line);
      else if ("body" in statement) this.addBody(statement.body, line);
    }
  }
}

export function statementsOf(lines: readonly Line[]): ReadonlySet<Statement> {
  return new Set(lines.map(({ statement }) => statement));
}
