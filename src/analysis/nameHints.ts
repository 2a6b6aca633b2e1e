// Guesses what was meant by a name that means nothing.

import { BUILT_IN_FUNCTIONS } from "../builtins/functions.js";
import { isReadOnlyName, READ_ONLY_NAMES } from "../builtins/readOnly.js";
import { didYouMean } from "../diagnostics/message.js";
import { nearestName } from "../diagnostics/nearest.js";
import { parsePitch } from "../syntax/pitch.js";
import { NAME_HINTS } from "./messages/names.js";
import { preludeEntries } from "./prelude.js";

import type { Scope } from "./scope.js";

/** Some other class has a wave or a variable of this name. */
function hintFromElsewhere({ checker, result }: Scope, name: string): string | undefined {
  const owner = checker.classes
    .all()
    .find((target) => !target.span.source.isPrelude && checker.classes.declarationIn(target, name));
  if (owner === undefined) return undefined;
  if (owner.waves.has(name)) return NAME_HINTS.waveOf(owner.name, name);
  return result === undefined ? NAME_HINTS.privateTo(owner.name) : NAME_HINTS.callersVariable;
}

/** A musician's word for something that the prelude calls otherwise. */
function hintFromKeywords(name: string): string | undefined {
  const word = name.replaceAll("_", " ");
  const found = [...preludeEntries().values()].filter((entry) => !entry.isInternal && entry.keywords.includes(word));
  const classes = found.filter(({ kind }) => kind !== "function");
  const names = (classes.length > 0 ? classes : found).slice(0, 3).map((entry) => entry.name);
  return names.length > 0 ? NAME_HINTS.inPrelude(name, names) : undefined;
}

function candidatesFor(scope: Scope, use: "value" | "call" | "target"): string[] {
  const { checker, declared, runner } = scope;
  if (use === "target") return [...declared.keys()];
  if (use === "call") return [...checker.globals.names((kind) => kind !== "const"), ...BUILT_IN_FUNCTIONS.keys()];
  const readOnly = Object.entries(READ_ONLY_NAMES).filter(([, { kinds }]) =>
    kinds.some((kind) => kind === runner || runner === "anyone"),
  );
  const globals = checker.globals.names((kind) => kind !== "function");
  return [...declared.keys(), ...readOnly.map(([name]) => name), ...globals, "true", "false", "rest", "hold", "keep"];
}

export function hintForUnknown(scope: Scope, name: string, use: "value" | "call" | "target"): string | undefined {
  const capitalised = name[0].toUpperCase() + name.slice(1);
  if (use === "value" && parsePitch(capitalised) !== undefined) return NAME_HINTS.pitchCase(capitalised);
  const known = use === "call" ? NAME_HINTS.functions : use === "value" ? NAME_HINTS.values : {};
  if (Object.hasOwn(known, name)) return known[name];
  const role = scope.checker.globals.buses.get(name)?.role;
  if (role !== undefined && use === "value") return NAME_HINTS[role](name);
  const elsewhere = use === "call" ? undefined : hintFromElsewhere(scope, name);
  // Any two names of a letter or two are close.
  const nearest = name.length > 2 ? nearestName(name, candidatesFor(scope, use)) : undefined;
  if (use === "target") return didYouMean(nearest) ?? NAME_HINTS.startWith(name);
  const mayBeTypo = nearest !== undefined && nearest !== "main" && !isReadOnlyName(nearest);
  return elsewhere ?? (mayBeTypo ? undefined : hintFromKeywords(name)) ?? didYouMean(nearest);
}
