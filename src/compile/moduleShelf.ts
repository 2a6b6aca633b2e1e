/** In bytes of WebAssembly. The engine's code for them is about ten times as large. */
const CAPACITY = 2 ** 21;
const BYTES_IN_CALL = 8192;

function textOf(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += BYTES_IN_CALL)
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + BYTES_IN_CALL));
  return text;
}

/** Keeps the latest modules by their bytes, so that the engine needn't compile and optimise one again. */
export class ModuleShelf {
  /** The one that was used last comes last. */
  private readonly modules: Map<string, WebAssembly.Module> = new Map();
  private size: number = 0;

  moduleOf(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
    const key = textOf(bytes);
    const module = this.modules.get(key) ?? new WebAssembly.Module(bytes);
    if (!this.modules.delete(key)) this.size += key.length;
    this.modules.set(key, module);
    for (const oldest of this.modules.keys()) {
      if (this.size <= CAPACITY) break;
      this.modules.delete(oldest);
      this.size -= oldest.length;
    }
    return module;
  }
}
