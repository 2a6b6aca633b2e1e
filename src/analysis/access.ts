// `owner:name`: a property of a pitch or a list, or an instrument's wave.
import { didYouMean } from "../diagnostics/message.js";
import { nearestName } from "../diagnostics/nearest.js";
import type * as syntax from "../syntax/tree.js";
import { typeSources } from "./expect.js";
import { noSuchProperty, wavesAre } from "./messages/types.js";
import { noSuchWave } from "./messages/values.js";
import type { CheckedClass, Expression, Property, Type } from "./program.js";
import { afterwards, invalid, noteName, report, type Scope, spanOf } from "./scope.js";
import { describeType, INVALID, isOpen, listOf, NUMBER, openType, PITCH, reopened, unify, WAVE } from "./types.js";

type Access = syntax.OfKind<syntax.Expression, "access">;

/** What has each property, and what it gives. */
const PROPERTIES: Readonly<Record<Property, () => readonly [owner: Type, result: Type]>> = {
  note: () => [PITCH, NUMBER],
  octave: () => [PITCH, NUMBER],
  frequency: () => [PITCH, NUMBER],
  length: () => [listOf(openType()), NUMBER],
  left: () => [WAVE, WAVE],
  right: () => [WAVE, WAVE],
  root: () => [WAVE, PITCH],
  loop_start: () => [WAVE, NUMBER],
  loop_end: () => [WAVE, NUMBER],
  internal_file_rate: () => [WAVE, NUMBER],
  internal_original: () => [WAVE, WAVE],
  internal_original_rate: () => [WAVE, NUMBER],
};

export function isProperty(name: string): name is Property {
  return Object.hasOwn(PROPERTIES, name);
}

function reportNoWave(scope: Scope, { name }: Access, instruments: readonly CheckedClass[]): void {
  const { checker } = scope;
  if (checker.mayBeDefined(name.name) || instruments.some((target) => checker.classes.lacksAncestor(target))) return;
  const waves = instruments.flatMap((target) => [...target.waves.keys()]);
  const hint = didYouMean(nearestName(name.name, waves)) ?? wavesAre(waves);
  report(scope, { ...noSuchWave(instruments[0].name, name.name), hint }, name);
}

function checkWave(scope: Scope, node: Access, owner: Expression): Expression {
  const { checker } = scope;
  const { name } = node.name;
  const span = spanOf(scope, node);
  if (owner.kind === "class") {
    const file = owner.target.waves.get(name);
    if (file === undefined) {
      reportNoWave(scope, node, [owner.target]);
      return invalid(span);
    }
    noteName(scope, node.name, "wave", WAVE, checker.classes.declarationIn(owner.target, name));
    return { kind: "wave", file, type: WAVE, span };
  }
  noteName(scope, node.name, "wave", WAVE);
  checker.postponed.push(() => {
    const { classes, isComplete } = checker.origins.classesOf(owner);
    const isMissing = isComplete && classes.length > 0 && !classes.some(({ waves }) => waves.has(name));
    if (isMissing) reportNoWave(afterwards(scope), node, classes);
  });
  return { kind: "waveOf", owner, name, type: WAVE, span };
}

export function checkAccess(scope: Scope, node: Access, owner: Expression): Expression {
  const { name } = node.name;
  const span = spanOf(scope, node);
  if (owner.type === INVALID || name === "") return invalid(span);
  if (isOpen(owner.type) && !isProperty(name)) unify(owner.type, { kind: "instrument" });
  if (owner.type.kind === "instrument") return checkWave(scope, node, owner);
  if (isProperty(name)) {
    const [ownerType, type] = PROPERTIES[name]();
    noteName(scope, node.name, "property", type);
    if (unify(owner.type, ownerType)) return { kind: "property", property: name, of: owner, type, span };
  }
  const offered = Object.keys(PROPERTIES).filter((property) => {
    const [ownerType] = PROPERTIES[property as Property]();
    return !property.startsWith("internal_") && unify(reopened(owner.type), ownerType);
  });
  const message = noSuchProperty(describeType(owner.type), name, offered, nearestName(name, offered));
  return report(scope, message, { start: node.name.start - 1, end: node.name.end }, typeSources(owner));
}
