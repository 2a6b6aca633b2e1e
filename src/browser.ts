// The library in a browser: files come only from `readFile`, and renders use one thread.
import { browserHost } from "./pipeline/browserHost.js";
import { createLibrary, type Library } from "./pipeline/compositions.js";

export * from "./pipeline/exports.js";

export const {
  checkComposition,
  scoreComposition,
  renderComposition,
  streamComposition,
  importComposition,
  exportMidi,
}: Library = createLibrary(browserHost);
