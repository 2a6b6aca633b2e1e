// The functions of records.wat, on one render's memory.
import { sharedWasm, wasm } from "../../generated/wat/records.js";
import { wasmModule } from "../../wasmModule.js";
import { POOL, ROW_BYTES } from "../engine/jobs.js";
import type { Store } from "../engine/store.js";

export interface Records {
  add(
    pool: number,
    previous: number,
    start: number,
    end: number,
    length: number,
    tempo: number,
    pitch: number,
    velocity: number,
  ): number;
  release(first: number): void;
  spread(part: number, batched: number, batchSize: number): number;
}

export function createRecords(store: Store): Records {
  const { memory } = store.views;
  const module = wasmModule(memory.buffer instanceof ArrayBuffer ? wasm : sharedWasm);
  const host = { allocate: (bytes: number): number => store.allocate(bytes) };
  return new WebAssembly.Instance(module, { env: { memory }, host }).exports as unknown as Records;
}

export function createPool(store: Store, recordSlots: number): number {
  const pool = store.allocate(ROW_BYTES);
  store.clear(pool, ROW_BYTES);
  store.views.words[(pool >> 2) + POOL.recordBytes] = recordSlots * 8;
  return pool;
}
