// The library in a browser: files come only from `readFile`, and renders use one thread.
import { browserHost } from "./api/browserHost.js";
import { createLibrary, type Library } from "./api/compositions.js";
import { formatLazily } from "./tools/formatter/lazy.js";

export * from "./api/exports.js";

export const {
  checkComposition,
  scoreComposition,
  renderComposition,
  streamComposition,
  prepareComposition,
  importComposition,
  exportAudio,
  exportMidi,
}: Library = createLibrary(browserHost, formatLazily);
