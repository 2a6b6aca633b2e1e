import { wasmModule } from "../wasmModule.js";

const PAGE_BYTES = 65536;

export interface Kernel<Exports> {
  readonly exports: Exports;
  readonly memory: ArrayBuffer;
}

/** A private instance of one of this folder's .wat modules, with at least `bytes` of memory that never moves. */
export function instantiateKernel<Exports>(base64: string, bytes: number): Kernel<Exports> {
  const module = wasmModule(base64);
  // The extra page lets a kernel's last vector overrun its data.
  const pages = Math.ceil(bytes / PAGE_BYTES) + 1;
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  return { exports: new WebAssembly.Instance(module, { host: { memory } }).exports as Exports, memory: memory.buffer };
}
