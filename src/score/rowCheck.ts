// A row must be a parameter of some class that its track selects. Which those are may be known only as blocks run.

import { BUILT_IN_ROWS } from "../analysis/builtIns.js";
import { unknownRow } from "../analysis/messages/classes.js";
import type { CheckedClass, CheckedProgram, Row, Track } from "../analysis/program.js";
import { classCode, type Node, reaches } from "../analysis/walk.js";
import { nearestName } from "../diagnostics/nearest.js";
import { mismatch, parameterIndex } from "../runtime/classes.js";
import { Fault } from "../runtime/fault.js";
import { isDraw } from "../runtime/random.js";
import { ClassValue } from "../runtime/values.js";
import type { RowEntries, TrackContent } from "./rowContent.js";
import { isParameterRow } from "./rows.js";

interface Selections {
  readonly block: CheckedClass;
  readonly classes: Set<CheckedClass>;
  /** The `select` row last looked through. */
  entries: RowEntries | undefined;
}

function requireRightType({ name, value, single }: Row, target: CheckedClass): void {
  const index = parameterIndex(target, name);
  if (index === undefined) return;
  const type = !single && value.type.kind === "list" ? value.type.entry : value.type;
  const fault = mismatch(target, target.parameters[index], type);
  if (fault !== undefined) throw new Fault(fault, value.span);
}

/** Another seed or setting might have selected a class that has the parameter. */
function mightSelectOwner(block: CheckedClass, track: Track, name: string): boolean {
  const namesOwner = (node: Node): boolean =>
    (node.kind === "class" && parameterIndex(node.target, name) !== undefined) ||
    (node.kind === "constant" && reaches([node.constant.value], namesOwner));
  const code = classCode(block);
  return reaches([track.select.value], namesOwner) || (reaches(code, isDraw) && reaches(code, namesOwner));
}

function unknownRowFault({ name, span }: Row, selected: readonly CheckedClass[]): Fault {
  const owners = selected.map((target) => target.name);
  const known = [...new Set(selected.flatMap(({ parameters }) => parameters.map((parameter) => parameter.name)))];
  return new Fault(unknownRow(owners, name, known, nearestName(name, [...known, ...BUILT_IN_ROWS.keys()])), span);
}

export class RowCheck {
  private readonly selections: Map<Track, Selections> = new Map();

  constructor(private readonly program: CheckedProgram) {}

  /** For a track that has parameter rows. Gives how many entries it had to look at. */
  notice(block: CheckedClass, { track, select: { entries: select } }: TrackContent): number {
    const selections = this.selections.get(track) ?? { block, classes: new Set(), entries: undefined };
    this.selections.set(track, selections);
    if (selections.entries === select) return 0;
    selections.entries = select;
    for (const entry of select) {
      if (!(entry instanceof ClassValue) || selections.classes.has(entry.target)) continue;
      selections.classes.add(entry.target);
      for (const row of this.parameterRowsOf(track)) requireRightType(row, entry.target);
    }
    return select.length;
  }

  private parameterRowsOf({ rows }: Track): Row[] {
    return rows.filter((row) => isParameterRow(row, this.program));
  }

  /** Once the whole piece has been seen. */
  unknownRows(): Fault[] {
    return [...this.selections].flatMap(([track, { block, classes }]) => {
      const selected = [...classes];
      const isUnknown = ({ name }: Row): boolean =>
        selected.every((target) => parameterIndex(target, name) === undefined) && !mightSelectOwner(block, track, name);
      const rows = selected.length === 0 ? [] : this.parameterRowsOf(track).filter(isUnknown);
      return rows.map((row) => unknownRowFault(row, selected));
    });
  }
}
