// Assembles functions into a WebAssembly module.
import type { IrType } from "../ir/ir.js";
import { HOST_MATHS, type HostMaths, RUNTIME_FUNCTIONS, RUNTIME_NAMES } from "../ir/operations.js";
import { MEMORY_PAGES } from "../layout.js";
import { type Code, pushUnsigned } from "./code.js";
import { type LocalType, TYPE } from "./opcodes.js";

const MATHS_NAMES = Object.keys(HOST_MATHS) as HostMaths[];
const SECTION = { type: 1, import: 2, function: 3, export: 7, code: 10 } as const;

/** Functions are numbered: the runtime's, the host's maths, then the module's own. */
export const FIRST_OWN_FUNCTION = RUNTIME_NAMES.length + MATHS_NAMES.length;

/** -1 for any other operation. */
export function hostMathsIndex(operation: string): number {
  return operation in HOST_MATHS ? RUNTIME_NAMES.length + MATHS_NAMES.indexOf(operation as HostMaths) : -1;
}

export function scalarType(type: IrType): LocalType {
  return type === "float" ? "f64" : "i32";
}

export interface ModuleFunction {
  readonly code: Code;
  readonly exportAs?: string;
}

type Signature = Pick<Code, "parameters" | "result">;

function counted(count: number, bytes: readonly number[]): number[] {
  const prefix: number[] = [];
  pushUnsigned(prefix, count);
  return prefix.concat(bytes);
}

const sized = (bytes: readonly number[]): number[] => counted(bytes.length, bytes);
const unsigned = (value: number): number[] => counted(value, []);
const name = (ascii: string): number[] => sized([...ascii].map((letter) => letter.charCodeAt(0)));

function section(id: number, entries: readonly number[][]): number[] {
  return [id].concat(sized(counted(entries.length, ([] as number[]).concat(...entries))));
}

function encodeSignature({ parameters, result }: Signature): number[] {
  return [0x60, ...sized(parameters.map((type) => TYPE[type])), ...sized(result ? [TYPE[result]] : [])];
}

function importedFunctions(): (Signature & { from: string; name: string })[] {
  const runtime = RUNTIME_NAMES.map((name) => {
    const { parameters, result } = RUNTIME_FUNCTIONS[name];
    const returned = result === "void" ? undefined : scalarType(result);
    return { from: "runtime", name, parameters: parameters.map(scalarType), result: returned };
  });
  const maths = MATHS_NAMES.map((name) => {
    const parameters = new Array<LocalType>(HOST_MATHS[name].length).fill("f64");
    return { from: "maths", name, parameters, result: "f64" as const };
  });
  return [...runtime, ...maths];
}

export function assembleModule(functions: readonly ModuleFunction[], memoryIsShared: boolean): Uint8Array<ArrayBuffer> {
  const imported = importedFunctions();
  const memory = [...name("env"), ...name("memory"), 2, memoryIsShared ? 3 : 1, 1, ...unsigned(MEMORY_PAGES)];
  const imports = imported.map((entry, index) => [...name(entry.from), ...name(entry.name), 0, index]);
  const exports = functions.flatMap(({ exportAs }, index) =>
    exportAs === undefined ? [] : [[...name(exportAs), 0, ...unsigned(FIRST_OWN_FUNCTION + index)]],
  );
  const preamble = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  const types = [...imported, ...functions.map(({ code }) => code)].map(encodeSignature);
  const typeIndexes = functions.map((_, index) => unsigned(FIRST_OWN_FUNCTION + index));
  const bodies = functions.map(({ code }) => sized(code.finish()));
  return Uint8Array.from(
    preamble.concat(
      section(SECTION.type, types),
      section(SECTION.import, [memory, ...imports]),
      section(SECTION.function, typeIndexes),
      section(SECTION.export, exports),
      section(SECTION.code, bodies),
    ),
  );
}
