// Compiles a kernel to a form that can be stored, and joined to any module.
import { List, type Value } from "../../runtime/values.js";
import { emitKernels, type KernelRequest } from "../compileKernels.js";
import { Bytes } from "../emit/bytes.js";
import { Constants } from "../emit/constants.js";
import { OP } from "../emit/opcodes.js";
import type { Tables } from "../tables.js";
import { type PlainList, type Prebuilt, paddedNumber } from "./link.js";

/** Lists are numbered from here, which takes all four bytes and looks like no other code. */
const MARKED_GLOBAL = 0x0a5b_3c00;

/** Nothing, for what JSON would change. */
function plainOf(value: Value | undefined): PlainList[number] | undefined {
  if (typeof value === "boolean") return value;
  if (typeof value === "number") return Number.isFinite(value) && !Object.is(value, -0) ? value : undefined;
  const entries = value instanceof List ? value.entries.map(plainOf) : undefined;
  return entries?.every((entry) => entry !== undefined) ? entries : undefined;
}

function placesOfGlobal(code: Uint8Array, global: number): number[] {
  const number = paddedNumber(global);
  const places: number[] = [];
  for (let at = code.indexOf(OP.globalGet) + 1; at > 0; at = code.indexOf(OP.globalGet, at) + 1)
    if (number.every((byte, index) => code[at + index] === byte)) places.push(at);
  return places;
}

/** Gives nothing if the code names a function, a print statement or a list that can't be stored. `tables` must be new. */
export function prebuild(request: KernelRequest, tables: Tables): Prebuilt | undefined {
  const constants = new Constants(MARKED_GLOBAL);
  const { functions: emitted, shapes } = emitKernels([request], tables, constants);
  const plainLists = constants.all.map(plainOf);
  if (tables.functionCount + tables.prints.length > 0 || plainLists.includes(undefined)) return undefined;
  const bodies = new Bytes();
  const functions = emitted.map(({ code, exportAs = "" }) => {
    const start = bodies.length;
    const end = bodies.all(code.finish()).length;
    return { parameters: code.parameters, result: code.result, entry: exportAs.split(".")[1], start, end };
  });
  const code = bodies.written;
  const lists = plainLists.map((entries, index) => ({
    entries: entries as PlainList,
    places: placesOfGlobal(code, MARKED_GLOBAL + index),
  }));
  const { faults: _, ...shape } = shapes[0];
  return { code, functions, lists, shape };
}
