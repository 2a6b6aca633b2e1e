import type { SourceFile } from "../../diagnostics/source.js";
import type { Definition, Matrix, SyntaxTree, TextRange } from "../../syntax/tree.js";
import { tracksOf } from "../formatter/matrix.js";
import type { OutlineEntry } from "./answers.js";
import { busesIn } from "./buses.js";
import { excerpt } from "./describe.js";
import { isClass, ownMembers } from "./members.js";

function entry(
  kind: OutlineEntry["kind"],
  name: string,
  whole: TextRange,
  named: TextRange,
  detail: string,
  children: OutlineEntry[] = [],
): OutlineEntry {
  const nameRange = { start: named.start, end: named.end };
  return { kind, name, start: whole.start, end: Math.max(whole.end, named.end), nameRange, detail, children };
}

function matrixEntry(source: SourceFile, matrix: Matrix): OutlineEntry {
  const tracks = tracksOf(matrix).map(([first, ...others]) => {
    const whole = { start: first.start, end: (others.at(-1) ?? first).end };
    const rows = others.map(({ name, isSend }) => (isSend ? `-> ${name.name}` : name.name)).join(", ");
    return entry("track", excerpt(source, first), whole, first.name, rows);
  });
  const word = { start: matrix.start, end: matrix.start + "matrix".length };
  return entry("matrix", `matrix ${excerpt(source, matrix.subdivision)}`.trimEnd(), matrix, word, "", tracks);
}

function definitionEntry(source: SourceFile, definition: Definition): OutlineEntry {
  const { name } = definition;
  if (definition.kind === "const")
    return entry("constant", name.name, definition, name, excerpt(source, definition.value));
  if (!isClass(definition)) {
    const parameters = definition.parameters.map((parameter) => parameter.name.name).join(", ");
    return entry("function", name.name, definition, name, `(${parameters})`);
  }
  const { kind, parent, matrices } = definition;
  const members = ownMembers({ definition, source })
    .filter((member) => member.kind !== "variable")
    .map((member) =>
      entry(member.kind, member.name.name, member.node, member.name, member.value ? excerpt(source, member.value) : ""),
    );
  const buses = busesIn(definition).map((bus) =>
    entry(bus.role, bus.name.name, bus, bus.name, bus.chain.map((effect) => excerpt(source, effect)).join(" -> ")),
  );
  const children = [...members, ...buses, ...matrices.map((matrix) => matrixEntry(source, matrix))];
  return entry(kind, name.name, definition, name, parent ? `${kind} : ${parent.name}` : kind, children);
}

/** Definitions, with their parameters, waves, buses, matrices and tracks. */
export function outlineOf({ items, source }: SyntaxTree): OutlineEntry[] {
  return items.flatMap((item) =>
    item.kind === "include" || item.name.name === "" ? [] : definitionEntry(source, item),
  );
}
