// What a name means where it is read or assigned.

import { BUILT_IN_FUNCTIONS } from "../builtins/functions.js";
import { isReadOnlyName, READ_ONLY_NAMES } from "../builtins/readOnly.js";
import type { Message } from "../diagnostics/diagnostic.js";
import type { ConstantDefinition, Name } from "../syntax/tree.js";
import { NAMED_TYPES } from "./builtIns.js";
import { type Global, nameSpanOf } from "./globals.js";
import * as messages from "./messages/names.js";
import { hintForUnknown } from "./nameHints.js";
import type { Problem } from "./problems.js";
import type { Expression, ReadOnlyName } from "./program.js";
import { type Declared, invalid, noteName, noteVariable, report, reportText, type Scope, spanOf } from "./scope.js";
import type { ClassGlobal } from "./symbolTables.js";
import { describePlural, INVALID, NUMBER, reopened, WAVE } from "./types.js";

export function canRead({ runner }: Scope, name: string): name is ReadOnlyName {
  if (!isReadOnlyName(name)) return false;
  if (runner === "constant") return name === "sample_rate";
  return runner === "anyone" || READ_ONLY_NAMES[name].kinds.includes(runner);
}

/** Whether the name is read-only here, whatever the song does. */
export function isProtected(scope: Scope, name: string): boolean {
  if (name === "pi") return true;
  if (scope.declared.get(name)?.role === "argument" || !canRead(scope, name)) return false;
  return !READ_ONLY_NAMES[name].canBeHidden && (scope.runner !== "anyone" || !scope.declared.has(name));
}

function readOnly(scope: Scope, node: Name, name: ReadOnlyName): Expression {
  const type = NAMED_TYPES[READ_ONLY_NAMES[name].type];
  noteName(scope, node, "readOnly", type);
  return { kind: "readOnly", name, type, span: spanOf(scope, node) };
}

/** However often a name is misused in one definition, the cause is one. */
function reportOnce(scope: Scope, node: Name, message: Message, details: Partial<Problem>): Expression {
  const span = spanOf(scope, node);
  if (!scope.lacksAncestor && !scope.checker.mayBeDefined(node.name)) {
    scope.problems.add({ message, span, cause: `name ${node.name} ${scope.owner.start}`, ...details });
  }
  return invalid(span);
}

function readDeclared(scope: Scope, node: Name, declared: Declared): Expression {
  const { name } = node;
  const span = spanOf(scope, node);
  const file = declared.role === "wave" ? scope.waves?.get(name) : undefined;
  if (file !== undefined) {
    noteName(scope, node, "wave", WAVE, declared.span);
    return { kind: "wave", file, type: WAVE, span };
  }
  if (scope.defaultOf !== undefined) return reportText(scope, messages.variableInDefault(name), node);
  const variable = scope.locals.get(name);
  if (variable === undefined) {
    const hides = scope.checker.globals.find(name, scope.source) !== undefined || canRead(scope, name);
    const labels = [{ span: declared.span, message: "it is first assigned here" }];
    return reportOnce(scope, node, messages.readBeforeAssignment(name, hides), { labels, isInText: true });
  }
  noteVariable(scope, node, variable);
  return { kind: "variable", variable, type: variable.type, span };
}

export function readGlobal(scope: Scope, node: Name, global: Global): Expression {
  const span = spanOf(scope, node);
  const { kind } = global.definition;
  if (kind === "function") {
    noteName(scope, node, kind, INVALID, nameSpanOf(global));
    return reportText(scope, messages.functionAsValue(node.name), node);
  }
  if (kind === "const") {
    const constant = scope.checker.constants.check(global as Global<ConstantDefinition>, span);
    if (constant === undefined) return invalid(span);
    noteName(scope, node, kind, constant.value.type, constant.span);
    return { kind: "constant", constant, type: reopened(constant.value.type), span };
  }
  const target = scope.checker.classes.reach(global as ClassGlobal);
  noteName(scope, node, kind, { kind }, target.span);
  return { kind: "class", target, type: { kind }, span };
}

export function reportUnknown(scope: Scope, node: Name, use: "value" | "call" | "target"): Expression {
  const { name } = node;
  if (isReadOnlyName(name) && use === "value") {
    const places = READ_ONLY_NAMES[name].kinds.map((kind) => describePlural({ kind }));
    const message = scope.runner === "constant" ? messages.notConstant(name) : messages.notAvailable(name, places);
    return reportOnce(scope, node, message, {});
  }
  if (BUILT_IN_FUNCTIONS.has(name) && use === "value") return reportText(scope, messages.functionAsValue(name), node);
  const findHint = (): string | undefined => hintForUnknown(scope, name, use);
  return reportOnce(scope, node, messages.unknownName(name, use), { findHint, isInText: true });
}

export function readName(scope: Scope, node: Name): Expression {
  const { name } = node;
  if (name === "pi") {
    noteName(scope, node, "readOnly", NUMBER);
    return { kind: "literal", value: Math.PI, type: NUMBER, span: spanOf(scope, node) };
  }
  const { globals } = scope.checker;
  const dependsOnCaller = scope.runner === "anyone" && isProtected(scope, name) && globals.find(name, scope.source);
  if (name === "" || dependsOnCaller) return invalid(spanOf(scope, node));
  if (isProtected(scope, name)) return readOnly(scope, node, name as ReadOnlyName);
  const declared = scope.declared.get(name);
  // `param root = root;` takes its default from the constant.
  const seesPast = scope.defaultOf?.name === name && globals.find(name, scope.source) !== undefined;
  if (declared !== undefined && !seesPast) return readDeclared(scope, node, declared);
  const own = globals.ofSong(name, scope.source);
  if (own === undefined && canRead(scope, name)) return readOnly(scope, node, name);
  const global = own ?? globals.ofPrelude(name, scope.source);
  return global === undefined ? reportUnknown(scope, node, "value") : readGlobal(scope, node, global);
}

/** Whether the name can be a variable here. If not, that has been reported. */
export function checkAssignable(scope: Scope, node: Name): boolean {
  const declared = scope.declared.get(node.name);
  if (isProtected(scope, node.name)) report(scope, messages.readOnlyAssigned(node.name), node);
  else if (declared?.role === "wave") {
    report(scope, messages.waveAssigned(node.name), node, [{ span: declared.span, message: "it is added here" }]);
  } else return node.name !== "";
  return false;
}
