const modules: Map<string, WebAssembly.Module> = new Map();

/** Compiles, once, one of the .wat files that the build has assembled. */
export function wasmModule(base64: string): WebAssembly.Module {
  let module = modules.get(base64);
  if (module === undefined) {
    const binary = atob(base64);
    const bytes = new Uint8Array(binary.length);
    for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
    module = new WebAssembly.Module(bytes);
    modules.set(base64, module);
  }
  return module;
}
