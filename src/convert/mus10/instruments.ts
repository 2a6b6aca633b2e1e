// A MUS10 instrument becomes a DIMHCS one. Its Pn, and the globals that it reads, become parameters.
import * as code from "../writer/code.js";
import { assign, at, type Body, binary, call, type Expression, name, number, type Statement } from "../writer/code.js";
import { inputsOf } from "../writer/flow.js";
import { Frame, firstValue, type Surroundings, trialFrame } from "./frame.js";
import { Lowering } from "./lowering.js";
import type { Sketch, Wiring } from "./sends.js";
import { splitByTime, type Timed } from "./timing.js";
import { type Instrument, type Variable, walk } from "./tree.js";
import type { Twinning } from "./twins.js";

export interface Output {
  readonly channels: readonly Variable[];
  readonly fullScale: number;
}

export interface Voice {
  readonly instrument: Instrument;
  /** Its own, then its twins'. */
  readonly definitions: Body;
  /** The name of the twin that plays each of its sends. */
  readonly twins: ReadonlyMap<Variable, string>;
  /** The globals that it takes from side-chains. */
  readonly hears: readonly Variable[];
  /** Among its needs, if it has twins and draws random numbers. */
  readonly seed?: Variable;
  /** Its I-time code, then its R-time code. */
  readonly body: Body;
  /** What each note must be given, with the first statement to read it. */
  readonly needs: ReadonlyMap<Variable, Statement>;
  readonly writes: ReadonlyMap<Variable, Statement>;
  /** The globals that go on from one of its notes to the next. */
  readonly carried: readonly Variable[];
  /**
   * DIMHCS notes can't hand anything on. So an instrument that must is played as one long note, which is given
   * its calls as rows: start, length and the numbers it needs. `arrays` holds the rest.
   */
  readonly rows?: { readonly numbers: string; readonly arrays: string };
}

function parameter(variable: string, value: Expression): Statement {
  return code.command(`param ${variable} =`, value);
}

function inOneNote(
  voice: Omit<Voice, "definitions">,
  frame: Frame,
  next: Expression,
  init: Body,
  run: Body,
): [Body, Body] {
  const [calls, arrays] = [name(voice.rows?.numbers ?? ""), name(voice.rows?.arrays ?? "")];
  const stop = frame.names.fresh("stop");
  const entry = (rows: Expression, index: number): Expression =>
    code.subscript(code.subscript(rows, next), number(index));
  const inSamples = (seconds: Expression): Expression => call("round", binary(seconds, "*", name("sample_rate")));
  const counts = { number: 2, array: 0, string: 0 };
  const loads = [...voice.needs.keys()].map((variable) => {
    const load = assign(
      frame.nameOf(variable),
      entry(variable.type === "array" ? arrays : calls, counts[variable.type]++),
    );
    return voice.carried.includes(variable) ? code.when(binary(next, "==", number(0)), [load]) : load;
  });
  const isDue = binary(
    binary(next, "<", code.lengthOf(calls)),
    "and",
    binary(name("lifetime"), ">=", inSamples(entry(calls, 0))),
  );
  const begin = [
    assign(stop, inSamples(binary(entry(calls, 0), "+", entry(calls, 1)))),
    ...loads,
    assign(next, binary(next, "+", number(1))),
    ...init,
  ];
  const setUp = [
    code.comment("Something here goes on from note to note, so all the notes are played as one."),
    parameter(voice.rows?.numbers ?? "", code.literal("[ [ 0 ] ]")),
    code.comment("for each note: its start, its length, and its other numbers", true),
    ...(counts.array > 0 ? [parameter(voice.rows?.arrays ?? "", code.literal("[ [ [ 0 ] ] ]"))] : []),
    assign(next, number(0)),
    assign(stop, number(0)),
  ];
  return [setUp, [code.repeatWhile(isDue, begin), code.when(binary(name("lifetime"), "<", name(stop)), run)]];
}

/** With `noteNumber`, the unit generators start afresh whenever it changes. */
function lower(timed: Timed, frame: Frame, twinning?: Twinning, noteNumber?: Expression): { init: Body; run: Body } {
  const lowering = new Lowering(frame);
  lowering.noteNumber = noteNumber;
  lowering.twinning = twinning;
  const [init, run] = [lowering.body(timed.init), lowering.body(timed.run)];
  return { init: [...frame.declarations([...init, ...run]), ...init], run };
}

export function sketchOf(instrument: Instrument, surroundings: Surroundings): Sketch {
  return { instrument, ...lower(splitByTime(instrument.body, surroundings.diagnostics), trialFrame(surroundings)) };
}

/** `prints` is the parameter that lets the instrument print, if it does. */
function twinsOf({ instrument, twins }: Omit<Voice, "definitions">, prints: string | undefined): Body {
  const silent = prints === undefined ? [] : [code.INIT, parameter(prints, code.literal("false")), code.RUN];
  return [...twins].flatMap(([{ global = "", written }, twin]) => [
    code.comment(`The same notes, with what they add to ${written} as their sound.`),
    at(
      instrument.span,
      code.definition(`instrument ${twin} : ${instrument.global}`, [...silent, code.command("output", name(global))]),
    ),
  ]);
}

export function translateInstrument(
  instrument: Instrument,
  { sends, hears }: Wiring,
  noteCount: number,
  output: Output,
  surroundings: Surroundings,
): Voice {
  const { scope, diagnostics } = surroundings;
  const timed = splitByTime(instrument.body, diagnostics);
  const trial = trialFrame(surroundings);
  // In lower case, so that no program can name them.
  const [seed, prints] = (sends.length > 0 ? ["seed", "prints"] : []).map((written): Variable | undefined =>
    scope.predefine(written, { written, type: "number" }),
  );
  const twinning = seed && prints && { seed: trial.nameOf(seed), prints: trial.nameOf(prints) };
  const body = Object.values(lower(timed, trial, twinning)).flat();
  const wired = [...output.channels, ...sends, ...hears, prints];
  const isOwn = ([variable]: [Variable, Statement]): boolean => !wired.includes(variable);
  const needs = new Map([...trial.needs(body)].filter(isOwn).sort(([a], [b]) => byField(a, b)));
  const writes = new Map([...trial.writes(body)].filter(isOwn).filter(([own]) => !own.field && own !== seed));
  const carried = [...writes.keys()].filter((variable) => needs.has(variable));
  const keepsPhase = [...walk(instrument.body)].some((node) => node.kind === "generator" && node.keepsPhase);
  const isContinuous = noteCount > 1 && (keepsPhase || carried.length > 0);
  const rowsNamed = (what: string): string => scope.names.fresh(`${instrument.global}_${what}`);
  const rows = isContinuous ? { numbers: rowsNamed("notes"), arrays: rowsNamed("arrays") } : undefined;
  const twins = new Map(sends.map((send) => [send, scope.names.fresh(`${instrument.global}_to_${send.global}`)]));
  const voice = { instrument, body, needs, writes, carried, rows, twins, hears, seed };

  const frame = new Frame(surroundings);
  const next = rows && name(frame.names.fresh("next"));
  const { init, run } = lower(timed, frame, twinning, next);
  const parameters = [...needs.keys()].map((variable) =>
    parameter(frame.nameOf(variable), firstValue({ ...variable, size: 1, initial: undefined })),
  );
  const [setUp, eachSample] = next ? inOneNote(voice, frame, next, init, run) : [[...parameters, ...init], run];
  const channels = output.channels.map((channel) => frame.nameOf(channel));
  const sounded = [...trial.writes(body)].findLast(([written]) => output.channels.includes(written))?.[1];
  const printSwitch = twinning && inputsOf(body).has(twinning.prints) ? twinning.prints : undefined;
  const wires = [
    ...hears.map((variable) => parameter(frame.nameOf(variable), number(0))),
    ...(printSwitch === undefined ? [] : [parameter(printSwitch, code.literal("true"))]),
    ...sends
      .map((send) => frame.nameOf(send))
      .flatMap((sum) => (inputsOf(init).has(sum) ? assign(sum, number(0)) : [])),
  ];
  const definition = code.definition(`instrument ${instrument.global}`, [
    ...(wires.length + setUp.length > 0 ? [code.INIT, ...wires, ...setUp, code.RUN] : []),
    ...[...output.channels, ...sends].map((sum) => assign(frame.nameOf(sum), number(0))),
    ...eachSample,
    at(
      sounded?.span,
      code.command("output", ...channels.map((channel) => binary(name(channel), "/", number(output.fullScale)))),
    ),
  ]);
  return { ...voice, definitions: [at(instrument.span, definition), ...twinsOf(voice, printSwitch)] };
}

/** The Pn in order, then the globals. */
function byField({ field: a = Number.MAX_VALUE }: Variable, { field: b = Number.MAX_VALUE }: Variable): number {
  return a - b;
}
