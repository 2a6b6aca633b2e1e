import { wasmModule } from "../wasmModule.js";

const PAGE_BYTES = 65536;

export interface Kernel<Exports> {
  readonly exports: Exports;
  readonly memory: ArrayBuffer;
  /** An instance of another module, in the same memory. */
  link<Others>(base64: string): Others;
}

/** A private instance of one of this folder's .wat modules, with at least `bytes` of memory that never moves. */
export function instantiateKernel<Exports>(base64: string, bytes: number): Kernel<Exports> {
  // The extra page lets a kernel's last vector overrun its data.
  const pages = Math.ceil(bytes / PAGE_BYTES) + 1;
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  const link = <Others>(code: string): Others =>
    new WebAssembly.Instance(wasmModule(code), { host: { memory } }).exports as Others;
  return { exports: link<Exports>(base64), memory: memory.buffer, link };
}
