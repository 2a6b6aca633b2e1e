// Buses and side-chains: their declarations, the sends to them, and `sidechain:name`.
import { nearestName } from "../diagnostics/nearest.js";
import type * as syntax from "../syntax/tree.js";
import { isProperty } from "./access.js";
import { checkAs } from "./expressions.js";
import type { Global } from "./globals.js";
import * as messages from "./messages/mixing.js";
import { definedTwice } from "./messages/names.js";
import type { Body, BusRole, Expression, Statement } from "./program.js";
import { afterwards, invalid, noteName, report, reportText, type Scope, spanOf } from "./scope.js";
import type { ClassGlobal } from "./symbolTables.js";
import { describeType, NUMBER } from "./types.js";

type Access = syntax.OfKind<syntax.Expression, "access">;
type Bus = Statement & { readonly kind: "bus" };

/** Warns of a prelude effect that is evidently given no `mix`, unless its default lets no dry sound through. */
function checkMix(scope: Scope, effect: Expression): void {
  const seen = new Set<Expression>();
  let next: Expression | undefined = effect;
  while (next !== undefined && next.kind !== "class" && !seen.has(next)) {
    seen.add(next);
    if (next.kind === "configure") next = next.arguments.some(({ name }) => name === "mix") ? undefined : next.base;
    else if (next.kind === "variable") next = scope.checker.origins.onlyValueOf(next.variable);
    else next = next.kind === "constant" ? next.constant.value : undefined;
  }
  if (next?.kind !== "class") return;
  const mix = next.target.parameters.find(({ name }) => name === "mix")?.default;
  if (mix?.span.source.isPrelude && !(mix.kind === "literal" && mix.value === 1)) {
    report(scope, messages.dryOnBus(next.target.name), effect.span);
  }
}

export function checkBus(scope: Scope, node: syntax.OfKind<syntax.Statement, "bus">): Statement {
  const { role, name } = node;
  const first = scope.checker.globals.buses.get(name.name);
  noteName(scope, name, role, NUMBER, spanOf(scope, name));
  if (first !== undefined && first.role !== role && name.name !== "") {
    const labels = [{ span: first.span, message: "it is first declared here" }];
    reportText(scope, messages.busOfOtherRole(name.name, role, first.role), name, labels);
  }
  const what = `a ${messages.ROLE_WORDS[role]}'s effect`;
  const chain = node.chain.map((effect) => checkAs(scope, effect, { kind: "dsp" }, what));
  for (const effect of role === "bus" ? chain : [])
    scope.checker.postponed.push(() => checkMix(afterwards(scope), effect));
  return { kind: "bus", role, name: name.name, chain, span: spanOf(scope, node) };
}

/**
 * Gives the statements that a child's bus replaces. Each generation is one class's own code, and the oldest is first.
 */
export function replacedBuses(scope: Scope, generations: readonly Body[]): Set<Statement> {
  const replaced = new Set<Statement>();
  const latest = new Map<string, readonly [Bus, Body]>();
  for (const body of generations) {
    for (const bus of body) {
      if (bus.kind !== "bus") continue;
      const [earlier, itsBody] = latest.get(bus.name) ?? [];
      if (earlier !== undefined) replaced.add(earlier);
      if (itsBody === body && earlier?.role === bus.role && bus.name !== "") {
        const labels = [{ span: earlier.span, message: "it is first declared here" }];
        scope.problems.add({ message: definedTwice(bus.name), span: bus.span, labels });
      }
      latest.set(bus.name, [bus, body]);
    }
  }
  return replaced;
}

/** Whether a block declares the name, in this role if one is wanted. If not, that has been reported. */
export function checkBusName(scope: Scope, name: syntax.Name, wanted?: BusRole): boolean {
  const { buses } = scope.checker.globals;
  const declared = buses.get(name.name);
  if (declared !== undefined) {
    noteName(scope, name, declared.role, NUMBER, declared.span);
    if (wanted === undefined || declared.role === wanted) return true;
    const labels = [{ span: declared.span, message: "it is declared here" }];
    reportText(scope, messages.busReadAsSidechain(name.name), name, labels);
  } else if (!scope.checker.mayBeDefined(name.name)) {
    const message = wanted === undefined ? messages.unknownSend : messages.unknownSidechain;
    const findHint = (): string | undefined => {
      const known = [...buses].filter(([, { role }]) => role === (wanted ?? role)).map(([each]) => each);
      return message(name.name, nearestName(name.name, known)).hint;
    };
    scope.problems.add({ message: message(name.name, undefined), span: spanOf(scope, name), findHint, isInText: true });
  }
  return false;
}

function hasWave(scope: Scope, global: Global, wave: string): boolean {
  return (
    global.definition.kind === "instrument" && scope.checker.symbolTables.of(global as ClassGlobal).waves.has(wave)
  );
}

/** A song may have a `sidechain` of its own, whose property or wave this then is. */
export function readsSidechain(scope: Scope, { owner, name: { name } }: Access): boolean {
  if (owner.kind !== "name" || owner.name !== "sidechain") return false;
  const { globals } = scope.checker;
  const isDeclared = scope.declared.has(owner.name);
  const global = isDeclared ? undefined : globals.find(owner.name, scope.source);
  if (!isDeclared && global === undefined) return true;
  const isValue = isDeclared || global?.definition.kind === "const";
  if (isValue) return globals.buses.has(name) && !isProperty(name);
  return global?.definition.kind !== "instrument" || (globals.buses.has(name) && !hasWave(scope, global, name));
}

export function checkSidechain(scope: Scope, node: Access): Expression {
  const { runner } = scope;
  const span = spanOf(scope, node);
  if (!checkBusName(scope, node.name, "sidechain")) return invalid(span);
  if (runner !== "block" && runner !== "anyone") {
    const here = runner === "constant" ? "a constant or a parameter's default" : describeType({ kind: runner });
    return report(scope, messages.sidechainOutsideBlock(node.name.name, here), span);
  }
  const sidechain: Expression = { kind: "sidechain", name: node.name.name, type: NUMBER, span };
  scope.checker.movers.set(sidechain, sidechain);
  return sidechain;
}
