// Assembles functions into a WebAssembly module.
import type { IrType } from "../ir/ir.js";
import { HOST_MATHS, type HostMaths, RUNTIME_FUNCTIONS, RUNTIME_NAMES } from "../ir/operations.js";
import { MEMORY_PAGES } from "../layout.js";
import { Bytes } from "./bytes.js";
import type { Code } from "./code.js";
import { type LocalType, TYPE } from "./opcodes.js";

const MATHS_NAMES = Object.keys(HOST_MATHS) as HostMaths[];
const SECTION = { type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
const IMPORT = { function: 0, memory: 2, global: 3 } as const;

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
  readonly code: Pick<Code, "parameters" | "result" | "finish">;
  readonly exportAs?: string;
}

type Signature = Pick<Code, "parameters" | "result">;

function writeSignature(to: Bytes, { parameters, result }: Signature): void {
  to.byte(0x60)
    .sized(parameters.map((type) => TYPE[type]))
    .sized(result ? [TYPE[result]] : []);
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

/** The address of constant k is imported as `constants.k`. */
export function assembleModule(
  functions: readonly ModuleFunction[],
  constantCount: number,
  memoryIsShared: boolean,
): Uint8Array<ArrayBuffer> {
  const module = new Bytes().all([0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0]);
  function section<Entry>(
    id: number,
    entries: readonly Entry[],
    write: (to: Bytes, entry: Entry, index: number) => void,
  ): void {
    const content = new Bytes().unsigned(entries.length);
    for (const [index, entry] of entries.entries()) write(content, entry, index);
    module.byte(id).sized(content.written);
  }

  // Each function has a type of its own, with the function's number.
  const imported = importedFunctions();
  const exported = functions.flatMap(({ exportAs }, index) => (exportAs ? { exportAs, index } : []));
  section(SECTION.type, [...imported, ...functions.map(({ code }) => code)], writeSignature);
  const constants = Array.from({ length: constantCount }, (_, index) => index);
  section(SECTION.import, [...imported, "memory" as const, ...constants], (to, entry, index) => {
    if (typeof entry === "number") to.name("constants").name(`${entry}`).all([IMPORT.global, TYPE.i32, 0]);
    else if (entry === "memory")
      to.name("env")
        .name(entry)
        .all([IMPORT.memory, memoryIsShared ? 3 : 1, 1])
        .unsigned(MEMORY_PAGES);
    else to.name(entry.from).name(entry.name).byte(IMPORT.function).unsigned(index);
  });
  section(SECTION.function, functions, (to, _, index) => to.unsigned(FIRST_OWN_FUNCTION + index));
  section(SECTION.export, exported, (to, { exportAs, index }) =>
    to
      .name(exportAs)
      .byte(0)
      .unsigned(FIRST_OWN_FUNCTION + index),
  );
  section(SECTION.code, functions, (to, { code }) => to.sized(code.finish()));
  return module.written;
}
