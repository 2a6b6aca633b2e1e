// libopus's encoder, as opusscript 0.1.1 compiles it. That package's own script builds its calls from strings, which a
// page with a content security policy refuses, so the module is driven directly. Its minifier gave the one-letter names.
import { wasm } from "../../generated/opusscript.js";
import { wasmModule } from "../../wasmModule.js";
import { textAt } from "../bytes.js";

type Call = (...values: number[]) => number;

interface Exports {
  readonly u: WebAssembly.Memory;
  /** Runs the C++ constructors, which announce the class. */
  readonly v: () => void;
  /** malloc. */
  readonly x: Call;
  readonly z: WebAssembly.Table;
}

export interface Libopus {
  /** Replaced when the memory grows. */
  bytes(): Uint8Array;
  allocate(bytes: number): number;
  /** `opus_encoder_ctl`. */
  control(request: number, value: number): void;
  /** From interleaved 16-bit samples. Gives the packet's size, or an error below 0. */
  encode(samples: number, frames: number, packet: number): number;
}

const PAGE_BYTES = 65536;

export function openLibopus(sampleRate: number, channels: number, application: number): Libopus {
  const module = wasmModule(wasm);
  const bytes = (): Uint8Array => new Uint8Array(exports.u.buffer);
  const calls: Record<string, Call> = {};
  // Embind announces a constructor or a method with a function of the table, and the first argument for it.
  function announce(name: string, [invoker, target]: number[]): void {
    calls[name] = (...values) => exports.z.get(invoker)(target, ...values);
  }
  const needed: Record<string, (...values: number[]) => unknown> = {
    s: (...values) => announce("new", values.slice(4)),
    c: (_, name, ...values) => announce(textAt(bytes(), name, bytes().indexOf(0, name) - name), values.slice(3)),
    q: (to, from, count) => void bytes().copyWithin(to, from, from + count),
    m: (size) => exports.u.grow(Math.ceil((size - bytes().length) / PAGE_BYTES)),
    f() {
      throw new Error("libopus has aborted");
    },
  };
  // The rest announce types, or print.
  const imports = WebAssembly.Module.imports(module).map(({ name }) => [name, needed[name] ?? (() => 0)]);
  const exports = new WebAssembly.Instance(module, { a: Object.fromEntries(imports) }).exports as unknown as Exports;
  exports.v();
  const encoder = calls.new(sampleRate, channels, application);
  return {
    bytes,
    allocate: exports.x,
    control: (request, value) => void calls._encoder_ctl(encoder, request, value),
    // The 0 skips a step that gathers bytes which lie one to a word.
    encode: (samples, frames, packet) => calls._encode(encoder, samples, 0, packet, frames),
  };
}
