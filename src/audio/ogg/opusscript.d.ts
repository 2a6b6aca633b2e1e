// The layer below opusscript's own class, which needs Node's Buffer, and whose views of its memory are misplaced.
declare module "opusscript/build/opusscript_native_wasm.js" {
  interface OpusHandler {
    /** First packs `spreadBytes` bytes that lie one to a 16-bit word. Gives the packet's size, or an error below 0. */
    _encode(samples: number, spreadBytes: number, packet: number, frames: number): number;
    _encoder_ctl(request: number, value: number): number;
  }

  interface OpusModule {
    readonly OpusScriptHandler: new (sampleRate: number, channels: number, application: number) => OpusHandler;
    readonly HEAPU8: Uint8Array;
    _malloc(bytes: number): number;
  }

  export default function createModule(settings: { wasmBinary: Uint8Array }): OpusModule;
}
