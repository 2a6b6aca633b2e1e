// Puts a kernel that was compiled in advance into a song's module.
import { List } from "../../runtime/values.js";
import type { KernelShape } from "../compileKernels.js";
import type { Code } from "../emit/code.js";
import type { Constants } from "../emit/constants.js";
import type { ModuleFunction } from "../emit/module.js";

export type PlainList = readonly (number | boolean | PlainList)[];

/** All but `code` is plain JSON. */
export interface Prebuilt {
  /** The bodies of its functions, one after another. */
  readonly code: Uint8Array;
  readonly functions: readonly (Pick<Code, "parameters" | "result"> & { entry: string; start: number; end: number })[];
  /** Each with the places in `code` that hold the number of its global, in four bytes. */
  readonly lists: readonly { readonly entries: PlainList; readonly places: readonly number[] }[];
  readonly shape: Omit<KernelShape, "faults">;
}

/** LEB128, padded to four bytes. */
export function paddedNumber(value: number): number[] {
  return [value | 0x80, (value >> 7) | 0x80, (value >> 14) | 0x80, value >> 21].map((byte) => byte & 0xff);
}

function listOf(entries: PlainList): List {
  return new List(entries.map((entry) => (typeof entry === "object" ? listOf(entry) : entry)));
}

/** Gives its functions, as those of kernel number `name`. */
export function link({ code, functions, lists }: Prebuilt, name: number, constants: Constants): ModuleFunction[] {
  const linked = new Uint8Array(code);
  for (const { entries, places } of lists) {
    const global = paddedNumber(constants.globalOf(listOf(entries)));
    for (const place of places) linked.set(global, place);
  }
  return functions.map(({ parameters, result, entry, start, end }) => ({
    code: { parameters, result, finish: () => linked.subarray(start, end) },
    exportAs: `${name}.${entry}`,
  }));
}
