const modules: Map<string, WebAssembly.Module> = new Map();

/** Compiles, once, one of the .wat files that the build has assembled. */
export function wasmModule(base64: string): WebAssembly.Module {
  let module = modules.get(base64);
  if (module === undefined) {
    module = new WebAssembly.Module(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)));
    modules.set(base64, module);
  }
  return module;
}
