// Decides what a block must do on the cycles between the starts of its passes. For most blocks that is nothing:
// their run section either does the same each time, or leaves values that the next pass's start overwrites.
import type { CheckedClass, CheckedFunction, Statement, Variable } from "../analysis/program.js";
import { forEachNode, functionCode, type Node, nodesReachedBy, prints, reaches } from "../analysis/walk.js";
import { memoised } from "../runtime/memo.js";
import { isGeneratorCall } from "../runtime/places.js";
import { isDraw } from "../runtime/random.js";
import { type Routine, sectionRoutine } from "../runtime/routines.js";
import { carriedVariables } from "./carried.js";
import { CYCLE_ROLES, statementKinds } from "./cycleRoles.js";
import { hasTempoRow } from "./passes.js";
import { type Cell, isLoop, type Line, Section, statementsOf, variablesIn } from "./slice.js";

export interface CyclePlan {
  /** The part of the run section that matters between the starts of passes, if any does. */
  readonly between: Routine | undefined;
  /** The statements of that part, if it carries nothing from one cycle to the next. */
  readonly memoryless: ReadonlySet<Statement> | undefined;
  /** That part can change the tempo or a route, print or fail, so it matters after the last pass has started. */
  readonly hasEffects: boolean;
  /** Statements that are left out could fail on an unlucky draw. All cycles are alike in that, so a few are tried. */
  readonly mayFailByChance: boolean;
  /** Its parameters alone decide its tempo, its route and all its passes, and it prints nothing. */
  readonly isFixed: boolean;
  /** Its first cycle settles its tempo, and it prints nothing. So a pass may be expanded before the later ones have run. */
  readonly canPause: boolean;
}

/** How often a value changes. Each includes those before it. */
const NEVER = 0;
const EACH_PASS = 1;
const EACH_DRAW = 2;
const WITH_TIME = 3;

function isFallibleAlone(node: Node): boolean {
  if (node.kind === "assign") return node.subscripts.length > 0 || node.variable.type.kind === "list";
  if (node.kind === "configure") return node.base.kind !== "class";
  return CYCLE_ROLES[node.kind] === "fallible";
}

function mayNotReturn(callee: CheckedFunction): boolean {
  if (callee.result.kind !== "nothing" && callee.run.at(-1)?.kind !== "return") return true;
  return reaches(functionCode(callee), (node) => node.kind === "call" && node.callee === callee);
}

const isFallibleFunction: (callee: CheckedFunction) => boolean = memoised(
  (callee) =>
    mayNotReturn(callee) ||
    reaches(
      functionCode(callee),
      (node) => isFallibleAlone(node) || node.kind === "control" || (node.kind === "call" && mayNotReturn(node.callee)),
    ),
);

/** How often each line and variable of a run section changes. */
class Variation {
  private readonly ofLines: Map<Line, number> = new Map();
  private readonly ofCells: Map<Cell, number> = new Map();

  constructor(
    section: Section,
    { parameters }: CheckedClass,
    fedBack: ReadonlySet<Variable>,
    private readonly outerTempoChanges: boolean,
  ) {
    // One that moves gives each pass another value.
    for (const { variable } of parameters) this.ofCells.set(variable, EACH_PASS);
    for (const variable of fedBack) this.ofCells.set(variable, WITH_TIME);
    for (const line of section.lines) this.ofLines.set(line, this.ofSources(line.operands));
    for (let changed = true; changed; ) {
      changed = false;
      for (const line of section.lines) changed = this.raise(line) || changed;
    }
  }

  ofLine(line: Line | undefined): number {
    return line === undefined ? NEVER : (this.ofLines.get(line) ?? NEVER);
  }

  ofCell(cell: Cell): number {
    return this.ofCells.get(cell) ?? NEVER;
  }

  ofNodes(nodes: readonly Node[]): number {
    return variablesIn(nodes).reduce((most, variable) => Math.max(most, this.ofCell(variable)), this.ofSources(nodes));
  }

  private ofSources(nodes: readonly Node[]): number {
    const reads = (node: Node, name: string): boolean => node.kind === "readOnly" && node.name === name;
    const changesWithTime = (node: Node): boolean =>
      reads(node, "lifetime") ||
      reads(node, "position") ||
      (this.outerTempoChanges && reads(node, "tempo")) ||
      isGeneratorCall(node);
    if (reaches(nodes, changesWithTime)) return WITH_TIME;
    if (reaches(nodes, isDraw)) return EACH_DRAW;
    return reaches(nodes, (node) => reads(node, "pass")) ? EACH_PASS : NEVER;
  }

  private raise(line: Line): boolean {
    let rate = Math.max(this.ofLine(line), this.ofLine(line.parent));
    for (const cell of line.reads) rate = Math.max(rate, this.ofCell(cell));
    for (const exit of line.breaks) rate = Math.max(rate, this.ofLine(exit));
    const raisesCell = line.writes !== undefined && rate > this.ofCell(line.writes);
    if (raisesCell) this.ofCells.set(line.writes, rate);
    const raisesLine = rate > this.ofLine(line);
    this.ofLines.set(line, rate);
    return raisesCell || raisesLine;
  }
}

/** How often it may change whether the line fails. */
function failureRate(line: Line, variation: Variation, mayHoldControl: (cell: Cell) => boolean): number {
  if (isFallibleAlone(line.statement) || line.reads.some(mayHoldControl)) return variation.ofLine(line);
  let rate = NEVER;
  forEachNode(line.operands, (node) => {
    const isLazy = node.kind === "choose" || node.kind === "and" || node.kind === "or";
    const fallible = (part: Node): boolean =>
      part.kind === "call" ? isFallibleFunction(part.callee) : isFallibleAlone(part);
    if (isLazy ? reaches([node], fallible) : fallible(node)) {
      rate = Math.max(rate, variation.ofLine(line.parent), variation.ofNodes([node]));
    }
  });
  return rate;
}

const NOTHING_BETWEEN = { between: undefined, memoryless: undefined, hasEffects: false, mayFailByChance: false };

function planCycles(target: CheckedClass, outerTempoChanges: boolean): CyclePlan {
  const isAlike = !nodesReachedBy(target).some(tellsRunsApart);
  const mayPause = !hasTempoRow(target) && !prints(target);
  if (target.run.length === 0) return { ...NOTHING_BETWEEN, isFixed: isAlike, canPause: mayPause };
  const section = new Section(target.run);
  const { lines } = section;
  const { exposed, fedBack } = carriedVariables(target);
  const variation = new Variation(section, target, fedBack, outerTempoChanges);
  const varies = (line: Line): boolean => variation.ofLine(line) >= EACH_DRAW;

  const alwaysWritesSameEntries = (line: Line): boolean =>
    variation.ofLine(line.parent) === NEVER &&
    line.statement.kind === "assign" &&
    variation.ofNodes(line.statement.subscripts) === NEVER;
  const keepsHistory = (variable: Variable): boolean =>
    variation.ofCell(variable) >= EACH_DRAW &&
    (fedBack.has(variable) || !section.writersOf(variable).every(alwaysWritesSameEntries));
  const state = [
    ...[...exposed].filter(keepsHistory).flatMap((variable) => section.writersOf(variable)),
    ...lines.filter(({ operands }) => reaches(operands, isGeneratorCall)),
    // Unless every cycle sets it, what stands when a pass starts may be from any earlier cycle.
    ...statementKinds("setting")
      .map((kind) => section.ofKind(kind))
      .filter((setters) => setters.some(varies) && setters.every(({ parent }) => parent !== undefined))
      .flat(),
  ];

  const isControl = (node: Node): boolean => node.kind === "control" || node.kind === "split";
  const holdingControls = new Set(
    lines.filter((line) => varies(line) && reaches(line.operands, isControl)).map(({ writes }) => writes),
  );
  const failures = lines.map((line) => failureRate(line, variation, (cell) => holdingControls.has(cell)));
  const effects = [
    ...statementKinds("effect")
      .map((kind) => section.ofKind(kind))
      .filter((setters) => setters.some(varies))
      .flat(),
    ...lines.filter(({ statement, operands }) => isPrint(statement) || reaches(operands, isPrint)),
    ...lines.filter((_, index) => failures[index] === WITH_TIME),
  ];

  // The run at the start of the pass has left such a variable as every later cycle would.
  const isKnown = (cell: Cell): boolean => {
    const [writer, ...others] = section.writersOf(cell);
    if (writer === undefined || others.length > 0 || variation.ofCell(cell) >= EACH_DRAW) return false;
    return writer.loop === undefined && !isLoop(writer.statement);
  };
  const kept = section.slice([...state, ...effects], isKnown);
  return {
    between: kept.length === 0 ? undefined : sectionRoutine(target, target.run, statementsOf(kept)),
    memoryless: kept.length > 0 && state.length === 0 && fedBack.size === 0 ? statementsOf(kept) : undefined,
    hasEffects: effects.length > 0,
    mayFailByChance: failures.includes(EACH_DRAW),
    isFixed: kept.length === 0 && isAlike,
    canPause: mayPause && section.ofKind("tempo").every((line) => variation.ofLine(line) === NEVER),
  };
}

function isPrint(node: Node): boolean {
  return node.kind === "print";
}

function tellsRunsApart(node: Node): boolean {
  return (
    (node.kind === "readOnly" && node.name !== "sample_rate") ||
    node.kind === "sidechain" ||
    isDraw(node) ||
    isGeneratorCall(node) ||
    isPrint(node)
  );
}

const underSteadyTempo: (target: CheckedClass) => CyclePlan = memoised((target) => planCycles(target, false));
const underChangingTempo: (target: CheckedClass) => CyclePlan = memoised((target) => planCycles(target, true));

export function cyclePlan(target: CheckedClass, outerTempoChanges: boolean): CyclePlan {
  return (outerTempoChanges ? underChangingTempo : underSteadyTempo)(target);
}
