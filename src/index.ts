// The library in Node: files come from the disk, and renders use every core.

import { createLibrary, type Library } from "./api/compositions.js";
import { nodeHost } from "./hosts/node/host.js";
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
}: Library = createLibrary(nodeHost, formatLazily);
