// Finds the globals that carry sound between instruments: some add to one on every sample, as to OUTA, and another
// reads it and sets it back to 0. That is how MUS10 programs feed a reverberator. Each becomes a side-chain.
import type { Body, Expression, Statement } from "../writer/code.js";
import {
  constantValue,
  expressionsOf,
  inputsOf,
  namesIn,
  statementsOf,
  variableWrittenBy,
  writesOf,
} from "../writer/flow.js";
import type { Instrument, Variable } from "./tree.js";

/** An instrument's I-time and R-time code, written only to be looked at. */
export interface Sketch {
  readonly instrument: Instrument;
  readonly init: Body;
  readonly run: Body;
}

/** The globals that an instrument sends sound to, and those that it takes sound from. */
export interface Wiring {
  readonly sends: Variable[];
  readonly hears: Variable[];
}

export interface Use {
  write?: Statement;
  /** A statement that depends on what the variable holds, other than by adding to it. */
  read?: Statement;
  overwrite?: Statement;
}

function isAddend(value: Expression, variable: string): boolean {
  if (value.kind !== "binary") return value.kind === "name" && value.name === variable;
  const addends = value.operator === "+" ? value.operands : value.operator === "-" ? [value.operands[0]] : [];
  return addends.some((addend) => isAddend(addend, variable));
}

export function useOf(body: Body, variable: string): Use {
  const use: Use = {};
  for (const statement of statementsOf(body)) {
    const reads = expressionsOf(statement)
      .flatMap(namesIn)
      .filter((read) => read === variable).length;
    const writes = variableWrittenBy(statement) === variable;
    const adds = writes && statement.kind === "assign" && isAddend(statement.value, variable);
    if (writes) use.write ??= statement;
    if (reads > (adds ? 1 : 0)) use.read ??= statement;
    else if (writes && !adds) use.overwrite ??= statement;
  }
  return use;
}

function clears({ run }: Sketch, variable: string): boolean {
  const last = run.findLast((statement) => writesOf([statement]).has(variable));
  return last?.kind === "assign" && constantValue(last.value) === 0;
}

/** `users` are the instruments that touch the variable at R-time, in the order in which they run. */
function rolesOf(users: readonly Sketch[], variable: string): { senders: Sketch[]; listeners: Sketch[] } | undefined {
  const clearer = users.findLast((user) => clears(user, variable));
  if (clearer === undefined || users.some(({ init }) => writesOf(init).has(variable))) return undefined;
  const others = users.flatMap((user, index) =>
    user === clearer ? [] : { user, index, ...useOf(user.run, variable) },
  );
  const [senders, readers] = [others.filter(({ write }) => write), others.filter(({ write }) => !write)];
  // With one sender, replacing the 0 is the same as adding to it.
  const onlyAdd = senders.every(({ read, overwrite }) => !read && (!overwrite || senders.length === 1));
  const readInTime = readers.every(({ index }) => index < users.indexOf(clearer));
  const listeners = [...readers.map(({ user }) => user), ...(inputsOf(clearer.run).has(variable) ? [clearer] : [])];
  const isSend = onlyAdd && readInTime && senders.length > 0 && listeners.length > 0;
  return isSend ? { senders: senders.map(({ user }) => user), listeners } : undefined;
}

export function wiringOf(sketches: readonly Sketch[], globals: readonly Variable[]): Map<Instrument, Wiring> {
  const wiring = new Map<Instrument, Wiring>(sketches.map(({ instrument }) => [instrument, { sends: [], hears: [] }]));
  const users = new Map(globals.map(({ global }): [string | undefined, Sketch[]] => [global, []]));
  for (const sketch of sketches) {
    for (const variable of new Set([...inputsOf(sketch.run).keys(), ...writesOf(sketch.run).keys()]))
      users.get(variable)?.push(sketch);
  }
  for (const variable of globals) {
    const roles = rolesOf(users.get(variable.global) ?? [], variable.global ?? "");
    for (const { instrument } of roles?.senders ?? []) wiring.get(instrument)?.sends.push(variable);
    for (const { instrument } of roles?.listeners ?? []) wiring.get(instrument)?.hears.push(variable);
  }
  return wiring;
}
