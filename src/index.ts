// The library in Node: files come from the disk, and renders use every core.
import { nodeHost } from "./node/host.js";
import { createLibrary, type Library } from "./pipeline/compositions.js";

export * from "./pipeline/exports.js";

export const {
  checkComposition,
  scoreComposition,
  renderComposition,
  streamComposition,
  importComposition,
  exportMidi,
}: Library = createLibrary(nodeHost);
